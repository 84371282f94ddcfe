//! What a gate builds and times: limblab's own library, any product in a shared one, or a project. The harness judges.

pub mod bisect;
mod builds;
mod cases;
mod compare;
pub mod reference;
mod side;
mod target;
mod trial;

pub use compare::Settings;
pub use target::{Target, is_own};
pub use trial::{ISOLATED, serve};
