//! The engine of each instruction set. `multiply` is [`crate::product::multiply`] on the engine of a back end.

mod portable;

limblab_limbs::by_arch! {
    x86_64 => {
        mod x86_64;
        pub(crate) use x86_64::*;
    }
    _ => {
        pub(crate) use portable::multiply;
    }
}

// For rustfmt, which does not look into macros.
#[cfg(false)]
mod x86_64;
