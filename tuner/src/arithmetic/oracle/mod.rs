//! The second opinion on every answer, whether it was computed or timed.

mod identities;
mod residues;
#[cfg(test)]
mod tests;
mod values;

pub use residues::Residues;
pub use values::Oracle;
