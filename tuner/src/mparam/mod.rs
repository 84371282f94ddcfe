//! Tuning GMP's own thresholds, from its sources to a complete `gmp-mparam.h`.
//!
//! GMP can compile its thresholds as variables. So it is built once, with a worker that sets them from its arguments,
//! and its ladders go through the same search and validation as limblab's own.

mod build;
mod header;
mod search;
mod stopwatch;
mod summary;

pub use build::{Build, HEADER};
pub use search::tune;
pub use summary::summary;
