//! Tuning ladders of algorithms: each threshold over the ones below it, and then the whole at fresh sizes.

mod sensitivity;
mod terms;
mod thresholds;
mod validate;

pub use terms::{Algorithm, Contender, LADDER, Ladder, Place, Rung, Stopwatch, Tuner, Values};
