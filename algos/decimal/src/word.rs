//! Words, and how many are taken at a time.

/// The base: every word is below it.
pub const BASE: u32 = 100_000_000;
/// Decimal digits in a word.
pub const DIGITS: usize = 8;
/// Columns that a product sums at a time, and the zeros on either side of its longer factor.
pub const BLOCK: usize = 16;
