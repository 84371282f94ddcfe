//! Division of `an` by `dn <= an` limbs, the top one of which is not zero. The quotient has `an - dn + 1` limbs.
//!
//! A short quotient depends on little more than the top of the divisor. Let `a'` and `d'` be `a` and `d` without their low
//! `k` limbs, which are `a0` and `d0`, and let `a' = q d' + r'`. With B = 2^64,
//!
//! ```text
//! a - q d = r' B^k + a0 - q d0        which is below d, and above (r' - q) B^k
//! ```
//!
//! So `q` is right if `r' >= q`. And if `d'` is longer than `q`, then `q d0 < d`, so that `q` is at most 1 too large.
//!
//! # Safety
//!
//! As for [`Routine::run`](crate::Routine::run).

use crate::arguments::{Span, guarded, require};
use limblab::tuning::with_scratch;
use limblab::{Division, Ladder, Limb, Multiplier};
use limblab_divide::{div_rem_scratch, short};
use limblab_limbs::{cmp, sub_1};

/// A remainder of up to this many limbs waits on the stack until it can replace its dividend.
const STACK_LIMBS: usize = 16;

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
        let (q, x, y) = (q.write(), a.read(), d.read());
        let by_kernel = |q: &mut [Limb], r: &mut [Limb]| {
            is_schoolbook(ladder, x, y) && short::try_div_rem(ladder.cpu(), q, r, x, y)
        };
        let is_done = if r.is_apart_from(a) {
            by_kernel(q, r.write())
        } else {
            [0; STACK_LIMBS]
                .get_mut(..r.len)
                .is_some_and(|rest| by_kernel(q, rest).then(|| r.write().copy_from_slice(rest)).is_some())
        };
        if !is_done {
            guarded(|| divide_and(ladder, q, x, y, |_, rest| r.write().copy_from_slice(rest)))?;
        }
    }
    Some(0)
}

/// The quotient alone.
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

#[inline(always)]
fn is_schoolbook(ladder: &Ladder, a: &[Limb], d: &[Limb]) -> bool {
    ladder.division_for(a.len() - d.len(), d.len()) == Division::Schoolbook
}

/// Sets `q`, and hands it to `finish` with the remainder, which is in memory of our own.
fn divide_and<T>(
    ladder: &Ladder,
    q: &mut [Limb],
    a: &[Limb],
    d: &[Limb],
    finish: impl FnOnce(&[Limb], &[Limb]) -> T,
) -> Option<T> {
    let (cpu, dn, qn) = (ladder.cpu(), d.len(), q.len());
    let has_kernel = |dn| short::kernel(cpu, dn).is_some() && is_schoolbook(ladder, a, d);
    // Without a kernel, the ladder would shift all of both operands, which a short quotient does not repay.
    let k = if !has_kernel(dn) && has_kernel(qn + 1) { dn.saturating_sub(qn + 1) } else { 0 };
    let inner = match k {
        0 if has_kernel(dn) => 0,
        0 => div_rem_scratch(ladder, a.len(), dn),
        _ => qn + k + ladder.mul_scratch(k, qn).max(ladder.mul_scratch(k, qn - 1)),
    };
    let done = with_scratch(dn + inner, |memory| {
        let (r, scratch) = memory.split_at_mut(dn);
        if !(has_kernel(dn - k) && short::try_div_rem(cpu, q, &mut r[k..], &a[k..], &d[k..])) {
            limblab_divide::div_rem(cpu, ladder, q, r, a, d, scratch);
        } else if k > 0 {
            // The top limb of a quotient is often zero.
            let used = qn - usize::from(q[qn - 1] == 0);
            let (product, scratch) = scratch.split_at_mut(used + k);
            ladder.mul(product, &d[..k], &q[..used], scratch);
            r[..k].copy_from_slice(&a[..k]);
            if cpu.sub_assign(r, product) == 1 {
                sub_1(q, 1);
                cpu.add_assign(r, d);
            }
        }
        finish(q, r)
    });
    done.ok()
}
