//! How a byte stands for a digit. Eight bytes are handled at once, as the lanes of one integer.

/// A one in each byte.
const BYTES: u64 = u64::MAX / 255;
/// The top bit of each byte.
const TOPS: u64 = 128 * BYTES;

/// Sets the top bit of each byte whose low seven bits are at least `least`, which is at most 128.
#[inline(always)]
fn reaches(bytes: u64, least: u32) -> u64 {
    (bytes & !TOPS) + u64::from(128 - least) * BYTES
}

/// A way to write digits as bytes.
pub trait Alphabet {
    /// The byte for the digit 0.
    const ZERO: u8;
    /// The greatest base that it can write.
    const MAX_BASE: u32;

    /// The values of eight bytes, each of which is a digit in `base`.
    fn values(bytes: u64, base: u64) -> u64;

    /// Sets the top bit of just those bytes that are no digit in `base`. The other bits mean nothing.
    fn strangers(bytes: u64, base: u32) -> u64;

    /// The value of a digit.
    #[inline(always)]
    fn value(byte: u8) -> u8 {
        Self::values(u64::from(byte) * BYTES, Self::MAX_BASE.into()) as u8
    }

    /// The place of the first byte that is no digit in `base`.
    #[inline]
    fn first_bad(bytes: &[u8], base: u32) -> Option<usize> {
        // A pass with no early exit runs on vectors. The last eight bytes overlap the others.
        let eight = |bytes: &[u8; 8]| Self::strangers(u64::from_ne_bytes(*bytes), base);
        if let Some(last) = bytes.last_chunk()
            && bytes.as_chunks().0.iter().fold(eight(last), |any, bytes| any | eight(bytes)) & TOPS == 0
        {
            return None;
        }
        bytes.iter().position(|&byte| Self::strangers(byte.into(), base) & 128 != 0)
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
    const MAX_BASE: u32 = 256;

    #[inline(always)]
    fn values(bytes: u64, _: u64) -> u64 {
        bytes
    }

    #[inline(always)]
    fn strangers(bytes: u64, base: u32) -> u64 {
        if base <= 128 { bytes | reaches(bytes, base) } else { bytes & reaches(bytes, base - 128) }
    }
}

/// `0` to `9`, and then `a` to `z` in either case.
#[derive(Clone, Copy, Debug)]
pub struct Ascii;

impl Ascii {
    /// Replaces each digit, which is below 36, by its character in lower case.
    #[inline]
    pub fn spell(digits: &mut [u8]) {
        let eight = |digits: [u8; 8]| {
            let x = u64::from_ne_bytes(digits);
            let letters = reaches(x, 10) & TOPS;
            // The difference is 127 in each letter, and 'a' - 10 is 39 past '0'.
            (x + u64::from(b'0') * BYTES + ((letters - (letters >> 7)) & (39 * BYTES))).to_ne_bytes()
        };
        // The last eight overlap the others, so they are read first.
        let Some(&last) = digits.last_chunk() else {
            return digits.iter_mut().for_each(|digit| *digit = eight([*digit; 8])[0]);
        };
        digits.as_chunks_mut().0.iter_mut().for_each(|digits| *digits = eight(*digits));
        *digits.last_chunk_mut().expect("there are eight digits") = eight(last);
    }
}

impl Alphabet for Ascii {
    const ZERO: u8 = b'0';
    const MAX_BASE: u32 = 36;

    /// The low five bits are 16 more than a figure's value, and 9 less than a letter's. Only a letter has bit 6.
    #[inline(always)]
    fn values(bytes: u64, base: u64) -> u64 {
        if base <= 10 { bytes & (15 * BYTES) } else { (bytes & (31 * BYTES)) + (bytes >> 6 & BYTES) * 25 - 16 * BYTES }
    }

    #[inline(always)]
    fn strangers(bytes: u64, base: u32) -> u64 {
        let among = |bytes, first: u8, count| reaches(bytes, first.into()) ^ reaches(bytes, u32::from(first) + count);
        let letters = if base <= 10 { 0 } else { among(bytes | (32 * BYTES), b'a', base - 10) };
        bytes | !(among(bytes, b'0', base.min(10)) | letters)
    }
}
