//! A result in the formats of other programs, one file for each.

pub mod compromise;
pub mod gmp;
pub mod source;
#[cfg(test)]
mod tests;
