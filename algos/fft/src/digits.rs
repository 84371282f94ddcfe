//! From limbs to balanced digits.
//!
//! A digit is its field of `b` bits read as a signed number, plus the top bit of the field below. So it needs no carry,
//! and its magnitude is at most `2^(b - 1)`. The last digit has none above it to make up for its sign. Its field is read
//! without one, and its magnitude is at most `2^b`.

use std::{ops::RangeInclusive, slice::from_raw_parts_mut};

use bytemuck::{cast_slice, cast_slice_mut};
use limblab_limbs::Limb;

use crate::engine::{Engine, LANES, Window};
use crate::length::Length;
use crate::threads::{Shared, ranges};

/// The widths of digit that have kernels. The longest transform needs no narrower one.
pub(crate) const WIDTHS: RangeInclusive<usize> = 12..=21;

/// Evaluates an expression in which `$name` is a constant with the value of `$bits`.
macro_rules! with_width {
    ($bits:expr, $name:ident => $work:expr) => {
        $crate::length::with_constant!($bits, [12 13 14 15 16 17 18 19 20 21], $name => $work)
    };
}
pub(crate) use with_width;

/// The digits of a number of `limbs` limbs.
#[inline]
pub(crate) fn count(limbs: usize, bits: usize) -> usize {
    (64 * limbs).div_ceil(bits)
}

/// An operand's digits, with the zeros that make them two or more whole parts, each as long as a block.
#[derive(Clone, Copy)]
pub(crate) struct Parts<'a> {
    pub digits: &'a [i32],
    pub count: usize,
}

impl<'a> Parts<'a> {
    /// The digits from one part to the next. A gap keeps a column of long parts out of one set of the cache.
    #[inline]
    pub fn stride(length: Length) -> usize {
        LANES * length.block_rows() + if length.has_gaps() { 16 } else { 0 }
    }

    #[inline]
    pub fn count(length: Length, digits: usize) -> usize {
        ((digits.div_ceil(LANES) + length.block_rows() - 1) >> length.depth).max(2)
    }

    /// The limbs of room that so many digits need.
    #[inline]
    pub fn room(length: Length, digits: usize) -> usize {
        Self::count(length, digits) * Self::stride(length) / 2
    }

    pub fn new<E: Engine>(e: E, threaded: bool, length: Length, bits: usize, a: &[Limb], room: &'a mut [Limb]) -> Self {
        let digits = with_width!(bits, BITS => count(a.len(), BITS));
        let (parts, stride, part) = (Self::count(length, digits), Self::stride(length), LANES * length.block_rows());
        let groups = cast_slice_mut::<_, [i32; 8]>(&mut room[..parts * stride / 2]);
        // With no gaps, all the parts are one run.
        let (runs, run) = if stride == part { (1, parts * part / 8) } else { (parts, part / 8) };
        let shared = Shared::new(groups);
        ranges(threaded, runs, 1, |runs| {
            for k in runs {
                // SAFETY: a run lies in the room, and belongs to one task.
                let groups = unsafe { from_raw_parts_mut(shared.at(k * stride / 8), run) };
                let (groups, zeros) = groups.split_at_mut(digits.div_ceil(8).saturating_sub(k * run).min(run));
                with_width!(bits, BITS => e.run(#[inline(always)] || unpack::<E, BITS>(e, groups, a, k * run)));
                if !zeros.is_empty() {
                    zeros.fill([0; 8]);
                }
            }
        });
        let all = groups.as_flattened_mut();
        if digits * bits == 64 * a.len() {
            let last = digits - 1 + ((digits - 1) >> part.ilog2()) * (stride - part);
            all[last] += ((a[a.len() - 1] >> 63) << bits) as i32;
            all[last + 1..].iter_mut().take(1).for_each(|above| *above = 0);
        }
        Parts { digits: all, count: parts }
    }
}

/// Eight digits are `BITS` bytes.
#[inline(always)]
fn unpack<E: Engine, const BITS: usize>(e: E, groups: &mut [[i32; 8]], a: &[Limb], first: usize) {
    let bytes: &[u8] = if cfg!(target_endian = "little") { cast_slice(a) } else { &[] };
    for (group, digits) in (first..).zip(groups) {
        let start = (group * BITS).wrapping_sub(1);
        *digits = match bytes.get(start..).and_then(<[u8]>::first_chunk) {
            Some(window) => e.digits::<BITS>(window),
            None => e.digits::<BITS>(&window_at_an_end(a, start.wrapping_add(8))),
        };
    }
}

/// The window at byte `start` of `a` with a zero limb below it, and any number above.
#[inline(always)]
fn window_at_an_end(a: &[Limb], start: usize) -> Window {
    let limbs: [Limb; 5] = std::array::from_fn(|i| a.get((start / 8 + i).wrapping_sub(1)).map_or(0, |it| it.to_le()));
    *cast_slice(&limbs)[start % 8..].first_chunk().expect("five limbs hold a window")
}
