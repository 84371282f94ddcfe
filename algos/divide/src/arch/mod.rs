//! `kernels` gives the [short divisions](crate::short) of a back end, by the length of the divisor.

limblab_limbs::by_arch! {
    x86_64 => {
        mod x86_64;
        pub(crate) use x86_64::*;
    }
    _ => {
        #[inline]
        pub(crate) fn kernels(_: limblab_limbs::Cpu) -> &'static crate::short::Kernels {
            &crate::short::PORTABLE
        }
    }
}

// For rustfmt, which does not look into macros.
#[cfg(false)]
mod x86_64;
