//! Precisions, in bits and in words.

/// The highest precision.
pub const MAX_BITS: u32 = 4096;

/// The 32-bit words that hold a number of `bits` bits.
pub const fn words(bits: u32) -> usize {
    bits.div_ceil(32) as usize
}
