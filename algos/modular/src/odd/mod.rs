//! Montgomery's rings, for an odd modulus.

mod limbs;
mod small;

use limblab_limbs::{Limb, Scratch, cmp};

use crate::number::{Arithmetic, Result, remainder, shift_into};
use crate::{arch, ring::Montgomery, window::raise};

/// Arithmetic modulo an odd number, in the fastest form that the back end has for its size.
pub(crate) struct OddModulus<'a, A> {
    arithmetic: &'a A,
    modulus: &'a [Limb],
    ring: Box<dyn Montgomery + 'a>,
}

impl<'a, A: Arithmetic> OddModulus<'a, A> {
    /// The top limb of `modulus` is nonzero.
    pub(crate) fn new(arithmetic: &'a A, modulus: &'a [Limb]) -> Result<Self> {
        let ring = match arch::ring(arithmetic.cpu(), modulus)?.or_else(|| small::ring(modulus)) {
            Some(ring) => ring,
            None => Box::new(limbs::Limbs::new(arithmetic, modulus)?) as Box<dyn Montgomery + 'a>,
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
        if cmp(&r, self.modulus).is_eq() {
            r.fill(0);
        }
        Ok(r)
    }
}
