//! Timing any subjects side by side, in a process of their own, since a library may crash or hang.

mod lineup;
pub mod print;
mod proportion;
mod session;

pub use lineup::{ISOLATED, Setup, serve};
pub use proportion::Proportion;
pub use session::Session;
