//! From limbs to 48-bit digits in doubles, and from columns back to limbs. Three limbs are a vector of four digits.

use limblab_limbs::Limb;
use std::arch::x86_64::*;

/// At least one digit. Zeros fill the last vector, and there is a *margin* of one vector of zeros on each side.
#[derive(Clone, Copy)]
pub struct Digits {
    pub first: *const __m256d,
    pub len: usize,
}

impl Digits {
    #[inline]
    pub fn vectors(self) -> usize {
        self.len.div_ceil(4)
    }
}

/// Hands out the vectors of a buffer in turn. Neighbours share a margin.
pub struct Space(*mut __m256d);

/// # Safety
///
/// For each function: the buffer has room for what it takes, and outlives it.
impl Space {
    /// Takes one vector.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub unsafe fn new(buffer: *mut __m256d) -> Space {
        let mut space = Space(buffer);
        // SAFETY: the caller's promise.
        unsafe { space.push(_mm256_setzero_pd()) };
        space
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn push(&mut self, vector: __m256d) {
        // SAFETY: the caller's promise. A volatile store keeps a short loop from becoming a call.
        unsafe {
            self.0.write_volatile(vector);
            self.0 = self.0.add(1);
        }
    }

    /// The digits of `a`, which is not empty. Takes their vectors and one more.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub unsafe fn unpack(&mut self, a: &[Limb]) -> Digits {
        let first = self.0;
        // The lower half of a vector gets limbs 0 and 1, and the upper half limbs 1 and 2.
        let spread = [0x0504_0302_0100, 0x0b0a_0908_0706, 0x0908_0706_0504, 0x0f0e_0d0c_0b0a].map(|i| i | -1 << 48);
        let spread = _mm256_setr_epi64x(spread[0], spread[1], spread[2], spread[3]);
        let unit = _mm256_set1_pd((1u64 << 52) as f64);
        let convert =
            |limbs| _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(_mm256_shuffle_epi8(limbs, spread)), unit), unit);
        let mut rest = a;
        // SAFETY: the caller's promise, and each load is of two of the three limbs.
        unsafe {
            while let Some((three, above)) = rest.split_first_chunk::<3>() {
                self.push(convert(_mm256_loadu2_m128i(three[1..].as_ptr().cast(), three.as_ptr().cast())));
                rest = above;
            }
            match *rest {
                [] => {}
                [low] => self.push(convert(_mm256_setr_epi64x(low as i64, 0, 0, 0))),
                [low, high, ..] => self.push(convert(_mm256_setr_epi64x(low as i64, high as i64, high as i64, 0))),
            }
            // Each vector has one digit more than it has limbs.
            let len = a.len() + self.0.offset_from_unsigned(first);
            self.push(_mm256_setzero_pd());
            Digits { first, len }
        }
    }

    /// `x - y` digit by digit, or `y - x` if `NEGATED`, where `y` is no longer. Takes the vectors of `x` and one more.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub unsafe fn difference<const NEGATED: bool>(&mut self, x: Digits, y: Digits) -> Digits {
        let digits = Digits { first: self.0, len: x.len };
        // SAFETY: the caller's promise. Beyond its end, `y` is read from its margin.
        unsafe {
            for v in 0..x.vectors() {
                let (x, y) = (*x.first.add(v), *y.first.add(v.min(y.vectors())));
                self.push(if NEGATED { _mm256_sub_pd(y, x) } else { _mm256_sub_pd(x, y) });
            }
            self.push(_mm256_setzero_pd());
        }
        digits
    }

    /// Columns of zeros. Takes `vectors` rounded up to a multiple of four.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub unsafe fn columns(&mut self, vectors: usize) -> *mut __m256i {
        let first = self.0.cast();
        for _ in 0..vectors.div_ceil(4) {
            // SAFETY: the caller's promise.
            (0..4).for_each(|_| unsafe { self.push(_mm256_setzero_pd()) });
        }
        first
    }
}

/// Carries from column to column, and writes the limbs.
///
/// # Safety
///
/// There is a vector of columns, each below 2^62 in magnitude, for every three limbs of `r` or part of three.
#[inline]
pub unsafe fn pack(mut r: &mut [Limb], columns: *const __m256i) {
    let (mut column, mut carry) = (columns.cast::<i64>(), 0);
    // The next digit, under 16 bits that mean nothing.
    let mut next = || {
        // SAFETY: the caller's promise.
        let sum = carry + unsafe { *column };
        (column, carry) = (column.wrapping_add(1), sum >> 48);
        sum as Limb
    };
    while r.len() > 3 {
        for i in 0..4 {
            // SAFETY: the last store ends two bytes into the fourth limb. A later one overwrites them.
            unsafe { r.as_mut_ptr().byte_add(6 * i).write_unaligned(next()) };
        }
        r = &mut r[3..];
    }
    let mut digit = next();
    for i in 0..3 {
        let Some(limb) = r.get_mut(i) else { break };
        let above = next();
        *limb = digit << 16 >> (16 * i + 16) | above << (48 - 16 * i);
        digit = above;
    }
}
