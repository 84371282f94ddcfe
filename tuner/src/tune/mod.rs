//! Tuning limblab's own ladders with the harness, and surveying them for the report.

mod ladders;
mod stages;
mod stopwatch;
pub mod summary;
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_pointer_width = "64"))]
pub mod takeover;
#[cfg(not(all(target_os = "linux", target_arch = "x86_64", target_pointer_width = "64")))]
#[path = "takeover/absent.rs"]
pub mod takeover;
#[cfg(test)]
mod tests;

pub use ladders::Settings;
pub use stages::{peers, tune};
pub use stopwatch::Machine;
