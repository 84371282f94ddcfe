//! Right values: those of GMP, or without it the plainest arithmetic that there is here, held to identities.

use std::fmt;

use anyhow::{Context, Result, ensure};
use limblab::{Ladder, Profile};
use limblab_limbs::{Cpu, Limb};

use super::identities::{divides, holds, twos};
use crate::arithmetic::engine::Engine;
use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::implementation::Implementation;
use crate::arithmetic::int::{Int, View};
use crate::arithmetic::numbers::{InGmp, Registers};
use crate::arithmetic::operation::{Operation, SHIFT_BITS};
use crate::arithmetic::shape::Operands;

/// No composite below 3 * 10^24 passes the Miller-Rabin test to all of these.
const BASES: [u64; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
const FAILS: &str = "the portable schoolroom's value fails an identity";

/// What values are compared with.
#[derive(Clone, Copy)]
pub enum Oracle {
    /// GMP's `mpz` functions.
    Gmp(&'static Gmp),
    /// The portable back end with every rung off, and definitions written out in full.
    Plain,
}

impl fmt::Display for Oracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gmp(gmp) => gmp.identity().fmt(f),
            Self::Plain => f.write_str("the portable schoolroom and identities"),
        }
    }
}

impl Oracle {
    /// The right value of `operation`. It fails on operands that are refused, and when an identity does not hold.
    pub fn value(self, operation: Operation, operands: &[&Int]) -> Result<Int> {
        operation.admit(operands)?;
        match (self, operation) {
            (_, Operation::Fermat | Operation::MillerRabin) => {
                Ok(self.passes(operands[0], operands[1], operation == Operation::MillerRabin)?.into())
            }
            (Self::Gmp(gmp), _) => by_gmp(gmp, operation, operands),
            (Self::Plain, _) => self.by_definition(operation, operands),
        }
    }

    /// Whether a timed call's `answer` is right, in the form of [`Shape::output_limbs`](crate::arithmetic::Shape).
    pub fn accepts(self, op: Operation, x: Operands, answer: &[Limb]) -> bool {
        use Operation::*;
        let [a, b, m, whole] = [x.a, x.b, x.m, answer].map(View::from);
        let (shift, Some((&last, low))) = (Int::from(u64::from(SHIFT_BITS)), answer.split_last()) else { return false };
        match op {
            Sqr => holds(op, a, a, whole),
            Sub if last == 1 => {
                let wrapped = twos(Int { negative: true, limbs: low }).take(low.len());
                let difference = Int::new(true, wrapped.collect());
                difference.negative && holds(op, a, b, difference.view())
            }
            Shl => holds(op, a, shift.view(), whole),
            Shr => last == x.a[0] << (Limb::BITS - SHIFT_BITS) && holds(op, a, shift.view(), low.into()),
            Cmp if last == Limb::MAX => holds(op, a, b, Int::new(true, vec![1]).view()),
            Div => {
                let (q, r) = answer.split_at(answer.len() - x.b.len());
                divides(a, b, q.into(), r.into())
            }
            Powm => {
                let operands = [a, b, m].map(|operand| operand.with_sign(false));
                self.value(op, &operands.each_ref()).is_ok_and(|value| value.view() == whole)
            }
            // What is timed reads the text of `a`.
            Parse => whole == a,
            _ => holds(op, a, b, whole),
        }
    }

    /// Whether `n` passes the strong test, or Fermat's. A base that `n` divides says nothing, and so is passed.
    fn passes(self, n: &Int, base: &Int, strong: bool) -> Result<bool> {
        use Operation::{Mod, Powm, Shr, Sub};
        if n.negative || n.bits() < 2 || (strong && !n.bit(0)) {
            return Ok(*n == Int::from(2));
        }
        if self.value(Mod, &[base, n])?.is_zero() {
            return Ok(true);
        }
        let (one, two) = (Int::from(1), Int::from(2));
        let minus_one = self.value(Sub, &[n, &one])?;
        let halvings = (0..).take_while(|&bit| strong && !minus_one.bit(bit)).count() as u64;
        let mut power = self.value(Powm, &[base, &self.value(Shr, &[&minus_one, &halvings.into()])?, n])?;
        let mut passes = power == one;
        for _ in 0..halvings {
            passes |= power == minus_one;
            power = self.value(Powm, &[&power, &two, n])?;
        }
        Ok(passes)
    }

    fn by_definition(self, operation: Operation, operands: &[&Int]) -> Result<Int> {
        use Operation::*;
        let (a, b) = (operands[0], operands[operands.len().min(2) - 1]);
        let engine = || Engine::new(Ladder::new(Cpu::PORTABLE, Profile::OFF));
        let mul = |x: &Int, y: &Int| self.value(Mul, &[x, y]);
        match operation {
            Powm => {
                let reduce = |x: Int| self.value(Mod, &[&x, operands[2]]);
                (0..b.bits()).rev().try_fold(reduce(Int::from(1))?, |power, bit| {
                    let square = reduce(mul(&power, &power)?)?;
                    if b.bit(bit) { reduce(mul(&square, a)?) } else { Ok(square) }
                })
            }
            IsPrime => {
                let passes = |so_far: bool, &base: &u64| anyhow::Ok(so_far && self.passes(a, &base.into(), true)?);
                Ok(BASES.iter().try_fold(true, passes)?.into())
            }
            NextPrime => {
                let mut candidate = if a.negative { Int::default() } else { a.clone() };
                loop {
                    candidate = self.value(Add, &[&candidate, &Int::from(1)])?;
                    if !self.value(IsPrime, &[&candidate])?.is_zero() {
                        return Ok(candidate);
                    }
                }
            }
            Shift10 => {
                let power = self.value(Pow, &[&10.into(), &b.with_sign(false)])?;
                self.value(if b.negative { Div } else { Mul }, &[a, &power])
            }
            Div | Rem | Mod => {
                let (q, r) = engine().div_rem(Implementation::Tuned, a, b)?;
                ensure!(divides(a.view(), b.view(), q.view(), r.view()), FAILS);
                match operation {
                    Div => Ok(q),
                    Mod if r.negative => self.value(Add, &[&r, &b.with_sign(false)]),
                    _ => Ok(r),
                }
            }
            _ => {
                let value = engine().apply(Implementation::Tuned, operation, operands)?;
                ensure!(holds(operation, a.view(), b.view(), value.view()), FAILS);
                Ok(value)
            }
        }
    }
}

fn by_gmp(gmp: &'static Gmp, operation: Operation, operands: &[&Int]) -> Result<Int> {
    let mut registers = InGmp::new(gmp, operation, operands);
    if operation == Operation::Print {
        registers.write();
        let digits = String::from_utf8_lossy(registers.text());
        return Int::from_hex(digits.starts_with('-'), digits.trim_start_matches('-')).context("no digits");
    } else if operation == Operation::Parse {
        let text = operands[0].to_hex("");
        ensure!(!text.contains(char::is_alphabetic), "not a decimal number");
        registers = registers.with_texts(&[text]);
        registers.read();
    }
    registers.compute()?;
    let [value, _] = registers.values();
    Ok(value)
}
