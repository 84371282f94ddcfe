//! The kernels in AVX2, eight words to a vector. `portable` states what each computes.
//!
//! Carries cross the lanes of a vector in one scalar addition. Let `g` have a bit for each lane that generates a
//! carry, and `p` for each that would pass one on. Adding `p` to `g` moved up one place lets every carry ripple
//! through the run of `p` bits above it, and the bits in which that sum differs from `p` are the lanes that take one.

use std::arch::x86_64::*;
use std::cmp::Ordering;

use crate::arch::portable;
use crate::word::{BASE, BLOCK, DIGITS};

const LANES: usize = 8;

/// Integers, for which any bytes are a value.
trait Plain: Copy {}
impl Plain for u8 {}
impl Plain for u32 {}
impl Plain for u64 {}

/// The first 32 bytes of `source`.
#[inline]
#[target_feature(enable = "avx2")]
fn load<T: Plain>(source: &[T]) -> __m256i {
    // SAFETY: the slice taken is 32 bytes long, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(source[..32 / size_of::<T>()].as_ptr().cast()) }
}

/// Overwrites the first 32 bytes of `target`.
#[inline]
#[target_feature(enable = "avx2")]
fn store<T: Plain>(target: &mut [T], value: __m256i) {
    // SAFETY: the slice taken is 32 bytes long, the store needs no alignment, and any bytes are a `T`.
    unsafe { _mm256_storeu_si256(target[..32 / size_of::<T>()].as_mut_ptr().cast(), value) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(value: u32) -> __m256i {
    _mm256_set1_epi32(value as i32)
}

/// The sign bit of each lane.
#[inline]
#[target_feature(enable = "avx2")]
fn signs(lanes: __m256i) -> u32 {
    _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u32
}

/// One in each lane that takes a carry. `carry` is the carry in, and becomes the carry out.
#[inline]
#[target_feature(enable = "avx2")]
fn ripple(generates: __m256i, passes: __m256i, carry: &mut u32) -> __m256i {
    let (g, p) = (signs(generates), signs(passes));
    let sum = 2 * g + p + *carry;
    *carry = sum >> LANES;
    _mm256_and_si256(_mm256_srlv_epi32(splat(sum ^ p), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)), splat(1))
}

/// Carries a vector whose lanes are at most 2 (10^8 - 1).
#[inline]
#[target_feature(enable = "avx2")]
fn settle(sum: __m256i, carry: &mut u32) -> __m256i {
    let nines = splat(BASE - 1);
    let sum = _mm256_add_epi32(sum, ripple(_mm256_cmpgt_epi32(sum, nines), _mm256_cmpeq_epi32(sum, nines), carry));
    _mm256_min_epu32(sum, _mm256_sub_epi32(sum, splat(BASE)))
}

#[target_feature(enable = "avx2")]
pub fn parse(words: &mut [u32], text: &[u8]) -> bool {
    let (vectors, top) = words.as_chunks_mut::<LANES>();
    let (head, groups) = text.as_rchunks::<{ LANES * DIGITS }>();
    let mut largest = _mm256_setzero_si256();
    for (vector, group) in vectors.iter_mut().zip(groups.iter().rev()) {
        let mut fours = |characters: &[u8]| {
            let digits = _mm256_sub_epi8(load(characters), _mm256_set1_epi8(b'0' as i8));
            largest = _mm256_max_epu8(largest, digits);
            _mm256_madd_epi16(_mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10)), splat(1 << 16 | 100))
        };
        let eights = _mm256_madd_epi16(_mm256_packus_epi32(fours(group), fours(&group[32..])), splat(1 << 16 | 10_000));
        // Packing left the words of the text in the order 0 1 4 5 2 3 6 7, and the last is the least significant.
        store(vector, _mm256_permutevar8x32_epi32(eights, _mm256_setr_epi32(7, 6, 3, 2, 5, 4, 1, 0)));
    }
    let excess = _mm256_subs_epu8(largest, _mm256_set1_epi8(9));
    portable::parse(top, head) && _mm256_testz_si256(excess, excess) == 1
}

#[target_feature(enable = "avx2")]
pub fn print(text: &mut [u8], words: &[u32]) {
    let (vectors, top) = words.as_chunks::<LANES>();
    let (head, groups) = text.as_rchunks_mut::<{ LANES * DIGITS }>();
    // Four words, each in the low half of a 64-bit lane, halved three times by multiplying with reciprocals.
    let characters = |eights: __m256i| {
        let high = _mm256_srli_epi64::<45>(_mm256_mul_epu32(eights, splat(3_518_437_209)));
        let low = _mm256_sub_epi32(eights, _mm256_mul_epu32(high, splat(10_000)));
        let fours = _mm256_or_si256(high, _mm256_slli_epi64::<32>(low));
        let high = _mm256_srli_epi16::<3>(_mm256_mulhi_epu16(fours, splat(5243)));
        let low = _mm256_sub_epi16(fours, _mm256_mullo_epi16(high, splat(100)));
        let pairs = _mm256_or_si256(high, _mm256_slli_epi32::<16>(low));
        let high = _mm256_mulhi_epu16(pairs, _mm256_set1_epi16(6554));
        let low = _mm256_sub_epi16(pairs, _mm256_mullo_epi16(high, _mm256_set1_epi16(10)));
        _mm256_or_si256(_mm256_or_si256(high, _mm256_slli_epi16::<8>(low)), _mm256_set1_epi8(b'0' as i8))
    };
    for (vector, group) in vectors.iter().zip(groups.iter_mut().rev()) {
        let words = _mm256_permutevar8x32_epi32(load(vector), _mm256_setr_epi32(7, 3, 6, 2, 5, 1, 4, 0));
        store(group, characters(words));
        store(&mut group[32..], characters(_mm256_srli_epi64::<32>(words)));
    }
    portable::print(head, top);
}

