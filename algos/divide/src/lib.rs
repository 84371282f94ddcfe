//! Division with remainder.
//!
//! | module | method | cost of 2n by n limbs |
//! |---|---|---|
//! | [`schoolbook`] | one quotient limb at a time | n² limb products |
//! | [`recursive`] | divide and conquer: half of the quotient at a time | 2 divisions and 2 products of n/2 limbs |
//! | [`newton`] | multiplication by a reciprocal | about 3 products of n limbs |
//! | [`search`] | binary search, and a parallel search with seven pivots | 64n and 150n products of n limbs |
//!
//! Each method works in place on a divisor whose top bit is set, as [`Divider::divide`] describes. [`div_rem`] brings
//! any operands into that form and back. Nothing here is constant-time.

mod arch;
mod divider;
mod divisor;
pub mod newton;
pub mod recursive;
mod residual;
pub mod schoolbook;
pub mod search;
#[doc(hidden)]
pub mod short;

pub use divider::Divider;
use divider::reduce_once;
pub use divisor::Divisor;
use limblab_limbs::{Cpu, Limb};
pub use residual::WrappingMultiplier;
#[doc(hidden)]
pub use residual::{scratch as subtract_product_scratch, subtract_product};

/// The limbs of scratch that [`div_rem`] needs for a dividend of `an` limbs and a divisor of `dn`.
#[inline]
pub fn div_rem_scratch(divider: &impl Divider, an: usize, dn: usize) -> usize {
    // Whether normalising lengthens the dividend depends on the values.
    let qn = an - dn;
    (an + 1) + dn + divider.divide_scratch(qn, dn).max(divider.divide_scratch(qn + 1, dn))
}

/// Sets `q` and `r` so that `a = q·d + r` and `r < d`.
///
/// # Panics
/// Unless the top limb of `d` is nonzero, `a` is at least as long as `d`, `q` has `a.len() - d.len() + 1` limbs, `r`
/// has `d.len()`, and `scratch` has at least [`div_rem_scratch`].
#[inline]
pub fn div_rem(
    cpu: Cpu,
    divider: &impl Divider,
    q: &mut [Limb],
    r: &mut [Limb],
    a: &[Limb],
    d: &[Limb],
    scratch: &mut [Limb],
) {
    let (an, dn) = (a.len(), d.len());
    assert!(an >= dn && q.len() == an - dn + 1 && r.len() == dn, "the lengths of a division do not agree");
    let shift = d[dn - 1].leading_zeros();
    assert!(shift < Limb::BITS, "the top limb of the divisor is zero");

    let (work, scratch) = scratch.split_at_mut(an + 1);
    let (shifted, scratch) = scratch.split_at_mut(dn);
    let d = if shift == 0 {
        work[..an].copy_from_slice(a);
        work[an] = 0;
        Divisor::new(d)
    } else {
        cpu.shl(shifted, d, shift);
        let divisor = Divisor::new(shifted);
        work[an] = cpu.shl(&mut work[..an], a, shift);
        divisor
    };

    if work[an] == 0 {
        // The top limb of the quotient is 0 or 1, which a comparison finds.
        let (top, low) = q.split_last_mut().expect("the quotient has a limb");
        *top = reduce_once(cpu, &mut work[an - dn..an], d.limbs());
        divider.divide(low, &mut work[..an], d, scratch);
    } else {
        divider.divide(q, work, d, scratch);
    }

    if shift == 0 {
        r.copy_from_slice(&work[..dn]);
    } else {
        cpu.shr(r, &work[..dn], shift);
    }
}
