//! One benchmark in several versions of a project, timed against each other in short trials.

mod programs;
mod suites;
mod track;

pub(crate) use programs::Programs;
pub(crate) use suites::Suites;
pub(crate) use track::{PRELOAD_SOURCE, Preloads, Race, Runs, TARGET_NS, Track};
