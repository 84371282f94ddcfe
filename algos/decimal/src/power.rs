//! Powers, shifts, modular powers and Fermat's test.

use std::mem::swap;

use crate::word::{BASE, DIGITS};
use crate::{Arithmetic, Decimal, Error};

impl Arithmetic {
    /// `r = a^exponent`, where 0^0 is 1.
    pub fn pow(&mut self, r: &mut Decimal, a: &Decimal, exponent: u64) -> Result<(), Error> {
        if let Some((&top, rest)) = a.words.split_last() {
            reserve(r, (rest.len() as f64 + f64::from(top).log10() / DIGITS as f64) * exponent as f64)?;
        }
        let mut spare = Decimal::default();
        r.words.clear();
        r.words.push(1);
        r.finish(false);
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            self.mul(&mut spare, r, r);
            if exponent >> bit & 1 == 1 {
                self.mul(r, &spare, a);
            } else {
                swap(r, &mut spare);
            }
        }
        Ok(())
    }

    /// `r = a * 2^bits`.
    pub fn shl(&mut self, r: &mut Decimal, a: &Decimal, bits: u64) -> Result<(), Error> {
        if a.is_zero() || bits <= u64::from(BASE.ilog2()) {
            self.mul_word(r, a, 1 << bits.min(BASE.ilog2().into()));
        } else {
            let mut power = Decimal::default();
            self.pow(&mut power, &Decimal::from(2), bits)?;
            self.mul(r, a, &power);
        }
        Ok(())
    }

    /// `r = a / 2^bits`, rounded towards zero.
    pub fn shr(&mut self, r: &mut Decimal, a: &Decimal, bits: u64) -> Result<(), Error> {
        // A word is below 2^27, so any longer shift gives zero too.
        let mut power = Decimal::default();
        self.pow(&mut power, &Decimal::from(2), bits.min(27 * a.words.len() as u64))?;
        self.div_rem(r, &mut Decimal::default(), a, &power)
    }

    /// `r = a * 10^places`, rounded towards zero when `places` is negative.
    pub fn shift_digits(&self, r: &mut Decimal, a: &Decimal, places: i64) -> Result<(), Error> {
        let words = places.div_euclid(DIGITS as i64);
        self.mul_word(r, a, 10u32.pow(places.rem_euclid(DIGITS as i64) as u32));
        if words < 0 {
            r.words.drain(..words.unsigned_abs().min(r.words.len() as u64) as usize);
        } else if !r.is_zero() {
            reserve(r, words as f64)?;
            r.words.splice(..0, std::iter::repeat_n(0, words as usize));
        }
        r.finish(a.negative);
        Ok(())
    }

    /// `r = a^exponent` modulo `m`, from 0 to `|m| - 1`.
    ///
    /// The exponent is read a decimal digit at a time, by `x^(10 e + d) = (x^e)^10 x^d`.
    pub fn pow_mod(&mut self, r: &mut Decimal, a: &Decimal, exponent: &Decimal, m: &Decimal) -> Result<(), Error> {
        if exponent.negative {
            return Err(Error::NegativeExponent);
        }
        let mut powers: [Decimal; 10] = Default::default();
        self.modulo(&mut powers[0], &Decimal::from(1), m)?;
        self.modulo(&mut powers[1], a, m)?;
        let mut digits = String::new();
        self.print(&mut digits, exponent);
        let digits = || digits.bytes().map(|digit| usize::from(digit - b'0'));

        let [mut product, mut quotient, mut x, mut y]: [Decimal; 4] = Default::default();
        let mut mul_mod = |r: &mut Decimal, a: &Decimal, b: &Decimal| {
            self.mul(&mut product, a, b);
            self.divide(&mut quotient, r, &product.words, &m.words);
        };
        for digit in 2..=digits().max().unwrap_or(0) {
            let (known, next) = powers.split_at_mut(digit);
            mul_mod(&mut next[0], &known[digit - 1], &known[1]);
        }
        r.clone_from(&powers[digits().next().unwrap_or(0)]);
        for digit in digits().skip(1) {
            mul_mod(&mut x, r, r);
            mul_mod(&mut y, &x, &x);
            mul_mod(&mut x, &y, r);
            mul_mod(&mut y, &x, &x);
            match digit {
                0 => swap(r, &mut y),
                _ => mul_mod(r, &y, &powers[digit]),
            }
        }
        Ok(())
    }

    /// Fermat's test: whether `n` is at least 2, and either divides `base` or leaves 1 of `base^(n - 1)`. Every prime
    /// passes. So does a Carmichael number, to every base that shares no factor with it.
    pub fn fermat(&mut self, n: &Decimal, base: &Decimal) -> bool {
        let one = Decimal::from(1);
        if self.compare(n, &one).is_le() {
            return false;
        }
        let [mut exponent, mut residue, mut power]: [Decimal; 3] = Default::default();
        self.sub(&mut exponent, n, &one);
        self.modulo(&mut residue, base, n).expect("n is not zero");
        self.pow_mod(&mut power, &residue, &exponent, n).expect("n is at least 2");
        residue.is_zero() || power == one
    }
}

/// Makes room for `words` more words, which refuses a hopeless size before any work is done on it.
fn reserve(r: &mut Decimal, words: f64) -> Result<(), Error> {
    r.words.try_reserve(words as usize).map_err(|_| Error::TooLarge)
}
