//! The x86-64 rings and reductions.

mod adx;
mod fma;
mod ifma;

use crate::number::{Arithmetic, Result, boxed};
use crate::ring::Montgomery;
pub(crate) use adx::Reducer;
use limblab_limbs::{Limb, X86};
use std::ops::RangeInclusive;

/// The lengths of modulus at which doubles beat rows of limbs.
const FMA_LIMBS: RangeInclusive<usize> = 21..=240;

/// Doubles repay their conversions when the bits of the exponent times the square of the limbs come to this.
const FMA_WORK: usize = 20_000;

/// Whether to try [`ring`] for a modulus of `n` limbs and an exponent of `bits`.
#[inline]
pub(crate) fn has_ring(arithmetic: &impl Arithmetic, n: usize, bits: usize) -> bool {
    match X86::of(arithmetic.cpu().backend()) {
        Some(X86::Ifma) => n >= ifma::MIN_LIMBS,
        Some(X86::Adx) => suits_doubles(arithmetic, n) && bits.saturating_mul(n * n) >= FMA_WORK,
        None => false,
    }
}

#[inline]
fn suits_doubles(arithmetic: &impl Arithmetic, n: usize) -> bool {
    FMA_LIMBS.contains(&n) && !arithmetic.reduces_by_products(n)
}

/// The back end's own ring, if it has one for this length.
pub(crate) fn ring(arithmetic: &impl Arithmetic, modulus: &[Limb]) -> Result<Option<Box<dyn Montgomery>>> {
    let cpu = arithmetic.cpu();
    if X86::of(cpu.backend()) == Some(X86::Adx) && suits_doubles(arithmetic, modulus.len()) {
        // SAFETY: that is an x86-64 back end.
        return Ok(Some(boxed(unsafe { fma::Doubles::new(cpu, modulus) }?)?));
    }
    ifma::ring(cpu, modulus)
}
