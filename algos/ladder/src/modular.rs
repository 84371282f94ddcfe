//! Powers and primality tests over the ladder.
//!
//! Operands may have high zero limbs. Results have none, so zero is empty.

use crate::{Algorithm, Division, Error, Ladder, Limb, MAX_LIMBS, Op, OutOfMemory, divide::significant};
use limblab_limbs::trim;
use limblab_modular::{self as modular, Arithmetic, Threads};

impl Ladder {
    /// `base` to the power `exponent`. Zero to the power zero is 1.
    ///
    /// It is refused at once if `exponent` times the base-2 logarithm of `base`, rounded up, makes more than
    /// [`MAX_LIMBS`] limbs.
    pub fn pow(&self, base: &[Limb], exponent: u64) -> Result<Vec<Limb>, Error> {
        let base = significant(base)?;
        let limbs = modular::pow_len(base, exponent).filter(|&limbs| limbs <= MAX_LIMBS).ok_or(Error::PowerTooLarge)?;
        number(limbs, |r| modular::pow(self, r, base, exponent))
    }

    /// `base` to the power `exponent`, modulo any nonzero `modulus`. **It is not constant-time.**
    ///
    /// ```
    /// assert_eq!(limblab::Ladder::global()?.pow_mod(&[4], &[13], &[497])?, [445]);
    /// # Ok::<(), limblab::Error>(())
    /// ```
    pub fn pow_mod(&self, base: &[Limb], exponent: &[Limb], modulus: &[Limb]) -> Result<Vec<Limb>, Error> {
        let (base, exponent, modulus) = (significant(base)?, significant(exponent)?, significant(modulus)?);
        if modulus.is_empty() {
            return Err(Error::ZeroModulus);
        }
        number(modulus.len(), |r| modular::pow_mod(self, r, base, exponent, modulus))
    }

    /// Whether `n` passes Fermat's test to `base`. Every prime does, and so do Carmichael numbers; 0 and 1 do not.
    pub fn fermat(&self, n: &[Limb], base: &[Limb]) -> Result<bool, Error> {
        Ok(modular::fermat(self, significant(n)?, significant(base)?)?)
    }

    /// Whether `n` passes a round of Miller-Rabin to `base`. Every prime does; an odd composite does to at most a
    /// quarter of the bases below it.
    pub fn miller_rabin(&self, n: &[Limb], base: &[Limb]) -> Result<bool, Error> {
        Ok(modular::miller_rabin(self, significant(n)?, significant(base)?)?)
    }

    /// Whether `n` is prime. The answer is certain below 2^81. Above, any composite passes with a chance below 2^-64.
    /// A [threaded](Self::threaded) ladder shares out the rounds.
    pub fn is_prime(&self, n: &[Limb]) -> Result<bool, Error> {
        Ok(modular::is_prime(self, significant(n)?, self.threads())?)
    }

    /// The least number above `n` that [`is_prime`](Self::is_prime) accepts. A [threaded](Self::threaded) ladder gives
    /// each thread its own candidates.
    pub fn next_prime(&self, n: &[Limb]) -> Result<Vec<Limb>, Error> {
        let n = significant(n)?;
        number(n.len() + 1, |r| modular::next_prime(self, r, n, self.threads()))
    }

    fn threads(&self) -> Threads {
        if self.threaded { Threads::Pool } else { Threads::One }
    }
}

impl Arithmetic for Ladder {
    /// From `DCSTART` on, a product of half the size beats its rows. To beat them twice over, as two whole products
    /// must, takes two or three more levels of Karatsuba's saving. Or it takes a transform, which gains faster:
    /// from half as far again as its start, it also beats the ring in doubles.
    fn reduces_by_products(&self, n: usize) -> bool {
        self.division(n / 4) != Division::Schoolbook || self.algorithm(Op::Mul, 2 * n / 3) == Algorithm::Fft
    }
}

/// The number that `compute` writes into `limbs` limbs.
fn number(limbs: usize, compute: impl FnOnce(&mut [Limb]) -> Result<(), OutOfMemory>) -> Result<Vec<Limb>, Error> {
    let mut r = Vec::new();
    r.try_reserve_exact(limbs).map_err(|_| OutOfMemory::new(limbs))?;
    r.resize(limbs, 0);
    compute(&mut r)?;
    r.truncate(trim(&r).len());
    Ok(r)
}
