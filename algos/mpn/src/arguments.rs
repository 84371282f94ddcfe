//! The arguments of a call, as the machine passes them, and declining it.

use limblab::{Limb, MAX_LIMBS};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;
use std::sync::atomic::{Ordering, compiler_fence};

/// The first seven arguments, which are all that is read. Those that a routine does not have, and the high half of an `int`, may hold anything.
pub type Arguments = [usize; 7];

/// Limbs that belong to the caller.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    address: usize,
    pub len: usize,
}

impl Span {
    /// An operand, unless it is empty or past the ladder's limit. A negative length is past it too.
    #[inline]
    pub fn input(address: usize, len: usize) -> Option<Span> {
        (1..=MAX_LIMBS).contains(&len).then_some(Span { address, len })
    }

    /// One whose length has been checked, or follows from those of the inputs.
    #[inline]
    pub fn new(address: usize, len: usize) -> Span {
        Span { address, len }
    }

    #[inline]
    pub fn is(self, other: Span) -> bool {
        self.address == other.address && self.len == other.len
    }

    /// Neither may be empty. It takes one comparison, by going round the address space from the end of `other`.
    #[inline]
    pub fn is_apart_from(self, other: Span) -> bool {
        let bytes = |limbs: usize| limbs * size_of::<Limb>();
        self.address.wrapping_sub(other.address + bytes(other.len)) <= bytes(self.len + other.len).wrapping_neg()
    }

    /// # Safety
    ///
    /// The limbs are readable, and nothing writes them while the slice is in use.
    #[inline]
    pub unsafe fn read<'a>(self) -> &'a [Limb] {
        // SAFETY: see above.
        unsafe { slice::from_raw_parts(self.address as *const Limb, self.len) }
    }

    /// # Safety
    ///
    /// The limbs are writable, and nothing else uses them while the slice is in use.
    #[inline]
    pub unsafe fn write<'a>(self) -> &'a mut [Limb] {
        // SAFETY: see above.
        unsafe { slice::from_raw_parts_mut(self.address as *mut Limb, self.len) }
    }
}

/// Declines a call unless `condition` holds. The fence costs nothing, and keeps each test a branch of its own.
#[inline(always)]
pub(crate) fn require(condition: bool) -> Option<()> {
    condition.then(|| compiler_fence(Ordering::Acquire))
}

/// Declines a call that panics, which only a fault of ours could make it do.
///
/// It is out of line, so that a call which ends in a kernel does not pay for it.
#[inline(never)]
pub(crate) fn guarded<T>(call: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(call)).ok()?
}
