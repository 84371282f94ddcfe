//! Naming the memory that a cold run evicts. It is only ever flushed from the caches, never read or written.

use std::marker::PhantomData;

/// Memory that stays borrowed for as long as it may be flushed.
///
/// ```compile_fail
/// let dangling = limblab_harness::Memory::of(vec![0_u8; 64].as_slice());
/// drop(dangling);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory<'a>(pub(crate) Region, PhantomData<&'a ()>);

impl<'a> Memory<'a> {
    /// The memory that `value` itself occupies. For a `Vec`, pass its slice.
    pub fn of<T: ?Sized>(value: &'a T) -> Memory<'a> {
        Memory(Region::of(value), PhantomData)
    }
}

/// A range of memory that may have been freed since it was named. Prefer [`Memory`].
///
/// It is flushed only if the system confirms that it is readable, and the process has no second thread that could
/// change that. Otherwise the caches are displaced, which is slower and less thorough, and the result says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub(crate) start: usize,
    pub(crate) bytes: usize,
}

impl Region {
    /// The memory that `value` itself occupies. For a `Vec`, pass its slice.
    pub fn of<T: ?Sized>(value: &T) -> Region {
        Region { start: std::ptr::from_ref(value).cast::<u8>().expose_provenance(), bytes: size_of_val(value) }
    }
}
