//! The arithmetic under a power, with operations that find their own memory, for the steps outside the inner loops.

use limblab_divide::{Divider, div_rem, div_rem_scratch, short};
use limblab_limbs::{Cpu, Limb, Multiplier, OutOfMemory, Scratch, add_1, trim};

/// The arithmetic that powers are built on.
pub trait Arithmetic: Multiplier + Divider + Sync {
    /// Whether two products of `n` limbs cost less than `n` rows of `n` limbs, and so should do Montgomery's reduction.
    fn reduces_by_products(&self, n: usize) -> bool;
}

pub(crate) type Result<T> = std::result::Result<T, OutOfMemory>;

/// As `Box::new`, which aborts where there is no memory.
pub(crate) fn boxed<T>(value: T) -> Result<Box<T>> {
    let mut room = Vec::new();
    room.try_reserve_exact(1).map_err(|_| OutOfMemory::new(size_of::<T>().div_ceil(size_of::<Limb>())))?;
    room.push(value);
    // SAFETY: a slice of one value has that value's layout.
    Ok(unsafe { Box::from_raw(Box::into_raw(room.into_boxed_slice()).cast()) })
}

#[inline]
pub(crate) fn bit_len(x: &[Limb]) -> usize {
    let x = trim(x);
    x.last().map_or(0, |top| 64 * x.len() - top.leading_zeros() as usize)
}

/// `x` in exactly `n` limbs: padded with zeros, or modulo B^n.
pub(crate) fn resized(x: &[Limb], n: usize) -> Result<Scratch> {
    let mut r = Scratch::new(n)?;
    assign(&mut r, x);
    Ok(r)
}

/// Sets `r` to `x`, padded or cut to fit.
#[inline]
pub(crate) fn assign(r: &mut [Limb], x: &[Limb]) {
    let (low, high) = r.split_at_mut(x.len().min(r.len()));
    low.copy_from_slice(&x[..low.len()]);
    high.fill(0);
}

/// Negates `x` modulo B^len.
pub(crate) fn negate(x: &mut [Limb]) {
    x.iter_mut().for_each(|limb| *limb = !*limb);
    add_1(x, 1);
}

pub(crate) fn product(multiplier: &impl Multiplier, a: &[Limb], b: &[Limb]) -> Result<Scratch> {
    let mut r = Scratch::new(a.len() + b.len())?;
    multiplier.mul(&mut r, a, b, &mut Scratch::new(multiplier.mul_scratch(a.len(), b.len()))?);
    Ok(r)
}

/// `a` modulo `m`, in as many limbs as `m`, whose top limb is nonzero.
pub(crate) fn remainder(arithmetic: &impl Arithmetic, a: &[Limb], m: &[Limb]) -> Result<Scratch> {
    let a = trim(a);
    if a.len() < m.len() {
        return resized(a, m.len());
    }
    let (mut q, mut r) = (Scratch::new(a.len() - m.len() + 1)?, Scratch::new(m.len())?);
    if !short::try_div_rem(arithmetic.cpu(), &mut q, &mut r, a, m) {
        let mut scratch = Scratch::new(div_rem_scratch(arithmetic, a.len(), m.len()))?;
        div_rem(arithmetic.cpu(), arithmetic, &mut q, &mut r, a, m, &mut scratch);
    }
    Ok(r)
}

/// Sets `r` to `x·2^bits`, which must fit.
pub(crate) fn shift_into(cpu: Cpu, r: &mut [Limb], x: &[Limb], bits: usize) {
    let (low, high) = r.split_at_mut(bits / 64);
    low.fill(0);
    assign(high, x);
    if !bits.is_multiple_of(64) {
        cpu.shl_assign(high, (bits % 64) as u32);
    }
}

/// The odd number and the `k` for which the nonzero `x` is `odd·2^k`. The odd number may have a high zero limb.
pub(crate) fn split_twos(cpu: Cpu, x: &[Limb]) -> Result<(Scratch, usize)> {
    let limbs = x.iter().take_while(|&&limb| limb == 0).count();
    let bits = x[limbs].trailing_zeros();
    let mut odd = resized(&x[limbs..], x.len() - limbs)?;
    if bits > 0 {
        cpu.shr_assign(&mut odd, bits);
    }
    Ok((odd, 64 * limbs + bits as usize))
}

/// The inverse of the odd `x` modulo B.
#[inline]
pub(crate) fn limb_inverse(x: Limb) -> Limb {
    // 3x xor 2 is the inverse modulo 32, and each of Newton's steps doubles the bits that are right.
    (0..4).fold(x.wrapping_mul(3) ^ 2, |y, _| y.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(y))))
}

/// The inverse of the odd `x` modulo B^n.
pub(crate) fn inverse(multiplier: &impl Multiplier, x: &[Limb], n: usize) -> Result<Scratch> {
    if n == 1 {
        return resized(&[limb_inverse(x[0])], 1);
    }
    // If x·y = 1 + e·B^h, then y - y·e·B^h is the inverse modulo B^2h.
    let h = n.div_ceil(2);
    let mut y = resized(&inverse(multiplier, x, h)?, n)?;
    let xy = product(multiplier, &resized(x, n)?, &y[..h])?;
    let ye = product(multiplier, &y[..n - h], &xy[h..n])?;
    assign(&mut y[h..], &ye);
    negate(&mut y[h..]);
    Ok(y)
}
