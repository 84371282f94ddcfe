//! The benchmarks of someone's suite, each run alone by its unchanged program. There is one file for each framework.

mod criterion;
mod divan;
mod framework;
mod go;
mod google;
mod listed;
#[cfg(test)]
mod tests;

pub(crate) use framework::{Clock, Reading, Request};
pub(crate) use listed::{Built, Framework, Suite};
