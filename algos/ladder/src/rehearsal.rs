//! The C library's call on any ladder, so that a tune times what users run.

use crate::jump::{Entry, Thin};
use crate::{Ladder, Limb, c, global, step::Step};
use std::ffi::c_int;

/// `limblab_mul` or `limblab_sqr` for one shape, as it would run if this ladder were the global one.
pub struct Rehearsal {
    ladder: Ladder,
    top: Option<Step>,
    shape: (usize, usize),
    entry: Option<Entry>,
    thin: Option<Thin>,
}

impl Rehearsal {
    /// With `top`, it runs as if the ladder chose that step for the shape. A square has `bn = 0`.
    pub fn new(ladder: Ladder, top: Option<Step>, an: usize, bn: usize) -> Rehearsal {
        Rehearsal { ladder, top, shape: (an, bn), entry: Entry::spare(an, bn), thin: Thin::spare(an, bn) }
    }

    /// `r = a * b`, with the C function's code.
    #[inline(never)]
    pub fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> c_int {
        assert!(self.shape == (a.len(), b.len()) && r.len() == a.len() + b.len());
        let (r, (a, an), (b, bn)) = (r.as_mut_ptr(), (a.as_ptr(), a.len()), (b.as_ptr(), b.len()));
        match self.entry.as_ref().and_then(|entry| entry.kernel_if_usable(r, [(a, an), (b, bn)])) {
            // SAFETY: the entry is for this shape, which the slices have.
            Some(kernel) => unsafe { kernel(r, a, an, b, bn) },
            // SAFETY: the pointers are those of the slices.
            None => unsafe { self.thin_mul(r, a, an, b, bn) },
        }
    }

    /// `r = a * a`, as [`mul`](Self::mul).
    #[inline(never)]
    pub fn sqr(&self, r: &mut [Limb], a: &[Limb]) -> c_int {
        assert!(self.shape == (a.len(), 0) && r.len() == 2 * a.len());
        let (r, a, an) = (r.as_mut_ptr(), a.as_ptr(), a.len());
        match self.entry.as_ref().and_then(|entry| entry.kernel_if_usable(r, [(a, an)])) {
            // SAFETY: as in `mul`.
            Some(kernel) => unsafe { kernel(r, a, an, a, an) },
            // SAFETY: as in `mul`.
            None => unsafe { self.general_sqr(r, a, an) },
        }
    }

    #[inline(never)]
    unsafe fn thin_mul(&self, r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
        let kernel = self.thin.as_ref().and_then(|thin| thin.kernel_if_usable(r, [(a, an), (b, bn)]));
        // SAFETY: as in `long_mul`.
        unsafe { kernel.map_or_else(|| self.long_mul(r, a, an, b, bn), |kernel| kernel(r, a, an, b, bn)) }
    }

    #[inline(never)]
    unsafe fn long_mul(&self, r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
        let kernel = c::long_kernel(&self.ladder, self.top, self.thin.as_ref(), (r, a, an, b, bn));
        // SAFETY: the caller's pointers cover the shape, and a kernel is for that shape.
        unsafe { kernel.map_or_else(|| self.general_mul(r, a, an, b, bn), |kernel| kernel(r, a, an, b, bn)) }
    }

    #[inline(never)]
    unsafe fn general_mul(&self, r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
        let multiply = |ladder: &Ladder, r: &mut [Limb], a: &[Limb], b: &[Limb]| {
            global::mul_by_choice(ladder, self.top, self.entry.as_ref(), r, a, b)
        };
        // SAFETY: the caller's pointers cover the shape.
        unsafe { c::product_on(|| Ok(&self.ladder), (r, a, an, b, bn), multiply) }
    }

    #[inline(never)]
    unsafe fn general_sqr(&self, r: *mut Limb, a: *const Limb, an: usize) -> c_int {
        let square = |ladder: &Ladder, r: &mut [Limb], a: &[Limb], _: &[Limb]| {
            global::sqr_by_choice(ladder, self.top, self.entry.as_ref(), r, a)
        };
        // SAFETY: as in `general_mul`.
        unsafe { c::product_on(|| Ok(&self.ladder), (r, a, an, a, an), square) }
    }
}
