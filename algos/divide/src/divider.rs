//! What a method of division must do, and the steps that several share.

use crate::Divisor;
use limblab_limbs::{Cpu, Limb, cmp};

/// Anything that divides by a normalised divisor.
pub trait Divider {
    /// Divides `a` by `d` in place. `a` has `q.len() + d.len()` limbs, and its top `d.len()` limbs are less than `d`,
    /// so that the quotient fits `q`. The remainder replaces the low `d.len()` limbs of `a`, and the rest of `a` is
    /// left unspecified.
    fn divide(&self, q: &mut [Limb], a: &mut [Limb], d: Divisor<'_>, scratch: &mut [Limb]);

    /// The limbs of scratch that [`divide`](Self::divide) needs for a quotient of `qn` limbs and a divisor of `dn`.
    fn divide_scratch(&self, qn: usize, dn: usize) -> usize;
}

/// Brings `a < 2d` below `d`, and returns how many times `d` was taken away.
#[inline]
pub(crate) fn reduce_once(cpu: Cpu, a: &mut [Limb], d: &[Limb]) -> Limb {
    let reached = cmp(a, d).is_ge();
    if reached {
        cpu.sub_assign(a, d);
    }
    Limb::from(reached)
}

/// Cuts `qn` quotient limbs into `count` blocks whose lengths differ by at most one, the most significant first.
pub(crate) fn blocks(qn: usize, count: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let (short, longer) = (qn / count, qn % count);
    let start = move |i: usize| i * short + i.min(longer);
    (0..count).rev().map(move |i| start(i)..start(i + 1)).filter(|block| !block.is_empty())
}

/// The most that `need` asks for any of the [`blocks`].
pub(crate) fn most_for_blocks(qn: usize, count: usize, need: impl Fn(usize) -> usize) -> usize {
    let (short, long) = (qn / count, qn.div_ceil(count));
    let for_short = if short > 0 { need(short) } else { 0 };
    if long > short { for_short.max(need(long)) } else { for_short }
}
