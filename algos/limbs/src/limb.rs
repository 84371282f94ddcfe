//! Limbs, and the steps on them that are the same on every back end.

use std::cmp::Ordering;

/// One 64-bit word of a number.
pub type Limb = u64;

/// Stores the low half of a step's result and passes on its carry.
#[inline]
pub fn set<C>(limb: &mut Limb, (low, carry): (Limb, C)) -> C {
    *limb = low;
    carry
}

/// `r += x`. Returns what is carried out, which is `x` itself when `r` is empty.
#[inline]
pub fn add_1(r: &mut [Limb], x: Limb) -> Limb {
    ripple(r, x, Limb::overflowing_add)
}

/// `r -= x`. Returns what is borrowed, which is `x` itself when `r` is empty.
#[inline]
pub fn sub_1(r: &mut [Limb], x: Limb) -> Limb {
    ripple(r, x, Limb::overflowing_sub)
}

/// The first limb is changed even by zero: whether `x` is zero cannot be predicted, but whether it ripples can.
#[inline]
fn ripple(r: &mut [Limb], mut x: Limb, step: impl Fn(Limb, Limb) -> (Limb, bool)) -> Limb {
    for limb in r {
        if !set(limb, step(*limb, x)) {
            return 0;
        }
        x = 1;
    }
    x
}

/// Compares two numbers of any lengths.
#[inline]
pub fn cmp(a: &[Limb], b: &[Limb]) -> Ordering {
    let (a, b) = (trim(a), trim(b));
    if a.len() != b.len() {
        return a.len().cmp(&b.len());
    }
    a.iter().zip(b).rev().find(|(x, y)| x != y).map_or(Ordering::Equal, |(x, y)| x.cmp(y))
}

/// `a` without its high zero limbs.
#[inline]
pub fn trim(a: &[Limb]) -> &[Limb] {
    &a[..a.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}
