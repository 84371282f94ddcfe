//! Carries out an operation by a chosen implementation: the signs are dealt with here, and the magnitudes by the libraries.

use std::cmp::Ordering;

use anyhow::{Context, Result};
use limblab::Ladder;
use limblab_limbs::{Limb, Multiplier, Scratch, add_1};
use limblab_parallel::{Blocks, Karatsuba};

use super::implementation::Implementation;
use super::int::Int;
use super::numbers::{InDecimal, Registers};
use super::operation::{Operation, check_size};
use super::threads::at_any_size;

/// The fewest blocks of a parallel operation, so that a carry has one to run through even with a single core.
const MIN_BLOCKS: usize = 3;

/// The arithmetic of one back end and profile.
pub struct Engine {
    ladder: Ladder,
}

impl Engine {
    /// An engine over `ladder`.
    pub fn new(ladder: Ladder) -> Engine {
        Engine { ladder }
    }

    /// The integer that `text` spells in decimal, with an optional `-`.
    pub fn parse(&self, text: &str) -> Result<Int> {
        let digits = text.strip_prefix('-');
        Ok(Int::new(digits.is_some(), self.ladder.from_text(digits.unwrap_or(text), 10)?))
    }

    /// `value` in decimal.
    pub fn print(&self, value: &Int) -> Result<String> {
        let digits = self.ladder.to_text(&value.limbs, 10)?;
        Ok(if value.negative { format!("-{digits}") } else { digits })
    }

    /// The value of `operation`, `by` an implementation if that applies and else by the tuned choice.
    ///
    /// `Print` gives, and `Parse` takes, a number whose hex digits are the decimal ones.
    pub fn apply(&mut self, by: Implementation, operation: Operation, operands: &[&Int]) -> Result<Int> {
        operation.admit(operands)?;
        let value =
            self.compute(if by.applies(operation) { by } else { Implementation::Tuned }, operation, operands)?;
        check_size(value.bits())?;
        Ok(value)
    }

    fn compute(&mut self, by: Implementation, operation: Operation, operands: &[&Int]) -> Result<Int> {
        use Operation::*;
        let (a, b) = (operands[0], operands[operands.len().min(2) - 1]);
        let threads = if by == Implementation::Parallel { rayon::current_num_threads().max(MIN_BLOCKS) } else { 1 };
        let blocks = Blocks::new(self.ladder.cpu(), threads);
        Ok(match operation {
            Shl | Shift10 if a.is_zero() => Int::default(),
            Shr if a.negative => {
                // Rounding down is -1 - (-1 - a) / 2^k.
                let flip = |x: &Int| add(blocks, &Int::from(Ordering::Less), x, true);
                flip(&self.compute(by, Shr, &[&flip(a), b])?)
            }
            Fermat | MillerRabin | IsPrime if a.negative || a.bits() < 2 => Int::from(false),
            Fermat | MillerRabin if b.negative => {
                let base = self.compute(Implementation::Tuned, Mod, &[b, a])?;
                self.compute(by, operation, &[a, &base])?
            }
            _ if matches!(by, Implementation::Decimal | Implementation::Deferred) => {
                let mut decimal = InDecimal::new(self.ladder, operation, operands);
                if by == Implementation::Deferred {
                    decimal.compute_deferred()
                } else {
                    decimal.compute()?
                }
                let [value, _] = decimal.values();
                value
            }
            Add | Sub => add(blocks, a, b, operation == Sub),
            Mul => self.mul(by, a, Some(b))?,
            Sqr => self.mul(by, a, None)?,
            Div => self.div_rem(by, a, b)?.0,
            Rem => self.div_rem(by, a, b)?.1,
            Mod => residue(blocks, self.div_rem(by, a, b)?.1, b),
            Pow => self.pow(by, a, b.count())?,
            And => bitwise(a, b, |r, a, b| blocks.and(r, a, b)),
            Or => bitwise(a, b, |r, a, b| blocks.or(r, a, b)),
            Xor => bitwise(a, b, |r, a, b| blocks.xor(r, a, b)),
            Shl => {
                let (whole, bits) = ((b.count() / 64) as usize, (b.count() % 64) as u32);
                let mut r = vec![0; whole + a.limbs.len()];
                let top = blocks.shl(&mut r[whole..], &a.limbs, bits);
                Int::new(a.negative, [&r[..], &[top]].concat())
            }
            Shr => {
                let kept = &a.limbs[(b.count().min(a.bits()) / 64) as usize..];
                let mut r = vec![0; kept.len()];
                blocks.shr(&mut r, kept, (b.count().min(a.bits()) % 64) as u32);
                Int::new(false, r)
            }
            Shift10 if b.negative && b.count() > a.bits() / 3 => Int::default(),
            Shift10 => {
                let power = self.pow(by, &Int::from(10), b.count())?;
                self.compute(by, if b.negative { Div } else { Mul }, &[a, &power])?
            }
            Cmp => Int::from(match (a.negative, b.negative) {
                (false, false) => compare(blocks, a, b),
                (true, true) => compare(blocks, b, a),
                _ => b.negative.cmp(&a.negative),
            }),
            Powm => {
                let power = self.ladder.pow_mod(&a.limbs, &b.limbs, &operands[2].limbs)?;
                residue(blocks, Int::new(a.negative && b.bit(0), power), operands[2])
            }
            Fermat => self.ladder.fermat(&a.limbs, &b.limbs)?.into(),
            MillerRabin => self.ladder.miller_rabin(&a.limbs, &b.limbs)?.into(),
            IsPrime => self.ladder.is_prime(&a.limbs)?.into(),
            NextPrime if a.negative => Int::from(2),
            NextPrime if by == Implementation::Parallel => {
                Int::new(false, self.ladder.threaded().next_prime(&a.limbs)?)
            }
            NextPrime => Int::new(false, self.ladder.next_prime(&a.limbs)?),
            Print => Int::from_hex(a.negative, &self.ladder.to_text(&a.limbs, 10)?).context("no digits")?,
            Parse => self.parse(&a.to_hex(""))?,
        })
    }

