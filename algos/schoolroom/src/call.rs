//! Running a kernel on slices, or the portable code where there is none.
//!
//! # Safety
//!
//! The kernel is for this CPU and this shape.

use crate::arch::{Kernel, portable};
use limblab_limbs::Limb;

#[inline]
pub unsafe fn mul_by(kernel: Option<Kernel>, r: &mut [Limb], a: &[Limb], b: &[Limb]) {
    assert!(r.len() == a.len() + b.len(), "the product needs exactly an + bn limbs");
    match kernel {
        // SAFETY: see the module. The borrows keep `r` apart.
        Some(kernel) => _ = unsafe { kernel(r.as_mut_ptr(), a.as_ptr(), a.len(), b.as_ptr(), b.len()) },
        None => portable::mul(r, a, b),
    }
}

#[inline]
pub unsafe fn sqr_by(kernel: Option<Kernel>, r: &mut [Limb], a: &[Limb]) {
    assert!(r.len() == 2 * a.len(), "the square needs exactly 2n limbs");
    match kernel {
        // SAFETY: as in `mul_by`.
        Some(kernel) => _ = unsafe { kernel(r.as_mut_ptr(), a.as_ptr(), a.len(), a.as_ptr(), a.len()) },
        None => portable::sqr(r, a),
    }
}
