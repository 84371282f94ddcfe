//! Division by Newton's reciprocal.
//!
//! With B = 2^64, the reciprocal of the top p limbs D of the divisor is X ≈ B^2p / D, in p + 1 limbs. It is built from
//! the reciprocal Y of the top h = p/2 + 1 limbs by one step of Newton's iteration:
//!
//! ```text
//! E = B^(p+h) - D·Y
//! X = Y·B^(p-h) + Y·E / B^2h
//! ```
//!
//! If Y is within 4 of its target then |E| < 8·B^p, and the exact step is off by less than 128·B^(p-2h), which is far
//! below 1 as 2h > p. Dropping the low h limbs of E costs about 2, and rounding 1. So X is within 4 as well.
//!
//! The quotient then comes in blocks of k < p limbs: the top k + 1 limbs of the remainder, times X, give a block that
//! is off by at most 1. The remainder that follows from it settles which way.

use limblab_limbs::{Limb, add_1, cmp, sub_1};

use crate::divider::{blocks, most_for_blocks};
use crate::{Divisor, WrappingMultiplier, residual, schoolbook};

/// The shortest divisor: a block has a limb, and the reciprocal has one more.
pub const MIN_SIZE: usize = 2;

/// The reciprocal of two limbs comes from long division, since a step from h = 2 limbs would gain nothing.
const SEED_SIZE: usize = 2;

/// A shorter block spends its time on overheads.
const SHORT_BLOCK: usize = 20;

/// A block costs a product as long as the divisor, and a reciprocal costs two as long as a block. So a second block
/// pays once the quotient is about a third of the divisor, and further ones only when they must.
///
/// That holds for transforms. Below them a product costs nearly its area, so shorter blocks add little to the long
/// products and save much of the rest.
fn block_count(multiplier: &impl WrappingMultiplier, qn: usize, dn: usize) -> usize {
    let fewest = if 3 * qn <= dn { 1 } else { qn.div_ceil(dn - 1).max(2) };
    match multiplier.difference_scratch(dn + 1, dn, dn / 2).or_else(|| multiplier.wrapped_len(dn + 1, dn, dn / 2)) {
        Some(_) => fewest,
        None => fewest.max(qn / (qn.min(dn) / 4).max(SHORT_BLOCK)),
    }
}

/// The limbs of scratch that [`divide`] needs.
pub fn scratch(multiplier: &impl WrappingMultiplier, qn: usize, dn: usize) -> usize {
    if qn == 0 {
        return 0;
    }
    let count = block_count(multiplier, qn, dn);
    let p = qn.div_ceil(count) + 1;
    let for_block = |k: usize| {
        let estimate = (k + 1) + (p + 1) + multiplier.mul_scratch(k + 1, p + 1);
        estimate.max(residual::scratch(multiplier, dn + 1, dn, k))
    };
    (p + 1) + reciprocal_scratch(multiplier, p).max(most_for_blocks(qn, count, for_block))
}

/// Divides as [`Divider::divide`](crate::Divider::divide) does, by a divisor of at least [`MIN_SIZE`] limbs.
pub fn divide(
    multiplier: &impl WrappingMultiplier,
    q: &mut [Limb],
    a: &mut [Limb],
    d: Divisor<'_>,
    scratch: &mut [Limb],
) {
    let (qn, dn) = (q.len(), d.limbs().len());
    assert!(dn >= MIN_SIZE && a.len() == qn + dn);
    if qn == 0 {
        return;
    }
    let count = block_count(multiplier, qn, dn);
    let p = qn.div_ceil(count) + 1;
    let (x, scratch) = scratch.split_at_mut(p + 1);
    reciprocal(multiplier, x, d.top(p), scratch);
    for block in blocks(qn, count) {
        let window = &mut a[block.start..block.end + dn];
        divide_block(multiplier, &mut q[block], window, d.limbs(), x, scratch);
    }
}

fn divide_block(
    multiplier: &impl WrappingMultiplier,
    q: &mut [Limb],
    a: &mut [Limb],
    d: &[Limb],
    x: &[Limb],
    scratch: &mut [Limb],
) {
    let cpu = multiplier.cpu();
    let (k, dn) = (q.len(), d.len());

    let (product, inner) = scratch.split_at_mut(k + 1 + x.len());
    multiplier.mul(product, &a[dn - 1..], x, inner);
    let (estimate, overflow) = product[x.len()..].split_at(k);
    if overflow[0] == 0 {
        q.copy_from_slice(estimate);
    } else {
        q.fill(Limb::MAX);
    }

    residual::subtract_product(multiplier, a, dn + 1, d, q, scratch);
    let r = &mut a[..=dn];
    if r[dn] >> 63 == 1 {
        sub_1(q, 1);
        cpu.add_assign(r, d);
    } else if r[dn] > 0 || cmp(&r[..dn], d).is_ge() {
        add_1(q, 1);
        cpu.sub_assign(r, d);
    }
    debug_assert!(r[dn] == 0 && cmp(&r[..dn], d).is_lt());
}

/// The limbs of scratch that [`reciprocal`] needs.
#[doc(hidden)]
pub fn reciprocal_scratch(multiplier: &impl WrappingMultiplier, p: usize) -> usize {
    if p == SEED_SIZE {
        return 0;
    }
    let h = p / 2 + 1;
    let correction = (p + 2) + multiplier.mul_scratch(h + 1, p + 1 - h);
    let step = (p + h + 1) + correction.max(residual::scratch(multiplier, p + 1, p, h + 1));
    step.max(reciprocal_scratch(multiplier, h))
}

/// Sets the p + 1 limbs of `x` to within 4 of B^2p / d, where `d` has p limbs.
#[doc(hidden)]
pub fn reciprocal(multiplier: &impl WrappingMultiplier, x: &mut [Limb], d: Divisor<'_>, scratch: &mut [Limb]) {
    let cpu = multiplier.cpu();
    let p = d.limbs().len();
    if p == SEED_SIZE {
        return schoolbook::divide(cpu, x, &mut [0, 0, 0, 0, 1], d);
    }
    let h = p / 2 + 1;
    let (low, y) = x.split_at_mut(p - h);
    reciprocal(multiplier, y, d.top(h), scratch);
    low.fill(0);

    let (e, scratch) = scratch.split_at_mut(p + h + 1);
    e.fill(0);
    e[p + h] = 1;
    residual::subtract_product(multiplier, e, p + 1, d.limbs(), y, scratch);
    let negative = e[p] >> 63 == 1;
    let e = &mut e[h..=p];
    if negative {
        // The complement is |E| - 1, which dropping the low limbs makes as good as |E|.
        e.iter_mut().for_each(|limb| *limb = !*limb);
    }

    let (product, scratch) = scratch.split_at_mut(p + 2);
    multiplier.mul(product, y, e, scratch);
    if negative {
        cpu.sub_assign(x, &product[h..]);
    } else {
        cpu.add_assign(x, &product[h..]);
    }
}
