//! What can go wrong.

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text ends, or holds something else, where a digit must be.
    #[error("expected a decimal digit at byte {offset}")]
    Malformed {
        /// Bytes before the fault.
        offset: usize,
    },
    /// The divisor is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The modulus is zero.
    #[error("the modulus is zero")]
    ZeroModulus,
    /// The exponent of a modular power is below zero.
    #[error("the exponent is negative")]
    NegativeExponent,
    /// A power or shift would not fit in memory.
    #[error("the result does not fit in memory")]
    TooLarge,
}
