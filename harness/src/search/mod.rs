//! Choosing sizes, and finding where one algorithm takes over from another.
//!
//! What the crate's root does not show of this is for the `limblab` command, and is no stable interface.

mod budget;
mod comparison;
mod crossover;
pub(crate) mod fit;
pub mod ladder;
pub(crate) mod neighbours;
#[cfg(feature = "project")]
pub(crate) mod parameters;
mod passes;
pub mod plane;
mod samples;
#[cfg(test)]
mod tests;
mod tuning;

pub use budget::Budget;
pub use comparison::Comparison;
pub use crossover::Search;
pub use passes::sweep;
pub use samples::Samples;
pub use tuning::Tuning;
