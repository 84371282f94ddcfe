//! Conversion between limbs and digits, in any base from 2 to 256.
//!
//! In a base that is a power of two, the digits are fields of [`bits`]. Any other base goes through *words*, which are
//! digits in the base W, the greatest power of the base that fits a limb. B is 2^64.
//!
//! ```text
//!           words::pack            join: products up a tree
//! digits  --------------->  words  ------------------------------->  limbs
//!         <---------------         <-------------------------------
//!           words::unpack          split: remainders or fractions down it
//! ```
//!
//! Each way costs about one product for each node of the tree. The caller owns all memory. Nothing here is constant-time.

mod alphabet;
pub mod bits;
mod factor;
mod fractions;
pub mod join;
mod leaf;
mod parts;
mod radix;
mod remainders;
pub mod split;
mod tree;
pub mod words;

pub use alphabet::{Alphabet, Ascii, Raw};
pub use factor::KeepingMultiplier;
pub use radix::{Base, Radix};

#[cfg(test)]
mod tests;
