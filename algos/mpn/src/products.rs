//! Whole, low and wrapped products. B is 2^64, and an operand is its address and its length.
//!
//! # Safety
//!
//! As for [`Routine::run`](crate::Routine::run).

use crate::arguments::{Span, guarded, require};
use limblab::tuning::with_scratch;
use limblab::{Ladder, Limb, Multiplier, Op};
use limblab_limbs::add_1;

/// `r = a b`, apart from both. It returns the top limb, even if that is zero.
#[inline(always)]
pub unsafe fn mul(ladder: &Ladder, r: usize, a: (usize, usize), b: (usize, usize)) -> Option<usize> {
    let (a, b) = (Span::input(a.0, a.1)?, Span::input(b.0, b.1)?);
    let r = Span::new(r, a.len + b.len);
    require(r.is_apart_from(a) && r.is_apart_from(b))?;
    // SAFETY: see the module. The output is apart, and a kernel is for this CPU and this shape.
    unsafe {
        let (r, x, y) = (r.write(), a.read(), b.read());
        match ladder.base_kernel(if a.is(b) { Op::Sqr } else { Op::Mul }, a.len, b.len) {
            Some(kernel) => _ = kernel(r.as_mut_ptr(), x.as_ptr(), x.len(), y.as_ptr(), y.len()),
            None => guarded(|| if a.is(b) { ladder.try_sqr(r, x) } else { ladder.try_mul(r, x, y) }.ok())?,
        }
        r.last().map(|&top| top as usize)
    }
}

/// `r = a b` modulo `B^n`, where all three have `n` limbs.
pub unsafe fn low(ladder: &Ladder, r: usize, a: usize, b: usize, n: usize) -> Option<usize> {
    let (a, b) = (Span::input(a, n)?, Span::input(b, n)?);
    // SAFETY: see the module. The operands are no longer in use when the output is.
    unsafe { with_product(ladder, a, b, |product| Span::new(r, n).write().copy_from_slice(&product[..n])) }
}

/// `r = a b` modulo `B^n - 1`, for operands of at most `n` limbs. A product of fewer than `n` limbs is written without
/// padding. Only a zero operand gives zero: any other multiple of the modulus gives `B^n - 1`.
pub unsafe fn wrapped(ladder: &Ladder, (r, n): (usize, usize), a: (usize, usize), b: (usize, usize)) -> Option<usize> {
    let (a, b) = (Span::input(a.0, a.1)?, Span::input(b.0, b.1)?);
    require(a.len.max(b.len) <= n)?;
    let fold = |product: &[Limb]| {
        let (low, high) = product.split_at(n.min(product.len()));
        // SAFETY: as in `low`.
        let r = unsafe { Span::new(r, low.len()).write() };
        // The sum is at most 2 B^n - 2, so adding its carry cannot carry again.
        let carry = ladder.cpu().add(r, low, high);
        add_1(r, carry);
    };
    // SAFETY: see the module.
    unsafe { with_product(ladder, a, b, fold) }
}

/// Hands `a b` to `finish`, in memory of our own.
unsafe fn with_product(ladder: &Ladder, a: Span, b: Span, finish: impl FnOnce(&[Limb])) -> Option<usize> {
    let inner = if a.is(b) { ladder.sqr_scratch(a.len) } else { ladder.mul_scratch(a.len, b.len) };
    let done = with_scratch(a.len + b.len + inner, |memory| {
        let (product, scratch) = memory.split_at_mut(a.len + b.len);
        // SAFETY: see the module.
        let (x, y) = unsafe { (a.read(), b.read()) };
        if a.is(b) {
            ladder.sqr(product, x, scratch)
        } else {
            ladder.mul(product, x, y, scratch)
        }
        finish(product);
    });
    done.ok().map(|()| 0)
}
