//! The ladder that the environment describes.

use crate::jump::{self, Entry};
use crate::step::Step;
use crate::{Backend, Cpu, Error, Ladder, Limb, Multiplier, Op, Profile};
use limblab_format::{Document, Warnings};
use std::{
    env,
    io::{self, Write},
    ptr,
    sync::OnceLock,
};

static LADDER: OnceLock<Result<Ladder, Error>> = OnceLock::new();

impl Ladder {
    /// The ladder behind [`mul`], [`sqr`] and the C library. It reads `LIMBLAB_BACKEND` and `LIMBLAB_PROFILE` once, on
    /// first use, and warns on standard error if the profile has an unknown name or was tuned elsewhere.
    #[inline]
    pub fn global() -> Result<&'static Ladder, Error> {
        LADDER.get_or_init(|| from_environment(|_, _, _| Ok(()))).as_ref().map_err(Error::clone)
    }
}

/// The global ladder, if an earlier call has made it.
#[inline]
pub(crate) fn if_ready() -> Option<&'static Ladder> {
    LADDER.get()?.as_ref().ok()
}

/// A new ladder as the environment describes it. `also` may read the rest of the profile, if there is one.
#[cold]
pub fn from_environment(
    also: impl FnOnce(&Document, Backend, &mut Warnings) -> Result<(), String>,
) -> Result<Ladder, Error> {
    // A profile has numbers with fractions, and parsing those would raise the caller's flags.
    let _rounding = limblab_limbs::DefaultRounding::for_any_flag();
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    let cpu = match variable("LIMBLAB_BACKEND") {
        Some(name) => Cpu::new(name.to_string_lossy().parse()?)?,
        None => Cpu::best(),
    };
    let (profile, warning) = match variable("LIMBLAB_PROFILE") {
        Some(path) => {
            Profile::load_and(path.as_ref(), cpu.backend(), |file, warnings| also(file, cpu.backend(), warnings))?
        }
        None => (Profile::builtin(cpu.backend()), None),
    };
    for warning in warning.iter().flat_map(|all| all.lines()) {
        let _ = writeln!(io::stderr(), "limblab: warning: {warning}");
    }
    Ok(Ladder::new(cpu, profile))
}

/// `r = a * b`, where `r` has exactly `a.len() + b.len()` limbs, on the [global](Ladder::global) ladder.
#[inline]
pub fn mul(r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), Error> {
    match jump::for_mul(a.len(), b.len()).and_then(Entry::kernel) {
        // SAFETY: the kernel is for this shape, and the borrows keep `r` apart.
        Some(kernel) if r.len() == a.len() + b.len() => unsafe {
            kernel(r.as_mut_ptr(), a.as_ptr(), a.len(), b.as_ptr(), b.len());
            Ok(())
        },
        _ => general_mul(Ladder::global()?, r, a, b),
    }
}

/// `r = a * a`, where `r` has exactly `2 * a.len()` limbs, on the [global](Ladder::global) ladder.
#[inline]
pub fn sqr(r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
    match jump::for_sqr(a.len()).and_then(Entry::kernel) {
        // SAFETY: as in `mul`.
        Some(kernel) if r.len() == 2 * a.len() => unsafe {
            kernel(r.as_mut_ptr(), a.as_ptr(), a.len(), a.as_ptr(), a.len());
            Ok(())
        },
        _ => general_sqr(Ladder::global()?, r, a),
    }
}

/// The long way on the `global` ladder.
#[inline]
pub(crate) fn general_mul(global: &Ladder, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), Error> {
    mul_by_choice(global, None, jump::for_mul(a.len(), b.len()), r, a, b)
}

/// As [`general_mul`].
#[inline]
pub(crate) fn general_sqr(global: &Ladder, r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
    sqr_by_choice(global, None, jump::for_sqr(a.len()), r, a)
}

/// A product by `top`, or else by the ladder's choice. If that is a base case, it opens the short way at `entry`.
#[inline]
pub(crate) fn mul_by_choice(
    ladder: &Ladder,
    top: Option<Step>,
    entry: Option<&Entry>,
    r: &mut [Limb],
    a: &[Limb],
    b: &[Limb],
) -> Result<(), Error> {
    let (an, bn) = (a.len(), b.len());
    let step = top.unwrap_or(ladder.step(an, bn));
    if let Some(entry) = entry
        && let Some(kernel) = step.mul_kernel(ladder.cpu(), an, bn)
    {
        entry.fill(kernel, an, bn);
    }
    if ptr::eq(a, b) { as_square(ladder, r, a) } else { ladder.try_mul_by(step, r, a, b) }
}

/// As GMP does, an operand times itself is taken as a square.
#[inline(never)]
fn as_square(ladder: &Ladder, r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
    ladder.try_sqr(r, a)
}

/// As [`mul_by_choice`].
#[inline]
pub(crate) fn sqr_by_choice(
    ladder: &Ladder,
    top: Option<Step>,
    entry: Option<&Entry>,
    r: &mut [Limb],
    a: &[Limb],
) -> Result<(), Error> {
    let step = top.unwrap_or(Step::Level(ladder.algorithm(Op::Sqr, a.len())));
    if let Some(entry) = entry
        && let Some(kernel) = step.sqr_kernel(ladder.cpu(), a.len())
    {
        entry.fill(kernel, a.len(), a.len());
    }
    ladder.try_sqr_by(step, r, a)
}
