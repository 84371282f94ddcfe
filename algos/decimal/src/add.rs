//! Addition and subtraction, with the carries made at once or deferred.

use crate::{Arithmetic, Decimal, lanes::Lanes, word::BASE};

impl Arithmetic {
    /// `r = a + b`.
    pub fn add(&self, r: &mut Decimal, a: &Decimal, b: &Decimal) {
        add_signed(self.lanes, r, (a.negative, &a.words), (b.negative, &b.words));
    }

    /// `r = a - b`.
    pub fn sub(&self, r: &mut Decimal, a: &Decimal, b: &Decimal) {
        add_signed(self.lanes, r, (a.negative, &a.words), (!b.negative, &b.words));
    }

    /// `sum += a`, lane by lane. It carries only when a lane could otherwise overflow, once in 41 terms.
    pub fn add_deferred(&self, sum: &mut Sum, a: &Decimal) {
        let pile = if a.negative { &mut sum.negative } else { &mut sum.positive };
        if pile.terms == Pile::MAX_TERMS {
            pile.carry(self.lanes);
        }
        if pile.lanes.len() < a.words.len() {
            pile.lanes.resize(a.words.len(), 0);
        }
        self.lanes.accumulate(&mut pile.lanes, &a.words);
        pile.terms += 1;
    }

    /// Makes the carries that `sum` has deferred. Its value stays the same.
    pub fn carry(&self, sum: &mut Sum) {
        sum.positive.carry(self.lanes);
        sum.negative.carry(self.lanes);
    }

    /// `r = sum`, which is carried and can take more terms.
    pub fn total(&self, r: &mut Decimal, sum: &mut Sum) {
        self.carry(sum);
        add_signed(self.lanes, r, (false, &sum.positive.lanes), (true, &sum.negative.lanes));
    }

    /// `r += a` with a new allocation, for the steps of longer algorithms.
    pub(crate) fn add_assign(&self, r: &mut Decimal, a: &Decimal) {
        let before = std::mem::take(r);
        self.add(r, &before, a);
    }
}

/// A running total whose carries are deferred; see [`Arithmetic::add_deferred`]. The default is zero.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    positive: Pile,
    negative: Pile,
}

impl Sum {
    /// Sets the total to zero, and keeps the storage.
    pub fn clear(&mut self) {
        for pile in [&mut self.positive, &mut self.negative] {
            pile.lanes.clear();
            pile.terms = 0;
        }
    }
}

/// The terms of one sign. Each lane is at most `terms` (10^8 - 1), and the top one is not zero.
#[derive(Clone, Debug, Default)]
struct Pile {
    lanes: Vec<u32>,
    terms: u32,
}

impl Pile {
    const MAX_TERMS: u32 = u32::MAX / BASE;

    fn carry(&mut self, lanes: Lanes) {
        if self.terms > 1 {
            let carry = lanes.carry(&mut self.lanes, 0);
            if carry != 0 {
                self.lanes.push(carry);
            }
            self.terms = 1;
        }
    }
}

/// Each operand is whether it is negative, and its magnitude with no zero at the top.
fn add_signed(lanes: Lanes, r: &mut Decimal, a: (bool, &[u32]), b: (bool, &[u32])) {
    let subtract = a.0 != b.0;
    let in_order = if subtract { lanes.compare_magnitudes(a.1, b.1).is_ge() } else { a.1.len() >= b.1.len() };
    let ((negative, large), (_, small)) = if in_order { (a, b) } else { (b, a) };
    r.words.resize(large.len() + 1, 0);
    let ((r_low, r_high), (low, high)) = (r.words.split_at_mut(small.len()), large.split_at(small.len()));
    if !high.is_empty() {
        r_high[..high.len()].copy_from_slice(high);
    }
    r_high[high.len()] = 0;
    if subtract {
        if lanes.sub(r_low, low, small, false) {
            decrement(r_high);
        }
    } else if lanes.add(r_low, low, small, false) {
        increment(r_high);
    }
    r.finish(negative);
}

fn increment(words: &mut [u32]) {
    let stop = words.iter().position(|&word| word != BASE - 1).expect("the top word is spare");
    words[..stop].fill(0);
    words[stop] += 1;
}

fn decrement(words: &mut [u32]) {
    let stop = words.iter().position(|&word| word != 0).expect("the smaller was taken from the larger");
    words[..stop].fill(BASE - 1);
    words[stop] -= 1;
}
