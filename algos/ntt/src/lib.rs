//! Exact multiplication by number-theoretic transforms.
//!
//! An operand is a polynomial whose coefficients are its digits, of 58 to 64 bits. The polynomials are multiplied
//! modulo three primes just below `2^48`, each coefficient is rebuilt from its residues, and carries are added up.
//! The digits are as wide as they can be while every coefficient stays below the product of the primes.
//!
//! ```
//! use limblab_limbs::{Cpu, Multiplier};
//! use limblab_ntt::Ntt;
//!
//! let ntt = Ntt::new(Cpu::best());
//! let (a, b) = (vec![u64::MAX; 600], vec![3; 500]);
//! let (mut r, mut scratch) = (vec![0; 1100], vec![0; ntt.mul_scratch(600, 500)]);
//! ntt.mul(&mut r, &a, &b, &mut scratch);
//! assert_eq!(r[0], u64::MAX - 2);
//! ```

mod arch;
mod butterfly;
mod digits;
mod engine;
mod layout;
mod leaf;
mod prime;
mod product;
mod recombine;
mod threads;
mod transform;
mod truncated;

use limblab_limbs::{Cpu, Limb, Multiplier};

use layout::{Layout, MIN_ROWS, digit_bits, rows_of, surplus};
use truncated::Length;

/// A shorter product is made a limb at a time: the smallest transform would break the bound on memory.
const MIN_PRODUCT: usize = 24;

/// Multiplies by transforms. It allocates nothing, and its scratch is at most 8 times the product.
///
/// Its methods panic if an operand has more than [`Ntt::MAX_LIMBS`] limbs.
#[derive(Clone, Copy, Debug)]
pub struct Ntt {
    cpu: Cpu,
    threaded: bool,
}

impl Ntt {
    /// The most limbs in an operand.
    pub const MAX_LIMBS: usize = 1 << 26;

    /// Works on the calling thread.
    pub fn new(cpu: Cpu) -> Self {
        Self { cpu, threaded: false }
    }

    /// Shares the work among the current rayon pool. This needs more scratch.
    #[must_use]
    pub fn threaded(self) -> Self {
        Self { threaded: true, ..self }
    }

    /// The least `m >= n` that [`mul_wrapped`](Self::mul_wrapped) takes: a power of two, or a little less than one.
    pub fn wrapped_len(&self, n: usize) -> usize {
        let layout = self.wrapped_layout(n);
        layout.length.rows() * layout.bits as usize / 8
    }

    /// The limbs of scratch that [`mul_wrapped`](Self::mul_wrapped) needs for a result of `m` limbs.
    pub fn wrapped_scratch(&self, m: usize) -> usize {
        self.wrapped_layout(m).scratch()
    }

    /// Sets `r`, of `m` limbs, to `a * b` modulo `2^(64 m) - 1`, in the time of a product of `m` limbs in all.
    ///
    /// Zero may come out as all ones.
    ///
    /// # Panics
    ///
    /// If `m` is not a [`wrapped_len`](Self::wrapped_len), an operand is longer than `m`, or the scratch is too short.
    pub fn mul_wrapped(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        let m = r.len();
        assert!(m == self.wrapped_len(m) && a.len().max(b.len()) <= m, "the lengths do not suit a wrapped product");
        let mut carry = arch::multiply(self.cpu, self.wrapped_layout(m), r, a, b, scratch);
        while carry != 0 {
            carry = recombine::add_carry(r, carry);
        }
    }

    /// In a cyclic product each coefficient has a term for every digit, so the bound is on the whole length.
    fn wrapped_layout(&self, n: usize) -> Layout {
        assert!(n <= 2 * Self::MAX_LIMBS, "a wrapped product has at most 2^27 limbs");
        let mut rows = rows_of(n, 64).next_power_of_two().max(MIN_ROWS);
        loop {
            let bits = digit_bits(rows * 8);
            if rows * bits as usize / 8 >= n {
                return Layout::new(bits, Length::of_parts(rows), self.threaded);
            }
            rows *= 2;
        }
    }

    /// The lengths of the operands' low parts that go through a transform, with its layout.
    fn layout(&self, long: usize, short: usize, square: bool) -> Option<(usize, usize, Layout)> {
        assert!(long <= Self::MAX_LIMBS, "an operand has more than 2^26 limbs");
        if short == 0 || long + short < MIN_PRODUCT {
            return None;
        }
        let surplus = surplus(long, short);
        let (long, short) = (long - surplus.div_ceil(2), short - surplus / 2);
        let layout = if square {
            Layout::square(self.cpu, long, self.threaded)
        } else {
            Layout::product(self.cpu, long, short, self.threaded)
        };
        Some((long, short, layout))
    }

    fn product(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], square: bool, scratch: &mut [Limb]) {
        assert_eq!(r.len(), a.len() + b.len(), "the product has the limbs of both operands");
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let (m, n) = if let Some((m, n, layout)) = self.layout(long.len(), short.len(), square) {
            arch::multiply(self.cpu, layout, &mut r[..m + n], &long[..m], &short[..n], scratch);
            (m, n)
        } else {
            r[..long.len()].fill(0);
            (long.len(), 0)
        };
        // The limbs that the transform left out.
        for i in m..long.len() {
            r[i + n] = self.cpu.addmul_1(&mut r[i..][..n], &short[..n], long[i]);
        }
        for i in n..short.len() {
            r[i + long.len()] = self.cpu.addmul_1(&mut r[i..][..long.len()], long, short[i]);
        }
    }
}

impl Multiplier for Ntt {
    fn cpu(&self) -> Cpu {
        self.cpu
    }

    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        self.product(r, a, b, false, scratch);
    }

    fn sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        self.product(r, a, a, true, scratch);
    }

    fn mul_scratch(&self, an: usize, bn: usize) -> usize {
        self.layout(an.max(bn), an.min(bn), false).map_or(0, |(.., layout)| layout.scratch())
    }

    fn sqr_scratch(&self, n: usize) -> usize {
        self.layout(n, n, true).map_or(0, |(.., layout)| layout.scratch())
    }
}

#[cfg(test)]
mod tests;
