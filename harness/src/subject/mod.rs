//! What can be timed: code in this process, a whole command, or a worker.

mod command;
mod local;
mod program;
#[cfg(all(test, target_os = "linux"))]
mod tests;
mod transcript;
mod turns;
mod worker;

pub use local::Subject;
pub use program::Program;
pub(crate) use turns::{Remarks, Turns};
