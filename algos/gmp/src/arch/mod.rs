//! The body of an exported routine, for each architecture.
//!
//! `stub!(routine, enter)` compares the routine's gauge with its [gate](crate::dispatch::Gate), and jumps to GMP if it is
//! below. Otherwise it calls `enter` with the arguments and the caller's address, and then returns or jumps as the
//! [outcome](crate::dispatch::Outcome) says.
//!
//! Either jump leaves the integer arguments and the stack as the caller set them. So it is right however many a later
//! GMP gives the routine, and no frame of ours is in the way if GMP's allocator throws or jumps out.

pub mod x86_64;

pub(crate) use x86_64::stub;
