//! The x86-64 kernels.

pub mod avx2;

use limblab_limbs::{Cpu, X86};

pub fn packs_above(cpu: Cpu) -> Option<usize> {
    (X86::of(cpu.backend())? == X86::Ifma).then_some(512)
}

macro_rules! select {
    ($cpu:expr, $kernel:ident($($argument:expr),*), $portable:expr) => {
        match limblab_limbs::X86::of($cpu.backend()) {
            // SAFETY: the `Cpu` proves its back end, and each of x86-64's has AVX2.
            Some(_) => unsafe { $crate::arch::avx2::$kernel($($argument),*) },
            None => $portable,
        }
    };
}
pub(crate) use select;
