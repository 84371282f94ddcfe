//! The best values of several integer parameters, where each set of values costs a build.
//!
//! The search first scatters points over all the parameters at once, and lets a model of the cost propose more. It then
//! sweeps each parameter through the best point, which assumes nothing of the curve and gives the zone. A last race, on
//! trials that took no part in the choice, decides whether the change is advised.

mod conclusion;
mod contest;
mod curve;
mod domain;
mod exploration;
mod findings;
mod model;
mod record;
mod terms;
#[cfg(test)]
mod tests;

pub use domain::Domain;
pub use findings::{Findings, search};
pub use terms::{Fault, Rig, Times};
