//! The shortest way for the smallest calls: a kernel from a table, with the arguments still in their registers.

use crate::arguments::{Span, require};
use crate::{Arguments, Routine};
use limblab::{Division, Ladder, Limb, Multiplier, Op};
use limblab_divide::short;
use limblab_schoolroom::Kernel;
use std::mem::transmute;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// The lengths that have places are below this power of two.
const SIDE: usize = 16;

/// One routine's kernel for each pair of lengths, or null.
pub struct Kernels([[AtomicPtr<()>; SIDE]; SIDE]);

impl Kernels {
    pub const fn none() -> Kernels {
        Kernels([const { [const { AtomicPtr::new(null_mut()) }; _] }; _])
    }

    /// Whether a routine has any.
    pub const fn serve(routine: Routine) -> bool {
        matches!(routine, Routine::Mul | Routine::MulN | Routine::Sqr | Routine::DivRem)
    }

    /// Takes those that `ladder` would end in at once.
    pub fn fill(&self, routine: Routine, ladder: &Ladder) {
        for (an, bn) in (1..SIDE).flat_map(|an| (1..=an).map(move |bn| (an, bn))) {
            let kernel = match routine {
                Routine::Mul | Routine::MulN => ladder.base_kernel(Op::Mul, an, bn).map(|it| it as *mut ()),
                Routine::Sqr => ladder.base_kernel(Op::Sqr, an, an).map(|it| it as *mut ()),
                Routine::DivRem if ladder.division_for(an - bn, bn) == Division::Schoolbook => {
                    short::kernel(ladder.cpu(), bn).map(|it| it as *mut ())
                }
                _ => None,
            };
            self.0[an][bn].store(kernel.unwrap_or(null_mut()), Relaxed);
        }
    }

    /// Does a call as [`Routine::run`] does, if it has a kernel and its arguments are as the contract asks.
    ///
    /// # Safety
    ///
    /// As for [`Routine::run`]. The table was filled for this routine.
    #[inline(always)]
    pub unsafe fn run(&self, routine: Routine, [a, b, c, d, e, f, g]: Arguments) -> Option<usize> {
        // SAFETY: see above.
        unsafe {
            match routine {
                Routine::Mul => self.mul(a, (b, c), (d, e)).map(|top| *top as usize),
                Routine::MulN => self.mul(a, (b, d), (c, d)).map(|_| 0),
                Routine::Sqr => self.mul(a, (b, c), (b, c)).map(|_| 0),
                Routine::DivRem if c == 0 => self.div_rem(a, b, (d, e), (f, g)).map(|()| 0),
                _ => None,
            }
        }
    }

    #[inline(always)]
    fn get(&self, an: usize, bn: usize) -> Option<*mut ()> {
        require(an | bn < SIDE)?;
        Some(self.0[an][bn].load(Relaxed)).filter(|kernel| !kernel.is_null())
    }

    /// Gives the place of the product's top limb.
    #[inline(always)]
    unsafe fn mul(&self, r: usize, (a, an): (usize, usize), (b, bn): (usize, usize)) -> Option<*const Limb> {
        let (kernel, product) = (self.get(an, bn)?, Span::new(r, an.wrapping_add(bn)));
        require(product.is_apart_from(Span::new(a, an)))?;
        require(product.is_apart_from(Span::new(b, bn)))?;
        // SAFETY: see `run`. The kernel is for this CPU and this shape.
        unsafe {
            transmute::<*mut (), Kernel>(kernel)(r as _, a as _, an, b as _, bn);
            Some((r as *const Limb).add(an + bn - 1))
        }
    }

    #[inline(always)]
    unsafe fn div_rem(&self, q: usize, r: usize, (a, an): (usize, usize), (d, dn): (usize, usize)) -> Option<()> {
        let kernel = self.get(an, dn)?;
        let (quotient, rest) = (Span::new(q, an - dn + 1), Span::new(r, dn));
        let (dividend, divisor) = (Span::new(a, an), Span::new(d, dn));
        for other in [dividend, divisor, rest] {
            require(quotient.is_apart_from(other))?;
        }
        require(rest.is_apart_from(divisor))?;
        // SAFETY: see `run`. Only `1 <= dn <= an` has a kernel, which is for this CPU and this divisor.
        unsafe {
            require(*(d as *const Limb).add(dn - 1) != 0)?;
            let kernel = transmute::<*mut (), short::Kernel>(kernel);
            if rest.is_apart_from(dividend) {
                kernel(q as _, r as _, a as _, an, d as _, dn);
            } else {
                let mut waiting = [0; SIDE];
                kernel(q as _, waiting.as_mut_ptr(), a as _, an, d as _, dn);
                // For a few limbs, a call of `memcpy` would cost more than the copying.
                (0..dn).for_each(|i| (r as *mut Limb).add(i).write_volatile(waiting[i]));
            }
        }
        Some(())
    }
}
