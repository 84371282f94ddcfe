//! Checking every algorithm on every back end, on generated operands or on files of test vectors.

mod cases;
mod check;
mod log;
pub mod vectors;

pub use log::{Generated, Log};
