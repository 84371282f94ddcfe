//! Tuning GMP's own thresholds, from its sources to a complete `gmp-mparam.h`.
//!
//! GMP can compile its thresholds as variables. So it is built once, with a driver that sets them before each sample,
//! and its ladders go through the same search and validation as limblab's own.

mod build;
mod driver;
mod header;
mod search;
mod stopwatch;
mod summary;

pub use build::{Build, HEADER};
pub use driver::{ISOLATED, serve};
pub use search::tune;
pub use summary::summary;
