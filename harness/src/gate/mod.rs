//! The verdict on two versions of any code: trials are run until the data shows each benchmark to be slower or not.

pub(crate) mod estimate;
#[doc(hidden)]
pub mod formats;
mod judge;
#[cfg(test)]
mod tests;
mod verdict;

pub use judge::{BASE, HEAD, LAYOUTS, REFERENCE, judge};
#[doc(hidden)]
pub use judge::{Pace, judge_at};
