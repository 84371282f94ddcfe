//! The GPU paper's comparisons: by static counts, and by timed launches.

pub mod assemble;
mod counts;
pub mod launch;
mod paper;
mod timings;
