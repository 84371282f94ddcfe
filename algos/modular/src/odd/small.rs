//! Montgomery's ring for a modulus of a few limbs, where calls would cost as much as the arithmetic.
//!
//! The length is a constant, so the loops unroll and the sum stays in registers. Each limb of y adds its multiple of x,
//! then the multiple of m that clears the lowest limb, which is dropped. Elements are below m, so the sum stays below 2m.

use crate::number::{Result, limb_inverse, resized};
use crate::ring::{Montgomery, Ring};
use limblab_limbs::{Limb, Scratch};

/// The ring for `modulus`, if it is short enough.
pub(super) fn ring(modulus: &[Limb]) -> Option<Box<dyn Montgomery>> {
    fn of_len<const N: usize>(modulus: &[Limb]) -> Option<Box<dyn Montgomery>> {
        let modulus: [Limb; N] = modulus.try_into().ok()?;
        Some(Box::new(Small { modulus, factor: limb_inverse(modulus[0]).wrapping_neg() }))
    }
    let by_len = [of_len::<1>, of_len::<2>, of_len::<3>, of_len::<4>, of_len::<5>, of_len::<6>, of_len::<7>];
    by_len.get(modulus.len() - 1)?(modulus)
}

struct Small<const N: usize> {
    modulus: [Limb; N],
    /// -1/m modulo B.
    factor: Limb,
}

impl<const N: usize> Small<N> {
    /// x·y / R modulo m.
    #[inline(always)]
    fn product(&self, x: &[Limb], y: &[Limb]) -> [Limb; N] {
        let (mut sum, mut overflow) = ([0; N], false);
        for &limb in &y[..N] {
            let top = add_row(&mut sum, &x[..N], limb);
            let q = sum[0].wrapping_mul(self.factor);
            let carry = add_row(&mut sum, &self.modulus, q);
            sum = std::array::from_fn(|i| if i + 1 < N { sum[i + 1] } else { 0 });
            (sum[N - 1], overflow) = top.carrying_add(carry, overflow);
        }
        let (mut less, mut borrow) = ([0; N], false);
        for i in 0..N {
            (less[i], borrow) = sum[i].borrowing_sub(self.modulus[i], borrow);
        }
        std::array::from_fn(|i| std::hint::select_unpredictable(borrow && !overflow, sum[i], less[i]))
    }
}

/// `sum += x·limb`; returns the limb carried out.
#[inline(always)]
fn add_row<const N: usize>(sum: &mut [Limb; N], x: &[Limb], limb: Limb) -> Limb {
    let mut carry = 0;
    for (sum, x) in sum.iter_mut().zip(x) {
        (*sum, carry) = x.carrying_mul_add(limb, *sum, carry);
    }
    carry
}

impl<const N: usize> Ring for Small<N> {
    fn multiply(&mut self, x: &mut [Limb], y: &[Limb]) {
        x.copy_from_slice(&self.product(x, y));
    }

    fn square(&mut self, x: &mut [Limb]) {
        x.copy_from_slice(&self.product(x, x));
    }
}

impl<const N: usize> Montgomery for Small<N> {
    fn radix_bits(&self) -> usize {
        64 * N
    }

    fn element(&self, scaled: &[Limb]) -> Result<Scratch> {
        resized(scaled, N)
    }

    fn leave(&mut self, r: &mut [Limb], x: &[Limb]) -> Result<()> {
        r.copy_from_slice(&self.product(x, &std::array::from_fn::<_, N, _>(|i| Limb::from(i == 0))));
        Ok(())
    }
}
