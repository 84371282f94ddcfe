//! Modular powers for any modulus.

use limblab_limbs::{Limb, Scratch, trim};

use crate::number::{Arithmetic, Result, assign, inverse, product, resized, split_twos};
use crate::{odd::OddModulus, ring::LowLimbs, window::raise};

/// Sets `r` to `base^exponent` modulo `modulus`. Zero to the power zero is 1.
///
/// # Errors
/// When the working memory cannot be had.
///
/// # Panics
/// If the modulus is zero, or has more significant limbs than `r`.
pub fn pow_mod(
    arithmetic: &impl Arithmetic,
    r: &mut [Limb],
    base: &[Limb],
    exponent: &[Limb],
    modulus: &[Limb],
) -> Result<()> {
    let (base, exponent, modulus) = (trim(base), trim(exponent), trim(modulus));
    assert!(!modulus.is_empty() && modulus.len() <= r.len(), "the modulus is zero or longer than the result");
    if exponent.is_empty() {
        assign(r, &[Limb::from(modulus != [1])]);
        return Ok(());
    }
    let cpu = arithmetic.cpu();
    let (odd, twos) = split_twos(cpu, modulus)?;
    let odd = trim(&odd);
    let mut ring = OddModulus::new(arithmetic, odd)?;
    let power = ring.pow(base, exponent)?;
    assign(r, &ring.value(&power)?);
    if twos == 0 {
        return Ok(());
    }

    // With r known modulo the odd part and s modulo 2^twos, the answer is r + odd·((s - r) / odd modulo 2^twos).
    let n = twos.div_ceil(64);
    let mut s = low_limbs_of_power(arithmetic, base, exponent, n)?;
    cpu.sub_assign(&mut s, &r[..n]);
    let mut steps = product(arithmetic, &s, &inverse(arithmetic, odd, n)?)?;
    steps[n - 1] &= Limb::MAX >> (64 * n - twos);
    cpu.add_assign(r, trim(&product(arithmetic, odd, &steps[..n])?));
    Ok(())
}

/// `base^exponent` modulo B^n, for a nonzero exponent.
fn low_limbs_of_power(arithmetic: &impl Arithmetic, base: &[Limb], exponent: &[Limb], n: usize) -> Result<Scratch> {
    let mut x = resized(base, n)?;
    if x[0].is_multiple_of(2) && (exponent.len() > 1 || exponent[0] >= 64 * n as Limb) {
        return resized(&[], n);
    }
    // The order of an odd number divides B^n, so the higher limbs of the exponent change nothing.
    match trim(&exponent[..exponent.len().min(n)]) {
        [] => assign(&mut x, &[1]),
        exponent => raise(&mut LowLimbs::new(arithmetic, n)?, &mut x, exponent)?,
    }
    Ok(x)
}
