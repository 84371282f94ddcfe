//! Finding the best algorithm for each pair of lengths.
//!
//! A scan lays a coarse grid of readings over the plane. Each further reading goes where the ones around it leave the
//! most to be lost by a wrong choice. So they gather along the borders between algorithms, however ragged those are.

mod grid;
mod readings;
mod search;
#[cfg(test)]
mod tests;

pub use grid::{Plane, Shape};
pub(crate) use search::PlaneSearch;
