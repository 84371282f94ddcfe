//! The operands of a timed call, and the form of its answer.

use std::fmt;

use anyhow::{Result, ensure};
use limblab_limbs::Limb;
use serde::{Deserialize, Serialize};

use super::operation::{Operation, Takes};

/// The lengths of the operands `a` and `b`, in limbs. `bn` is 0 if the operation has no `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    /// The length of `a`.
    pub an: usize,
    /// The length of `b`.
    pub bn: usize,
}

impl Shape {
    /// The usual lengths at size `n`: n by n, but 2n by n for division.
    pub fn usual(op: Operation, n: usize) -> Shape {
        match op.takes() {
            Takes::One => Shape { an: n, bn: 0 },
            Takes::Unequal(times) => Shape { an: n.saturating_mul(times), bn: n },
            Takes::Equal | Takes::Close | Takes::Power => Shape { an: n, bn: n },
        }
    }

    /// The length of the answer.
    pub fn output_limbs(self, op: Operation) -> usize {
        use Operation::*;
        match op {
            Mul => self.an + self.bn,
            Sqr => 2 * self.an,
            // The last limb holds the carry, the borrow, or the bits that are shifted out, at the end that they reach.
            Add | Sub | Shl | Shr => self.an + 1,
            // The quotient, and then the remainder in `bn` limbs.
            Div => self.an + 1,
            // An `Ordering`, as a limb.
            Cmp => 1,
            // Four bits for each decimal digit, of which a limb makes at most 20.
            Print => (20 * self.an).div_ceil(16),
            _ => self.an,
        }
    }

    /// Fails unless `op` takes these lengths.
    pub fn check(self, op: Operation) -> Result<()> {
        let limit = op.max_limbs();
        ensure!(self.an <= limit, "{op} of {self} is past its limit of {limit} limbs an operand");
        let fits =
            if op.takes_unequal() { (1..=self.an).contains(&self.bn) } else { self == Shape::usual(op, self.an) };
        ensure!(self.an > 0 && fits, "{op} does not take {self}");
        Ok(())
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Shape { an: 1, bn: 0 | 1 } => write!(f, "1 limb"),
            Shape { an, bn } if bn == 0 || bn == an => write!(f, "{an} limbs"),
            Shape { an, bn } => write!(f, "{an} by {bn} limbs"),
        }
    }
}

/// One call's operands. None has a zero top limb; those that the operation does not take are empty.
#[derive(Clone, Copy)]
pub struct Operands<'p> {
    /// The first operand, which is never the shorter.
    pub a: &'p [Limb],
    /// The second operand, divisor or exponent.
    pub b: &'p [Limb],
    /// The modulus.
    pub m: &'p [Limb],
}
