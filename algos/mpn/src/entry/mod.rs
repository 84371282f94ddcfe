//! The functions that a caller reaches in place of GMP's. A tune times the same ones that the library exports.
//!
//! An entry compares the routine's gauge with its [`Gate`], and jumps to GMP if it is below. Otherwise the smallest
//! calls go straight to a kernel. Any other hands its arguments to Rust, and then returns or jumps as the [`Outcome`] says.
//!
//! Either jump leaves the integer arguments and the stack as the caller set them. So it is right however many a later
//! GMP gives the routine, and no frame of ours is in the way if GMP's allocator throws or jumps out.

mod kernels;
mod x86_64;

use crate::{Arguments, Routine};
pub use kernels::Kernels;
use limblab::Ladder;
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

/// A call of up to this [extent](Routine::extent) needs too little memory to ask whether there is room.
pub const LITTLE: usize = 1 << 12;

/// The short ways for one routine. They are closed at first.
#[repr(C, align(32))]
pub struct Gate {
    /// A call whose gauge reads below this jumps to `gmp`.
    from: AtomicUsize,
    gmp: AtomicUsize,
    /// Unless it is null, any other call that needs little memory is ours.
    ladder: AtomicPtr<Ladder>,
    /// They are tried only while there is a ladder.
    pub kernels: Kernels,
}

impl Gate {
    /// A gate that leaves every call to be decided.
    pub const fn closed() -> Gate {
        Gate {
            from: AtomicUsize::new(0),
            gmp: AtomicUsize::new(0),
            ladder: AtomicPtr::new(ptr::null_mut()),
            kernels: Kernels::none(),
        }
    }

    /// Whether it has been opened.
    pub fn is_open(&self) -> bool {
        self.gmp.load(Relaxed) != 0
    }

    /// Sends calls to the function at `gmp`, or to `ours` from that reading of the gauge on.
    ///
    /// # Safety
    ///
    /// The function is this gate's routine. It and the ladder outlive every call through the gate.
    pub unsafe fn open(&self, gmp: usize, ours: Option<(&Ladder, usize)>) {
        self.gmp.store(gmp, Relaxed);
        self.from.store(ours.map_or(usize::MAX, |(_, from)| from), Release);
        self.ladder.store(ours.map_or(ptr::null(), |(ladder, _)| ptr::from_ref(ladder)).cast_mut(), Release);
    }

    /// Does a call, if the short way to ours is open to it.
    ///
    /// # Safety
    ///
    /// As for [`Routine::run`].
    #[inline(always)]
    pub unsafe fn pass(&self, routine: Routine, arguments: &Arguments) -> Option<Outcome> {
        // SAFETY: see `open`.
        let ladder = unsafe { self.ladder.load(Acquire).as_ref() }.filter(|_| routine.extent(arguments) <= LITTLE)?;
        // SAFETY: see above.
        let answer = unsafe { if routine.suits(ladder, arguments) { routine.run(ladder, arguments) } else { None } };
        Some(Outcome::of(answer, self.gmp.load(Relaxed)))
    }
}

/// What an entry does next: it jumps to `function`, or returns `value` if that is zero.
#[repr(C)]
pub struct Outcome {
    value: usize,
    function: usize,
}

impl Outcome {
    /// Returns `answer`, or else jumps to `function`.
    #[inline]
    pub fn of(answer: Option<usize>, function: usize) -> Outcome {
        answer.map_or(Outcome { value: 0, function }, |value| Outcome { value, function: 0 })
    }
}

/// Defines `GATES` and `ENTRIES`, in the order of [`Routine::ALL`]. Each entry has GMP's name for it, and `$attribute`.
///
/// A call that takes no short way goes to `$decide(routine, arguments, caller)`, where `caller` is the address to which it
/// will return.
#[macro_export]
macro_rules! entries {
    (#[$attribute:meta] $decide:path) => {
        $crate::entries! { $attribute, $decide;
            __gmpn_mul: Mul,
            __gmpn_mul_n: MulN,
            __gmpn_sqr: Sqr,
            __gmpn_mullo_n: MulLow,
            __gmpn_mulmod_bnm1: MulWrapped,
            __gmpn_tdiv_qr: DivRem,
            __gmpn_div_q: Div,
            __gmpn_powm: PowMod,
            __gmpn_get_str: ToDigits,
            __gmpn_set_str: FromDigits,
        }
    };
    ($attribute:meta, $decide:path; $($symbol:ident: $routine:ident,)*) => {
        static GATES: [$crate::Gate; $crate::Routine::ALL.len()] = [const { $crate::Gate::closed() }; _];

        #[allow(dead_code, reason = "the library's callers find them by name")]
        static ENTRIES: [unsafe extern "C" fn(); $crate::Routine::ALL.len()] = [$({
            const ROUTINE: $crate::Routine = $crate::Routine::$routine;

            unsafe extern "C" fn enter(arguments: &$crate::Arguments, caller: usize) -> $crate::Outcome {
                // SAFETY: they are the arguments of a call to this routine of GMP.
                unsafe { GATES[ROUTINE as usize].pass(ROUTINE, arguments).unwrap_or_else(|| $decide(ROUTINE, arguments, caller)) }
            }

            #[unsafe(naked)]
            unsafe extern "C-unwind" fn long_way(a: usize, b: usize, c: usize, d: usize, e: usize, f: usize, g: usize) -> usize {
                $crate::long_way!(enter)
            }

            // Only an open gate leads here, so nothing needs the caller's address, or an eighth argument.
            unsafe extern "C-unwind" fn short_way(a: usize, b: usize, c: usize, d: usize, e: usize, f: usize, g: usize) -> usize {
                // SAFETY: as in `enter`.
                unsafe { GATES[ROUTINE as usize].kernels.run(ROUTINE, [a, b, c, d, e, f, g]).unwrap_or_else(|| long_way(a, b, c, d, e, f, g)) }
            }

            #[unsafe(naked)]
            #[$attribute]
            unsafe extern "C" fn $symbol() {
                $crate::entry!(ROUTINE, GATES, short_way, long_way)
            }
            $symbol
        }),*];
    };
}
