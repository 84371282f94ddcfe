//! Between digits, most significant first, and words, least significant first.

use crate::{Alphabet, Radix};
use limblab_limbs::Limb;

/// The digits of a word in base 3, which has the most.
const MAX_DIGITS: usize = 40;
const DECIMAL_DIGITS: usize = 19;

/// The words that so many digits make.
#[inline]
pub fn count(radix: &Radix, digits: usize) -> usize {
    digits.div_ceil(radix.digits)
}

/// The digits of `words`, whose last is not zero.
#[inline]
pub fn count_digits(radix: &Radix, words: &[Limb]) -> usize {
    let [rest @ .., top] = words else { return 0 };
    rest.len() * radix.digits + 1 + if radix.base == 10 { top.ilog10() } else { top.ilog(radix.base) } as usize
}

/// Sets `words`, of which there are [`count`], from `digits`, which must all be valid.
pub fn pack<A: Alphabet>(radix: &Radix, words: &mut [Limb], digits: &[u8]) {
    let Some((top, words)) = words.split_last_mut() else { return };
    let (head, digits) = digits.split_at(digits.len() - words.len() * radix.digits);
    *top = match head.len() {
        ..8 => head.iter().fold(0, |word, &digit| word * radix.base + Limb::from(A::value(digit))),
        _ => pack_word::<A>(radix.base, head),
    };
    if radix.base == 10 {
        for (word, digits) in words.iter_mut().rev().zip(digits.as_chunks::<DECIMAL_DIGITS>().0) {
            *word = pack_word::<A>(10, digits);
        }
    } else {
        for (word, digits) in words.iter_mut().rev().zip(digits.chunks_exact(radix.digits)) {
            *word = pack_word::<A>(radix.base, digits);
        }
    }
}

/// There are at least eight digits.
#[inline(always)]
fn pack_word<A: Alphabet>(base: Limb, digits: &[u8]) -> Limb {
    let (base2, base4) = (base * base, base.pow(4));
    // The first digit is the low byte. Two digits fit 16 bits and four fit 32, so no lane carries into the next.
    let eight = |x: u64| {
        let x = (x & 0x00ff_00ff_00ff_00ff) * base + (x >> 8 & 0x00ff_00ff_00ff_00ff);
        let x = (x & 0x0000_ffff_0000_ffff) * base2 + (x >> 16 & 0x0000_ffff_0000_ffff);
        (x & 0xffff_ffff) * base4 + (x >> 32)
    };
    let load = |bytes: &[u8; 8]| A::values(u64::from_le_bytes(*bytes));
    let (head, groups) = digits.as_rchunks();
    let first = digits.first_chunk().expect("there are eight digits");
    let head = if head.is_empty() { 0 } else { eight(load(first) << (64 - 8 * head.len())) };
    groups.iter().fold(head, |word, group| word * (base4 * base4) + eight(load(group)))
}

/// Sets `digits`, of which there are [`count_digits`], from `words`.
pub fn unpack(radix: &Radix, digits: &mut [u8], words: &[Limb]) {
    let [words @ .., top] = words else { return };
    let (head, digits) = digits.split_at_mut(digits.len() - words.len() * radix.digits);
    let mut padded = [0; MAX_DIGITS];
    if radix.base == 10 {
        padded[..DECIMAL_DIGITS].copy_from_slice(&decimal(*top));
        for (digits, &word) in digits.as_chunks_mut().0.iter_mut().zip(words.iter().rev()) {
            *digits = decimal(word);
        }
    } else {
        unpack_word(radix, &mut padded[..radix.digits], *top);
        for (digits, &word) in digits.chunks_exact_mut(radix.digits).zip(words.iter().rev()) {
            unpack_word(radix, digits, word);
        }
    }
    head.copy_from_slice(&padded[radix.digits - head.len()..radix.digits]);
}

/// As W < B, the fraction f / B lies between word / W and (word + 1) / W. So its first digits are those of the word.
#[inline(always)]
fn unpack_word(radix: &Radix, digits: &mut [u8], word: Limb) {
    let (base, mut f) = (radix.base, radix.fraction(word) + 1);
    let digit = |f: Limb| f.carrying_mul(base, 0);
    // Each group of four waits for one product alone.
    let (groups, last) = digits.as_chunks_mut::<4>();
    for group in groups {
        let mut g = f;
        f = f.wrapping_mul(base.pow(4));
        for to in group {
            let (rest, high) = digit(g);
            (g, *to) = (rest, high as u8);
        }
    }
    for to in last {
        let (rest, high) = digit(f);
        (f, *to) = (rest, high as u8);
    }
}

#[inline(always)]
fn decimal(word: Limb) -> [u8; DECIMAL_DIGITS] {
    // 10486 / 2^20 divides by 100 below 10^4, and 103 / 2^10 divides by 10 below 100. Neither product leaves its lane.
    let eight = |x: u64| {
        let x = (x / 10_000) | (x % 10_000) << 32;
        let high = (x * 10_486) >> 20 & 0x0000_007f_0000_007f;
        let x = high | (x - 100 * high) << 16;
        let high = (x * 103) >> 10 & 0x000f_000f_000f_000f;
        (high | (x - 10 * high) << 8).to_le_bytes()
    };
    let (upper, top) = (word / 10u64.pow(8), (word / 10u64.pow(16)) as u32);
    let mut digits = [0; DECIMAL_DIGITS];
    digits[..3].copy_from_slice(&[top / 100, top / 10 % 10, top % 10].map(|digit| digit as u8));
    digits[3..11].copy_from_slice(&eight(upper - u64::from(top) * 10u64.pow(8)));
    digits[11..].copy_from_slice(&eight(word - upper * 10u64.pow(8)));
    digits
}
