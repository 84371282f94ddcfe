//! The C library's division.

use super::{Code, apart, guarded, input, output};
use crate::{Ladder, Limb, MAX_LIMBS};
use std::ffi::c_int;

#[unsafe(no_mangle)]
unsafe extern "C" fn limblab_divrem(
    q: *mut Limb,
    r: *mut Limb,
    a: *const Limb,
    an: usize,
    d: *const Limb,
    dn: usize,
) -> c_int {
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
