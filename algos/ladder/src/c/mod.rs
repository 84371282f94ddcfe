//! The C library. `include/limblab.h` documents each function.
//!
//! # Safety
//!
//! Each pointer that is not null covers the limbs or bytes that the header says, and nothing else writes them during the call.

mod divide;
mod text;

use crate::jump::Thin;
use crate::step::Step;
use crate::{Algorithm, Error, Ladder, Limb, MAX_LIMBS, Multiplier, Op, global, jump, memory, pool, rungs};
use limblab_schoolroom::{Kernel, Schoolroom};
use std::{
    ffi::{CStr, CString, c_char, c_int, c_uint},
    panic::{self, AssertUnwindSafe},
    slice,
    sync::OnceLock,
};

const MAX_THREADS: c_uint = 1024;

/// The error codes of the header.
#[derive(Clone, Copy)]
pub(crate) enum Code {
    Null = 1,
    Overlap,
    Size,
    Memory,
    Config,
    Threads,
    Internal,
    Divisor,
    Base,
    Digit,
    Capacity,
}

impl From<Error> for Code {
    fn from(error: Error) -> Code {
        match error {
            Error::TooLarge(_) | Error::OutputLength { .. } | Error::TextTooLong(_) => Code::Size,
            Error::Base { .. } => Code::Base,
            Error::TextLength { .. } => Code::Capacity,
            Error::OutOfMemory(_) => Code::Memory,
            _ => Code::Config,
        }
    }
}

/// Whether two ranges of limbs, neither of them empty, have none in common.
#[inline]
fn apart(r: *const Limb, rn: usize, a: *const Limb, an: usize) -> bool {
    jump::distance(a, an, r) < jump::apart_below(rn, an)
}

/// An operand as a slice, which must be apart from the output of `rn` limbs at `r`.
#[inline]
unsafe fn input<'a>(a: *const Limb, an: usize, r: *const Limb, rn: usize) -> Result<&'a [Limb], Code> {
    match an {
        0 => Ok(&[]),
        _ if a.is_null() => Err(Code::Null),
        _ if rn != 0 && !apart(r, rn, a, an) => Err(Code::Overlap),
        // SAFETY: see the module.
        _ => Ok(unsafe { slice::from_raw_parts(a, an) }),
    }
}

#[inline]
unsafe fn output<'r>(r: *mut Limb, rn: usize) -> Result<&'r mut [Limb], Code> {
    match rn {
        0 => Ok(&mut []),
        _ if r.is_null() => Err(Code::Null),
        // SAFETY: see the module; `input` has shown that no operand shares these limbs.
        _ => Ok(unsafe { slice::from_raw_parts_mut(r, rn) }),
    }
}

/// Runs `call` so that nothing unwinds into C.
#[inline]
fn guarded(call: impl FnOnce() -> Result<(), Code>) -> c_int {
    match panic::catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => 0,
        Ok(Err(code)) => code as c_int,
        Err(_) => Code::Internal as c_int,
    }
}

type Arguments = (*mut Limb, *const Limb, usize, *const Limb, usize);

/// Checks the arguments of a product and hands them to `multiply`, with the global ladder.
#[inline]
unsafe fn product<E: Into<Code>>(
    arguments: Arguments,
    multiply: impl FnOnce(&Ladder, &mut [Limb], &[Limb], &[Limb]) -> Result<(), E>,
) -> c_int {
    // SAFETY: see the module.
    unsafe { product_on(Ladder::global, arguments, multiply) }
}

#[inline]
pub(crate) unsafe fn product_on<'l, E: Into<Code>>(
    ladder: impl FnOnce() -> Result<&'l Ladder, Error>,
    (r, a, an, b, bn): Arguments,
    multiply: impl FnOnce(&Ladder, &mut [Limb], &[Limb], &[Limb]) -> Result<(), E>,
) -> c_int {
    if an > MAX_LIMBS || bn > MAX_LIMBS {
        return Code::Size as c_int;
    }
    guarded(|| {
        let ladder = ladder()?;
        // SAFETY: see the module.
        let (a, b, r) = unsafe { (input(a, an, r, an + bn)?, input(b, bn, r, an + bn)?, output(r, an + bn)?) };
        multiply(ladder, r, a, b).map_err(Into::into)
    })
}

/// The kernel for a base case that is too long for the jump table, if the arguments pass every check. Where the shorter
/// length alone settles that, it opens the short way at `thin`.
#[inline(always)]
pub(crate) fn long_kernel(
    ladder: &Ladder,
    top: Option<Step>,
    thin: Option<&Thin>,
    (r, a, an, b, bn): Arguments,
) -> Option<Kernel> {
    if let Some(thin) = thin
        && top.map_or(ladder.below_every_rung(Op::Mul, an.min(bn)), |top| top == Step::BASE_CASE)
        && let Some(kernel) = Schoolroom(ladder.cpu()).thin_kernel(an.min(bn))
    {
        thin.fill(kernel);
    }
    let is_usable = |x: *const Limb, n: usize| !x.is_null() && apart(r, an + bn, x, n);
    let has_lengths = jump::for_mul(an, bn).is_none() && [an, bn].iter().all(|n| (1..=MAX_LIMBS).contains(n));
    let is_plain = has_lengths && !r.is_null() && a != b && is_usable(a, an) && is_usable(b, bn);
    if is_plain { top.unwrap_or(ladder.step(an, bn)).mul_kernel(ladder.cpu(), an, bn) } else { None }
}

