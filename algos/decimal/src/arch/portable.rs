//! The kernels in safe Rust. They also finish the last few words for `avx2`, which is why they are always inlined.

use std::cmp::Ordering;

use crate::word::{BASE, BLOCK, DIGITS};

/// One in each byte.
const BYTES: u64 = 0x0101_0101_0101_0101;

/// Reads eight characters for each word, the top word first. False if any of them is no digit.
#[inline(always)]
pub fn parse(words: &mut [u32], text: &[u8]) -> bool {
    let mut faults = 0;
    for (word, group) in words.iter_mut().rev().zip(text.as_chunks::<DIGITS>().0) {
        let digits = u64::from_le_bytes(*group) ^ (0x30 * BYTES);
        // A byte above 9 has its top bit set, or gets it from adding 0x76.
        faults |= digits | digits.wrapping_add(0x76 * BYTES);
        let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
        let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
        *word = (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32;
    }
    faults & (0x80 * BYTES) == 0
}

/// Writes eight ASCII digits for each word, the top word first.
#[inline(always)]
pub fn print(text: &mut [u8], words: &[u32]) {
    for (group, &word) in text.as_chunks_mut::<DIGITS>().0.iter_mut().zip(words.iter().rev()) {
        let fours = u64::from(word / 10_000) | u64::from(word % 10_000) << 32;
        // x / 100 = 5243 x >> 19 below 10^4, and x / 10 = 103 x >> 10 below 100.
        let hundreds = (fours * 5243) >> 19 & 0x0000_007f_0000_007f;
        let pairs = hundreds | (fours - 100 * hundreds) << 16;
        let tens = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
        *group = (tens | (pairs - 10 * tens) << 8 | (0x30 * BYTES)).to_le_bytes();
    }
}

/// The order of two numbers of one length.
#[inline(always)]
pub fn compare(a: &[u32], b: &[u32]) -> Ordering {
    a.iter().rev().cmp(b.iter().rev())
}

/// `r = a + b + carry`, all of one length. Returns the carry out.
#[inline(always)]
pub fn add(r: &mut [u32], a: &[u32], b: &[u32], mut carry: bool) -> bool {
    for ((r, a), b) in r.iter_mut().zip(a).zip(b) {
        let sum = a + b + u32::from(carry);
        carry = sum >= BASE;
        *r = sum.min(sum.wrapping_sub(BASE));
    }
    carry
}

/// `r = a - b - borrow`, all of one length. Returns the borrow out.
#[inline(always)]
pub fn sub(r: &mut [u32], a: &[u32], b: &[u32], mut borrow: bool) -> bool {
    for ((r, a), b) in r.iter_mut().zip(a).zip(b) {
        let difference = a.wrapping_sub(b + u32::from(borrow));
        borrow = difference >= BASE;
        *r = difference.min(difference.wrapping_add(BASE));
    }
    borrow
}

/// `r += a` in each lane, with no carries.
#[inline(always)]
pub fn accumulate(r: &mut [u32], a: &[u32]) {
    for (r, a) in r.iter_mut().zip(a) {
        *r += a;
    }
}

/// Adds `carry` and brings each lane below the base. Lanes are at most 42 (10^8 - 1), and carries at most 42.
#[inline(always)]
pub fn carry(r: &mut [u32], mut carry: u32) -> u32 {
    for r in r {
        let sum = *r + carry;
        (carry, *r) = (sum / BASE, sum % BASE);
    }
    carry
}

/// `r = a * factor` in lanes below 3 * 10^8, left for `carry`. `r` is a word longer than `a`, which is not empty.
#[inline(always)]
pub fn scale(r: &mut [u32], a: &[u32], factor: u32) {
    // `high` is word * factor / 10^8 or one less, so `low` is below 2 * 10^8, and right although it wraps on the way.
    let ratio = ((u64::from(factor) << 32) / u64::from(BASE)) as u32;
    let high = |word: u32| ((u64::from(word) * u64::from(ratio)) >> 32) as u32;
    let low = |word: u32| word.wrapping_mul(factor).wrapping_sub(high(word).wrapping_mul(BASE));
    r[0] = low(a[0]);
    for ((r, &word), &below) in r[1..].iter_mut().zip(&a[1..]).zip(a) {
        *r = low(word) + high(below);
    }
    r[a.len()] = high(a[a.len() - 1]);
}

/// `columns[k]` = the sum of `a[i] * b[k - i]`, where `padded` is `b` with `BLOCK` zeros on either side. The length
/// of `columns` is that of the product, rounded up to whole blocks.
pub fn columns(columns: &mut [u64], a: &[u32], padded: &[u32]) {
    columns.fill(0);
    for (i, &a) in a.iter().enumerate() {
        for (column, &b) in columns[i..].iter_mut().zip(&padded[BLOCK..padded.len() - BLOCK]) {
            *column += u64::from(a) * u64::from(b);
        }
    }
}

/// `r -= a * factor` in each lane, with no carries.
#[inline(always)]
pub fn submul(r: &mut [i64], a: &[u32], factor: i32) {
    for (r, &a) in r.iter_mut().zip(a) {
        *r -= i64::from(a as i32) * i64::from(factor);
    }
}
