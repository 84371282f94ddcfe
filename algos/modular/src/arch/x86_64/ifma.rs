//! Montgomery's ring in 52-bit digits, with AVX-512 IFMA: R = 2^52k >= 4m for a modulus m.
//!
//! Elements stay in digits through a whole power. They are only kept below 2m: then (x·y + q·m) / R is below
//! (4m² + R·m) / R <= 2m again, so no product ends in a comparison.
//!
//! A product takes one digit of y at a time. It adds that digit times x, and the multiple of m that clears the lowest
//! digit, to an accumulator held in registers, and moves the accumulator down a lane. A lane gains four terms below
//! 2^52 a step, so with k <= 160 steps it stays below 2^62, and carries wait until the end.

use std::arch::x86_64::*;

use limblab_limbs::{Cpu, Limb, Scratch, X86};

use crate::number::{Result, bit_len, boxed, limb_inverse, resized};
use crate::ring::{Montgomery, Ring};

const BITS: usize = 52;
const MASK: u64 = (1 << BITS) - 1;
const LANES: usize = 8;

/// A step waits for the step before it however few digits there are, so a shorter modulus is faster in limbs.
pub(super) const MIN_LIMBS: usize = 7;

/// Sets x to x·y / R, or to x² / R.
type Kernel = unsafe fn(x: &mut [u64], y: Option<&[u64]>, m: &Digits);

macro_rules! kernels {
    ($($vectors:literal)*) => { &[$(($vectors, multiply::<$vectors>)),*] };
}

/// By the number of vectors in an element. Twenty leave the other registers to the operands.
const KERNELS: &[(usize, Kernel)] = kernels!(2 3 4 5 6 7 8 9 10 12 14 15 17 20);

/// A modulus in digits. A value of this type proves that the CPU has IFMA.
struct Digits {
    /// Padded with zeros to whole vectors, as every element is.
    modulus: Scratch,
    /// k, the digits in R.
    steps: usize,
    /// -1/m modulo 2^52.
    factor: u64,
    kernel: Kernel,
}

/// `None` on another back end, or for a size that has no kernel.
pub(crate) fn ring(cpu: Cpu, modulus: &[Limb]) -> Result<Option<Box<dyn Montgomery>>> {
    if X86::of(cpu.backend()) != Some(X86::Ifma) || modulus.len() < MIN_LIMBS {
        return Ok(None);
    }
    let steps = (bit_len(modulus) + 2).div_ceil(BITS);
    let Some(&(vectors, kernel)) = KERNELS.iter().find(|(vectors, _)| vectors * LANES >= steps) else {
        return Ok(None);
    };
    let factor = limb_inverse(modulus[0]).wrapping_neg() & MASK;
    Ok(Some(boxed(Digits { modulus: to_digits(modulus, vectors * LANES)?, steps, factor, kernel })?))
}

impl Digits {
    fn run(&self, x: &mut [u64], y: Option<&[u64]>) {
        // SAFETY: `ring` saw the `ifma` back end, which has every feature that the kernels enable.
        unsafe { (self.kernel)(x, y, self) }
    }
}

impl Ring for Digits {
    fn multiply(&mut self, x: &mut [Limb], y: &[Limb]) {
        self.run(x, Some(y));
    }

    fn square(&mut self, x: &mut [Limb]) {
        self.run(x, None);
    }
}

impl Montgomery for Digits {
    fn radix_bits(&self) -> usize {
        BITS * self.steps
    }

    fn element(&self, scaled: &[Limb]) -> Result<Scratch> {
        to_digits(scaled, self.modulus.len())
    }

    fn leave(&mut self, r: &mut [Limb], x: &[Limb]) -> Result<()> {
        let mut value = resized(&[1], x.len())?;
        self.run(&mut value, Some(x));
        r.fill(0);
        for (i, &digit) in value.iter().enumerate() {
            let wide = u128::from(digit) << (BITS * i % 64);
            for (limb, part) in r.iter_mut().skip(BITS * i / 64).zip([wide as Limb, (wide >> 64) as Limb]) {
                *limb |= part;
            }
        }
        Ok(())
    }
}

fn to_digits(x: &[Limb], count: usize) -> Result<Scratch> {
    let limb = |i: usize| u128::from(x.get(i).copied().unwrap_or(0));
    let mut digits = Scratch::new(count)?;
    for (i, digit) in digits.iter_mut().enumerate() {
        let (at, shift) = (BITS * i / 64, BITS * i % 64);
        *digit = ((limb(at + 1) << 64 | limb(at)) >> shift) as u64 & MASK;
    }
    Ok(digits)
}

#[target_feature(enable = "avx512f,avx512ifma,bmi2")]
fn multiply<const V: usize>(x: &mut [u64], y: Option<&[u64]>, ring: &Digits) {
    let (a, m) = (&x[..V * LANES], &ring.modulus[..V * LANES]);
    let zero = _mm512_setzero_si512();
    let mut sum = [zero; V];
    // Each q waits for the lowest lane, so that lane is worked out in a scalar register and the vector's is ignored.
    let mut lowest = 0;
    for &digit in &y.unwrap_or(a)[..ring.steps] {
        let with_digit = u128::from(a[0]) * u128::from(digit) + u128::from(lowest);
        let q = (with_digit as u64).wrapping_mul(ring.factor) & MASK;
        let carry = ((with_digit + u128::from(m[0]) * u128::from(q)) >> BITS) as u64;
        let (digits, qs) = (_mm512_set1_epi64(digit as i64), _mm512_set1_epi64(q as i64));

        for (v, sum) in sum.iter_mut().enumerate() {
            *sum = _mm512_madd52lo_epu64(*sum, digits, load(a, v));
        }
        let second = _mm_extract_epi64::<1>(_mm512_castsi512_si128(sum[0])) as u64;
        lowest = second + (m[1].wrapping_mul(q) & MASK) + carry;
        for (v, sum) in sum.iter_mut().enumerate() {
            *sum = _mm512_madd52lo_epu64(*sum, qs, load(m, v));
        }
        for v in 0..V {
            let high = _mm512_madd52hi_epu64(_mm512_madd52hi_epu64(zero, digits, load(a, v)), qs, load(m, v));
            let above = if v + 1 < V { sum[v + 1] } else { zero };
            sum[v] = _mm512_add_epi64(_mm512_alignr_epi64::<1>(above, sum[v]), high);
        }
    }
    sum[0] = _mm512_mask_set1_epi64(sum[0], 1, lowest as i64);

    // One pass leaves a lane too large only if it was within 2^10 of 2^52.
    let mask = _mm512_set1_epi64(MASK as i64);
    loop {
        let (mut below, mut all) = (zero, zero);
        for sum in &mut sum {
            let carries = _mm512_srli_epi64::<{ BITS as u32 }>(*sum);
            *sum = _mm512_add_epi64(_mm512_and_si512(*sum, mask), _mm512_alignr_epi64::<7>(carries, below));
            (below, all) = (carries, _mm512_or_si512(all, *sum));
        }
        if _mm512_cmpgt_epu64_mask(all, mask) == 0 {
            break;
        }
    }
    for (lanes, sum) in x[..V * LANES].chunks_exact_mut(LANES).zip(sum) {
        // SAFETY: `lanes` is one vector long.
        unsafe { _mm512_storeu_si512(lanes.as_mut_ptr().cast(), sum) };
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load(digits: &[u64], vector: usize) -> __m512i {
    let lanes = &digits[vector * LANES..][..LANES];
    // SAFETY: `lanes` is one vector long.
    unsafe { _mm512_loadu_si512(lanes.as_ptr().cast()) }
}
