//! Everything that can go wrong, short of a wrong answer.

use crate::{Arch, MAX_BITS};
use std::str::FromStr;

/// Why a request was refused or could not be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A precision outside 1 to [`MAX_BITS`].
    #[error("a precision of {0} bits is {fault}: give 1 to {MAX_BITS} bits", fault = if *.0 == 0 { "empty" } else { "too large" })]
    Precision(u32),
    /// Montgomery arithmetic has no even modulus.
    #[error("the modulus is even: Montgomery arithmetic needs an odd one")]
    EvenModulus,
    /// An architecture that is not in [`Arch::all`].
    #[error("unknown architecture {0:?}: give one of {known}", known = Arch::all().map(|a| a.to_string()).collect::<Vec<_>>().join(", "))]
    Architecture(String),
    /// Any other setting that cannot be used, with the reason.
    #[error("{0}")]
    Setting(String),
    /// The interpreter refused a module, while reading it or while running it.
    #[error("PTX line {line}: {reason}")]
    Refused {
        /// The line of the text, from 1.
        line: u32,
        /// What was wrong there.
        reason: String,
    },
    /// A kernel ran and computed the wrong value.
    #[error("{0}")]
    WrongAnswer(String),
    /// `ptxas` or `nvdisasm` is missing or failed.
    #[error("{0}")]
    Tool(String),
    /// There is no CUDA driver, or no GPU that it can use.
    #[error("no GPU to run on: {0}")]
    NoGpu(String),
    /// A call to the CUDA driver failed.
    #[error("the CUDA driver failed: {0}")]
    Driver(String),
}

impl FromStr for Arch {
    type Err = Error;

    fn from_str(name: &str) -> Result<Arch, Error> {
        Arch::all()
            .find(|arch| arch.to_string().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| Error::Architecture(name.to_owned()))
    }
}
