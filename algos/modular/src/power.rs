//! Modular powers for any modulus.

use limblab_limbs::{Limb, Scratch, trim};
use std::hint::select_unpredictable;

use crate::number::{Arithmetic, Result, assign, inverse, limb_inverse, product, resized, split_twos};
use crate::{odd, ring::LowLimbs, window::raise};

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
    let mut modulo_odd = |odd: &[Limb]| {
        let (r, surplus) = r.split_at_mut(odd.len());
        surplus.iter_mut().for_each(|limb| *limb = 0);
        odd::pow_mod(arithmetic, r, base, exponent, odd)
    };
    if modulus[0] % 2 == 1 {
        return modulo_odd(modulus);
    }
    let cpu = arithmetic.cpu();
    let (one_limb, many_limbs);
    let (odd, twos) = if let [m] = *modulus {
        one_limb = [m >> m.trailing_zeros()];
        (&one_limb[..], m.trailing_zeros() as usize)
    } else {
        many_limbs = split_twos(cpu, modulus)?;
        (trim(&many_limbs.0), many_limbs.1)
    };
    modulo_odd(odd)?;

    // With r known modulo the odd part and s modulo 2^twos, the answer is r + odd·((s - r) / odd modulo 2^twos).
    if twos <= 64 {
        let s = low_limb_of_power(base.first().copied().unwrap_or(0), exponent);
        cpu.addmul_1(r, odd, s.wrapping_sub(r[0]).wrapping_mul(limb_inverse(odd[0])) & Limb::MAX >> (64 - twos));
        return Ok(());
    }
    let n = twos.div_ceil(64);
    let mut s = low_limbs_of_power(arithmetic, base, exponent, n)?;
    cpu.sub_assign(&mut s, &r[..n]);
    let mut steps = product(arithmetic, &s, &inverse(arithmetic, odd, n)?)?;
    steps[n - 1] &= Limb::MAX >> (64 * n - twos);
    cpu.add_assign(r, trim(&product(arithmetic, odd, &steps[..n])?));
    Ok(())
}

/// `base^exponent` modulo B, for a nonzero exponent.
fn low_limb_of_power(base: Limb, exponent: &[Limb]) -> Limb {
    // The order of an odd number divides B, and any power of an even one from the 64th on is zero.
    let mut unread = if base.is_multiple_of(2) && exponent.len() > 1 { 64 } else { exponent[0] };
    let (mut square, mut power): (Limb, Limb) = (base, 1);
    while unread > 0 {
        power = power.wrapping_mul(select_unpredictable(unread % 2 == 1, square, 1));
        (square, unread) = (square.wrapping_mul(square), unread / 2);
    }
    power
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
