//! Multiplication by a fast Fourier transform in doubles, which is exact by proof.
//!
//! An operand is a polynomial whose coefficients are its signed digits, of 12 to 21 bits. The product is found modulo
//! `x^2N + 1`. Over the complex numbers, that modulus splits:
//!
//! ```text
//! x^2N + 1  ->  m blocks x^n - ζ  ->  quarters x^(n/4) - w  ->  ...  ->  leaves x^4 - c        N = m n
//!               (top.rs)              (tree.rs)                          (butterfly.rs)
//! ```
//!
//! The leaves are multiplied directly, and every step is then undone. `m` is 4, 5, 6 or 7, and `n` is a power of two. A
//! product that is a little too long for such a length wraps around, and its low limbs mend it (`unwrap.rs`).
//!
//! The digits are the widest for which `bound.rs` proves that rounding finds every coefficient, whatever the operands.
//!
//! ```
//! use limblab_fft::Fft;
//! use limblab_limbs::{Cpu, Multiplier};
//!
//! let fft = Fft::new(Cpu::best());
//! let (a, b) = (vec![u64::MAX; 600], vec![3; 500]);
//! let (mut r, mut scratch) = (vec![0; 1100], vec![0; fft.mul_scratch(600, 500)]);
//! fft.mul(&mut r, &a, &b, &mut scratch);
//! assert_eq!(r[0], u64::MAX - 2);
//! ```

mod arch;
mod bound;
mod butterfly;
mod carry;
mod circle;
mod difference;
mod digits;
mod engine;
mod kept;
mod layout;
mod length;
mod product;
mod threads;
mod top;
mod tree;
mod twiddles;
mod unwrap;

use limblab_limbs::{Cpu, DefaultRounding, Limb, Multiplier};

use arch::on_engine;
use engine::Engine;
#[doc(hidden)]
pub use kept::Kept;
use layout::{Layout, MAX_PRODUCT};
use product::Product;

/// Multiplies by transforms. It allocates nothing, and its scratch is at most 8 times the product.
///
/// It rounds to nearest whatever mode the caller has set, and leaves the caller's mode and flags as they were.
#[derive(Clone, Copy, Debug)]
pub struct Fft {
    cpu: Cpu,
    threaded: bool,
}

impl Fft {
    /// With a shorter operand than this, a product is made a limb at a time: the smallest transform would break the
    /// bound on memory.
    pub const MIN_SIZE: usize = 16;

    /// The longest operands of equal length that [`fit`](Self::fits).
    pub const MAX_SIZE: usize = MAX_PRODUCT / 2;

    /// Works on the calling thread.
    pub fn new(cpu: Cpu) -> Self {
        Self { cpu, threaded: false }
    }

    /// Shares the work among the current rayon pool.
    #[must_use]
    pub fn threaded(self) -> Self {
        Self { threaded: true, ..self }
    }

    /// Whether the shorter operand goes through one transform. Beyond that, both operands are cut, and the time grows
    /// with the product of their lengths.
    #[inline]
    pub fn fits(an: usize, bn: usize) -> bool {
        an.saturating_add(bn) <= MAX_PRODUCT || an.min(bn) <= MAX_PRODUCT / 8
    }

    #[inline]
    fn is_fused(&self) -> bool {
        on_engine!(self.cpu, engine => engine.is_fused())
    }

    #[inline]
    fn layout(&self, long: usize, short: usize, square: bool) -> Layout {
        Layout::new(self.is_fused(), long, short, square)
    }

    fn product(&self, r: &mut [Limb], long: &[Limb], short: &[Limb], square: bool, scratch: &mut [Limb]) {
        assert_eq!(r.len(), long.len() + short.len(), "the product has the limbs of both operands");
        if short.len() < Self::MIN_SIZE {
            r[..long.len()].fill(0);
            for (i, &limb) in short.iter().enumerate() {
                r[i + long.len()] = self.cpu.addmul_1(&mut r[i..][..long.len()], long, limb);
            }
        } else if Self::fits(long.len(), short.len()) {
            let layout = self.layout(long.len(), short.len(), square);
            let scratch = scratch.get_mut(..layout.scratch).expect("the scratch is too short");
            self.in_layout(layout, r, long, short, scratch);
            self.mend(layout, r, long, short, square, scratch);
        } else {
            let strip = strip(short.len());
            let (part, scratch) = scratch.split_at_mut(long.len() + strip);
            r.fill(0);
            for (i, short) in short.chunks(strip).enumerate() {
                let part = &mut part[..long.len() + short.len()];
                self.product(part, long, short, false, scratch);
                self.cpu.add_assign(&mut r[i * strip..], part);
            }
        }
    }

    /// Sets `r` to the value that the transform gives, modulo `2^(64 r.len())`.
    #[inline]
    fn in_layout(&self, layout: Layout, r: &mut [Limb], long: &[Limb], short: &[Limb], scratch: &mut [Limb]) {
        let _rounding = DefaultRounding::for_any_flag();
        on_engine!(self.cpu, engine => {
            Product::new(engine, layout, self.threaded).multiply(self.cpu, r, long, short, scratch)
        });
    }

    /// Turns that value into the product, if the layout lets it wrap around.
    #[inline]
    fn mend(&self, layout: Layout, r: &mut [Limb], long: &[Limb], short: &[Limb], square: bool, scratch: &mut [Limb]) {
        if layout.low > 0 {
            let (low, scratch) = scratch.split_at_mut(2 * layout.low);
            self.low_product(low, long, short, square, scratch);
            let (low, room) = low.split_at_mut(layout.low);
            unwrap::mend(self.cpu, r, layout.length.limbs(layout.bits), low, room);
        }
    }

    /// Sets the low half of `r` to the low limbs of the product.
    fn low_product(&self, r: &mut [Limb], long: &[Limb], short: &[Limb], square: bool, scratch: &mut [Limb]) {
        let limbs = r.len() / 2;
        let (long, short) = (&long[..limbs], &short[..limbs.min(short.len())]);
        match layout::low_cost(limbs) {
            (_, true) => self.product(&mut r[..limbs + short.len()], long, short, square, scratch),
            (_, false) => unwrap::low_by_rows(self.cpu, &mut r[..limbs], long, short),
        }
    }

    fn scratch(&self, long: usize, short: usize, square: bool) -> usize {
        if short < Self::MIN_SIZE {
            0
        } else if Self::fits(long, short) {
            self.layout(long, short, square).scratch
        } else {
            let strip = strip(short);
            long + strip + self.scratch(long, strip, false).max(self.scratch(long, short % strip, false))
        }
    }
}

/// The length of the even strips into which a short operand is cut, if the shape does not fit.
fn strip(short: usize) -> usize {
    short.div_ceil(short.div_ceil(MAX_PRODUCT / 8))
}

impl Multiplier for Fft {
    fn cpu(&self) -> Cpu {
        self.cpu
    }

    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        self.product(r, long, short, false, scratch);
    }

    fn sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        self.product(r, a, a, true, scratch);
    }

    fn mul_scratch(&self, an: usize, bn: usize) -> usize {
        self.scratch(an.max(bn), an.min(bn), false)
    }

    fn sqr_scratch(&self, n: usize) -> usize {
        self.scratch(n, n, true)
    }
}

#[cfg(test)]
mod tests;
