//! From coefficients to limbs.
//!
//! Carrying is sequential, so each lane of a vector takes one quarter of the product. What leaves the top of a quarter
//! is added to the next one afterwards.
//!
//! A coefficient `c` comes as the double `c + offset`, which lies where doubles are the integers. So that sum has rounded
//! it, and its bit pattern is `c + K` for the pattern `K` of the offset. Let `K = L (2^b - 1)`, and hold a carry as
//! `carry + L`. The two add up to `c + carry + L 2^b`, whose low `b` bits are the digit, and whose other bits are the next
//! carry in the same form. No sum is negative, and all are near `2^62`.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use limblab_limbs::Limb;

use crate::digits::with_width;
use crate::engine::{Engine, LANES, Row};
use crate::length::Length;
use crate::threads::join;

/// `L`. The offset is then within `2^b` of `1.5 * 2^52`, and [`crate::bound`] keeps coefficients below `2^48`.
const fn bias(bits: usize) -> u64 {
    ((3u64 << 51) as f64).to_bits() / ((1 << bits) - 1)
}

#[inline]
pub(crate) fn offset(bits: usize) -> f64 {
    with_width!(bits, BITS => const { f64::from_bits(bias(BITS) * ((1 << BITS) - 1)) })
}

/// Sets `r` to the number whose coefficients [`crate::top::leave`] has left in `rows`, modulo `2^(64 r.len())`.
pub(crate) fn pack<E: Engine>(engine: E, threaded: bool, r: &mut [Limb], length: Length, rows: &[Row], bits: usize) {
    let (bytes, quarter) = (cast_slice_mut::<_, u8>(r), length.digits() / 32 * bits);
    let mut rest = &mut *bytes;
    let quarters = std::array::from_fn(|_| take(&mut rest, quarter));
    if !rest.is_empty() {
        rest.fill(0);
    }
    let carries = Packer { engine, threaded, length, rows, bits }.steps(0..length.blocks, quarters);
    for (lane, &carry) in carries.iter().enumerate() {
        add_carry(bytes.get_mut((lane + 1) * quarter..).unwrap_or_default(), carry);
    }
    r.iter_mut().for_each(|limb| *limb = Limb::from_le(*limb));
}

/// Splits off the first `count` bytes, or all if there are fewer.
#[inline]
fn take<'a>(bytes: &mut &'a mut [u8], count: usize) -> &'a mut [u8] {
    bytes.split_off_mut(..count.min(bytes.len())).unwrap_or_default()
}

/// Returns what leaves the top.
#[inline]
fn add_carry(bytes: &mut [u8], mut carry: i64) -> i64 {
    let (words, rest) = bytes.as_chunks_mut();
    for word in words {
        let sum = i128::from(u64::from_le_bytes(*word)) + i128::from(carry);
        (*word, carry) = ((sum as u64).to_le_bytes(), (sum >> 64) as i64);
        if carry == 0 {
            return 0;
        }
    }
    for byte in rest {
        let sum = i64::from(*byte) + carry;
        (*byte, carry) = (sum as u8, sum >> 8);
    }
    carry
}

struct Packer<'a, E> {
    engine: E,
    threaded: bool,
    length: Length,
    rows: &'a [Row],
    bits: usize,
}

impl<E: Engine> Packer<'_, E> {
    /// In a step, each lane takes half of a block. Returns the carries out of the last.
    fn steps(&self, steps: Range<usize>, mut out: [&mut [u8]; LANES]) -> [i64; LANES] {
        if !self.threaded || steps.len() == 1 {
            return with_width!(self.bits, BITS => self.engine.run(#[inline(always)] || self.carry::<BITS>(steps, out)));
        }
        let (count, mut between, mut carries) = (steps.len() / 2, [0; LANES], [0; LANES]);
        let mut low = out.each_mut().map(|bytes| take(bytes, count * self.length.block_rows() / 4 * self.bits));
        join(
            &mut || between = self.steps(steps.start..steps.start + count, low.each_mut().map(|it| &mut **it)),
            &mut || carries = self.steps(steps.start + count..steps.end, out.each_mut().map(|it| &mut **it)),
        );
        std::array::from_fn(|lane| carries[lane] + add_carry(out[lane], between[lane]))
    }

    #[inline(always)]
    fn carry<const BITS: usize>(&self, steps: Range<usize>, out: [&mut [u8]; LANES]) -> [i64; LANES] {
        let (e, length, half) = (self.engine, self.length, self.length.block_rows() / 2);
        let half_block = |k: usize| self.rows[length.start(k / 2) + k % 2 * half..][..half].as_chunks::<2>().0;
        let (mut carry, mut at) = (e.splat(f64::from_bits(bias(BITS))), 0usize);
        // A store writes 32 bytes, and the next one covers those past `BITS`. So a lane's last stores go to its tail.
        let direct = out.each_ref().map(|out| (out.len() + BITS).saturating_sub(32) / BITS * BITS);
        let mut tails = [[0; 64]; LANES];
        for step in steps {
            for (low, high) in half_block(step).iter().zip(half_block(length.blocks + step)) {
                let mut words = [e.splat(0.0); 3];
                for k in 0..2 {
                    let quarters = [e.load(low[k][0]), e.load(high[k][0]), e.load(low[k][1]), e.load(high[k][1])];
                    for (j, coefficient) in e.transpose(quarters).into_iter().enumerate() {
                        let (sum, bit) = (e.add_bits(carry, coefficient), (4 * k + j) * BITS);
                        let (digit, word, shift) = (e.and_bits(sum, (1 << BITS) - 1), bit / 64, bit % 64);
                        carry = e.shr_bits(sum, BITS);
                        words[word] = e.add_bits(words[word], e.shl_bits(digit, shift));
                        if shift + BITS > 64 {
                            words[word + 1] = e.shr_bits(digit, 64 - shift);
                        }
                    }
                }
                // What follows the digits does not matter, and a vector with no known lanes is stored whole.
                let last = words[(8 * BITS - 1) / 64];
                for (lane, words) in e.transpose([words[0], words[1], last, last]).into_iter().enumerate() {
                    let to = match at.checked_sub(direct[lane]) {
                        // SAFETY: `at` is a multiple of `BITS` below `direct`, so 32 bytes are left.
                        None => unsafe { out[lane].get_unchecked_mut(at..at + 32) },
                        Some(past) => &mut tails[lane][past.min(32)..][..32],
                    };
                    e.store_bits(to.try_into().expect("it has 32 bytes"), words);
                }
                at += BITS;
            }
        }
        let carries = e.lanes(carry);
        for lane in 0..LANES {
            let end = &mut out[lane][direct[lane]..];
            end.copy_from_slice(&tails[lane][..end.len()]);
        }
        carries.map(|carry| carry.to_bits().wrapping_sub(bias(BITS)) as i64)
    }
}
