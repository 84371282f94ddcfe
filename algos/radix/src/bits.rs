//! Bases that are powers of two. With digits of `width` bits, a *block* of `width` limbs is 64 digits.
//!
//! Eight digits move at once. Three steps of masks and shifts part them into halves, quarters and bytes, or gather them.

use crate::Alphabet;
use limblab_limbs::Limb;

const BLOCK: usize = 64;

macro_rules! with_width {
    ($width:expr, $name:ident => $work:expr) => { with_width!($width, $name => $work; 1 2 3 4 5 6 7 8) };
    ($width:expr, $name:ident => $work:expr; $($each:literal)*) => {
        match $width {
            $($each => {
                const $name: usize = $each;
                $work
            })*
            _ => panic!("a digit has from 1 to 8 bits"),
        }
    };
}

/// The digits of `a`, whose top limb is not zero.
#[inline]
pub fn count_digits(a: &[Limb], width: u32) -> usize {
    let bits = a.last().map_or(0, |top| 64 * a.len() as u64 - u64::from(top.leading_zeros()));
    bits.div_ceil(width.into()) as usize
}

/// The limbs of the number with these `digits`, whose first is not zero.
#[inline]
pub fn count_limbs<A: Alphabet>(digits: &[u8], width: u32) -> usize {
    let [top, rest @ ..] = digits else { return 0 };
    (rest.len() as u64 * u64::from(width) + u64::from(8 - A::value(*top).leading_zeros())).div_ceil(64) as usize
}

/// Sets `digits`, of which there are [`count_digits`], to those of `a`, most significant first.
pub fn unpack(digits: &mut [u8], a: &[Limb], width: u32) {
    with_width!(width, WIDTH => {
        let (head, blocks) = digits.as_rchunks_mut::<BLOCK>();
        let (whole, top) = a.split_at(a.len().min(blocks.len() * WIDTH));
        let (whole, part) = whole.as_chunks::<WIDTH>();
        for (digits, limbs) in blocks.iter_mut().rev().zip(whole) {
            unpack_block(digits, limbs, BLOCK);
        }
        // With a digit of several bits, the last block of digits may be whole though that of limbs is not.
        let (digits, top) = if part.is_empty() { (head, top) } else { (&mut blocks[0][..], part) };
        if !digits.is_empty() {
            let mut block = [0; BLOCK];
            unpack_block::<WIDTH>(&mut block, &std::array::from_fn(|i| top.get(i).copied().unwrap_or(0)), digits.len());
            digits.copy_from_slice(&block[BLOCK - digits.len()..]);
        }
    })
}

/// Sets `r`, which has [`count_limbs`], to the number with these `digits`, which must all be valid.
pub fn pack<A: Alphabet>(r: &mut [Limb], digits: &[u8], width: u32) {
    with_width!(width, WIDTH => {
        let (whole, top) = r.as_chunks_mut::<WIDTH>();
        let (head, blocks) = digits.as_rchunks::<BLOCK>();
        for (limbs, digits) in whole.iter_mut().zip(blocks.iter().rev()) {
            *limbs = pack_block::<A, WIDTH>(digits, BLOCK);
        }
        // Either the last block of digits or that of limbs may be whole when the other is not.
        let (top, head) = match whole.len().cmp(&blocks.len()) {
            std::cmp::Ordering::Less => (top, &blocks[0][..]),
            std::cmp::Ordering::Equal => (top, head),
            std::cmp::Ordering::Greater => (&mut whole[blocks.len()][..], head),
        };
        if !top.is_empty() {
            let mut block = [A::ZERO; BLOCK];
            block[BLOCK - head.len()..].copy_from_slice(head);
            top.iter_mut().zip(pack_block::<A, WIDTH>(&block, head.len())).for_each(|(to, limb)| *to = limb);
        }
    })
}

/// The low `bits` bits of each lane of `lane` bits.
const fn mask(bits: usize, lane: usize) -> u64 {
    (u64::MAX >> (64 - bits)) * (u64::MAX / (u64::MAX >> (64 - lane)))
}

/// Sets at least the last `count` digits.
#[inline(always)]
fn unpack_block<const WIDTH: usize>(digits: &mut [u8; BLOCK], limbs: &[Limb; WIDTH], count: usize) {
    for (i, digits) in digits.as_chunks_mut().0.iter_mut().rev().enumerate() {
        if 8 * i >= count {
            break;
        }
        let (at, shift) = (i * WIDTH / 8, i * WIDTH % 8 * 8);
        let mut x = limbs[at] >> shift;
        if shift + 8 * WIDTH > 64 {
            x |= limbs[at + 1] << (64 - shift);
        }
        for each in [4, 2, 1] {
            let low = mask(each * WIDTH, each * 16);
            x = x & low | (x >> (each * WIDTH) & low) << (each * 8);
        }
        *digits = x.to_be_bytes();
    }
}

/// All but the last `count` digits are zero.
#[inline(always)]
fn pack_block<A: Alphabet, const WIDTH: usize>(digits: &[u8; BLOCK], count: usize) -> [Limb; WIDTH] {
    let mut limbs = [0; WIDTH];
    for (i, &digits) in digits.as_chunks().0.iter().rev().enumerate() {
        if 8 * i >= count {
            break;
        }
        let mut x = A::values(u64::from_be_bytes(digits), 1 << WIDTH);
        for each in [1, 2, 4] {
            let low = mask(each * 8, each * 16);
            x = x & low | (x & !low) >> (each * (8 - WIDTH));
        }
        let (at, shift) = (i * WIDTH / 8, i * WIDTH % 8 * 8);
        limbs[at] |= x << shift;
        if shift + 8 * WIDTH > 64 {
            limbs[at + 1] = x >> (64 - shift);
        }
    }
    limbs
}
