//! What can go wrong, in a call or in looking up a name.

use crate::{Algorithm, BackendError, Division, MAX_LIMBS, Op, OutOfMemory, Threshold};
use limblab_limbs::names::{choices, find};
use std::{path::PathBuf, str::FromStr};

/// Why a call did nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operand has more than [`MAX_LIMBS`] limbs.
    #[error("an operand of {0} limbs is past the limit of {MAX_LIMBS}")]
    TooLarge(usize),
    /// An output has the wrong length.
    #[error("the output has {given} limbs but needs {needed}")]
    OutputLength {
        /// The length that it has.
        given: usize,
        /// The length that it needs.
        needed: usize,
    },
    /// Working memory could not be had.
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
    /// The back end is unknown, or this CPU lacks it.
    #[error(transparent)]
    Backend(#[from] BackendError),
    /// No algorithm has this name.
    #[error("there is no algorithm {0:?}; choose {known}", known = choices(Algorithm::ALL))]
    UnknownAlgorithm(String),
    /// No method of division has this name.
    #[error("there is no division {0:?}; choose {known}", known = choices(Division::ALL))]
    UnknownDivision(String),
    /// The divisor is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The modulus is zero.
    #[error("the modulus is zero")]
    ZeroModulus,
    /// A dividend is past the [limit](Division::max_size) of the method that was asked for.
    #[error("a dividend of {limbs} limbs is past the limit of {} for {method}", method.max_size())]
    DividendTooLarge {
        /// The method.
        method: Division,
        /// The length of the dividend.
        limbs: usize,
    },
    /// A power may have more than [`MAX_LIMBS`] limbs.
    #[error("the power is past the limit of {MAX_LIMBS} limbs")]
    PowerTooLarge,
    /// The operation has no such threshold.
    #[error("{op} has no threshold {threshold}")]
    NoSuchThreshold {
        /// The operation.
        op: Op,
        /// The threshold.
        threshold: Threshold,
    },
    /// A threshold is below its algorithm's minimum, or past the size limit.
    #[error(
        "{op} {threshold} is {value}; it must be from {} (the algorithm's minimum) to {MAX_LIMBS}, or null for never",
        threshold.minimum()
    )]
    ThresholdRange {
        /// The operation.
        op: Op,
        /// The threshold.
        threshold: Threshold,
        /// The value that was refused.
        value: usize,
    },
    /// A profile could not be read.
    #[error("profile {}: {cause}", path.display())]
    Profile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A base is out of range.
    #[error("there is no base {base}; choose one from 2 to {max}")]
    Base {
        /// The base that was refused.
        base: u32,
        /// The greatest base that the call takes.
        max: u32,
    },
    /// A text has no digits.
    #[error("the text is empty; a number needs at least one digit")]
    EmptyText,
    /// A text has a character that is no digit in its base.
    #[error("{found:?} at offset {position} is not a digit in base {base}")]
    Digit {
        /// The characters before it, each of which is one byte.
        position: usize,
        /// The character.
        found: char,
        /// The base.
        base: u32,
    },
    /// The value of a digit is not below its base.
    #[doc(hidden)]
    #[error("the value {value} at offset {position} is not a digit in base {base}")]
    DigitValue { position: usize, value: u8, base: u32 },
    /// A text has so many digits, after its leading zeros, that its number has more than [`MAX_LIMBS`] limbs.
    #[error("a number of {0} digits is past the limit of {MAX_LIMBS} limbs")]
    TextTooLong(usize),
    /// The room for a text is too short.
    #[error("the output has {given} bytes but needs {needed}")]
    TextLength {
        /// The length that it has.
        given: usize,
        /// The length that it needs.
        needed: usize,
    },
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        find(Self::ALL, name).ok_or_else(|| Error::UnknownAlgorithm(name.to_owned()))
    }
}

impl FromStr for Division {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        find(Self::ALL, name).ok_or_else(|| Error::UnknownDivision(name.to_owned()))
    }
}
