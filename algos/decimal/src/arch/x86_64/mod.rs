//! The x86-64 kernels.

pub mod avx2;

use limblab_limbs::{Cpu, X86};

/// The crate's `limblab.toml` tunes both.
const ADX_COLUMN_WORDS: usize = 720;
const IFMA_COLUMN_WORDS: usize = 256;

pub fn packs_above(cpu: Cpu) -> Option<usize> {
    Some(match X86::of(cpu.backend())? {
        X86::Adx => ADX_COLUMN_WORDS,
        X86::Ifma => IFMA_COLUMN_WORDS,
    })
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
