//! Many products by one operand, whose transform is kept. That saves one transform in three.
//!
//! A transform of `k` limbs gives the `v` of [`crate::unwrap`], for which `a b = v + q (B^k + 1)` and `|v| < 2^48 B^k`.
//! Modulo `B^k`, it is off by `q`, and `|q| <= B^(an + bn - k) + 2^48`. So the limbs in the middle of a product need a
//! transform no longer than the longer operand. In a whole product, either no digit wraps around or the low limbs mend
//! it, so `q` is zero.

use limblab_limbs::{DefaultRounding, Limb};

use crate::Fft;
use crate::arch::on_engine;
use crate::digits::{self, Parts};
use crate::layout::{Layout, MAX_PRODUCT, MEMORY, Operands};
use crate::length::ROW_LIMBS;
use crate::product::Product;

/// The products of one shape, from [`Fft::kept`].
#[derive(Clone, Copy, Debug)]
pub struct Kept {
    fft: Fft,
    layout: Layout,
    /// The lengths for which the bound on rounding holds.
    an: usize,
    bn: usize,
}

impl Fft {
    /// For the low `n` limbs of products of `an` by `bn` limbs, if one transform can give them. Neither length exceeds `n`.
    #[doc(hidden)]
    pub fn kept(self, n: usize, an: usize, bn: usize) -> Option<Kept> {
        let (long, short) = (an.max(bn), an.min(bn));
        assert!(long <= n);
        if short < Self::MIN_SIZE {
            return None;
        }
        // A whole product may be a little longer than its transform, since its low limbs can mend it.
        let whole = (n == long + short && n <= MAX_PRODUCT).then(|| self.layout(long, short, false));
        let whole = whole.filter(|layout| matches!(layout.operands, Operands::Whole { .. }));
        Some(Kept { fft: self, layout: whole.or_else(|| Layout::wrapped(self.is_fused(), long, short, n))?, an, bn })
    }
}

impl Kept {
    /// The limbs of scratch. The kept transform is followed by another and the digits of an operand, or by a low product.
    pub fn scratch(&self) -> usize {
        let Layout { length, bits, low, .. } = self.layout;
        let product = length.span() * ROW_LIMBS + Parts::room(length, digits::count(self.an.max(self.bn), bits));
        self.held() + product.max(2 * (MEMORY + 1) * low)
    }

    /// The limbs of the kept transform, with room to align its rows.
    fn held(&self) -> usize {
        (self.layout.length.span() + 1) * ROW_LIMBS
    }

    /// Leaves the transform of `b` in `scratch`.
    pub fn keep(&self, b: &[Limb], scratch: &mut [Limb]) {
        assert_eq!(b.len(), self.bn);
        let _rounding = DefaultRounding::for_any_flag();
        on_engine!(self.fft.cpu, engine => Product::new(engine, self.layout, self.fft.threaded).keep(b, scratch));
    }

    /// Sets the `n` limbs of `r` to `a b - q` modulo `B^n`, with `b` and `scratch` as [`keep`](Self::keep) had them.
    pub fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        assert_eq!((a.len(), b.len()), (self.an, self.bn));
        let Kept { fft, layout, .. } = *self;
        {
            let _rounding = DefaultRounding::for_any_flag();
            on_engine!(fft.cpu, engine => Product::new(engine, layout, fft.threaded).times_kept(r, a, scratch));
        }
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        fft.mend(layout, r, long, short, false, &mut scratch[self.held()..]);
    }
}