#[target_feature(enable = "avx2")]
pub fn compare(a: &[u32], b: &[u32]) -> Ordering {
    let ((a_low, a), (b_low, b)) = (a.as_rchunks::<LANES>(), b.as_rchunks::<LANES>());
    for (a, b) in a.iter().zip(b).rev() {
        let (a, b) = (load(a), load(b));
        if signs(_mm256_cmpeq_epi32(a, b)) != 0xff {
            // The highest lane that differs is the highest bit of one mask.
            return signs(_mm256_cmpgt_epi32(a, b)).cmp(&signs(_mm256_cmpgt_epi32(b, a)));
        }
    }
    portable::compare(a_low, b_low)
}

#[target_feature(enable = "avx2")]
pub fn add(r: &mut [u32], a: &[u32], b: &[u32], carry: bool) -> bool {
    let ((r, r_top), (a, a_top), (b, b_top)) =
        (r.as_chunks_mut::<LANES>(), a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut carry = u32::from(carry);
    for ((r, a), b) in r.iter_mut().zip(a).zip(b) {
        store(r, settle(_mm256_add_epi32(load(a), load(b)), &mut carry));
    }
    portable::add(r_top, a_top, b_top, carry != 0)
}

#[target_feature(enable = "avx2")]
pub fn sub(r: &mut [u32], a: &[u32], b: &[u32], borrow: bool) -> bool {
    let ((r, r_top), (a, a_top), (b, b_top)) =
        (r.as_chunks_mut::<LANES>(), a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut borrow = u32::from(borrow);
    for ((r, a), b) in r.iter_mut().zip(a).zip(b) {
        let difference = _mm256_sub_epi32(load(a), load(b));
        let borrows = ripple(difference, _mm256_cmpeq_epi32(difference, splat(0)), &mut borrow);
        let difference = _mm256_sub_epi32(difference, borrows);
        store(r, _mm256_min_epu32(difference, _mm256_add_epi32(difference, splat(BASE))));
    }
    portable::sub(r_top, a_top, b_top, borrow != 0)
}

#[target_feature(enable = "avx2")]
pub fn carry(r: &mut [u32], carry: u32) -> u32 {
    let (vectors, top) = r.as_chunks_mut::<LANES>();
    // Lane 0 of `below` is the quotient of the previous vector's top lane.
    let (mut below, mut rippled) = (splat(carry), 0);
    for vector in vectors {
        let lanes = load(vector);
        // x / 10^8 = 1441151881 x >> 57 for every 32-bit x.
        let even = _mm256_srli_epi64::<32>(_mm256_mul_epu32(lanes, splat(1_441_151_881)));
        let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(lanes), splat(1_441_151_881));
        let quotients = _mm256_srli_epi32::<25>(_mm256_blend_epi32::<0b1010_1010>(even, odd));
        let remainders = _mm256_sub_epi32(lanes, _mm256_mullo_epi32(quotients, splat(BASE)));
        let rotated = _mm256_permutevar8x32_epi32(quotients, _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6));
        store(vector, settle(_mm256_add_epi32(remainders, _mm256_blend_epi32::<1>(rotated, below)), &mut rippled));
        below = rotated;
    }
    portable::carry(top, _mm256_cvtsi256_si32(below) as u32 + rippled)
}

#[target_feature(enable = "avx2")]
pub fn columns(columns: &mut [u64], a: &[u32], padded: &[u32]) {
    let b_len = padded.len() - 2 * BLOCK;
    for (index, block) in columns.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        // Row i adds a[i] * b[k - i..] to the columns from k. A multiplication reads the even words of a vector, so
        // the odd columns need `b` one word higher, which is what the row before has loaded.
        let k = index * BLOCK;
        let rows = (k + 1).saturating_sub(b_len)..a.len().min(k + BLOCK);
        let b = &padded[BLOCK + k + 1 - rows.end..];
        let mut odd = [load(&b[rows.len()..]), load(&b[rows.len() + LANES..])];
        let mut sums = [[splat(0); 2]; 2];
        for (&a, window) in a[rows.clone()].iter().zip(b[..rows.len() + BLOCK - 1].windows(BLOCK).rev()) {
            let even = [load(window), load(&window[LANES..])];
            for half in 0..2 {
                sums[half][0] = _mm256_add_epi64(sums[half][0], _mm256_mul_epu32(even[half], splat(a)));
                sums[half][1] = _mm256_add_epi64(sums[half][1], _mm256_mul_epu32(odd[half], splat(a)));
            }
            odd = even;
        }
        for (half, [even, odd]) in block.as_chunks_mut::<LANES>().0.iter_mut().zip(sums) {
            let (low, high) = (_mm256_unpacklo_epi64(even, odd), _mm256_unpackhi_epi64(even, odd));
            store(half, _mm256_permute2x128_si256::<0x20>(low, high));
            store(&mut half[4..], _mm256_permute2x128_si256::<0x31>(low, high));
        }
    }
}

// In the last three no lane depends on another, and the compiler vectorises the portable loop.

#[target_feature(enable = "avx2")]
pub fn accumulate(r: &mut [u32], a: &[u32]) {
    portable::accumulate(r, a);
}

#[target_feature(enable = "avx2")]
pub fn scale(r: &mut [u32], a: &[u32], factor: u32) {
    portable::scale(r, a, factor);
}

#[target_feature(enable = "avx2")]
pub fn submul(r: &mut [i64], a: &[u32], factor: i32) {
    portable::submul(r, a, factor);
}
