//! GMP, loaded at run time as a peer and an oracle, so that nothing has to be installed to build or run a tune.

mod identity;
mod library;
pub mod limits;
mod load;
mod mpn;
mod mpz;
mod tables;

pub use identity::Identity;
pub use library::{Gmp, VARIABLE};
pub use load::{open, symbol};
pub use mpz::Mpz;
