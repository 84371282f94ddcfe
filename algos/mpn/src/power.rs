//! Modular powers.

use crate::arguments::{Span, require};
use limblab::Ladder;
use limblab::tuning::with_scratch;

/// `r = base^exponent` modulo an odd `m`, in as many limbs as `m`. The base may have any length.
///
/// # Safety
///
/// As for [`Routine::run`](crate::Routine::run).
pub unsafe fn pow_mod(
    ladder: &Ladder,
    r: usize,
    base: (usize, usize),
    exponent: (usize, usize),
    m: (usize, usize),
) -> Option<usize> {
    let inputs = [Span::input(base.0, base.1)?, Span::input(exponent.0, exponent.1)?, Span::input(m.0, m.1)?];
    let r = Span::new(r, m.1);
    // SAFETY: see above.
    let [base, exponent, m] = inputs.map(|input| unsafe { input.read() });
    require(m[0] % 2 == 1)?;
    let done = with_scratch(r.len, |power| {
        limblab_modular::pow_mod(ladder, power, base, exponent, m).ok()?;
        // SAFETY: see above. The inputs are no longer in use.
        unsafe { r.write() }.copy_from_slice(power);
        Some(0)
    });
    done.ok()?
}
