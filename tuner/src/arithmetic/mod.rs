//! The one catalogue of operations, their implementations, and their oracle. Every command that computes reads it.
//!
//! To compute, an [`Engine`] applies an [`Operation`] to signed [`Int`]s by an [`Implementation`]. To time, a
//! [`Subject`] turns a [`Problem`] into a [`Job`]. Either way, the [`Oracle`] judges the answer.

mod engine;
pub mod gmp;
mod implementation;
mod int;
mod job;
pub mod numbers;
mod operation;
mod oracle;
mod problem;
pub mod profiles;
mod shape;
mod subject;
pub mod threads;
pub mod work;

pub use engine::Engine;
pub use implementation::Implementation;
pub use int::Int;
pub use job::Job;
pub use operation::{MAX_BITS, Operation, check_size};
pub use oracle::Oracle;
pub use problem::Problem;
pub use shape::Shape;
pub use subject::{Subject, Unsuited, uses_gmp};
pub use work::foreign::{is_foreign, library_path, squares_only};
