//! Montgomery's rings, for an odd modulus.

mod limbs;
mod small;
mod word;

use limblab_divide::short;
use limblab_limbs::{Limb, Scratch};

use crate::number::{Arithmetic, Result, assign, bit_len, boxed, remainder, shift_into};
use crate::{arch, ring::Montgomery, window::raise};

/// Sets `r`, which is as long as `modulus`, to `base^exponent` modulo it. No operand has a high zero limb, and the
/// exponent is not zero.
pub(crate) fn pow_mod(
    arithmetic: &impl Arithmetic,
    r: &mut [Limb],
    base: &[Limb],
    exponent: &[Limb],
    modulus: &[Limb],
) -> Result<()> {
    if arch::has_ring(arithmetic, modulus.len(), bit_len(exponent)) {
        let mut ring = OddModulus::new(arithmetic, modulus)?;
        let power = ring.pow(base, exponent)?;
        ring.ring.leave(r, &power)?;
    } else {
        small::pow_mod(arithmetic, r, base, exponent, modulus)
            .unwrap_or_else(|| limbs::pow_mod(arithmetic, r, base, exponent, modulus))?;
    }
    zero_if_modulus(r, modulus);
    Ok(())
}

/// Sets `x` to `base·B^n` modulo the `n` limbs of `modulus`. `room` has at least `3n + 1` limbs, all zero.
#[inline(always)]
fn scale(
    arithmetic: &impl Arithmetic,
    x: &mut [Limb],
    base: &[Limb],
    modulus: &[Limb],
    room: &mut [Limb],
) -> Result<()> {
    let n = modulus.len();
    let (scaled, quotient) = room[..3 * n + 1].split_at_mut(2 * n);
    if base.len() > n {
        scaled[n..].copy_from_slice(&remainder(arithmetic, base, modulus)?);
    } else {
        scaled[n..].iter_mut().zip(base).for_each(|(scaled, &limb)| *scaled = limb);
    }
    if !short::try_div_rem(arithmetic.cpu(), quotient, x, scaled, modulus) {
        assign(x, &remainder(arithmetic, scaled, modulus)?);
    }
    Ok(())
}

/// Zero may leave a ring as the modulus.
#[inline]
fn zero_if_modulus(r: &mut [Limb], modulus: &[Limb]) {
    if r.iter().eq(modulus) {
        r.fill(0);
    }
}

/// Arithmetic modulo an odd number, in the fastest form that the back end has for its size.
pub(crate) struct OddModulus<'a, A> {
    arithmetic: &'a A,
    modulus: &'a [Limb],
    ring: Box<dyn Montgomery + 'a>,
}

impl<'a, A: Arithmetic> OddModulus<'a, A> {
    /// The top limb of `modulus` is nonzero.
    pub(crate) fn new(arithmetic: &'a A, modulus: &'a [Limb]) -> Result<Self> {
        let ring = match arch::ring(arithmetic, modulus).transpose().or_else(|| small::ring(arithmetic, modulus)) {
            Some(ring) => ring?,
            None => {
                let memory = Scratch::new(limbs::memory(arithmetic, modulus.len()))?;
                boxed(limbs::Limbs::new(arithmetic, modulus, memory)?)?
            }
        };
        Ok(Self { arithmetic, modulus, ring })
    }

    /// The element for `base^exponent`, with a nonzero exponent.
    pub(crate) fn pow(&mut self, base: &[Limb], exponent: &[Limb]) -> Result<Scratch> {
        let bits = self.ring.radix_bits();
        let mut scaled = Scratch::new(base.len() + bits / 64 + 1)?;
        shift_into(self.arithmetic.cpu(), &mut scaled, base, bits);
        let mut x = self.ring.element(&remainder(self.arithmetic, &scaled, self.modulus)?)?;
        raise(&mut *self.ring, &mut x, exponent)?;
        Ok(x)
    }

    pub(crate) fn square(&mut self, x: &mut [Limb]) {
        self.ring.square(x);
    }

    /// The number below the modulus that the element `x` stands for, in as many limbs as the modulus.
    pub(crate) fn value(&mut self, x: &[Limb]) -> Result<Scratch> {
        let mut r = Scratch::new(self.modulus.len())?;
        self.ring.leave(&mut r, x)?;
        zero_if_modulus(&mut r, self.modulus);
        Ok(r)
    }
}