#[inline(never)]
unsafe extern "C" fn thin_mul(r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
    let kernel = jump::for_thin(an, bn).and_then(|thin| thin.kernel_if_usable(r, [(a, an), (b, bn)]));
    // SAFETY: as in `limblab_mul`.
    unsafe { kernel.map_or_else(|| long_mul(r, a, an, b, bn), |kernel| kernel(r, a, an, b, bn)) }
}

#[inline(never)]
unsafe extern "C" fn long_mul(r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
    let kernel =
        global::if_ready().and_then(|ladder| long_kernel(ladder, None, jump::for_thin(an, bn), (r, a, an, b, bn)));
    // SAFETY: as in `limblab_mul`.
    unsafe { kernel.map_or_else(|| general_mul(r, a, an, b, bn), |kernel| kernel(r, a, an, b, bn)) }
}

#[inline(never)]
unsafe extern "C" fn general_mul(r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
    // SAFETY: see the module.
    unsafe { product((r, a, an, b, bn), global::general_mul) }
}

#[inline(never)]
unsafe extern "C" fn general_sqr(r: *mut Limb, a: *const Limb, an: usize) -> c_int {
    // SAFETY: see the module.
    unsafe { product((r, a, an, a, an), |ladder, r, a, _| global::general_sqr(ladder, r, a)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn limblab_mul(r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
    let kernel = jump::for_mul(an, bn).and_then(|entry| entry.kernel_if_usable(r, [(a, an), (b, bn)]));
    // SAFETY: see the module. A kernel is for this shape, and then the arguments have passed every check.
    unsafe { kernel.map_or_else(|| thin_mul(r, a, an, b, bn), |kernel| kernel(r, a, an, b, bn)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn limblab_sqr(r: *mut Limb, a: *const Limb, an: usize) -> c_int {
    let kernel = jump::for_sqr(an).and_then(|entry| entry.kernel_if_usable(r, [(a, an)]));
    // SAFETY: as in `limblab_mul`.
    unsafe { kernel.map_or_else(|| general_sqr(r, a, an), |kernel| kernel(r, a, an, a, an)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn limblab_mul_threads(
    r: *mut Limb,
    a: *const Limb,
    an: usize,
    b: *const Limb,
    bn: usize,
    threads: c_uint,
) -> c_int {
    if !(1..=MAX_THREADS).contains(&threads) {
        return Code::Threads as c_int;
    }
    let multiply = |ladder: &Ladder, r: &mut [Limb], a: &[Limb], b: &[Limb]| -> Result<(), Code> {
        let op = if std::ptr::eq(a, b) { Op::Sqr } else { Op::Mul };
        let threaded = ladder.threaded();
        if threads == 1 || !threaded.spreads(op, an.max(bn), an.min(bn)) {
            return Ok(global::general_mul(ladder, r, a, b)?);
        }
        // The scratch is found out here, so that it is the caller's thread that keeps it.
        let pool = pool::of(threads as usize).ok_or(Code::Threads)?;
        let limbs = if op == Op::Sqr { threaded.sqr_scratch(an) } else { threaded.mul_scratch(an, bn) };
        memory::with_scratch(limbs, |scratch| {
            pool.install(|| if op == Op::Sqr { threaded.sqr(r, a, scratch) } else { threaded.mul(r, a, b, scratch) })
        })
        .map_err(|_| Code::Memory)
    };
    // SAFETY: see the module.
    unsafe { product((r, a, an, b, bn), multiply) }
}

/// Exports one level of an algorithm over the global ladder, for benchmarks and the regression gate.
macro_rules! export_one_level {
    ($algorithm:ident, $name:literal) => {
        const _: () = {
            #[unsafe(export_name = concat!("limblab_mul_", $name))]
            unsafe extern "C" fn mul(r: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> c_int {
                let top = Step::Level(Algorithm::$algorithm);
                // SAFETY: see the module.
                unsafe { product((r, a, an, b, bn), |ladder, r, a, b| ladder.try_mul_by(top, r, a, b)) }
            }

            #[unsafe(export_name = concat!("limblab_sqr_", $name))]
            unsafe extern "C" fn sqr(r: *mut Limb, a: *const Limb, an: usize) -> c_int {
                let top = Step::Level(Algorithm::$algorithm);
                // SAFETY: see the module.
                unsafe { product((r, a, an, a, an), |ladder, r, a, _| ladder.try_sqr_by(top, r, a)) }
            }
        };
    };
}

rungs::for_each_algorithm!(export_one_level);

#[unsafe(no_mangle)]
extern "C" fn limblab_release_memory() {
    crate::release_memory();
}

#[unsafe(no_mangle)]
extern "C" fn limblab_strerror(code: c_int) -> *const c_char {
    const MESSAGES: &[&CStr] = &[
        c"no error",
        c"a pointer is null",
        c"an output overlaps another argument",
        c"an operand is past the limit of 2^26 limbs",
        c"cannot allocate working memory",
        c"LIMBLAB_PROFILE or LIMBLAB_BACKEND is unusable",
        c"the thread count is not from 1 to 1024, or the threads cannot be started",
        c"internal error in limblab",
        c"the divisor is zero, or its top limb is",
        c"the base is not from 2 to 36",
        c"the text is empty, or has a byte that is no digit in its base",
        c"the output is too short for the answer",
    ];
    static CAUSE: OnceLock<Option<CString>> = OnceLock::new();
    if code == Code::Config as c_int
        && let Some(cause) = CAUSE.get_or_init(|| CString::new(Ladder::global().err()?.to_string()).ok())
    {
        return cause.as_ptr();
    }
    usize::try_from(code).ok().and_then(|code| MESSAGES.get(code)).unwrap_or(&c"unknown error code").as_ptr()
}
