//! How a byte stands for a digit.

/// A one in each byte.
pub(crate) const BYTES: u64 = u64::MAX / 255;

/// A way to write digits as bytes.
pub trait Alphabet {
    /// The byte for the digit 0.
    const ZERO: u8;

    /// The digit that `byte` stands for. If there is none, it is too large for any base that the alphabet can write.
    fn value(byte: u8) -> u8;

    /// The values of eight bytes, each of which is a digit.
    fn values(bytes: u64) -> u64;

    /// The place of the first byte that is no digit in `base`, which is from 2 to 256.
    #[inline]
    fn first_bad(bytes: &[u8], base: u32) -> Option<usize> {
        let top = (base - 1) as u8;
        // A pass with no early exit runs on vectors.
        if bytes.iter().fold(0, |most, &byte| Self::value(byte).max(most)) <= top {
            return None;
        }
        bytes.iter().position(|&byte| Self::value(byte) > top)
    }

    /// `digits` without its leading zeros.
    #[inline]
    fn significant(digits: &[u8]) -> &[u8] {
        &digits[digits.iter().position(|&byte| byte != Self::ZERO).unwrap_or(digits.len())..]
    }
}

/// Each byte is its digit.
#[derive(Clone, Copy, Debug)]
pub struct Raw;

impl Alphabet for Raw {
    const ZERO: u8 = 0;

    #[inline(always)]
    fn value(byte: u8) -> u8 {
        byte
    }

    #[inline(always)]
    fn values(bytes: u64) -> u64 {
        bytes
    }
}

/// `0` to `9`, and then `a` to `z` in either case.
#[derive(Clone, Copy, Debug)]
pub struct Ascii;

impl Ascii {
    /// The greatest base that it can write.
    pub const MAX_BASE: u32 = 36;

    /// Replaces each digit, which is below 36, by its character in lower case.
    pub fn spell(digits: &mut [u8]) {
        for digit in digits {
            *digit = digit.wrapping_add(if *digit < 10 { b'0' } else { b'a' - 10 });
        }
    }
}

impl Alphabet for Ascii {
    const ZERO: u8 = b'0';

    #[inline(always)]
    fn value(byte: u8) -> u8 {
        let (figure, letter) = (byte.wrapping_sub(b'0'), (byte | 0x20).wrapping_sub(b'a').saturating_add(10));
        if figure < 10 { figure } else { letter }
    }

    /// The low five bits are 16 more than a figure's value, and 9 less than a letter's. Only a letter has bit 6.
    #[inline(always)]
    fn values(bytes: u64) -> u64 {
        (bytes & (31 * BYTES)) + (bytes >> 6 & BYTES) * 25 - 16 * BYTES
    }
}
