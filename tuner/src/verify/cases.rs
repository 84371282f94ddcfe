//! Generated operands, of the kinds on which other libraries have failed. A seed and a number give one case again.

use anyhow::Result;
use fastrand::Rng;
use limblab_limbs::Limb;

use crate::arithmetic::{Int, Operation, Oracle};

/// The longest modulus of a power, and the longest number tested for primality, in limbs.
const MODULUS_LIMBS: usize = 132;
const PRIME_LIMBS: usize = 4;

/// Carmichael numbers, strong pseudoprimes to the first few prime bases, squares of Wieferich primes, and primes.
const DECEIVERS: &[u64] = &[
    561,
    1729,
    294_409,
    9_746_347_772_161,
    2047,
    1_373_653,
    3_215_031_751,
    341_550_071_728_321,
    3_825_123_056_546_413_051,
    1093 * 1093,
    3511 * 3511,
    (1 << 61) - 1,
    u64::MAX - 58,
];

/// The operands of case `number` of `operation`, of at most `limbs` limbs. `oracle` computes those that are related.
pub fn operands(operation: Operation, seed: u64, number: u64, limbs: usize, oracle: Oracle) -> Result<Vec<Int>> {
    use Operation::*;
    let stream = Rng::with_seed(seed).u64(..) ^ (operation as u64) << 56 ^ number;
    let mut draw = Draw(Rng::with_seed(stream));
    let of = |operation, a: &Int, b: &Int| oracle.value(operation, &[a, b]);
    // A linear operation has no rungs to reach, and converting for its decimal form is what takes the time.
    let longest = match operation {
        Mul | Sqr | Div | Rem | Mod | Pow | Print | Parse => limbs,
        Powm => limbs.min(MODULUS_LIMBS),
        Fermat | MillerRabin | IsPrime | NextPrime => limbs.min(PRIME_LIMBS),
        _ => limbs.div_ceil(4),
    };
    let n = if number == 0 { longest } else { draw.length(longest) };
    let a = if number == 0 { Int::new(false, draw.random(n)) } else { draw.int(n) };
    Ok(match operation {
        Sqr | Print => vec![a],
        Add | Sub | Cmp | And | Or | Xor | Mul => {
            let b = match draw.0.u8(..6) {
                0 => of(Add, &a, &draw.small(1))?.with_sign(draw.0.bool()),
                1 | 2 => draw.up_to(n),
                _ => {
                    let shorter = draw.0.usize(..=2.min(n - 1));
                    draw.int(n - shorter)
                }
            };
            if draw.0.bool() { vec![a, b] } else { vec![b, a] }
        }
        Div | Rem | Mod => {
            let length = if draw.0.bool() { n.div_ceil(2) } else { draw.length(n + 1) };
            let d = draw.nonzero(length);
            // Next to a multiple of the divisor is where an estimate of the quotient goes wrong.
            let multiple = of(Mul, &draw.int(n.saturating_sub(length)), &d)?;
            vec![if draw.0.bool() { a } else { of(Add, &multiple, &draw.small(1))? }, d]
        }
        Pow => {
            let base = draw.up_to(n);
            let exponent = draw.0.u64(..=64 * n as u64 / base.bits().max(1));
            vec![base, exponent.into()]
        }
        Shl | Shr => {
            let unit = [1, 64][draw.0.usize(..2)];
            vec![a, Int::from(unit * (draw.length(64 * (n + 1) / unit as usize) as u64 - 1))]
        }
        Shift10 => vec![a, draw.small(20 * n as u64 + 9)],
        Powm => {
            // Long exponents with short moduli only, which keeps a case within a few milliseconds.
            let exponent = draw.up_to((64 / n).max(1)).with_sign(false);
            let mut modulus = draw.nonzero(n).limbs().to_vec();
            modulus[0] |= Limb::from(draw.0.bool());
            let base = if draw.0.bool() { a } else { draw.up_to(2 * n) };
            vec![base, exponent, Int::new(draw.0.u8(..8) == 0, modulus)]
        }
        Fermat | MillerRabin | IsPrime | NextPrime => {
            let candidate = match draw.0.u8(..5) {
                0 => draw.small(50),
                1 => Int::from(DECEIVERS[draw.0.usize(..DECEIVERS.len())]),
                2 => oracle.value(NextPrime, &[&a.with_sign(false)])?,
                _ => a.with_sign(false),
            };
            let base = if draw.0.bool() { draw.small(7) } else { draw.int(n) };
            [candidate, base][..operation.arity()].to_vec()
        }
        Parse => {
            // Decimal digits, one in each hex digit: all ones becomes all nines.
            let digit = |limb: Limb, at: u32| (limb >> at & 15).min(9) << at;
            let digits = a.limbs().iter().map(|&limb| (0..64).step_by(4).map(|at| digit(limb, at)).sum());
            vec![Int::new(a.is_negative(), digits.collect())]
        }
    })
}

struct Draw(Rng);

impl Draw {
    /// From 1 to `longest`, each octave as likely as the next, and often next to a power of two.
    fn length(&mut self, longest: usize) -> usize {
        let octave = 1 << self.0.u32(..=longest.ilog2());
        let length =
            if self.0.u8(..4) == 0 { octave + self.0.usize(..3) - 1 } else { self.0.usize(octave..2 * octave) };
        length.clamp(1, longest)
    }

    fn random(&mut self, n: usize) -> Vec<Limb> {
        (0..n).map(|_| self.0.u64(..)).collect()
    }

    /// From `-most` to `most`.
    fn small(&mut self, most: u64) -> Int {
        Int::new(self.0.bool(), vec![self.0.u64(..=most)])
    }

    fn up_to(&mut self, longest: usize) -> Int {
        let n = self.length(longest);
        self.int(n)
    }

    fn nonzero(&mut self, n: usize) -> Int {
        Some(self.int(n)).filter(|value| !value.is_zero()).unwrap_or(Int::from(1))
    }

    fn int(&mut self, n: usize) -> Int {
        let mut limbs = self.random(n);
        match self.0.u8(..16) {
            _ if n == 0 => {}
            0 => limbs.clear(),
            1 | 2 => limbs.fill(Limb::MAX),
            3 | 4 => {
                limbs.fill(0);
                limbs[n - 1] = 1 << self.0.u32(..64);
            }
            5 => limbs[..n - 1].fill(0),
            6 | 7 => {
                // One part of a split in two, four or eight is zero.
                let part = n.div_ceil(2 << self.0.u32(..3));
                let start = part * self.0.usize(..n.div_ceil(part));
                limbs[start..n.min(start + part)].fill(0);
            }
            8 | 9 => {
                // Runs of ones and zeros, through which carries travel.
                for run in limbs.chunks_mut(self.length(n)) {
                    let edge = Limb::MAX << self.0.u32(..64);
                    run.fill(if self.0.bool() { Limb::MAX } else { 0 });
                    run[0] ^= if self.0.bool() { !edge } else { 0 };
                }
            }
            10 => limbs[n - 1] >>= self.0.u32(..64),
            _ => {}
        }
        Int::new(self.0.bool(), limbs)
    }
}
