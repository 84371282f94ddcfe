//! The top of the way down: from a number to the fractions of its two halves.
//!
//! Let P be the power of the last level, with B^T / 2^65 < P < B^T, and let a < P² be q·P + r. One reciprocal X, within
//! 2 of B^(2T + 1) / P, serves three products:
//!
//! ```text
//! q ≈ (a / B^(T - 2))·X / B^(T + 3)        q / P ≈ q·X / B^(2T + 1)        r / P ≈ r·X / B^(2T + 1)
//! ```
//!
//! Before its rounding, the first is off by less than 2^-62 for the dropped limbs and 2/B for X. So it is within 1 of q,
//! and the remainder that follows from it settles which way. The others are cut to T + 1 limbs, and are then off by less
//! than 3 in the last.

use crate::KeepingMultiplier;
use crate::factor::Factor;
use crate::tree::Level;
use limblab_divide::{Divisor, newton, residual};
use limblab_limbs::{Limb, add_1, cmp, sub_1, trim};

/// The limbs of scratch that [`fractions`] needs.
pub(crate) fn scratch(by: &impl KeepingMultiplier, level: Level) -> usize {
    let (t, pn) = (level.limbs, level.factor_len());
    let products = Factor::whole(by, t + 2, t + 3, 3).scratch + residual::scratch(by, pn + 1, t, pn);
    (t + 4) + (2 * t) + products.max(newton::reciprocal_scratch(by, t + 3))
}

/// Sets `y` to r / P and then q / P, in T + 1 limbs each. T is at least 2, and `p` is the factor of `level`.
pub(crate) fn fractions(
    by: &impl KeepingMultiplier,
    level: Level,
    y: &mut [Limb],
    a: &[Limb],
    p: &[Limb],
    scratch: &mut [Limb],
) {
    let (cpu, t, pn) = (by.cpu(), level.limbs, p.len());
    let (x, scratch) = scratch.split_at_mut(t + 4);
    let x = reciprocal(by, x, &mut y[..t + 3], p, scratch);

    let (rest, scratch) = scratch.split_at_mut(2 * t);
    rest[..a.len()].copy_from_slice(a);
    rest[a.len()..].fill(0);
    let factor = Factor::whole(by, t + 2, t + 3, 3);
    let (kept, scratch) = scratch.split_at_mut(factor.scratch);
    factor.keep(x, kept);
    let q = &mut y[t..2 * t + 2];
    q.copy_from_slice(&factor.mul(&rest[t - 2..], x, kept)[t + 3..]);

    residual::subtract_product(by, &mut rest[level.zeros..], pn + 1, &q[..t], p, scratch);
    let r = &mut rest[level.zeros..=t];
    if r[pn] >> 63 == 1 {
        sub_1(q, 1);
        cpu.add_assign(r, p);
    } else if cmp(r, p).is_ge() {
        add_1(q, 1);
        cpu.sub_assign(r, p);
    }
    rest[t + 1] = 0;

    let high = factor.mul(q, x, kept);
    y[t + 1..2 * t + 2].copy_from_slice(&high[t..=2 * t]);
    y[..=t].copy_from_slice(&factor.mul(&rest[..t + 2], x, kept)[t..=2 * t]);
}

/// X, in T + 3 of the T + 4 limbs of `x`. `d` is room for T + 3 limbs.
///
/// With P shifted up to fill `d`, Newton's method comes within 4 of 2^(128 - e) times the target, where e < 65 counts
/// the high zero bits of P in T limbs.
fn reciprocal<'x>(
    by: &impl KeepingMultiplier,
    x: &'x mut [Limb],
    d: &mut [Limb],
    p: &[Limb],
    scratch: &mut [Limb],
) -> &'x [Limb] {
    let (cpu, top) = (by.cpu(), trim(p));
    let shift = top[top.len() - 1].leading_zeros();
    let (low, high) = d.split_at_mut(d.len() - top.len());
    low.fill(0);
    cpu.shl(high, top, shift);
    newton::reciprocal(by, x, Divisor::new(d), scratch);

    let excess = 128 - shift as usize - 64 * (p.len() - top.len());
    cpu.shr_assign(x, excess as u32 % 64);
    x.copy_within(excess / 64.., 0);
    let end = x.len() - excess / 64;
    x[end..].fill(0);
    &x[..d.len()]
}
