//! Tuning your own algorithms: closures in, thresholds out.

mod builder;
mod closures;
#[cfg(test)]
mod tests;

pub use builder::Tuning;
