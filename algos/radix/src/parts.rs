//! The top of the way down: from a number to the fractions of its parts, which are its digits in the base P.
//!
//! P is the power of the last level, with B^T / 2^65 < P < B^T. Long division finds the parts, T limbs of a quotient at a
//! time. One reciprocal X, within 2 of B^(2T + 1) / P, serves both for the quotient q of a window w < P·B^T and for the
//! fraction of a part r < P:
//!
//! ```text
//! q ≈ (w / B^(T - 2))·X / B^(T + 3)        r / P ≈ r·X / B^(2T + 1)
//! ```
//!
//! Before its rounding, the first is off by less than 2^-63 for the dropped limbs and 2/B for X. So it is within 1 of q,
//! and the remainder that follows from it settles which way. The second is cut to T + 1 limbs, and is then off by less
//! than 3 in the last.

use crate::KeepingMultiplier;
use crate::factor::Factor;
use crate::tree::Level;
use limblab_divide::{Divisor, newton, subtract_product, subtract_product_scratch};
use limblab_limbs::{Limb, add_1, cmp, sub_1, trim};

/// The limbs of scratch that [`fractions`] needs.
pub(crate) fn scratch(by: &impl KeepingMultiplier, level: Level) -> usize {
    let (t, pn) = (level.limbs, level.factor_len());
    let products = level.nodes * t + by_reciprocal(by, level).scratch + subtract_product_scratch(by, pn + 1, t, pn);
    (t + 4) + products.max(newton::reciprocal_scratch(by, t + 3))
}

/// Sets `y` to the fraction of each part of `a`, in T + 1 limbs each, and spoils the limb after them.
///
/// T is at least 2, and `p` is the factor of `level`.
pub(crate) fn fractions(
    by: &impl KeepingMultiplier,
    level: Level,
    y: &mut [Limb],
    a: &[Limb],
    p: &[Limb],
    scratch: &mut [Limb],
) {
    let (t, factor) = (level.limbs, by_reciprocal(by, level));
    let (x, scratch) = scratch.split_at_mut(t + 4);
    let x = reciprocal(by, x, &mut y[..t + 3], p, scratch);
    let (parts, scratch) = scratch.split_at_mut(level.nodes * t);
    let (kept, scratch) = scratch.split_at_mut(factor.scratch);
    factor.keep(x, kept);
    parts[..a.len()].copy_from_slice(a);
    parts[a.len()..].fill(0);

    // What lies in the places from `lowest` on is below P to the power of their count, so its top T limbs are below P.
    for lowest in 0..level.nodes - 1 {
        for place in (lowest..level.nodes - 1).rev() {
            let (window, q) = (&mut parts[place * t..][..2 * t], &mut y[..t]);
            let (estimate, overflow) = factor.mul(&window[t - 2..], x, kept)[t + 3..].split_at(t);
            if overflow[0] == 0 {
                q.copy_from_slice(estimate)
            } else {
                q.fill(Limb::MAX)
            }
            settle(by, q, &mut window[level.zeros..], p, scratch);
            window[t..].copy_from_slice(q);
        }
    }

    // The products all have one shape, so each part is padded where its fraction will be, and a limb beyond.
    for (i, part) in parts.chunks(t).enumerate() {
        let y = &mut y[i * (t + 1)..][..t + 2];
        y[..t].copy_from_slice(part);
        y[t..].fill(0);
        let product = factor.mul(y, x, kept);
        y[..=t].copy_from_slice(&product[t..=2 * t]);
    }
}

fn by_reciprocal<M: KeepingMultiplier>(by: &M, level: Level) -> Factor<'_, M> {
    Factor::whole(by, level.limbs + 2, level.limbs + 3, level.nodes * (level.nodes + 1) / 2)
}

/// Makes `q`, which is within 1 of it, the quotient of `a` by `p`. The remainder replaces the low limbs of `a`.
fn settle(by: &impl KeepingMultiplier, q: &mut [Limb], a: &mut [Limb], p: &[Limb], scratch: &mut [Limb]) {
    subtract_product(by, a, p.len() + 1, q, p, scratch);
    let r = &mut a[..=p.len()];
    if r[p.len()] >> 63 == 1 {
        sub_1(q, 1);
        by.cpu().add_assign(r, p);
    } else if cmp(r, p).is_ge() {
        add_1(q, 1);
        by.cpu().sub_assign(r, p);
    }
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
