//! What an instruction set has for an odd modulus, where that beats the portable code: `ring` is a whole ring of its
//! own, and a `Reducer` does Montgomery's reduction for the rings in limbs.

limblab_limbs::by_arch! {
    x86_64 => {
        mod x86_64;
        pub(crate) use x86_64::*;
    }
    _ => {
        use crate::{number::{Arithmetic, Result}, ring::Montgomery};
        use limblab_limbs::{Cpu, Limb};

        pub(crate) fn has_ring(_: &impl Arithmetic, _: usize, _: usize) -> bool {
            false
        }

        pub(crate) fn ring(_: &impl Arithmetic, _: &[Limb]) -> Result<Option<Box<dyn Montgomery>>> {
            Ok(None)
        }

        #[derive(Clone, Copy)]
        pub(crate) enum Reducer {}

        impl Reducer {
            pub(crate) fn new(_: Cpu) -> Option<Reducer> {
                None
            }

            pub(crate) fn reduce<const N: usize>(self, _: &mut [Limb; N], _: &[[Limb; N]; 2], _: &[Limb; N], _: Limb) {}

            pub(crate) fn clear(self, _: &mut [Limb], _: &[Limb], _: Limb) -> Limb {
                match self {}
            }
        }
    }
}

// For rustfmt, which does not look into macros.
#[cfg(false)]
mod x86_64;
