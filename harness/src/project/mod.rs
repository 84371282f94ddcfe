//! Someone's source tree: finding its benchmarks, building its versions, gating and tuning them. This is for the `limblab`
//! command, and is no stable interface.

pub mod bisect;
mod build;
pub mod cache;
mod cargo;
mod compare;
mod entrants;
pub mod git;
mod go;
mod layouts;
mod lineup;
mod links;
mod manifest;
pub mod patch;
mod plan;
mod prepared;
mod shell;
mod snapshot;
mod terms;
mod tools;
pub mod tune;
mod workshop;

pub use build::{Copy, Project};
pub use compare::compare;
pub use manifest::FILE as MANIFEST;
pub use plan::Wishes;
pub use prepared::Prepared;
pub use terms::{Event, Terms};
