//! Many products by one factor, of which only some limbs may be wanted.

use limblab_divide::WrappingMultiplier;
use limblab_limbs::Limb;

/// A multiplier that may be able to keep the transform of one operand for many products.
pub trait KeepingMultiplier: WrappingMultiplier {
    /// How the products of one shape are made.
    type Plan: Copy;

    /// A plan for the low `n` limbs of products of `an` by `bn` limbs, and its limbs of scratch. `None` when there is
    /// no transform to keep. `n` is at least `an` and `bn`, and at most their sum.
    fn plan_kept(&self, n: usize, an: usize, bn: usize) -> Option<(Self::Plan, usize)>;

    /// Leaves the transform of `b` in `scratch`.
    fn keep(&self, plan: Self::Plan, b: &[Limb], scratch: &mut [Limb]);

    /// Sets the `n` limbs of `r` to `a·b + e` modulo B^n, with `b` and `scratch` as [`keep`](Self::keep) had them. If
    /// the product has `n` limbs then e is zero, and otherwise |e| < 2·B^(an + bn - n).
    fn mul_kept(&self, plan: Self::Plan, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]);
}

#[derive(Clone, Copy)]
enum Way<P> {
    Whole,
    Kept(P),
    /// Modulo B^m - 1. The high limbs are added to the low ones, which adds at most B^(an + bn - m).
    Wrapped,
}

/// The way to make products of `an` by `bn` limbs, where the second operand stays the same.
#[derive(Clone, Copy)]
pub(crate) struct Factor<'m, M: KeepingMultiplier> {
    by: &'m M,
    way: Way<M::Plan>,
    /// The limbs that hold a product, at the start of the scratch.
    product: usize,
    pub scratch: usize,
}

impl<'m, M: KeepingMultiplier> Factor<'m, M> {
    /// For `count` exact products.
    pub fn whole(by: &'m M, an: usize, bn: usize, count: usize) -> Self {
        match if count > 1 { by.plan_kept(an + bn, an, bn) } else { None } {
            Some((plan, scratch)) => Self::new(by, Way::Kept(plan), an + bn, scratch),
            None => Self::new(by, Way::Whole, an + bn, by.mul_scratch(an, bn)),
        }
    }

    /// For the limbs from `low` up to `an` of each product, where `low < an`. Modulo B^an, a product may be off by
    /// less than 2·B^low.
    pub fn middle(by: &'m M, an: usize, bn: usize, low: usize) -> Self {
        let n = an.max(an + bn - low);
        if let Some((plan, scratch)) = by.plan_kept(n, an, bn) {
            Self::new(by, Way::Kept(plan), n, scratch)
        } else if let Some(m) = by.wrapped_len(n, an, bn).filter(|&m| m >= n) {
            Self::new(by, Way::Wrapped, m, by.wrapped_scratch(m))
        } else {
            Self::whole(by, an, bn, 1)
        }
    }

    fn new(by: &'m M, way: Way<M::Plan>, product: usize, scratch: usize) -> Self {
        Factor { by, way, product, scratch: product + scratch }
    }

    /// Comes before the first product. Nothing else may use the scratch until the last.
    pub fn keep(&self, b: &[Limb], scratch: &mut [Limb]) {
        if let Way::Kept(plan) = self.way {
            self.by.keep(plan, b, &mut scratch[self.product..]);
        }
    }

    #[inline]
    pub fn mul<'s>(&self, a: &[Limb], b: &[Limb], scratch: &'s mut [Limb]) -> &'s [Limb] {
        let (r, scratch) = scratch.split_at_mut(self.product);
        match self.way {
            Way::Whole => self.by.mul(r, a, b, scratch),
            Way::Kept(plan) => self.by.mul_kept(plan, r, a, b, scratch),
            Way::Wrapped => self.by.mul_wrapped(r, a, b, scratch),
        }
        r
    }
}
