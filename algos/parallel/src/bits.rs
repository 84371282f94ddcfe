//! The passes that have no carry: and, or, xor, shifts and comparison.

use crate::{Blocks, arch::vectorised};
use limblab_limbs::Limb;
use rayon::prelude::*;
use std::cmp::Ordering;

impl Blocks {
    /// `r = a & b`, with equal lengths.
    pub fn and(self, r: &mut [Limb], a: &[Limb], b: &[Limb]) {
        self.bitwise(r, a, b, |x, y| x & y);
    }

    /// `r = a | b`, with equal lengths.
    pub fn or(self, r: &mut [Limb], a: &[Limb], b: &[Limb]) {
        self.bitwise(r, a, b, |x, y| x | y);
    }

    /// `r = a ^ b`, with equal lengths.
    pub fn xor(self, r: &mut [Limb], a: &[Limb], b: &[Limb]) {
        self.bitwise(r, a, b, |x, y| x ^ y);
    }

    fn bitwise(self, r: &mut [Limb], a: &[Limb], b: &[Limb], op: impl Fn(Limb, Limb) -> Limb + Sync) {
        assert!(r.len() == a.len() && r.len() == b.len());
        let pass = |r: &mut [Limb], a: &[Limb], b: &[Limb]| {
            vectorised(self.cpu, || r.iter_mut().zip(a).zip(b).for_each(|((r, &x), &y)| *r = op(x, y)));
        };
        if self.count == 1 {
            return pass(r, a, b);
        }
        self.for_each(r, |block, place| pass(block, &a[place.clone()], &b[place]));
    }

    /// `r = a << bits`, with equal lengths and `bits < 64`. Returns the bits shifted out, in the low end of a limb.
    #[inline]
    pub fn shl(self, r: &mut [Limb], a: &[Limb], bits: u32) -> Limb {
        if self.count == 1 { self.cpu.shl(r, a, bits) } else { self.shl_in_blocks(r, a, bits) }
    }

    /// `r = a >> bits`, with equal lengths and `bits < 64`. Returns the bits shifted out, in the high end of a limb.
    #[inline]
    pub fn shr(self, r: &mut [Limb], a: &[Limb], bits: u32) -> Limb {
        if self.count == 1 { self.cpu.shr(r, a, bits) } else { self.shr_in_blocks(r, a, bits) }
    }

    fn shl_in_blocks(self, r: &mut [Limb], a: &[Limb], bits: u32) -> Limb {
        assert!(r.len() == a.len() && bits < Limb::BITS);
        let out_of = |below: &[Limb]| below.last().map_or(0, |top| top.unbounded_shr(Limb::BITS - bits));
        self.for_each(r, |block, place| {
            self.cpu.shl(block, &a[place.clone()], bits);
            block[0] |= out_of(&a[..place.start]);
        });
        out_of(a)
    }

    fn shr_in_blocks(self, r: &mut [Limb], a: &[Limb], bits: u32) -> Limb {
        assert!(r.len() == a.len() && bits < Limb::BITS);
        let out_of = |above: &[Limb]| above.first().map_or(0, |low| low.unbounded_shl(Limb::BITS - bits));
        self.for_each(r, |block, place| {
            self.cpu.shr(block, &a[place.clone()], bits);
            block[place.len() - 1] |= out_of(&a[place.end..]);
        });
        out_of(a)
    }

    /// Compares two numbers of equal length. The highest block that differs decides.
    pub fn cmp(self, a: &[Limb], b: &[Limb]) -> Ordering {
        assert_eq!(a.len(), b.len());
        let compare = |(a, b): (&[Limb], &[Limb])| vectorised(self.cpu, || compare_from_top(a, b));
        // Most pairs differ in the top limb, and are not worth waking a thread for.
        if self.count == 1 || a.last() != b.last() {
            return compare((a, b));
        }
        let len = self.block_len(a.len());
        let orders = a.par_chunks(len).zip(b.par_chunks(len)).with_max_len(1).map(compare);
        orders.reduce(|| Ordering::Equal, |low, high| high.then(low))
    }
}

#[inline(always)]
fn compare_from_top(a: &[Limb], b: &[Limb]) -> Ordering {
    /// Limbs that are tested for equality with one branch.
    const GROUP: usize = 16;
    let groups = a.as_rchunks::<GROUP>().1.iter().zip(b.as_rchunks::<GROUP>().1).rev();
    let equal = groups.take_while(|(a, b)| (0..GROUP).fold(0, |differ, i| differ | (a[i] ^ b[i])) == 0).count();
    let end = a.len() - GROUP * equal;
    a[..end].iter().rev().cmp(b[..end].iter().rev())
}
