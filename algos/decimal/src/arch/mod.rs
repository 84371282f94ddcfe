//! The loops over words, once for each instruction set.
//!
//! `select!(cpu, kernel(arguments), portable)` calls the back end's kernel of that name, or else evaluates `portable`.
//! `packs_above` is the length of the shorter factor above which the back end's binary product beats its columns.

pub mod portable;

limblab_limbs::by_arch! {
    x86_64 => {
        mod x86_64;
        pub(crate) use x86_64::*;
    }
    _ => {
        pub fn packs_above(_: limblab_limbs::Cpu) -> Option<usize> {
            None
        }

        macro_rules! select {
            ($cpu:expr, $kernel:expr, $portable:expr) => { $portable };
        }
        pub(crate) use select;
    }
}

// For rustfmt, which does not look into macros.
#[cfg(false)]
mod x86_64;
