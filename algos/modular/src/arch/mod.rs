//! What an instruction set has for an odd modulus, where that beats the portable code: `ring` is a whole ring of its
//! own, and `tiles` a reduction for the ring in limbs, with the length to which it needs the modulus padded.

limblab_limbs::by_arch! {
    x86_64 => {
        mod x86_64;
        pub(crate) use x86_64::*;
    }
    _ => {
        use crate::{number::Result, ring::{Clear, Montgomery}};
        use limblab_limbs::{Cpu, Limb};

        pub(crate) fn ring(_: Cpu, _: &[Limb]) -> Result<Option<Box<dyn Montgomery>>> {
            Ok(None)
        }

        pub(crate) fn tiles(_: Cpu, _: usize) -> Option<(usize, Clear)> {
            None
        }
    }
}

// For rustfmt, which does not look into macros.
#[cfg(false)]
mod x86_64;
