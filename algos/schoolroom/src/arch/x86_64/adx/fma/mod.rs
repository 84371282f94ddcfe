//! The base case on AVX2's fused multiply-add: unpack to 48-bit digits, sum their products by columns, and carry once.
//!
//! Every function needs rounding to nearest, operands of one limb to a block, and `r` of exactly the product's length.

mod columns;
mod digits;

use crate::arch::x86_64::blocks::BLOCK;
use columns::{Run, SLACK, add_product};
use digits::{Space, pack};
use limblab_limbs::Limb;
use std::{arch::x86_64::*, mem::MaybeUninit};

/// Karatsuba's method saves more than it costs when both upper parts together are longer than a lower part by this
/// many limbs. The crate's `limblab.toml` tunes it.
const KARATSUBA_EXCESS: usize = 16;

/// The vectors in a block.
const VECTORS: usize = BLOCK.div_ceil(3);

// So both upper parts have limbs.
const _: () = assert!(KARATSUBA_EXCESS >= 1);

// A column sums a product for each digit of a block, and Karatsuba's method adds four such sums.
const _: () = assert!(4 * 4 * VECTORS <= 1 << 13);

/// Two operands, their product, two differences of half their length, and 16 vectors for margins and rounding up.
type Buffer = MaybeUninit<[__m256d; 5 * VECTORS + 16]>;

/// `r = a * b`. It is fastest when `b` is the shorter.
#[inline(never)]
#[target_feature(enable = "avx2,fma")]
pub fn mul(r: &mut [Limb], a: &[Limb], b: &[Limb]) {
    assert!((1..=BLOCK).contains(&a.len()) && (1..=BLOCK).contains(&b.len()) && r.len() == a.len() + b.len());
    let (mut buffer, k) = (Buffer::uninit(), a.len().div_ceil(6));
    // SAFETY: the operands fit the buffer, and the columns cover the vectors of both.
    unsafe {
        let mut space = Space::new(buffer.as_mut_ptr().cast());
        let columns = if b.len() <= a.len() && r.len() >= 3 * (3 * k) + KARATSUBA_EXCESS {
            karatsuba(space, a, b, k)
        } else {
            let (x, y) = (space.unpack(a), space.unpack(b));
            let columns = space.columns(x.vectors() + y.vectors());
            add_product(columns, x, y, Run::UNSIGNED);
            columns
        };
        pack(r, columns);
    }
}

/// The columns of `a * b`, by one level of Karatsuba's method on digits. Nothing is carried, so the differences need no
/// absolute values, and their product is added where it belongs.
///
/// ```text
/// a b = high X^2 + (high + low + (a0 - a1)(b1 - b0)) X + low        low = a0 b0,  high = a1 b1
/// ```
///
/// # Safety
///
/// The space is a new [`Buffer`]. `X` is `k` vectors, and each upper part has from one limb to that many.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn karatsuba(mut space: Space, a: &[Limb], b: &[Limb], k: usize) -> *mut __m256i {
    let ((a0, a1), (b0, b1)) = (a.split_at(3 * k), b.split_at(3 * k));
    // SAFETY: the caller's promise. No product reaches beyond `4k` vectors.
    unsafe {
        let (a0, a1, b0, b1) = (space.unpack(a0), space.unpack(a1), space.unpack(b0), space.unpack(b1));
        let (a_diff, b_diff) = (space.difference::<false>(a0, a1), space.difference::<true>(b0, b1));
        let columns = space.columns(4 * k);
        add_product(columns, a0, b0, Run::UNSIGNED);
        add_product(columns.add(2 * k), a1, b1, Run::UNSIGNED);
        for v in 0..k {
            let [l0, l1, h0, h1] = [0, 1, 2, 3].map(|quarter| columns.add(quarter * k + v));
            let shared = _mm256_add_epi64(*l1, *h0);
            (*l1, *h0) = (_mm256_add_epi64(shared, *l0), _mm256_add_epi64(shared, *h1));
        }
        add_product(columns.add(k), a_diff, b_diff, Run::SIGNED);
        columns
    }
}

/// `r = a * a`.
#[inline(never)]
#[target_feature(enable = "avx2,fma")]
pub fn sqr(r: &mut [Limb], a: &[Limb]) {
    assert!((1..=BLOCK).contains(&a.len()) && r.len() == 2 * a.len());
    let mut buffer = Buffer::uninit();
    // SAFETY: as in `mul`.
    unsafe {
        let mut space = Space::new(buffer.as_mut_ptr().cast());
        let x = space.unpack(a);
        let columns = space.columns(2 * x.vectors() + SLACK);
        columns::square(columns, x);
        pack(r, columns);
    }
}
