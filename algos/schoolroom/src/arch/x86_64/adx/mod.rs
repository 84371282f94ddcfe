//! The `adx` base case: `mulx`, `adcx` and `adox` for short operands, and AVX2 for longer ones.

mod fma;
pub mod scalar;

use super::blocks::{self, BLOCK};
use super::kernel::{Kernel, slices};
use limblab_limbs::{DefaultRounding, Limb};

/// A product repays unpacking and packing from this shorter length and this area on. The crate's `limblab.toml` tunes
/// both.
const FMA_SHORT: usize = 9;
const FMA_AREA: usize = 288;

// Any other product has an operand of at most 16 limbs, and so a `mulx` kernel.
const _: () = assert!(FMA_SHORT <= 17 && FMA_AREA <= 17 * 17);

/// The fastest kernel for a shape with no empty operand.
#[inline]
pub fn mul_kernel(an: usize, bn: usize) -> Kernel {
    let is_vector = an.min(bn) >= FMA_SHORT && an.saturating_mul(bn) >= FMA_AREA;
    scalar::halves_kernel(an, bn).unwrap_or_else(|| if is_vector { vector_mul } else { scalar::mul_kernel(an, bn) })
}

/// The fastest kernel for a square of `n >= 1` limbs.
#[inline]
pub fn sqr_kernel(n: usize) -> Kernel {
    scalar::SQR.get(n - 1).copied().unwrap_or(vector_sqr)
}

unsafe extern "sysv64" fn vector_mul(r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> i32 {
    let _rounding = DefaultRounding::new();
    // SAFETY: the caller of a `Kernel` has the back end, and pointers that cover the shape.
    unsafe {
        match slices(r, a, an, b, bn) {
            (r, a, b) if a.len() <= BLOCK => fma::mul(r, a, b),
            (r, a, b) => blocks::mul(r, a, b, 1, |r, a, b| fma::mul(r, a, b)),
        }
    }
    0
}

unsafe extern "sysv64" fn vector_sqr(r: *mut Limb, a: *const Limb, n: usize, _: *const Limb, _: usize) -> i32 {
    let _rounding = DefaultRounding::new();
    // SAFETY: as in `vector_mul`.
    unsafe {
        match slices(r, a, n, a, n) {
            (r, a, _) if n <= BLOCK => fma::sqr(r, a),
            (r, a, _) => blocks::sqr(r, a, |r, a, b| fma::mul(r, a, b), |r, a| fma::sqr(r, a)),
        }
    }
    0
}
