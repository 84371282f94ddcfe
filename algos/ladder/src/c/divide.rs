//! The C library's division.

use super::{Code, apart, guarded, input, output};
use crate::{Ladder, Limb, MAX_LIMBS, Multiplier, global};
use limblab_divide::short::{self, Kernel};
use std::ffi::c_int;
use std::sync::atomic::{Ordering::Acquire, compiler_fence};

type Out = *mut Limb;
type In = *const Limb;

#[unsafe(no_mangle)]
unsafe extern "C" fn limblab_divrem(q: Out, r: Out, a: In, an: usize, d: In, dn: usize) -> c_int {
    // SAFETY: see the parent module. With a kernel, the arguments have passed every check.
    unsafe {
        match short_kernel(q, r, a, an, d, dn) {
            Some((ladder, kernel)) if ladder.is_plainly_schoolbook(dn) => kernel(q, r, a, an, d, dn),
            Some(_) => planned_divrem(q, r, a, an, d, dn),
            None => general_divrem(q, r, a, an, d, dn),
        }
    }
}

/// For arguments that have a [`short_kernel`]. Out of line, so that the shortest divisors do not pay for the plan.
#[inline(never)]
unsafe extern "C" fn planned_divrem(q: Out, r: Out, a: In, an: usize, d: In, dn: usize) -> c_int {
    let ladder = global::if_ready().filter(|ladder| ladder.is_schoolbook(an, dn));
    let kernel = ladder.and_then(|ladder| short::kernel(ladder.cpu(), dn));
    // SAFETY: as in `limblab_divrem`.
    unsafe { kernel.unwrap_or(general_divrem)(q, r, a, an, d, dn) }
}

/// The global ladder and its kernel for the divisor, if it is ready and has one, and the arguments pass every check.
#[inline(always)]
unsafe fn short_kernel(q: Out, r: Out, a: In, an: usize, d: In, dn: usize) -> Option<(&'static Ladder, Kernel)> {
    // One branch each. Without the fence, which costs nothing, the compiler merges the tests and runs out of registers.
    let require = |condition: bool| condition.then(|| compiler_fence(Acquire));
    require(dn != 0)?;
    require(dn <= an)?;
    require(an <= MAX_LIMBS)?;
    for pointer in [q.cast_const(), r, a, d] {
        require(!pointer.is_null())?;
    }
    let qn = an - dn + 1;
    require(apart(r, dn, d, dn))?;
    require(apart(r, dn, a, an))?;
    require(apart(q, qn, r, dn))?;
    require(apart(q, qn, d, dn))?;
    require(apart(q, qn, a, an))?;
    let ladder = global::if_ready()?;
    let kernel = short::kernel(ladder.cpu(), dn)?;
    // SAFETY: see the parent module. `d` is not null, and `dn` is not zero.
    (unsafe { *d.add(dn - 1) } != 0).then_some((ladder, kernel))
}

#[inline(never)]
unsafe extern "C" fn general_divrem(q: Out, r: Out, a: In, an: usize, d: In, dn: usize) -> c_int {
    if an > MAX_LIMBS || dn > MAX_LIMBS {
        return Code::Size as c_int;
    }
    let qn = (an + 1).saturating_sub(dn);
    guarded(|| {
        let ladder = Ladder::global()?;
        // SAFETY: see the parent module.
        let (a, d) = unsafe { (input(a, an, r, dn)?, input(d, dn, r, dn)?) };
        if d.last().is_none_or(|&top| top == 0) {
            return Err(Code::Divisor);
        }
        let others = [(a.as_ptr(), an), (d.as_ptr(), dn), (r.cast_const(), dn)];
        if qn != 0 && !q.is_null() && !others.iter().all(|&(other, len)| apart(q, qn, other, len)) {
            return Err(Code::Overlap);
        }
        // SAFETY: see the parent module. Each output is apart from every other argument.
        let (q, r) = unsafe { (output(q, qn)?, output(r, dn)?) };
        Ok(ladder.div_rem(q, r, a, d)?)
    })
}
