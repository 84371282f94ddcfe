//! From the residues of each coefficient to limbs, by Garner's method.

use limblab_limbs::{Limb, add_1};

use crate::engine::{Aligned, Carrier, Engine, Field, LANES, LIFT, Row};
use crate::prime::{GARNER, PRIMES};
use crate::threads::{GRAIN, join};

/// Sets `r` to the sum of the coefficients, each `bits` above the one before, and returns what carries out of them.
///
/// Residues have size at most 6. If `r` is shorter than the rows, the rest is dropped.
pub(crate) fn recombine<E: Engine>(engine: E, threaded: bool, r: &mut [Limb], rows: [&[Row]; 3], bits: u32) -> u128 {
    let rows = rows.map(|rows| &rows[..rows.len().min(size_of_val(r).div_ceil(bits as usize))]);
    if !threaded || rows[0].len() < GRAIN {
        return match bits {
            64 => engine.run(
                #[inline(always)]
                || in_order(engine, r, rows, 64),
            ),
            _ => engine.run(
                #[inline(always)]
                || in_order(engine, r, rows, bits.min(63)),
            ),
        };
    }
    // Eight rows are a whole number of limbs.
    let half = rows[0].len() / 16 * 8;
    let (low, high) = r.split_at_mut(half / 8 * bits as usize);
    let (mut between, mut out) = (0, 0);
    join(
        true,
        || between = recombine(engine, true, low, rows.map(|rows| &rows[..half]), bits),
        || out = recombine(engine, true, high, rows.map(|rows| &rows[half..]), bits),
    );
    out + add_carry(high, between)
}

/// Adds `carry` to `r`, and returns what carries out.
pub(crate) fn add_carry(r: &mut [Limb], carry: u128) -> u128 {
    let Some((first, rest)) = r.split_first_mut() else { return carry };
    let sum = u128::from(*first) + carry;
    *first = sum as Limb;
    if rest.is_empty() { sum >> 64 } else { add_1(rest, (sum >> 64) as Limb).into() }
}

#[inline(always)]
fn in_order<E: Engine>(engine: E, r: &mut [Limb], [r0, r1, r2]: [&[Row]; 3], bits: u32) -> u128 {
    let (f0, f1, f2) =
        (engine.field(PRIMES[0].modulus), engine.field(PRIMES[1].modulus), engine.field(PRIMES[2].modulus));
    let inverses = [f1.constant(GARNER[0]), f2.constant(GARNER[1]), f2.constant(GARNER[2])];
    let mut carrier = engine.carrier(bits);
    let (len, r1, r2) = (r0.len(), &r1[..r0.len()], &r2[..r0.len()]);
    // One row's chain of dependent steps is longer than a core looks ahead, so each turn of the loop takes three
    // different rows through one stage each.
    let mut garner = [f0.zero(); 3];
    let mut prepared = Aligned([[[0; LANES]; 3]; 4]);
    for i in 0..len + 3 {
        if i >= 3 {
            put(r, (i - 3) * bits as usize, carrier.push(&prepared.0[(i - 2) % 4]));
        }
        carrier.prepare(garner, &mut prepared.0[i % 4]);
        if i < len {
            // The primes rise, so v0 and v1 have size at most 1 modulo the later ones.
            let v0 = f0.canonical(f0.lift(f0.load(&r0[i])));
            let v1 = f1.mul_canonical(f1.sub(f1.lift(f1.load(&r1[i])), v0), inverses[0]);
            let partial = f2.mul::<LIFT>(f2.sub(f2.lift(f2.load(&r2[i])), v0), inverses[1]);
            garner = [v0, v1, f2.mul_canonical(f2.sub(partial, v1), inverses[2])];
        }
    }
    carrier.carry()
}

/// Writes as much of `words` as fits, from byte `start` on. What is past the row's own bytes, the next row overwrites.
#[inline(always)]
fn put(r: &mut [Limb], start: usize, words: Row) {
    if cfg!(target_endian = "little") && start + size_of::<Row>() <= size_of_val(r) {
        // SAFETY: the 64 bytes lie within `r`, as just checked.
        return unsafe { r.as_mut_ptr().byte_add(start).cast::<Row>().write_unaligned(words) };
    }
    let (r, shift) = (&mut r[start / 8..], start % 8 * 8);
    let mut pending = u128::from(r[0] & ((1 << shift) - 1));
    for (limb, word) in r.iter_mut().zip(words.into_iter().chain([0])) {
        pending |= u128::from(word) << shift;
        *limb = pending as Limb;
        pending >>= 64;
    }
}
