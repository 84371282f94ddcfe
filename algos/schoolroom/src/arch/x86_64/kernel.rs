//! How a kernel is called.

use limblab_limbs::Limb;

/// The generated code follows the System V convention on every system.
pub type Kernel = unsafe extern "sysv64" fn(*mut Limb, *const Limb, usize, *const Limb, usize) -> i32;

/// A kernel's arguments as slices, the longer operand first.
#[inline]
pub unsafe fn slices<'a>(
    r: *mut Limb,
    a: *const Limb,
    an: usize,
    b: *const Limb,
    bn: usize,
) -> (&'a mut [Limb], &'a [Limb], &'a [Limb]) {
    use std::slice::{from_raw_parts, from_raw_parts_mut};
    // SAFETY: the contract of a `Kernel`.
    let (r, a, b) = unsafe { (from_raw_parts_mut(r, an + bn), from_raw_parts(a, an), from_raw_parts(b, bn)) };
    if an >= bn { (r, a, b) } else { (r, b, a) }
}
