//! Tests for primes, and the search for the next one.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use limblab_limbs::{Limb, Scratch, add_1, sub_1, trim};
use rayon::prelude::*;

use crate::number::{Result, assign, bit_len, remainder, resized, split_twos};
use crate::odd::OddModulus;
use crate::sieve::{primes_below, survivors};
use crate::{Arithmetic, pow_mod};

/// No composite below 3,317,044,064,679,887,385,961,981 passes Miller-Rabin to all of these bases (Sorenson and
/// Webster, 2015), and that is above 2^81.
const PROVING_BASES: [Limb; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
const PROVED_BITS: usize = 81;

/// A composite passes to at most a quarter of all bases, so to this many random ones with a chance below 2^-64.
const RANDOM_BASES: usize = 32;

/// Where a search runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threads {
    /// On the calling thread.
    One,
    /// On every thread of the current rayon pool.
    Pool,
}

impl Threads {
    /// The least `i < count` that `wanted` accepts. Each thread takes the lowest index that none has taken, so little
    /// work is done past the answer.
    fn find_first(self, count: usize, wanted: impl Fn(usize) -> Result<bool> + Sync) -> Result<Option<usize>> {
        let (next, found) = (AtomicUsize::new(0), AtomicUsize::new(count));
        let work = || loop {
            let i = next.fetch_add(1, Relaxed);
            if i >= found.load(Relaxed) {
                return Ok(());
            }
            if wanted(i)? {
                found.fetch_min(i, Relaxed);
            }
        };
        match self {
            Self::One => work()?,
            Self::Pool => (0..rayon::current_num_threads()).into_par_iter().try_for_each(|_| work())?,
        }
        Ok(Some(found.into_inner()).filter(|&i| i < count))
    }
}

/// Fermat's test: whether `base^(n-1)` is 1 modulo `n`. A multiple of `n` proves nothing and passes, so no prime fails.
/// Zero and one always fail. A Carmichael number passes to every base that shares no factor with it.
///
/// # Errors
/// When the working memory cannot be had.
pub fn fermat(arithmetic: &impl Arithmetic, n: &[Limb], base: &[Limb]) -> Result<bool> {
    let n = trim(n);
    if bit_len(n) < 2 {
        return Ok(false);
    }
    let base = remainder(arithmetic, base, n)?;
    let mut power = Scratch::new(n.len())?;
    pow_mod(arithmetic, &mut power, &base, &predecessor(n)?, n)?;
    Ok(trim(&base).is_empty() || trim(&power) == [1])
}

/// One round of Miller-Rabin. With `n - 1 = d·2^s` and `d` odd: whether `base^d` is 1 modulo `n`, or it or one of its
/// next `s - 1` squares is -1. A multiple of `n` proves nothing and passes. One, and every even number but 2, fails.
///
/// # Errors
/// When the working memory cannot be had.
pub fn miller_rabin(arithmetic: &impl Arithmetic, n: &[Limb], base: &[Limb]) -> Result<bool> {
    let n = trim(n);
    if bit_len(n) < 2 || n[0].is_multiple_of(2) {
        return Ok(n == [2]);
    }
    let base = remainder(arithmetic, base, n)?;
    if trim(&base).is_empty() {
        return Ok(true);
    }
    let minus_one = predecessor(n)?;
    let (d, s) = split_twos(arithmetic.cpu(), &minus_one)?;
    let mut ring = OddModulus::new(arithmetic, n)?;
    let mut x = ring.pow(&base, &d)?;
    for squarings in 0..s {
        if squarings > 0 {
            ring.square(&mut x);
        }
        let value = ring.value(&x)?;
        if *value == *minus_one {
            return Ok(true);
        }
        if trim(&value) == [1] {
            return Ok(squarings == 0);
        }
    }
    Ok(false)
}

/// Whether `n` is prime. The answer is certain below 2^81. Above, the bases are drawn afresh for each call, so even a
/// composite that was built to deceive passes with a chance below 2^-64.
///
/// # Errors
/// When the working memory cannot be had.
pub fn is_prime(arithmetic: &impl Arithmetic, n: &[Limb], threads: Threads) -> Result<bool> {
    let n = trim(n);
    let bits = bit_len(n);
    // For one number, a prime p costs a pass over the limbs and saves a whole test with chance 1/p.
    if bits < 2 || survivors(n, 1, &primes_below((4 * bits).min(1 << 20))).is_empty() {
        return Ok(false);
    }
    Ok(miller_rabin(arithmetic, n, &[2])? && passes_further_bases(arithmetic, n, threads)?)
}

/// The rounds of [`is_prime`] after the one to base 2.
fn passes_further_bases(arithmetic: &impl Arithmetic, n: &[Limb], threads: Threads) -> Result<bool> {
    let witness = if bit_len(n) <= PROVED_BITS {
        let bases = &PROVING_BASES[1..];
        Threads::One.find_first(bases.len(), |i| Ok(!miller_rabin(arithmetic, n, &bases[i..=i])?))?
    } else {
        // The standard library keys this hash from the system's random source.
        let random = RandomState::new();
        threads.find_first(RANDOM_BASES, |round| {
            let mut base = Scratch::new(n.len() + 1)?;
            base.iter_mut().enumerate().for_each(|(i, limb)| *limb = random.hash_one((round, i)));
            Ok(!miller_rabin(arithmetic, n, &base)?)
        })?
    };
    Ok(witness.is_none())
}

/// Sets `r` to the least number above `n` that [`is_prime`] accepts.
///
/// A stretch of numbers is sieved, each thread tests its own survivors to base 2, and the threads then share the
/// further rounds for the least that passed.
///
/// # Errors
/// When the working memory cannot be had.
///
/// # Panics
/// Unless `r` has a limb more than the significant limbs of `n`.
pub fn next_prime(arithmetic: &impl Arithmetic, r: &mut [Limb], n: &[Limb], threads: Threads) -> Result<()> {
    let n = trim(n);
    assert!(r.len() > n.len(), "the next prime may not fit");
    let bits = bit_len(n).max(2);
    // A test costs about bits³ and a sieving prime about bits, so the best depth grows as bits².
    let primes = primes_below((bits.saturating_mul(bits) / 32).clamp(8, 1 << 20));
    // The mean gap is 0.7·bits, so about one search in 300 needs a second stretch.
    let stretch = (4 * bits).min(1 << 20);

    assign(r, if n.is_empty() { &[1] } else { n });
    loop {
        // Every number above n and up to r is composite.
        add_1(r, 1);
        let offsets = survivors(trim(r), stretch, &primes);
        let passed = threads.find_first(offsets.len(), |i| {
            let mut candidate = resized(r, r.len())?;
            add_1(&mut candidate, offsets[i]);
            miller_rabin(arithmetic, &candidate, &[2])
        })?;
        add_1(r, passed.map_or(stretch as Limb - 1, |i| offsets[i]));
        if passed.is_some() && passes_further_bases(arithmetic, trim(r), threads)? {
            return Ok(());
        }
    }
}

fn predecessor(n: &[Limb]) -> Result<Scratch> {
    let mut r = resized(n, n.len())?;
    sub_1(&mut r, 1);
    Ok(r)
}
