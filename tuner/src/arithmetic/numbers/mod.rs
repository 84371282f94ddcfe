//! The operations in the two number types that are not limbs: base 10^8, and GMP's integers.

mod decimal;
mod gmp;
mod registers;

pub use decimal::InDecimal;
pub use gmp::InGmp;
pub use registers::Registers;
