//! What each implementation does in a timed call.

pub mod converted;
pub mod foreign;
pub mod gmp;
pub mod ours;
#[cfg(feature = "peers")]
pub mod peers;
pub mod text;
