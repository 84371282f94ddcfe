//! Tuning ladders of algorithms: each threshold over the ones below it, the plans, and then the whole at fresh shapes.

mod curves;
mod planning;
mod races;
mod regret;
mod sensitivity;
mod terms;
mod thresholds;
mod validate;

pub use curves::{Curves, TURNS};
pub use terms::{Algorithm, Contender, LADDER, Ladder, Place, Rung, Spot, Stopwatch, Tuner, Values};
