//! The base case for a cold cache.

use crate::arch::{self, Kernel};
use crate::call::{mul_by, sqr_by};
use limblab_limbs::{Cpu, Limb, Multiplier};

/// The schoolroom method in loops of under a kilobyte. It is slower than [`Schoolroom`](crate::Schoolroom) with a hot cache, and faster
/// where fetching the code costs more than running it. On the portable back end the two are the same.
#[derive(Clone, Copy, Debug)]
pub struct Loops(pub Cpu);

impl Loops {
    /// The kernel for a product, for callers that keep a jump table. Given one operand twice, it serves for a square.
    #[doc(hidden)]
    #[inline]
    pub fn kernel(self, an: usize, bn: usize) -> Option<Kernel> {
        if an == 0 || bn == 0 { None } else { arch::compact_kernel(self.0, an, bn) }
    }
}

impl Multiplier for Loops {
    #[inline]
    fn cpu(&self) -> Cpu {
        self.0
    }

    #[inline]
    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], _: &mut [Limb]) {
        // SAFETY: the kernel is for this CPU and this shape.
        unsafe { mul_by(self.kernel(a.len(), b.len()), r, a, b) }
    }

    #[inline]
    fn sqr(&self, r: &mut [Limb], a: &[Limb], _: &mut [Limb]) {
        // SAFETY: as in `mul`.
        unsafe { sqr_by(self.kernel(a.len(), a.len()), r, a) }
    }

    #[inline]
    fn mul_scratch(&self, _: usize, _: usize) -> usize {
        0
    }

    #[inline]
    fn sqr_scratch(&self, _: usize) -> usize {
        0
    }
}
