//! The rings in which powers are taken.

use limblab_limbs::{Limb, Multiplier, Scratch};

use crate::number::Result;

/// Multiplication of elements that all have one length.
pub(crate) trait Ring {
    fn multiply(&mut self, x: &mut [Limb], y: &[Limb]);
    fn square(&mut self, x: &mut [Limb]);

    /// Squares `x` some times, and then multiplies it by `y`. There is at least one product to do.
    #[inline(always)]
    fn square_and_multiply(&mut self, x: &mut [Limb], squarings: usize, y: Option<&[Limb]>) {
        for _ in 0..squarings {
            self.square(x);
        }
        if let Some(y) = y {
            self.multiply(x, y);
        }
    }
}

/// A ring that holds x as x·R modulo an odd m, where R is a power of two, so that reducing needs no division.
pub(crate) trait Montgomery: Ring {
    /// The base-2 logarithm of R.
    fn radix_bits(&self) -> usize;
    /// The element for x, given x·R modulo m in as many limbs as m.
    fn element(&self, scaled: &[Limb]) -> Result<Scratch>;
    /// Sets `r`, which is as long as m, to the number that `x` stands for. Zero may come out as m.
    fn leave(&mut self, r: &mut [Limb], x: &[Limb]) -> Result<()>;
}

/// The integers modulo B^n.
pub(crate) struct LowLimbs<'a, M> {
    multiplier: &'a M,
    product: Scratch,
    scratch: Scratch,
}

impl<'a, M: Multiplier> LowLimbs<'a, M> {
    pub(crate) fn new(multiplier: &'a M, n: usize) -> Result<Self> {
        let scratch = Scratch::new(multiplier.mul_scratch(n, n).max(multiplier.sqr_scratch(n)))?;
        Ok(Self { multiplier, product: Scratch::new(2 * n)?, scratch })
    }
}

impl<M: Multiplier> Ring for LowLimbs<'_, M> {
    fn multiply(&mut self, x: &mut [Limb], y: &[Limb]) {
        self.multiplier.mul(&mut self.product, x, y, &mut self.scratch);
        x.copy_from_slice(&self.product[..x.len()]);
    }

    fn square(&mut self, x: &mut [Limb]) {
        self.multiplier.sqr(&mut self.product, x, &mut self.scratch);
        x.copy_from_slice(&self.product[..x.len()]);
    }
}
