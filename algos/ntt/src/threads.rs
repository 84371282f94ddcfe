//! Halving work over the current rayon pool.

use crate::engine::Row;

/// Fewer rows than this are not worth a task: they take some tens of microseconds.
pub(crate) const GRAIN: usize = 2048;

/// Runs both, on two threads if `threaded` and one is free.
pub(crate) fn join(threaded: bool, mut left: impl FnMut() + Send, mut right: impl FnMut() + Send) {
    // Through `dyn`, so that rayon's machinery is compiled once.
    fn in_pool(left: &mut (dyn FnMut() + Send), right: &mut (dyn FnMut() + Send)) {
        rayon::join(left, right);
    }
    if threaded {
        in_pool(&mut left, &mut right);
    } else {
        left();
        right();
    }
}

/// Calls `work` on matching pieces of equally long slices, with the place at which the pieces start.
#[inline(always)]
pub(crate) fn columns<const N: usize>(
    threaded: bool,
    mut slices: [&mut [Row]; N],
    work: impl Fn(&mut [&mut [Row]; N], usize) + Sync,
) {
    type Work<'a, const N: usize> = &'a (dyn Fn(&mut [&mut [Row]; N], usize) + Sync);
    fn halve<const N: usize>(slices: &mut [&mut [Row]; N], start: usize, work: Work<N>) {
        let half = slices[0].len() / 2;
        if half * N < GRAIN {
            return work(slices, start);
        }
        let mut right = slices.each_mut().map(|slice| slice.split_off_mut(half..).expect("equally long"));
        join(true, || halve(slices, start, work), || halve(&mut right, start + half, work));
    }
    if threaded { halve(&mut slices, 0, &work) } else { work(&mut slices, 0) }
}
