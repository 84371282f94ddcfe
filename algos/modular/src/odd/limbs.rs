//! Montgomery's ring in limbs: R = B^n for a modulus m of n limbs.
//!
//! To reduce a product t, add the multiple q·m that clears its low n limbs, and drop them. Elements are only kept below
//! R: then (t + q·m) / R < R + m, and taking m away after a carry brings it below R again.

use limblab_limbs::{Cpu, Limb, Scratch};
use std::{mem::swap, ops::DerefMut};

use super::scale;
use crate::arch::Reducer;
use crate::number::{Arithmetic, Result, assign, inverse, limb_inverse, resized};
use crate::ring::{Montgomery, Ring};
use crate::window::{MAX_WIDTH, raise_with_table, width_for};

enum Reduction {
    /// One limb of q at a time, from -1/m modulo B.
    Rows { factor: Limb, reducer: Option<Reducer> },
    /// All of q at once, from 1/m modulo R, with room for q and for q·m.
    Products { inverse: Scratch, room: Scratch },
}

pub(super) struct Limbs<'a, A, M> {
    arithmetic: &'a A,
    modulus: &'a [Limb],
    reduction: Reduction,
    /// Two products, and the arithmetic's scratch.
    memory: M,
}

/// The limbs of memory that the ring needs for a modulus of `n`.
pub(super) fn memory(arithmetic: &impl Arithmetic, n: usize) -> usize {
    4 * n + arithmetic.mul_scratch(n, n).max(arithmetic.sqr_scratch(n))
}

/// As [`super::pow_mod`], in one allocation.
pub(super) fn pow_mod(
    arithmetic: &impl Arithmetic,
    r: &mut [Limb],
    base: &[Limb],
    exponent: &[Limb],
    modulus: &[Limb],
) -> Result<()> {
    let (n, width) = (modulus.len(), width_for(exponent, MAX_WIDTH));
    let for_table = n << (width - 1);
    let mut all = Scratch::new(n + for_table + memory(arithmetic, n))?;
    let (x, rest) = all.split_at_mut(n);
    let (table, memory) = rest.split_at_mut(for_table);
    scale(arithmetic, x, base, modulus, memory)?;
    let mut ring = Limbs::new(arithmetic, modulus, memory)?;
    raise_with_table(&mut ring, x, exponent, width, table);
    ring.leave(r, x)
}

impl<'a, A: Arithmetic, M: DerefMut<Target = [Limb]>> Limbs<'a, A, M> {
    /// The modulus is too long for the [small](super::small) ring.
    pub(super) fn new(arithmetic: &'a A, modulus: &'a [Limb], memory: M) -> Result<Self> {
        let n = modulus.len();
        let reduction = if arithmetic.reduces_by_products(n) {
            Reduction::Products { inverse: inverse(arithmetic, modulus, n)?, room: Scratch::new(3 * n)? }
        } else {
            Reduction::Rows { factor: limb_inverse(modulus[0]).wrapping_neg(), reducer: Reducer::new(arithmetic.cpu()) }
        };
        Ok(Self { arithmetic, modulus, reduction, memory })
    }
}

impl Reduction {
    /// Sets the high half of `t` to t / R.
    #[inline(always)]
    fn reduce(&mut self, arithmetic: &impl Arithmetic, t: &mut [Limb], m: &[Limb], scratch: &mut [Limb]) {
        let (cpu, n) = (arithmetic.cpu(), m.len());
        match self {
            Reduction::Rows { factor, reducer } => {
                let carry = match reducer {
                    Some(reducer) => reducer.clear(t, m, *factor),
                    None => clear_by_rows(cpu, t, m, *factor),
                };
                if carry == 1 {
                    cpu.sub_assign(&mut t[n..], m);
                }
            }
            Reduction::Products { inverse, room } => {
                // Here q·m has the same low half as t and is taken away, so no carry crosses the middle.
                arithmetic.mul(&mut room[..2 * n], &t[..n], inverse, scratch);
                let (q, qm) = room.split_at_mut(n);
                arithmetic.mul(qm, q, m, scratch);
                if cpu.sub_assign(&mut t[n..], &qm[n..]) == 1 {
                    cpu.add_assign(&mut t[n..], m);
                }
            }
        }
    }
}

/// Adds to `t` the multiple of `m` that clears its low half, which is left unspecified, and returns the carry.
fn clear_by_rows(cpu: Cpu, t: &mut [Limb], m: &[Limb], factor: Limb) -> Limb {
    // A carry out of a row belongs n limbs above the limb that the row cleared, and waits in that limb.
    for i in 0..m.len() {
        let q = t[i].wrapping_mul(factor);
        t[i] = cpu.addmul_1(&mut t[i..i + m.len()], m, q);
    }
    let (carries, high) = t.split_at_mut(m.len());
    cpu.add_assign(high, carries)
}

impl<A: Arithmetic, M: DerefMut<Target = [Limb]>> Ring for Limbs<'_, A, M> {
    fn multiply(&mut self, x: &mut [Limb], y: &[Limb]) {
        self.square_and_multiply(x, 0, Some(y));
    }

    fn square(&mut self, x: &mut [Limb]) {
        self.square_and_multiply(x, 1, None);
    }

    /// Each product reads the high half of the last one, so that only the end of the run is copied.
    fn square_and_multiply(&mut self, x: &mut [Limb], squarings: usize, y: Option<&[Limb]>) {
        let (arithmetic, m, n) = (self.arithmetic, self.modulus, self.modulus.len());
        let (mut last, rest) = self.memory.split_at_mut(2 * n);
        let (mut next, scratch) = rest.split_at_mut(2 * n);
        for step in 0..squarings + usize::from(y.is_some()) {
            let x = if step == 0 { &x[..n] } else { &last[n..] };
            match y {
                Some(y) if step == squarings => arithmetic.mul(next, x, y, scratch),
                _ => arithmetic.sqr(next, x, scratch),
            }
            self.reduction.reduce(arithmetic, next, m, scratch);
            swap(&mut last, &mut next);
        }
        x.copy_from_slice(&last[n..]);
    }
}

impl<A: Arithmetic, M: DerefMut<Target = [Limb]>> Montgomery for Limbs<'_, A, M> {
    fn radix_bits(&self) -> usize {
        64 * self.modulus.len()
    }

    fn element(&self, scaled: &[Limb]) -> Result<Scratch> {
        resized(scaled, scaled.len())
    }

    fn leave(&mut self, r: &mut [Limb], x: &[Limb]) -> Result<()> {
        let (t, scratch) = self.memory.split_at_mut(2 * x.len());
        assign(t, x);
        self.reduction.reduce(self.arithmetic, t, self.modulus, scratch);
        r.copy_from_slice(&t[x.len()..]);
        Ok(())
    }
}
