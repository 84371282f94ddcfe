//! The verdict on two versions of any code: trials are run until the data shows each benchmark to be slower or not.

#[doc(hidden)]
pub mod formats;
mod judge;
mod verdict;

pub use judge::{BASE, HEAD, REFERENCE, judge};
pub use verdict::LAYOUTS;
