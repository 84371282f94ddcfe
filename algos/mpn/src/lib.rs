//! GMP's routines, done by limblab's ladder. `limblab-gmp` puts them behind GMP's symbols, and a tune races them against
//! GMP's own. This crate is no stable interface.
//!
//! Each contract is from GMP's manual or, for an inner routine that the manual leaves out, from how GMP answers calls.
//! The tests of `limblab-gmp` compare every routine with GMP's.
//!
//! A routine either does the whole call, or declines it and leaves every input as it was, so that GMP can still do it.
#![doc(hidden)]

mod arguments;
mod division;
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_pointer_width = "64"))]
mod entry;
mod power;
mod products;
mod routine;
mod takeover;
mod text;

pub use arguments::Arguments;
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_pointer_width = "64"))]
pub use entry::{Gate, Kernels, LITTLE, Outcome};
pub use routine::{Gauge, Routine};
pub use takeover::Takeover;

/// Whether the inner routines of this release of GMP have been compared with ours. A later one may change them.
pub fn knows(version: &str) -> bool {
    ["6.1.2", "6.2.0", "6.2.1", "6.3.0"].contains(&version)
}
