//! The publications' experiments, repeated. Each but `gpu` is a module that turns a [`Lab`] into a `Study`.

pub(crate) mod decimal;
pub(crate) mod gpu;
mod lab;
mod ratios;
mod summary;
pub(crate) mod threads;
mod timed;
pub(crate) mod toom;

pub(crate) use lab::{BUDGET, Lab};
pub(crate) use summary::summary;
