//! Products of any length, from transforms whose lengths are powers of two.
//!
//! Write the length as `n1 + n2 + ...` in falling powers of two, and find the product `f` modulo each
//! `m_i = x^(n_i) + 1`. Each `m_i` is 2 modulo all the later ones, so in Newton's form
//!
//! ```text
//! f = g1 + m1 (g2 + m2 (g3 + ...))        g1 = f mod m1,  g2 = (f - g1) / 2 mod m2,  g3 = ((f - g1) / 2 - g2) / 2 mod m3
//! ```
//!
//! A remainder by `m_i` is an alternating sum, so the large parts see only additions, and no padding is stored.
//!
//! Those sums still read everything, which is too dear for a last few rows. For them the last modulus is `x^k`:
//! `f` modulo `x^k` is a small product of the operands' first rows, and every `m_i` is 1 there.

use crate::digits::Digits;
use crate::engine::{Engine, Field, LIFT, Row};
use crate::threads::columns;
use crate::transform::{CYCLIC, NEGACYCLIC, Task, Transform};

/// The result has size 2, and 1 more for each later part and for the low rows. It must stay within 6.
pub(crate) const MAX_PARTS: u32 = 4;

/// How a product's rows are made up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Length {
    /// The sum of the parts, each a power of two.
    pub parts: usize,
    /// The rows that come from `f` modulo a power of `x`: fewer than in any part.
    pub low: usize,
    /// The sum of the parts of the small product that gives those: at least twice as many rows.
    pub low_parts: usize,
}

impl Length {
    pub fn of_parts(parts: usize) -> Self {
        Self { parts, low: 0, low_parts: 0 }
    }

    pub fn rows(self) -> usize {
        self.parts + self.low
    }

    /// The rows needed beside the result: the largest part of the second operand, and later the small product.
    pub fn spare(&self, square: bool) -> usize {
        let largest = |parts: usize| if square || parts == 0 { 0 } else { 1 << parts.ilog2() };
        largest(self.parts).max(self.low_parts + largest(self.low_parts))
    }
}

/// The lengths of the parts, largest first, each after the place at which it starts.
pub(crate) fn parts(rows: usize) -> impl Iterator<Item = (usize, usize)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let part = (start, 1 << (rows - start).checked_ilog2()?);
        start += part.1;
        Some(part)
    })
}

#[inline(always)]
fn pairwise<V: Copy>(x: [V; 4], y: [V; 4], op: impl Fn(V, V) -> V) -> [V; 4] {
    [op(x[0], y[0]), op(x[1], y[1]), op(x[2], y[2]), op(x[3], y[3])]
}

impl<E: Engine> Transform<E> {
    /// Sets `f` to the coefficients, of size at most 6, of `a * b` or of `a` squared.
    ///
    /// If the length is one part alone, the product is cyclic, so a longer one wraps around.
    pub fn product(&self, f: &mut [Row], length: Length, a: &Digits, b: Option<&Digits>, spare: &mut [Row]) {
        assert!(length.parts.count_ones() <= MAX_PARTS && f.len() == length.rows());
        let node = if f.len().is_power_of_two() { CYCLIC } else { NEGACYCLIC };
        let enter = |rows: &mut [Row], digits| match node {
            CYCLIC => self.enter(rows, digits, CYCLIC),
            _ => self.enter_folded(rows, digits),
        };
        for (start, n) in parts(length.parts) {
            let (done, rest) = f.split_at_mut(start);
            let part = &mut rest[..n];
            enter(part, a);
            if let Some(b) = b {
                enter(&mut spare[..n], b);
                self.finish(part, Task::Multiply(&mut spare[..n]), node);
            } else {
                self.finish(part, Task::Square, node);
            }
            for (start, n) in parts(done.len()) {
                self.take_off(part, &done[start..][..n]);
            }
        }
        if length.low > 0 {
            let (small, spare) = spare.split_at_mut(length.low_parts);
            let (a, b) = (a.prefix(length.low), b.map(|b| b.prefix(length.low)));
            self.product(small, Length::of_parts(length.low_parts), &a, b.as_ref(), spare);
            let (done, last) = f.split_at_mut(length.parts);
            self.last_term(last, small, done);
        }
        self.expand(f, length.parts);
    }

