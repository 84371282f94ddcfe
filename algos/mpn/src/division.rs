//! Division of `an` by `dn <= an` limbs, the top one of which is not zero. The quotient has `an - dn + 1` limbs.
//!
//! # Safety
//!
//! As for [`Routine::run`](crate::Routine::run).

use crate::arguments::{Span, require};
use limblab::tuning::with_scratch;
use limblab::{Ladder, Limb, Multiplier};
use limblab_limbs::cmp;

/// The quotient, the dividend and the divisor, if they are as the contract asks.
#[inline(always)]
unsafe fn operands(q: usize, a: (usize, usize), d: (usize, usize)) -> Option<[Span; 3]> {
    let (a, d) = (Span::input(a.0, a.1)?, Span::input(d.0, d.1)?);
    let q = Span::output(q, a.len.checked_sub(d.len)? + 1);
    // SAFETY: see the module.
    require(unsafe { d.read() }[d.len - 1] != 0 && q.is_apart_from(d)).map(|()| [q, a, d])
}

/// The quotient and the remainder. The remainder, of `dn` limbs, may replace the bottom of the dividend.
#[inline(always)]
pub unsafe fn div_rem(ladder: &Ladder, q: usize, r: usize, a: (usize, usize), d: (usize, usize)) -> Option<usize> {
    // SAFETY: see the module.
    let [q, a, d] = unsafe { operands(q, a, d) }?;
    let r = Span::output(r, d.len);
    require(q.is_apart_from(a) && r.is_apart_from(q) && r.is_apart_from(d))?;
    // SAFETY: see the module. Each output is apart from all that is in use beside it.
    unsafe {
        if r.is_apart_from(a) {
            ladder.div_rem(q.write(), r.write(), a.read(), d.read()).ok()?;
        } else {
            divide_and(ladder, q.write(), a.read(), d.read(), |_, rest| r.write().copy_from_slice(rest))?;
        }
    }
    Some(0)
}

/// The quotient alone.
///
/// Only the top of a long divisor matters. Let `a'` and `d'` lack their low `k` limbs, and `a' = q d' + r'`. Then `q` is
/// not too small, and `a - q d > (r' - q) B^k`. So `q` is right if `r' >= q`, which nearly always holds if `d'` is two
/// limbs longer than `q`.
pub unsafe fn quotient(ladder: &Ladder, q: usize, a: (usize, usize), d: (usize, usize)) -> Option<usize> {
    // SAFETY: see the module.
    let [q, a, d] = unsafe { operands(q, a, d) }?;
    require(q.is_apart_from(a))?;
    // SAFETY: see the module. The output is apart.
    let (q, a, d) = unsafe { (q.write(), a.read(), d.read()) };
    let k = d.len().saturating_sub(q.len() + 2);
    if !divide_and(ladder, q, &a[k..], &d[k..], |q, rest| k == 0 || cmp(rest, q).is_ge())? {
        divide_and(ladder, q, a, d, |_, _| ())?;
    }
    Some(0)
}

/// Sets `q`, and hands it to `finish` with the remainder, which is in memory of our own.
#[inline]
fn divide_and<T>(
    ladder: &Ladder,
    q: &mut [Limb],
    a: &[Limb],
    d: &[Limb],
    finish: impl FnOnce(&[Limb], &[Limb]) -> T,
) -> Option<T> {
    let is_short = ladder.division_for(a.len() - d.len(), d.len()) == limblab::Division::Schoolbook
        && limblab_divide::short::kernel(ladder.cpu(), d.len()).is_some();
    let inner = if is_short { 0 } else { limblab_divide::div_rem_scratch(ladder, a.len(), d.len()) };
    let done = with_scratch(d.len() + inner, |memory| {
        let (r, scratch) = memory.split_at_mut(d.len());
        if !(is_short && limblab_divide::short::try_div_rem(ladder.cpu(), q, r, a, d)) {
            limblab_divide::div_rem(ladder.cpu(), ladder, q, r, a, d, scratch);
        }
        finish(q, r)
    });
    done.ok()
}
