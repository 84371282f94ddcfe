//! The x86-64 reductions.

mod adx;
mod ifma;

pub(crate) use {
    adx::Reducer,
    ifma::{has_ring, ring},
};