    /// `a * b`, or the square of `a`.
    fn mul(&self, by: Implementation, a: &Int, b: Option<&Int>) -> Result<Int> {
        let other = b.unwrap_or(a);
        let mut r = vec![0; a.limbs.len() + other.limbs.len()];
        let mut with = |multiplier: &dyn Multiplier| -> Result<()> {
            let a = &a.limbs[..];
            match b.map(Int::limbs) {
                Some(b) => multiplier.mul(&mut r, a, b, &mut Scratch::new(multiplier.mul_scratch(a.len(), b.len()))?),
                None => multiplier.sqr(&mut r, a, &mut Scratch::new(multiplier.sqr_scratch(a.len()))?),
            }
            Ok(())
        };
        match by {
            Implementation::Multiply(algorithm) => with(&self.ladder.one_level(algorithm))?,
            Implementation::ParallelKaratsuba => with(&Karatsuba { inner: self.ladder, depth: 2 })?,
            Implementation::Parallel => with(&at_any_size(self.ladder))?,
            Implementation::Columns => {
                let blocks = Blocks::new(self.ladder.cpu(), rayon::current_num_threads().max(MIN_BLOCKS));
                blocks.mul_columns(&mut r, &a.limbs, &other.limbs);
            }
            _ => with(&self.ladder)?,
        }
        Ok(Int::new(a.negative != other.negative, r))
    }

    fn pow(&self, by: Implementation, a: &Int, exponent: u64) -> Result<Int> {
        if by == Implementation::Tuned {
            return Ok(Int::new(a.negative && exponent % 2 == 1, self.ladder.pow(&a.limbs, exponent)?));
        }
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(Int::from(1), |power, bit| {
            let square = self.mul(by, &power, None)?;
            if exponent >> bit & 1 == 1 { self.mul(by, &square, Some(a)) } else { Ok(square) }
        })
    }

    pub(super) fn div_rem(&self, by: Implementation, a: &Int, d: &Int) -> Result<(Int, Int)> {
        let (mut q, mut r) = (vec![0; a.limbs.len()], vec![0; d.limbs.len()]);
        match by {
            Implementation::Divide(division) => self.ladder.div_rem_by(division, &mut q, &mut r, &a.limbs, &d.limbs)?,
            Implementation::Parallel => at_any_size(self.ladder).div_rem(&mut q, &mut r, &a.limbs, &d.limbs)?,
            _ => self.ladder.div_rem(&mut q, &mut r, &a.limbs, &d.limbs)?,
        }
        Ok((Int::new(a.negative != d.negative, q), Int::new(a.negative, r)))
    }
}

/// The order of the magnitudes.
fn compare(blocks: Blocks, a: &Int, b: &Int) -> Ordering {
    a.limbs.len().cmp(&b.limbs.len()).then_with(|| blocks.cmp(&a.limbs, &b.limbs))
}

fn add(blocks: Blocks, a: &Int, b: &Int, subtract: bool) -> Int {
    let b_negative = b.negative != subtract;
    let (large, small, negative) = if compare(blocks, a, b).is_ge() { (a, b, a.negative) } else { (b, a, b_negative) };
    let mut r = vec![0; large.limbs.len() + 1];
    let (top, low) = r.split_last_mut().expect("there is a spare limb");
    let mut padded = small.limbs.clone();
    padded.resize(low.len(), 0);
    *top = match a.negative == b_negative {
        true => blocks.add(low, &large.limbs, &padded),
        false => blocks.sub(low, &large.limbs, &padded),
    };
    Int::new(negative, r)
}

/// Brings a value of smaller magnitude than `modulus` into `0..|modulus|`.
fn residue(blocks: Blocks, value: Int, modulus: &Int) -> Int {
    if value.negative { add(blocks, &value, modulus, modulus.negative) } else { value }
}

/// Applies `combine` in two's complement.
fn bitwise(a: &Int, b: &Int, combine: impl Fn(&mut [Limb], &[Limb], &[Limb])) -> Int {
    let length = a.limbs.len().max(b.limbs.len()) + 1;
    let signed = |negative: bool, limbs: &[Limb]| {
        let mut limbs = limbs.to_vec();
        limbs.resize(length, 0);
        if negative {
            limbs.iter_mut().for_each(|limb| *limb = !*limb);
            add_1(&mut limbs, 1);
        }
        limbs
    };
    let mut r = vec![0; length];
    combine(&mut r, &signed(a.negative, &a.limbs), &signed(b.negative, &b.limbs));
    let negative = r[length - 1] != 0;
    Int::new(negative, signed(negative, &r))
}
