//! The short way to a base case of the global ladder: one table look-up by shape, and a jump.
//!
//! An entry is filled by the first product of its shape. It only ever gets one value, so threads may race to fill it.

use crate::{Limb, MAX_LIMBS};
use limblab_schoolroom::Kernel;
use std::{
    mem, ptr,
    sync::atomic::{
        AtomicPtr, AtomicUsize,
        Ordering::{Acquire, Relaxed, Release},
        compiler_fence,
    },
};

/// The lengths that have entries are below this power of two.
const SIDE: usize = 64;

/// A longer product has an entry for its shorter length alone, if that is below this.
const THIN_SIDE: usize = 16;

static MUL: [Entry; SIDE * SIDE] = [const { Entry::empty() }; SIDE * SIDE];
static THIN: [Thin; THIN_SIDE] = [const { Thin::empty() }; THIN_SIDE];
static SQR: [Entry; SIDE] = [const { Entry::empty() }; SIDE];

#[inline]
pub(crate) fn for_mul(an: usize, bn: usize) -> Option<&'static Entry> {
    if an | bn < SIDE { MUL.get(an * SIDE + bn) } else { None }
}

#[inline]
pub(crate) fn for_sqr(n: usize) -> Option<&'static Entry> {
    SQR.get(n)
}

#[inline]
pub(crate) fn for_thin(an: usize, bn: usize) -> Option<&'static Thin> {
    if (SIDE..=MAX_LIMBS).contains(&an.max(bn)) { THIN.get(an.min(bn)) } else { None }
}

/// An output of `rn` limbs is apart from an operand of `n` limbs when its [`distance`] is below this. Neither length
/// may be zero.
pub(crate) fn apart_below(rn: usize, n: usize) -> usize {
    (8 * (rn + n) - 1).wrapping_neg()
}

/// The bytes from the end of the `n` limbs at `operand` up to `r`, going round the address space.
#[inline]
pub(crate) fn distance(operand: *const Limb, n: usize, r: *const Limb) -> usize {
    r.addr().wrapping_sub(operand.wrapping_add(n).addr())
}

#[repr(align(32))]
pub(crate) struct Entry {
    kernel: AtomicPtr<()>,
    /// [`apart_below`] for each operand. No distance is below zero, so the overlap test also finds an empty entry.
    limits: [AtomicUsize; 2],
}

impl Entry {
    const fn empty() -> Entry {
        Entry { kernel: AtomicPtr::new(ptr::null_mut()), limits: [const { AtomicUsize::new(0) }; 2] }
    }

    /// An entry outside the tables, if they have one for this shape.
    pub(crate) fn spare(an: usize, bn: usize) -> Option<Entry> {
        for_mul(an, bn).map(|_| Entry::empty())
    }

    pub(crate) fn fill(&self, kernel: Kernel, an: usize, bn: usize) {
        self.kernel.store(kernel as *mut (), Relaxed);
        self.limits[0].store(apart_below(an + bn, an), Release);
        self.limits[1].store(apart_below(an + bn, bn), Release);
    }

    #[inline]
    pub(crate) fn kernel(&self) -> Option<Kernel> {
        // SAFETY: only null or a `Kernel` is ever stored.
        unsafe { mem::transmute::<*mut (), Option<Kernel>>(self.kernel.load(Relaxed)) }
    }

    /// The kernel, if the entry is filled, no pointer is null, and each operand is apart from the output.
    #[inline]
    pub(crate) fn kernel_if_usable<const N: usize>(
        &self,
        r: *const Limb,
        operands: [(*const Limb, usize); N],
    ) -> Option<Kernel> {
        for ((operand, n), limit) in operands.into_iter().zip(&self.limits) {
            require(!operand.is_null())?;
            require(distance(operand, n, r) < limit.load(Acquire))?;
        }
        require(!r.is_null())?;
        // SAFETY: a limit above zero was stored after the kernel.
        Some(unsafe { self.kernel().unwrap_unchecked() })
    }
}

/// The kernel for a short operand times any that is too long for an [`Entry`].
pub(crate) struct Thin(AtomicPtr<()>);

impl Thin {
    const fn empty() -> Thin {
        Thin(AtomicPtr::new(ptr::null_mut()))
    }

    /// As [`Entry::spare`].
    pub(crate) fn spare(an: usize, bn: usize) -> Option<Thin> {
        for_thin(an, bn).map(|_| Thin::empty())
    }

    pub(crate) fn fill(&self, kernel: Kernel) {
        self.0.store(kernel as *mut (), Relaxed);
    }

    /// As [`Entry::kernel_if_usable`]. The entry for a length of zero is never filled.
    #[inline]
    pub(crate) fn kernel_if_usable(&self, r: *const Limb, operands: [(*const Limb, usize); 2]) -> Option<Kernel> {
        // SAFETY: only null or a `Kernel` is ever stored.
        let kernel = unsafe { mem::transmute::<*mut (), Option<Kernel>>(self.0.load(Relaxed)) }?;
        for (operand, n) in operands {
            require(!operand.is_null())?;
            require(distance(operand, n, r) < apart_below(operands[0].1 + operands[1].1, n))?;
        }
        require(!r.is_null()).map(|()| kernel)
    }
}

/// One branch. Without the fence, which costs nothing, the compiler merges the tests and runs out of registers.
#[inline(always)]
fn require(condition: bool) -> Option<()> {
    condition.then(|| compiler_fence(Acquire))
}
