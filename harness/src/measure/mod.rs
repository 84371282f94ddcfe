//! Measuring on this machine.

#[cfg(test)]
mod coverage;
pub(crate) mod crowding;
mod harness;
mod host;
mod rounds;
#[cfg(test)]
mod tests;
mod visit;

pub(crate) use harness::Handover;
#[cfg(feature = "project")]
pub(crate) use harness::UNOPTIMISED;
pub use harness::{Harness, Options};
pub use visit::{Effort, Visit};
