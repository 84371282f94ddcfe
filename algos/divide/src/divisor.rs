//! A normalised divisor, and division of three limbs by its top two with no division instruction.
//!
//! The method is that of Möller and Granlund, "Improved division by invariant integers" (2011). B is 2^64.

use crate::short::{Portable, Steps, rarely};
use limblab_limbs::Limb;
use std::hint::select_unpredictable;

/// A divisor whose top bit is set, with the reciprocal of its top two limbs.
#[derive(Clone, Copy, Debug)]
pub struct Divisor<'a> {
    limbs: &'a [Limb],
    /// A divisor of one limb is extended by a zero below.
    head: Head,
}

impl<'a> Divisor<'a> {
    /// # Panics
    /// If the top bit of `limbs` is not set.
    #[inline]
    pub fn new(limbs: &'a [Limb]) -> Self {
        let (high, low) = match *limbs {
            [.., low, high] => (high, low),
            [high] => (high, 0),
            [] => (0, 0),
        };
        assert!(high >> 63 == 1, "the divisor is not normalised");
        Self { limbs, head: Head::new::<Portable>(high, low).0 }
    }

    /// The divisor's limbs.
    #[inline]
    pub fn limbs(self) -> &'a [Limb] {
        self.limbs
    }

    /// The top `n >= 2` limbs, which have the same reciprocal.
    #[inline]
    pub(crate) fn top(self, n: usize) -> Self {
        debug_assert!(n >= 2);
        Self { limbs: &self.limbs[self.limbs.len() - n..], ..self }
    }

    #[inline]
    pub(crate) fn head(self) -> u128 {
        self.head.value
    }

    /// Quotient and remainder of `high·B + low` by the top two limbs, which must exceed `high`.
    #[inline(always)]
    pub(crate) fn divide_by_head(self, high: u128, low: Limb) -> (Limb, u128) {
        self.head.settle(self.head.estimate(high, low))
    }
}

/// The top two limbs of a normalised divisor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    pub(crate) value: u128,
    /// floor((B³ - 1) / value) - B.
    pub(crate) reciprocal: Limb,
}

impl Head {
    /// The top bit of `high` is set. Also gives the high limb of the remainder that the reciprocal leaves, or one less.
    #[inline(always)]
    pub(crate) fn new<S: Steps>(high: Limb, low: Limb) -> (Head, Limb) {
        // Long division of B³ - 1 - B·value = (!high, !low, B - 1). The guess from the top limbs is at most 2 too large.
        let value = join(high, low);
        let (guess, rest) = S::divide_by_limb(!high, !low, high);
        let (rest, negative) = join(rest, Limb::MAX).overflowing_sub(u128::from(guess) * u128::from(low));
        let (larger, mended) = rest.overflowing_add(value);
        let reciprocal = guess - Limb::from(negative) - Limb::from(negative & !mended);
        let (rest, larger) = (split(rest).0, split(larger).0);
        let larger = select_unpredictable(mended, larger, larger.wrapping_add(high));
        (Head { value, reciprocal }, select_unpredictable(negative, larger, rest))
    }

    /// A quotient of `high·B + low` by the head, which must exceed `high`, and its remainder. Rarely it is one too small.
    #[inline(always)]
    pub(crate) fn estimate(self, high: u128, low: Limb) -> (Limb, u128) {
        let (u2, u1) = split(high);
        let (d1, d0) = split(self.value);
        let (guess, fraction) = split((u128::from(self.reciprocal) * u128::from(u2)).wrapping_add(high));
        // The remainder for guess + 1, modulo B². The fraction tells whether it went below zero.
        let rest = join(u1.wrapping_sub(guess.wrapping_mul(d1)), low)
            .wrapping_sub(self.value)
            .wrapping_sub(u128::from(d0) * u128::from(guess));
        let too_large = split(rest).0 >= fraction;
        let q = guess.wrapping_add(Limb::from(!too_large));
        (q, select_unpredictable(too_large, rest.wrapping_add(self.value), rest))
    }

    /// The true quotient and remainder, from an [`estimate`](Self::estimate).
    #[inline(always)]
    pub(crate) fn settle(self, (q, rest): (Limb, u128)) -> (Limb, u128) {
        if split(rest).0 >= split(self.value).0 {
            rarely();
            if rest >= self.value {
                return (q + 1, rest - self.value);
            }
        }
        (q, rest)
    }
}

#[inline(always)]
pub(crate) fn join(high: Limb, low: Limb) -> u128 {
    (u128::from(high) << 64) | u128::from(low)
}

/// The high and the low limb.
#[inline(always)]
pub(crate) fn split(x: u128) -> (Limb, Limb) {
    ((x >> 64) as Limb, x as Limb)
}
