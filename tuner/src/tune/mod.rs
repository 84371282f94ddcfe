//! Tuning limblab's own ladders with the harness, and surveying them for the report.

mod calls;
mod ladders;
mod stages;
mod stopwatch;
pub mod summary;
pub mod takeover;
#[cfg(test)]
mod tests;

pub use ladders::Settings;
pub use stages::{peers, tune};
pub use stopwatch::Machine;
