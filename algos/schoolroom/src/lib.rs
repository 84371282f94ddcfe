//! Schoolroom multiplication: every limb of one operand times every limb of the other.
//!
//! ```text
//! a * b = sum of a[i] b[j] B^(i + j)          a^2 = 2 (sum over i < j) + (sum over i = j)          B = 2^64
//! ```
//!
//! Up to 16 limbs, and further for squares, each shape has its own kernel; the general form has no upper size.
//! Some kernels have a level of Karatsuba's method inside them, where it is cheaper than a rung could be.
//! Every other algorithm ends here, so each back end has its own module.

mod arch;
mod call;
mod loops;

#[doc(hidden)]
pub use arch::Kernel;
use limblab_limbs::{Cpu, Limb, Multiplier};
pub use loops::Loops;

/// The schoolroom method on one back end. It needs no scratch.
#[derive(Clone, Copy, Debug)]
pub struct Schoolroom(pub Cpu);

impl Schoolroom {
    /// The kernel for a product, for callers that keep a jump table. The portable back end has none.
    #[doc(hidden)]
    #[inline]
    pub fn mul_kernel(self, an: usize, bn: usize) -> Option<Kernel> {
        if an == 0 || bn == 0 { None } else { arch::mul_kernel(self.0, an, bn) }
    }

    /// One kernel for `short` limbs by any length from 64 on, in either order.
    #[doc(hidden)]
    pub fn thin_kernel(self, short: usize) -> Option<Kernel> {
        // Only lengths that a back end can hold in registers or in one tile get kernels of their own.
        self.mul_kernel(1 << 20, short)
    }

    /// The kernel for a square, as [`mul_kernel`](Self::mul_kernel).
    #[doc(hidden)]
    #[inline]
    pub fn sqr_kernel(self, n: usize) -> Option<Kernel> {
        if n == 0 { None } else { arch::sqr_kernel(self.0, n) }
    }
}

impl Multiplier for Schoolroom {
    #[inline]
    fn cpu(&self) -> Cpu {
        self.0
    }

    #[inline]
    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], _: &mut [Limb]) {
        // SAFETY: the kernel is for this CPU and this shape.
        unsafe { call::mul_by(self.mul_kernel(a.len(), b.len()), r, a, b) }
    }

    #[inline]
    fn sqr(&self, r: &mut [Limb], a: &[Limb], _: &mut [Limb]) {
        // SAFETY: as in `mul`.
        unsafe { call::sqr_by(self.sqr_kernel(a.len()), r, a) }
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