    /// Like [`enter`](Self::enter), with all of `digits` reduced modulo `x^n + 1`.
    fn enter_folded(&self, rows: &mut [Row], digits: &Digits) {
        let n = rows.len();
        if digits.len() <= n {
            return self.enter(rows, digits, NEGACYCLIC);
        }
        columns(self.threaded, [rows], |[rows], start| match digits.bits {
            64 => self.fold::<true>(rows, start, n, digits),
            _ => self.fold::<false>(rows, start, n, digits),
        });
        self.split(rows, NEGACYCLIC, true);
    }

    /// Leaves lifted rows of size at most 7.001.
    fn fold<const WHOLE: bool>(&self, rows: &mut [Row], start: usize, n: usize, digits: &Digits) {
        self.with_field(
            #[inline(always)]
            move |f| {
                for (first, four) in (start..).step_by(4).zip(rows.as_chunks_mut::<4>().0) {
                    let mut sum = digits.get_four::<_, LIFT, WHOLE>(f, first);
                    let (mut row, mut size) = (first + n, 1);
                    while row < digits.len() {
                        if size == 7 {
                            (sum, size) = (
                                pairwise(
                                    sum,
                                    sum,
                                    #[inline(always)]
                                    |x, _| f.reduce::<LIFT>(x),
                                ),
                                1,
                            );
                        }
                        sum = pairwise(
                            sum,
                            digits.get_four::<_, 0, WHOLE>(f, row),
                            #[inline(always)]
                            |x, y| f.sub(x, y),
                        );
                        if row + n < digits.len() {
                            let plus = digits.get_four::<_, 0, WHOLE>(f, row + n);
                            sum = pairwise(
                                sum,
                                plus,
                                #[inline(always)]
                                |x, y| f.add(x, y),
                            );
                        }
                        (row, size) = (row + 2 * n, size + 2);
                    }
                    for (row, sum) in four.iter_mut().zip(sum) {
                        f.store(row, sum);
                    }
                }
            },
        );
    }

    /// `part = (part - g) / 2` modulo `x^n + 1`, of size 1. `g` is an even number of times as long.
    fn take_off(&self, part: &mut [Row], g: &[Row]) {
        // The sums of a block stay in the first-level cache while `g` streams past.
        const BLOCK: usize = 128;
        let (n, half) = (part.len(), self.prime.modulus.invert_power_of_two(2));
        columns(self.threaded, [part], |[part], start| {
            self.with_field(
                #[inline(always)]
                move |f| {
                    let half = f.constant(half);
                    for (first, block) in (start..).step_by(BLOCK).zip(part.chunks_mut(BLOCK)) {
                        for row in (first..g.len()).step_by(2 * n) {
                            for ((sum, minus), plus) in block.iter_mut().zip(&g[row..]).zip(&g[row + n..]) {
                                f.store(
                                    sum,
                                    f.reduce::<0>(f.add(f.load(sum), f.sub(f.lift(f.load(plus)), f.load(minus)))),
                                );
                            }
                        }
                        for sum in block {
                            f.store(sum, f.mul::<0>(f.lift(f.load(sum)), half));
                        }
                    }
                },
            );
        });
    }

    /// Sets `last`, with size below 1.001, to the first rows of `f` less those of each earlier term of Newton's form.
    fn last_term(&self, last: &mut [Row], f: &[Row], terms: &[Row]) {
        self.with_field(
            #[inline(always)]
            |field| {
                for (i, last) in last.iter_mut().enumerate() {
                    let mut rest = field.reduce::<LIFT>(field.lift(field.load(&f[i])));
                    for (start, _) in parts(terms.len()) {
                        rest = field.sub(rest, field.load(&terms[start + i]));
                    }
                    field.store(last, field.reduce::<0>(rest));
                }
            },
        );
    }

    /// Multiplies out Newton's form. In `g + (x^n + 1) h`, the term `x^n h` is already in its place.
    fn expand(&self, f: &mut [Row], parts: usize) {
        let Some(n) = parts.checked_ilog2().map(|log| 1 << log).filter(|&n| n < f.len()) else { return };
        let (g, h) = f.split_at_mut(n);
        self.expand(h, parts - n);
        columns(self.threaded, [&mut g[..h.len()], h], |[g, h], _| {
            self.with_field(
                #[inline(always)]
                |f| {
                    for (g, h) in g.iter_mut().zip(&**h) {
                        f.store(g, f.add(f.load(g), f.load(h)));
                    }
                },
            );
        });
    }
}
