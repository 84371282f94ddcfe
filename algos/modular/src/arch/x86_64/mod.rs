//! The x86-64 reductions.

mod adx;
mod ifma;

pub(crate) use {adx::tiles, ifma::ring};
