//! Conversion to and from digits in a base from 2 to 256. A digit is its value, and the most significant comes first.
//!
//! # Safety
//!
//! As for [`Routine::run`](crate::Routine::run).

use crate::arguments::{Span, require};
use limblab::Ladder;
use std::slice;

/// Writes the digits of `a`, whose top limb is not zero, and returns their count.
///
/// GMP's own callers leave room for this number alone, and expect no leading zero, though the manual allows both more.
pub unsafe fn to_digits(ladder: &Ladder, digits: usize, base: u32, a: (usize, usize)) -> Option<usize> {
    // SAFETY: see the module. The digits have room of their own.
    unsafe {
        let a = Span::input(a.0, a.1)?.read();
        require(a[a.len() - 1] != 0)?;
        ladder.to_digits(a, base, |count| Ok(slice::from_raw_parts_mut(digits as *mut u8, count))).ok()
    }
}

/// Writes the number of these digits, and returns its length without high zero limbs.
pub unsafe fn from_digits(ladder: &Ladder, r: usize, (digits, count): (usize, usize), base: u32) -> Option<usize> {
    // SAFETY: see the module. The contract keeps the two apart.
    unsafe {
        require(count > 0)?;
        let digits = slice::from_raw_parts(digits as *const u8, count);
        ladder.from_digits(digits, base, |limbs| Ok(Span::new(r, limbs).write())).ok()
    }
}
