//! Division of `an` by `dn <= an` limbs, the top one of which is not zero. The quotient has `an - dn + 1` limbs.
//!
//! # Safety
//!
//! As for [`Routine::run`](crate::Routine::run).

use crate::arguments::{Span, guarded, require};
use limblab::tuning::with_scratch;
use limblab::{Division, Ladder, Limb, Multiplier};
use limblab_divide::{div_rem_scratch, short};
use limblab_limbs::cmp;

/// The quotient, the dividend and the divisor, if they are as the contract asks.
#[inline(always)]
unsafe fn operands(q: usize, a: (usize, usize), d: (usize, usize)) -> Option<[Span; 3]> {
    let (a, d) = (Span::input(a.0, a.1)?, Span::input(d.0, d.1)?);
    let q = Span::new(q, a.len.checked_sub(d.len)? + 1);
    // SAFETY: see the module.
    require(unsafe { d.read() }[d.len - 1] != 0 && q.is_apart_from(d)).map(|()| [q, a, d])
}

/// The quotient and the remainder. The remainder, of `dn` limbs, may replace the bottom of the dividend.
#[inline(always)]
pub unsafe fn div_rem(ladder: &Ladder, q: usize, r: usize, a: (usize, usize), d: (usize, usize)) -> Option<usize> {
    // SAFETY: see the module.
    let [q, a, d] = unsafe { operands(q, a, d) }?;
    let r = Span::new(r, d.len);
    require(q.is_apart_from(a) && r.is_apart_from(q) && r.is_apart_from(d))?;
    // SAFETY: see the module. Each output is apart from all that is in use beside it.
    unsafe {
        let (q, x, y) = (q.write(), a.read(), d.read());
        if r.is_apart_from(a) {
            guarded(|| ladder.div_rem(q, r.write(), x, y).ok())?;
        } else {
            guarded(|| divide_and(ladder, q, x, y, |_, rest| r.write().copy_from_slice(rest)))?;
        }
    }
    Some(0)
}

/// Whether a division is one of a few rows by a divisor that has no kernel. The ladder would shift all of both operands,
/// which so short a quotient does not repay. GMP does not, and its product comes to us.
#[inline(always)]
pub fn is_shallow(ladder: &Ladder, an: usize, dn: usize) -> bool {
    let qn = an.wrapping_sub(dn);
    short::kernel(ladder.cpu(), dn).is_none() && qn < dn && ladder.division_for(qn, dn) == Division::Schoolbook
}

/// The quotient alone.
///
/// Only the top of a long divisor matters. Let `a'` and `d'` lack their low `k` limbs, and `a' = q d' + r'`. Then `q` is
/// not too small, and `a - q d > (r' - q) 2^64k`. So `q` is right if `r' >= q`.
pub unsafe fn quotient(ladder: &Ladder, q: usize, a: (usize, usize), d: (usize, usize)) -> Option<usize> {
    // SAFETY: see the module.
    let [q, a, d] = unsafe { operands(q, a, d) }?;
    require(q.is_apart_from(a))?;
    // SAFETY: see the module. The output is apart.
    let (q, a, d) = unsafe { (q.write(), a.read(), d.read()) };
    // With `d'` two limbs longer than `q`, nearly every `r'` is large enough.
    let k = d.len().saturating_sub(q.len() + 2);
    if !divide_and(ladder, q, &a[k..], &d[k..], |q, rest| k == 0 || cmp(rest, q).is_ge())? {
        divide_and(ladder, q, a, d, |_, _| ())?;
    }
    Some(0)
}

/// Sets `q`, and hands it to `finish` with the remainder, which is in memory of our own.
fn divide_and<T>(
    ladder: &Ladder,
    q: &mut [Limb],
    a: &[Limb],
    d: &[Limb],
    finish: impl FnOnce(&[Limb], &[Limb]) -> T,
) -> Option<T> {
    let cpu = ladder.cpu();
    let has_kernel =
        short::kernel(cpu, d.len()).is_some() && ladder.division_for(q.len() - 1, d.len()) == Division::Schoolbook;
    let inner = if has_kernel { 0 } else { div_rem_scratch(ladder, a.len(), d.len()) };
    let done = with_scratch(d.len() + inner, |memory| {
        let (r, scratch) = memory.split_at_mut(d.len());
        if !(has_kernel && short::try_div_rem(cpu, q, r, a, d)) {
            limblab_divide::div_rem(cpu, ladder, q, r, a, d, scratch);
        }
        finish(q, r)
    });
    done.ok()
}
