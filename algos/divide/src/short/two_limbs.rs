//! Division by two limbs. The divisor is all [`Head`], so each step of three limbs by two is exact.

use super::{Steps, funnel};
use crate::divisor::{Head, join, split};
use limblab_limbs::Limb;
use std::hint::select_unpredictable;

/// Sets `q`, which is a limb shorter than `a`, to `a / d`, and returns the remainder. The high limb of `d` is not zero.
#[inline(always)]
pub(crate) fn div_rem<S: Steps>(q: &mut [Limb], a: &[Limb], [d0, d1]: [Limb; 2]) -> [Limb; 2] {
    let n = a.len();
    assert!(n >= 2 && q.len() == n - 1);
    let (high, low) = if d1 >> 63 == 1 {
        let (head, top) = (Head::new::<S>(d1, d0).0, join(a[n - 1], a[n - 2]));
        let (less, below) = top.overflowing_sub(head.value);
        q[n - 2] = Limb::from(!below);
        let mut rest = select_unpredictable(below, top, less);
        for (q, &next) in q.iter_mut().zip(&a[..n - 2]).rev() {
            (*q, rest) = head.settle(S::estimate(head, rest, next));
        }
        split(rest)
    } else {
        let shift = d1.leading_zeros();
        let head = Head::new::<S>(funnel(d1, d0, shift), d0 << shift).0;
        let limb = |i: usize| a[i] << shift | if i > 0 { a[i - 1] >> (Limb::BITS - shift) } else { 0 };
        // The first remainder is the top two limbs of a if those are plainly below d, and otherwise the top one.
        q[n - 2] = 0;
        let (unread, mut rest) = if a[n - 1] < d1 {
            (n - 2, join(limb(n - 1), limb(n - 2)))
        } else {
            (n - 1, join(funnel(0, a[n - 1], shift), limb(n - 1)))
        };
        if unread == 0 {
            return [a[0], a[1]];
        }
        for i in (1..unread).rev() {
            (q[i], rest) = head.settle(S::estimate(head, rest, limb(i)));
        }
        (q[0], rest) = head.settle(S::estimate(head, rest, limb(0)));
        split(rest >> (shift % Limb::BITS))
    };
    [low, high]
}
