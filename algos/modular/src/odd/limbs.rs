//! Montgomery's ring in limbs: R = B^k for a modulus m of n <= k limbs. Only the tiles pad m, and so make k larger.
//!
//! To reduce a product t, add the multiple q·m that clears its low k limbs, and drop them. Elements are only kept below
//! B^n: then (t + q·m) / R < B^n + m, and taking m away after a carry brings it below B^n again.

use limblab_limbs::{Cpu, Limb, Scratch};

use crate::arch;
use crate::number::{Arithmetic, Result, assign, inverse, limb_inverse, resized};
use crate::ring::{Clear, Montgomery, Ring};

enum Reduction {
    /// One limb of q at a time, from -1/m modulo B.
    Rows { factor: Limb, clear: Clear },
    /// All of q at once, from 1/m modulo R, with room for q and for q·m.
    Products { inverse: Scratch, room: Scratch },
}

pub(super) struct Limbs<'a, A> {
    arithmetic: &'a A,
    /// In k limbs.
    modulus: Scratch,
    reduction: Reduction,
    product: Scratch,
    scratch: Scratch,
}

impl<'a, A: Arithmetic> Limbs<'a, A> {
    pub(super) fn new(arithmetic: &'a A, modulus: &[Limb]) -> Result<Self> {
        let n = modulus.len();
        let (k, reduction) = if arithmetic.reduces_by_products(n) {
            (n, Reduction::Products { inverse: inverse(arithmetic, modulus, n)?, room: Scratch::new(3 * n)? })
        } else {
            let (k, clear) = arch::tiles(arithmetic.cpu(), n).unwrap_or((n, clear_by_rows));
            (k, Reduction::Rows { factor: limb_inverse(modulus[0]).wrapping_neg(), clear })
        };
        let scratch = Scratch::new(arithmetic.mul_scratch(n, n).max(arithmetic.sqr_scratch(n)))?;
        Ok(Self { arithmetic, modulus: resized(modulus, k)?, reduction, product: Scratch::new(2 * k)?, scratch })
    }

    /// Sets `r` to the product, which has twice as many limbs, over R.
    fn reduce(&mut self, r: &mut [Limb]) {
        let (cpu, m, n) = (self.arithmetic.cpu(), &self.modulus[..], r.len());
        let t = &mut self.product[..];
        match &mut self.reduction {
            Reduction::Rows { factor, clear } => {
                let k = m.len();
                if k > n {
                    t[2 * n..].fill(0);
                }
                clear(cpu, t, m, *factor);
                let (carries, high) = t.split_at(k);
                let carry = cpu.add(r, &high[..n], &carries[..n]);
                if carry == 1 || k > n && high[n] | carries[n] != 0 {
                    cpu.sub_assign(r, &m[..n]);
                }
            }
            Reduction::Products { inverse, room } => {
                // Here q·m has the same low half as t and is taken away, so no carry crosses the middle.
                self.arithmetic.mul(&mut room[..2 * n], &t[..n], inverse, &mut self.scratch);
                let (q, qm) = room.split_at_mut(n);
                self.arithmetic.mul(qm, q, m, &mut self.scratch);
                if cpu.sub(r, &t[n..], &qm[n..]) == 1 {
                    cpu.add_assign(r, m);
                }
            }
        }
    }
}

fn clear_by_rows(cpu: Cpu, t: &mut [Limb], m: &[Limb], factor: Limb) {
    for i in 0..m.len() {
        let q = t[i].wrapping_mul(factor);
        t[i] = cpu.addmul_1(&mut t[i..i + m.len()], m, q);
    }
}

impl<A: Arithmetic> Ring for Limbs<'_, A> {
    fn multiply(&mut self, x: &mut [Limb], y: &[Limb]) {
        self.arithmetic.mul(&mut self.product[..2 * x.len()], x, y, &mut self.scratch);
        self.reduce(x);
    }

    fn square(&mut self, x: &mut [Limb]) {
        self.arithmetic.sqr(&mut self.product[..2 * x.len()], x, &mut self.scratch);
        self.reduce(x);
    }
}

impl<A: Arithmetic> Montgomery for Limbs<'_, A> {
    fn radix_bits(&self) -> usize {
        64 * self.modulus.len()
    }

    fn element(&self, scaled: &[Limb]) -> Result<Scratch> {
        resized(scaled, scaled.len())
    }

    fn leave(&mut self, r: &mut [Limb], x: &[Limb]) -> Result<()> {
        assign(&mut self.product, x);
        self.reduce(r);
        Ok(())
    }
}
