//! Mending a product that is a little longer than its transform. So time rises with no step from length to length.
//!
//! The transform multiplies modulo `x^2N + 1`, where `x^2N` stands for `B^k`, with `B = 2^64`. So it gives a number `v`
//! for which
//!
//! ```text
//! a b = v + q (B^k + 1)
//! ```
//!
//! Here `|v| < 2^48 B^k`, by the bound on a coefficient. If the product has `k + e - 1` limbs, then `|q| < B^e / 2`. With
//! `e <= k`, the low `e` limbs of `a b` are those of `v + q`, and so tell `q` with its sign.

use limblab_limbs::{Cpu, Limb, add_1, sub_1};

/// Turns `r = v` into `a b`, both modulo `B^r.len()`. `low` has the low `e` limbs of `a b`, and `q` is room for as many.
pub(crate) fn mend(cpu: Cpu, r: &mut [Limb], k: usize, low: &[Limb], q: &mut [Limb]) {
    let e = low.len();
    assert!(e <= k && r.len() < k + e);
    let (bottom, above) = r.split_at_mut(e);
    // This borrow is also the carry out of `bottom + q`.
    let carry = cpu.sub(q, low, bottom);
    bottom.copy_from_slice(low);
    match (carry, q[e - 1] >> 63) {
        (1, 0) => add_1(above, 1),
        (0, 1) => sub_1(above, 1),
        _ => 0,
    };
    let top = r.get_mut(k..).unwrap_or_default();
    cpu.add_assign(top, &q[..top.len()]);
}

/// `r = a b` modulo `B^r.len()`, a limb of `b` at a time. `a` is at least as long as `r`.
pub(crate) fn low_by_rows(cpu: Cpu, r: &mut [Limb], a: &[Limb], b: &[Limb]) {
    let e = r.len();
    cpu.mul_1(r, &a[..e], b[0]);
    for (i, &limb) in b.iter().enumerate().take(e).skip(1) {
        cpu.addmul_1(&mut r[i..], &a[..e - i], limb);
    }
}
