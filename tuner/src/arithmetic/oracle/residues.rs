//! Numbers modulo two primes near 2^64.
//!
//! An error passes only if both divide it. One that is confined to a limb never does, and any other has a chance of
//! about 2^-128.

use std::ops::{Add, Mul};

use limblab_limbs::Limb;

use crate::arithmetic::int::View;

/// The primes are 2^64 - c for these c.
const GAPS: [u128; 2] = [59, 83];

/// A number modulo each prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Residues([u128; 2]);

impl Residues {
    pub fn of(x: &[Limb]) -> Residues {
        // Horner's rule with 2^64 = c. The sum stays below 2^72, so its high half times c^2 is small.
        let step =
            |sum: u128, c: u128, limb: Limb| (sum >> 64) * (c * c) + u128::from(sum as Limb) * c + u128::from(limb);
        let sums = x.iter().rev().fold([0; 2], |[p, q], &limb| [step(p, GAPS[0], limb), step(q, GAPS[1], limb)]);
        Residues::reduced(|i| sums[i])
    }

    pub fn signed(x: View) -> Residues {
        Residues::of(x.limbs).with_sign(x.negative)
    }

    /// Of the number whose decimal digits are the hex digits of `x`, if they all are decimal.
    pub fn decimal(x: View) -> Option<Residues> {
        let mut digits = x.limbs.iter().rev().flat_map(|limb| (0..16).rev().map(move |at| limb >> (4 * at) & 15));
        let step =
            |high: Residues, digit| (digit < 10).then(|| Residues::reduced(|i| 10 * high.0[i] + u128::from(digit)));
        Some(digits.try_fold(Residues([0; 2]), step)?.with_sign(x.negative))
    }

    pub fn pow(self, exponent: u64) -> Residues {
        let one = Residues([1; 2]);
        (0..64).rev().fold(one, |power, bit| power * power * if exponent >> bit & 1 == 1 { self } else { one })
    }

    fn with_sign(self, negative: bool) -> Residues {
        if negative { Residues::reduced(|i| (1 << 64) - GAPS[i] - self.0[i]) } else { self }
    }

    fn reduced(value: impl Fn(usize) -> u128) -> Residues {
        Residues(std::array::from_fn(|i| value(i) % ((1 << 64) - GAPS[i])))
    }
}

impl Add for Residues {
    type Output = Residues;

    fn add(self, other: Residues) -> Residues {
        Residues::reduced(|i| self.0[i] + other.0[i])
    }
}

impl Mul for Residues {
    type Output = Residues;

    fn mul(self, other: Residues) -> Residues {
        Residues::reduced(|i| self.0[i] * other.0[i])
    }
}
