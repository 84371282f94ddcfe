//! Tuning the constants of someone's project, as its `limblab.toml` declares them.

mod literal;
mod parameters;
mod rig;
mod run;
mod summary;
mod variants;

pub use run::{Tune, Tuned};
pub use summary::summary;
pub use variants::Places;
