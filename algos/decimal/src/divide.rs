//! Division with remainder: long division with deferred carries, and halving above it.
//!
//! Both keep `a = q b + r` exact at every step and let `q` be a little off, which `correct` mends at the end.

use crate::{Arithmetic, Decimal, Error, word::BASE};

/// A lane of the remainder takes one product for each word of the divisor or of the quotient, whichever are fewer.
/// Each is below 1.02 * 10^16, so this many stay below 2^63.
const MAX_LONG_WORDS: usize = 800;

impl Arithmetic {
    /// `q = a / b` rounded towards zero, and `r = a - q b`, which has the sign of `a`.
    pub fn div_rem(&mut self, q: &mut Decimal, r: &mut Decimal, a: &Decimal, b: &Decimal) -> Result<(), Error> {
        if b.is_zero() {
            return Err(Error::DivisionByZero);
        }
        self.divide(q, r, &a.words, &b.words);
        q.finish(a.negative != b.negative);
        r.finish(a.negative);
        Ok(())
    }

    /// `r = a` modulo `m`, from 0 to `|m| - 1`.
    pub fn modulo(&mut self, r: &mut Decimal, a: &Decimal, m: &Decimal) -> Result<(), Error> {
        self.div_rem(&mut Decimal::default(), r, a, m).map_err(|_| Error::ZeroModulus)?;
        if r.negative {
            self.add_assign(r, &Decimal::from_words(&m.words));
        }
        Ok(())
    }

    /// Divides magnitudes. The top word of `b` is not zero.
    pub(crate) fn divide(&mut self, q: &mut Decimal, r: &mut Decimal, a: &[u32], b: &[u32]) {
        let steps = (a.len() + 1).saturating_sub(b.len());
        if steps == 0 {
            q.words.clear();
            q.finish(false);
            a.clone_into(&mut r.words);
            r.finish(false);
        } else if steps.min(b.len()) <= MAX_LONG_WORDS {
            self.divide_long(q, r, a, b);
            self.correct(q, r, b);
        } else if b.len() > steps + 1 {
            // Only the top words of a long divisor bear on a short quotient: the rest change it by one at most.
            let dropped = b.len() - steps - 1;
            self.divide(q, r, &a[dropped..], &b[dropped..]);
            *r = join(&r.words, &a[..dropped]);
            let mut owed = self.product(q, &Decimal::from_words(&b[..dropped]));
            owed.negate();
            self.add_assign(r, &owed);
            self.correct(q, r, b);
        } else {
            let (half, mut high) = (steps / 2, Decimal::default());
            self.divide(&mut high, r, &a[half..], b);
            let rest = join(&r.words, &a[..half]);
            self.divide(q, r, &rest.words, b);
            q.words.resize(half, 0);
            *q = join(&high.words, &q.words);
        }
    }

    /// Leaves `|r| < 1.01 b`.
    ///
    /// The remainder is held in signed 64-bit lanes that are never carried. Each quotient word is estimated in
    /// floating point from three lanes and three words of `b`. The lanes left out are worth under 2^63 / 10^24, and
    /// rounding costs under 10^-4, so the estimate is within 0.01 of the true ratio. Truncating it leaves less than
    /// 1.01 `b`, and the next word is below 1.02 * 10^8 in size. The estimate bounds the lanes and never makes
    /// `a = q b + r` inexact.
    fn divide_long(&mut self, q: &mut Decimal, r: &mut Decimal, a: &[u32], b: &[u32]) {
        const STEP: f64 = 1.0 / BASE as f64;
        let n = b.len();
        let reciprocal = 1.0 / b[n.saturating_sub(3)..].iter().fold(0.0, |low, &word| low * STEP + f64::from(word));
        // Two lanes below and one above let every step read four.
        self.signed.clear();
        self.signed.extend([0, 0]);
        self.signed.extend(a.iter().map(|&word| i64::from(word)));
        self.signed.push(0);
        for j in (0..=a.len() - n).rev() {
            let [third, second, first, spent] = self.signed[j + n - 1..][..4].try_into().expect("four lanes");
            // What is left in the spent lane nearly cancels the next, so the sum fits although its terms may not.
            let first = first.wrapping_add(spent.wrapping_mul(i64::from(BASE)));
            let word = ((first as f64 + second as f64 * STEP + third as f64 * (STEP * STEP)) * reciprocal) as i32;
            self.lanes.submul(&mut self.signed[j + 2..j + n + 1], &b[..n - 1], word);
            self.signed[j + n + 1] = first - i64::from(word) * i64::from(b[n - 1]);
            self.signed[j + n + 2] = i64::from(word);
        }
        let (remainder, quotient) = self.signed[2..].split_at(n);
        carry_signed(r, remainder);
        carry_signed(q, quotient);
    }

    /// Brings `r` into `0..b`, keeping `q b + r`.
    fn correct(&self, q: &mut Decimal, r: &mut Decimal, b: &[u32]) {
        while r.negative || self.lanes.compare_magnitudes(&r.words, b).is_ge() {
            self.add_assign(q, &Decimal { negative: r.negative, words: vec![1] });
            self.add_assign(r, &Decimal { negative: !r.negative, words: b.to_vec() });
        }
    }
}

/// The number whose words are `low` and then `high`.
fn join(high: &[u32], low: &[u32]) -> Decimal {
    let mut joined = Decimal { negative: false, words: [low, high].concat() };
    joined.finish(false);
    joined
}

/// `r` = the value of signed lanes, which one more word is enough to hold.
fn carry_signed(r: &mut Decimal, lanes: &[i64]) {
    r.words.resize(lanes.len() + 1, 0);
    for sign in [1, -1] {
        let mut carry = 0;
        for (word, lane) in r.words.iter_mut().zip(lanes) {
            let sum = sign * lane + carry;
            (carry, *word) = (sum.div_euclid(i64::from(BASE)), sum.rem_euclid(i64::from(BASE)) as u32);
        }
        // A negative carry out means a negative value, whose magnitude the second round finds.
        if carry >= 0 {
            r.words[lanes.len()] = carry as u32;
            return r.finish(sign < 0);
        }
    }
}
