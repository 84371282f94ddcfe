//! The difference a - x·y when it is known to be small.
//!
//! Newton's method twice needs a product whose high part it already knows. Such a product is fixed by its value modulo
//! B^m - 1, which a cyclic transform gives for the price of a product of m limbs in all. Where m falls e limbs short of
//! the length of the difference, the value modulo B^e makes up for it, so the cost has no steps.

use limblab_limbs::{Cpu, Limb, Multiplier, add_1, sub_1};

/// A multiplier that may also have a cheap product modulo B^m - 1, where B is 2^64.
pub trait WrappingMultiplier: Multiplier {
    /// The best length m, at least `n / 2`, for finding `n` limbs' worth of an `an` by `bn` product. `None` when the
    /// whole product is as cheap.
    fn wrapped_len(&self, n: usize, an: usize, bn: usize) -> Option<usize>;

    /// Sets `r` to `a·b` modulo B^m - 1, with either form of zero. `m = r.len()` came from
    /// [`wrapped_len`](Self::wrapped_len), and neither operand is longer.
    fn mul_wrapped(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]);

    /// The limbs of scratch that [`mul_wrapped`](Self::mul_wrapped) needs.
    fn wrapped_scratch(&self, m: usize) -> usize;

    /// The limbs of scratch that [`try_difference`](Self::try_difference) needs, if this multiplier has a cheap way
    /// of its own to a difference of `n` limbs.
    #[doc(hidden)]
    fn difference_scratch(&self, _n: usize, _xn: usize, _yn: usize) -> Option<usize> {
        None
    }

    /// Does the work of this module's `subtract_product` and returns true, for just the shapes that have such a way.
    #[doc(hidden)]
    fn try_difference(&self, _a: &mut [Limb], _n: usize, _x: &[Limb], _y: &[Limb], _scratch: &mut [Limb]) -> bool {
        false
    }
}

/// The limbs of scratch that [`subtract_product`] needs for a difference of `n` limbs.
pub fn scratch(multiplier: &impl WrappingMultiplier, n: usize, xn: usize, yn: usize) -> usize {
    if let Some(limbs) = multiplier.difference_scratch(n, xn, yn) {
        return limbs;
    }
    let Some(m) = multiplier.wrapped_len(n, xn, yn) else {
        return xn + yn + multiplier.mul_scratch(xn, yn);
    };
    let e = n.saturating_sub(m);
    let folded = [xn, yn].iter().filter(|&&len| len > m).count() * m;
    let low = if e > 0 { 2 * e + multiplier.mul_scratch(xn.min(e), yn.min(e)) } else { 0 };
    m + e + low.max(folded + multiplier.wrapped_scratch(m))
}

/// Replaces the low `n` limbs of `a` by `a - x·y` in two's complement. The difference must be below B^n / 4 in
/// magnitude, and both `a` and the product must have at least `n` limbs.
pub fn subtract_product(
    multiplier: &impl WrappingMultiplier,
    a: &mut [Limb],
    n: usize,
    x: &[Limb],
    y: &[Limb],
    scratch: &mut [Limb],
) {
    if multiplier.try_difference(a, n, x, y, scratch) {
        return;
    }
    let cpu = multiplier.cpu();
    let Some(m) = multiplier.wrapped_len(n, x.len(), y.len()) else {
        let (product, scratch) = scratch.split_at_mut(x.len() + y.len());
        multiplier.mul(product, x, y, scratch);
        cpu.sub_assign(&mut a[..n], &product[..n]);
        return;
    };
    let e = n.saturating_sub(m);
    let (v, scratch) = scratch.split_at_mut(m + e);
    let (w, t) = v.split_at_mut(m);

    // w = x·y - a modulo B^m - 1; its complement is then the difference.
    {
        let (x, scratch) = fold(cpu, x, m, scratch);
        let (y, scratch) = fold(cpu, y, m, scratch);
        multiplier.mul_wrapped(w, x, y, scratch);
    }
    for part in a.chunks(m) {
        let borrow = cpu.sub_assign(w, part);
        sub_1(w, borrow);
    }
    w.iter_mut().for_each(|limb| *limb = !*limb);

    // v = w + t·(B^m - 1), with t = w - (a - x·y) modulo B^e, is the difference modulo B^e·(B^m - 1).
    if e > 0 {
        let (x, y) = (&x[..x.len().min(e)], &y[..y.len().min(e)]);
        let (low, scratch) = scratch.split_at_mut(2 * e);
        multiplier.mul(&mut low[..x.len() + y.len()], x, y, scratch);
        cpu.add(t, &w[..e], &low[..e]);
        cpu.sub_assign(t, &a[..e]);
        let borrow = cpu.sub_assign(w, t);
        sub_1(t, borrow);
    }
    // A negative difference stands B^e below its two's complement.
    let negative = v[m + e - 1] >> 63;
    add_1(&mut v[e..], negative);
    a[..n].copy_from_slice(&v[..n]);
}

/// `x` modulo B^m - 1 in at most `m` limbs, and the scratch that is left.
fn fold<'a>(cpu: Cpu, x: &'a [Limb], m: usize, scratch: &'a mut [Limb]) -> (&'a [Limb], &'a mut [Limb]) {
    if x.len() <= m {
        return (x, scratch);
    }
    let (sum, scratch) = scratch.split_at_mut(m);
    sum.copy_from_slice(&x[..m]);
    for part in x[m..].chunks(m) {
        let carry = cpu.add_assign(sum, part);
        add_1(sum, carry);
    }
    (sum, scratch)
}
