//! The gate on limblab's own library, or on any product in a shared one: what is built and timed. The harness judges.

mod builds;
mod cases;
mod compare;
pub mod reference;
pub mod side;
mod trial;

pub use compare::{Settings, compare};
pub use trial::{ISOLATED, serve};
