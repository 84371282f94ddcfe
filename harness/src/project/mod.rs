//! Someone's source tree: finding its benchmarks, building its versions and gating them. This is for the `limblab`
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
mod plan;
mod shell;
mod terms;
mod tools;
mod workshop;

pub use build::{Copy, Project};
pub use compare::compare;
pub use manifest::FILE as MANIFEST;
pub use plan::Wishes;
pub use terms::{Event, Terms};
