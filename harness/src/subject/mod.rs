//! What can be timed: code in this process, a whole command, a worker, or a benchmark of someone's suite.

pub(crate) mod command;
mod local;
pub(crate) mod program;
#[cfg(feature = "project")]
pub(crate) mod race;
#[cfg(feature = "project")]
pub(crate) mod suite;
#[cfg(all(test, target_os = "linux"))]
mod tests;
mod transcript;
mod turns;
mod worker;

pub use local::Subject;
pub use program::Program;
pub(crate) use turns::{Remarks, Turns};
