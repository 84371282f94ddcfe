//! Sharing work over the current rayon pool.

use std::{cell::Cell, marker::PhantomData, ops::Range};

use limblab_limbs::DefaultRounding;

/// Fewer rows than this are not worth a task: a pass over them takes a microsecond or two.
pub(crate) const GRAIN: usize = 1024;

/// Runs both, on two threads if one is free.
pub(crate) fn join(left: &mut (dyn FnMut() + Send), right: &mut (dyn FnMut() + Send)) {
    // A thread of the pool has the rounding mode of whoever started it.
    let rounded = |work: &mut (dyn FnMut() + Send)| {
        let _rounding = DefaultRounding::for_any_flag();
        work();
    };
    rayon::join(|| rounded(left), || rounded(right));
}

/// Calls `work` on ranges that make up `0..count`. With `threaded`, each is a task of at least `grain` items.
#[inline(always)]
pub(crate) fn ranges(threaded: bool, count: usize, grain: usize, work: impl Fn(Range<usize>) + Sync) {
    fn halve(range: Range<usize>, grain: usize, work: &(dyn Fn(Range<usize>) + Sync)) {
        if range.len() < 2 * grain {
            return work(range);
        }
        let middle = range.start.midpoint(range.end);
        join(&mut || halve(range.start..middle, grain, work), &mut || halve(middle..range.end, grain, work));
    }
    if threaded { halve(0..count, grain, &work) } else { work(0..count) }
}

/// A slice in which tasks take turns that interleave, so that no split can hand them out.
#[derive(Clone, Copy)]
pub(crate) struct Shared<'a, T> {
    first: *mut T,
    len: usize,
    borrow: PhantomData<&'a [Cell<T>]>,
}

// SAFETY: it only hands out pointers. Whoever uses one says why no other task does.
unsafe impl<T: Send> Sync for Shared<'_, T> {}

impl<'a, T> Shared<'a, T> {
    #[inline(always)]
    pub fn new(slice: &'a mut [T]) -> Self {
        Shared { first: slice.as_mut_ptr(), len: slice.len(), borrow: PhantomData }
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> *mut T {
        debug_assert!(index < self.len);
        self.first.wrapping_add(index)
    }
}
