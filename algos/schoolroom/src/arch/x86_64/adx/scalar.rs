//! The `mulx` kernels of `generator/scalar.rs`.

use crate::arch::x86_64::kernel::{Kernel, slices};
use limblab_limbs::Limb;

include!(concat!(env!("OUT_DIR"), "/scalar.rs"));

/// The kernel for a shape with no empty operand, and one of at most 22 limbs.
#[inline]
pub fn mul_kernel(an: usize, bn: usize) -> Kernel {
    if an.max(bn) <= MUL.len() { MUL[an - 1][bn - 1] } else { FEW_ROWS.get(bn - 1).copied().unwrap_or(in_strips) }
}

/// The ragged strip of the longer operand, and then its whole strips in a loop.
unsafe extern "sysv64" fn in_strips(r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> i32 {
    // SAFETY: the caller of a `Kernel` has the back end, and pointers that cover the shape. The first pass writes
    // `r[..head + b.len()]`, and the second adds the top `b.len()` of those limbs to the rest.
    unsafe {
        let (r, a, b) = slices(r, a, an, b, bn);
        if let Some(whole) = FEW_ROWS.get(b.len() - 1) {
            return whole(r.as_mut_ptr(), a.as_ptr(), a.len(), b.as_ptr(), b.len());
        }
        let head = a.len() % WIDTH;
        match head {
            0 => r[..b.len()].fill(0),
            _ => _ = mul_kernel(head, b.len())(r.as_mut_ptr(), a.as_ptr(), head, b.as_ptr(), b.len()),
        }
        let strips = MANY_ROWS[b.len() - 1 - FEW_ROWS.len()];
        strips(r.as_mut_ptr().add(head), a.as_ptr().add(head), a.len() - head, b.as_ptr(), b.len())
    }
}
