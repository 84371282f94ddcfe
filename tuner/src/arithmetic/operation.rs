//! The catalogue of operations: what each takes, what it refuses, and how it is timed.

use std::fmt;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::int::Int;

/// The most bits in any value: about 40 million decimal digits.
pub const MAX_BITS: u64 = 1 << 27;
/// The most bits in a modulus, or in a number whose primality is asked. Their cost is more than quadratic.
const MAX_MODULUS_BITS: u64 = 1 << 20;

/// How far a timed shift goes.
pub const SHIFT_BITS: u32 = 17;

/// A function from integers to an integer. Truth is 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[value(rename_all = "lower")]
pub enum Operation {
    /// a + b
    Add,
    /// a - b
    Sub,
    /// a * b
    Mul,
    /// a * a
    Sqr,
    /// a / b, rounded towards zero
    Div,
    /// What is left by div, with the sign of a
    Rem,
    /// a modulo m, never negative
    Mod,
    /// a to a power
    Pow,
    /// Bitwise and, in two's complement
    And,
    /// Bitwise or
    Or,
    /// Bitwise exclusive or
    Xor,
    /// a * 2^k
    Shl,
    /// a / 2^k, rounded down
    Shr,
    /// a * 10^k, rounded towards zero when k is negative
    Shift10,
    /// The sign of a - b
    Cmp,
    /// a to a power, modulo m
    Powm,
    /// Fermat's test of n, to one base
    Fermat,
    /// The Miller-Rabin test of n, to one base
    MillerRabin,
    /// Whether n is prime
    IsPrime,
    /// The least prime above n
    NextPrime,
    /// Binary to decimal
    Print,
    /// Decimal to binary
    Parse,
}

/// The operands with which an operation is timed. They are unsigned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    /// `a` alone; `b` is empty.
    One,
    /// `a` and `b`, of one length.
    Equal,
    /// As `Equal`, differing only in the lowest limb, so that a comparison reads them whole.
    Close,
    /// `a`, and `b` no longer than it. By default `a` is this many times as long.
    Unequal(usize),
    /// A base `a`, an exponent `b`, and an odd modulus `m` above the base, all of one length.
    Power,
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name())
    }
}

impl From<limblab::Op> for Operation {
    fn from(op: limblab::Op) -> Operation {
        Operation::parse_timed(op.name()).expect("what has thresholds can be timed")
    }
}

impl Operation {
    /// If it can be timed: its operands, and what is computed in a few words.
    pub fn timed(self) -> Option<(Takes, &'static str)> {
        Some(match self {
            Self::Add => (Takes::Equal, "sum"),
            Self::Sub => (Takes::Equal, "difference"),
            Self::Mul => (Takes::Unequal(1), "product"),
            Self::Sqr => (Takes::One, "square"),
            Self::Div => (Takes::Unequal(2), "quotient and remainder, 2n by n limbs"),
            Self::And => (Takes::Equal, "bitwise and"),
            Self::Or => (Takes::Equal, "bitwise or"),
            Self::Xor => (Takes::Equal, "bitwise exclusive or"),
            Self::Shl => (Takes::One, "left shift by 17 bits"),
            Self::Shr => (Takes::One, "right shift by 17 bits"),
            Self::Cmp => (Takes::Close, "comparison of numbers that differ in the lowest limb"),
            Self::Powm => (Takes::Power, "power with an odd modulus and a full-length exponent"),
            Self::Print => (Takes::One, "conversion to decimal text"),
            Self::Parse => (Takes::One, "conversion from decimal text"),
            _ => return None,
        })
    }

    /// The operations that can be timed.
    pub fn all_timed() -> impl Iterator<Item = Operation> {
        Self::value_variants().iter().copied().filter(|op| op.timed().is_some())
    }

    /// The one of those that has this name.
    pub fn parse_timed(name: &str) -> Result<Operation, String> {
        Self::all_timed().find(|op| op.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            format!("unknown operation `{name}`: use {}", Vec::from_iter(Self::all_timed().map(Self::name)).join(", "))
        })
    }

    /// The operands with which it is timed.
    pub fn takes(self) -> Takes {
        self.timed().map_or(Takes::Equal, |(takes, _)| takes)
    }

    /// Whether it is timed on operands that may differ in length.
    pub fn takes_unequal(self) -> bool {
        matches!(self.takes(), Takes::Unequal(_))
    }

    /// The longest operand that is timed. The check of a power takes cubic time.
    pub fn max_limbs(self) -> usize {
        if self == Self::Powm { 256 } else { limblab::MAX_LIMBS }
    }

    /// The name in an expression and on the command line.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// How many operands it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Sqr | Self::IsPrime | Self::NextPrime | Self::Print | Self::Parse => 1,
            Self::Powm => 3,
            _ => 2,
        }
    }

    /// Refuses operands for which there is no value, or whose value is sure to be too large, with no work done.
    pub fn admit(self, operands: &[&Int]) -> Result<()> {
        let (a, last) = (operands[0], operands[operands.len() - 1]);
        match self {
            Self::Div | Self::Rem => ensure!(!last.is_zero(), "division by zero"),
            Self::Mod | Self::Powm => ensure!(!last.is_zero(), "the modulus is zero"),
            Self::Shl | Self::Shr => ensure!(!last.negative, "the shift count is negative"),
            _ => {}
        }
        if matches!(self, Self::Pow | Self::Powm) {
            ensure!(!operands[1].negative, "the exponent is negative");
        }
        let modulus = match self {
            Self::Powm => last.bits(),
            Self::Fermat | Self::MillerRabin | Self::IsPrime | Self::NextPrime => a.bits(),
            _ => 0,
        };
        let (name, limit) = (self.name(), MAX_MODULUS_BITS);
        ensure!(modulus <= limit, "{name} would work modulo a number of {modulus} bits, past the limit of {limit}");
        let log2_of_result = match self {
            _ if a.is_zero() => 0.0,
            Self::Mul | Self::Sqr => log2(a) + log2(last),
            Self::Pow => log2(a) * last.count() as f64,
            Self::Shl => log2(a) + last.count() as f64,
            Self::Shift10 if !last.negative => log2(a) + last.count() as f64 * 10f64.log2(),
            _ => 0.0,
        };
        // A bit short of the length, so that rounding refuses nothing that fits. The value itself is checked too.
        check_size(log2_of_result as u64)
    }
}

/// Refuses a value of this many bits if it is past the limit.
pub fn check_size(bits: u64) -> Result<()> {
    ensure!(bits <= MAX_BITS, "the value is too large: the size limit is {MAX_BITS} bits, about 40 million digits");
    Ok(())
}

fn log2(value: &Int) -> f64 {
    let below = value.limbs.len().saturating_sub(2);
    let top = value.limbs[below..].iter().rev().fold(0.0, |high, &limb| high * 2f64.powi(64) + limb as f64);
    top.log2() + 64.0 * below as f64
}
