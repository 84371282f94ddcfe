//! Multiplication: by columns in vector lanes, or for long factors by one binary product.
//!
//! The binary product is Kronecker's substitution. A factor is a polynomial in 10^16, and setting its coefficients
//! 128 bits apart evaluates it at 2^128. The product of two such values holds the coefficients of the product
//! polynomial side by side, and carrying them gives the decimal product. No number changes its base.

use limblab_limbs::{Limb, Multiplier};

use crate::word::{BASE, BLOCK};
use crate::{Arithmetic, Decimal, arch};

/// A column of this many products of two words, with the carry into it, stays below 2^64.
const MAX_COLUMN_WORDS: usize = 1800;
/// A coefficient of 2^21 products of two pairs of words, each below 10^32 < 2^106.4, stays below 2^128.
const MAX_PACKED_WORDS: usize = 1 << 22;
/// The base of a pair of words.
pub(crate) const PAIR: u64 = BASE as u64 * BASE as u64;

impl Arithmetic {
    /// `r = a * b`.
    pub fn mul(&mut self, r: &mut Decimal, a: &Decimal, b: &Decimal) {
        let (short, long) = if a.words.len() <= b.words.len() { (a, b) } else { (b, a) };
        r.words.resize(a.words.len() + b.words.len(), 0);
        match &short.words[..] {
            [] => r.words.clear(),
            &[factor] => self.mul_word(r, long, factor),
            short if short.len() <= self.column_words() => self.mul_columns(&mut r.words, short, &long.words),
            short => self.mul_pieces(&mut r.words, short, &long.words, MAX_PACKED_WORDS),
        }
        r.finish(a.negative != b.negative);
    }

    /// `r = a * factor`, for a factor below the base.
    pub(crate) fn mul_word(&self, r: &mut Decimal, a: &Decimal, factor: u32) {
        r.words.resize(a.words.len() + 1, 0);
        if a.is_zero() {
            r.words.clear();
        } else {
            self.lanes.scale(&mut r.words, &a.words, factor);
            self.lanes.carry(&mut r.words, 0);
        }
        r.finish(a.negative);
    }

    pub(crate) fn product(&mut self, a: &Decimal, b: &Decimal) -> Decimal {
        let mut r = Decimal::default();
        self.mul(&mut r, a, b);
        r
    }

    /// The length of the shorter factor up to which columns are the faster way.
    fn column_words(&self) -> usize {
        arch::packs_above(self.multiplier.cpu()).map_or(MAX_COLUMN_WORDS, |words| words.min(MAX_COLUMN_WORDS))
    }

    fn mul_columns(&mut self, r: &mut [u32], short: &[u32], long: &[u32]) {
        self.padded.clear();
        self.padded.extend_from_slice(&[0; BLOCK]);
        self.padded.extend_from_slice(long);
        self.padded.extend_from_slice(&[0; BLOCK]);
        self.columns.resize(r.len().next_multiple_of(BLOCK), 0);
        self.lanes.columns(&mut self.columns, short, &self.padded);
        let mut carry = 0;
        for (word, column) in r.iter_mut().zip(&self.columns) {
            let sum = column + carry;
            (carry, *word) = (sum / u64::from(BASE), (sum % u64::from(BASE)) as u32);
        }
    }

    /// Adds up the packed products of pieces of at most `piece` words. Nearly always there is just one.
    fn mul_pieces(&self, r: &mut [u32], a: &[u32], b: &[u32], piece: usize) {
        r.fill(0);
        for (i, a) in a.chunks(piece).enumerate() {
            for (j, b) in b.chunks(piece).enumerate() {
                let packed = pack(a);
                let product = match std::ptr::eq(a, b) {
                    true => binary_product(&*self.multiplier, &packed, &packed),
                    false => binary_product(&*self.multiplier, &packed, &pack(b)),
                };
                add_coefficients(&mut r[(i + j) * piece..], &product);
            }
        }
    }
}

/// `a * b`, by squaring when they are the same slice.
pub(crate) fn binary_product(multiplier: &dyn Multiplier, a: &[Limb], b: &[Limb]) -> Vec<Limb> {
    let mut r = vec![0; a.len() + b.len()];
    if std::ptr::eq(a, b) {
        multiplier.sqr(&mut r, a, &mut vec![0; multiplier.sqr_scratch(a.len())]);
    } else {
        multiplier.mul(&mut r, a, b, &mut vec![0; multiplier.mul_scratch(a.len(), b.len())]);
    }
    r
}

/// The value of one word or two.
pub(crate) fn pair_value(pair: &[u32]) -> u64 {
    u64::from(pair[0]) + pair.get(1).map_or(0, |&high| u64::from(high) * u64::from(BASE))
}

/// The words of a value below 10^16.
pub(crate) fn pair_words(value: u64) -> [u32; 2] {
    [(value % u64::from(BASE)) as u32, (value / u64::from(BASE)) as u32]
}

fn pack(words: &[u32]) -> Vec<Limb> {
    let mut limbs = vec![0; words.len().next_multiple_of(2)];
    for (slot, pair) in limbs.iter_mut().step_by(2).zip(words.chunks(2)) {
        *slot = pair_value(pair);
    }
    limbs
}

/// Adds to `r` the polynomial in 10^16 whose coefficients are the pairs of limbs of `product`. The sum fits.
fn add_coefficients(r: &mut [u32], product: &[Limb]) {
    let mut coefficients = product.as_chunks().0.iter().map(|&[low, high]| u128::from(high) << 64 | u128::from(low));
    let mut carry = 0;
    for pair in r.chunks_mut(2) {
        let coefficient = coefficients.next();
        if coefficient.is_none() && carry == 0 {
            break;
        }
        let sum = coefficient.unwrap_or(0) + carry + u128::from(pair_value(pair));
        carry = sum / u128::from(PAIR);
        for (word, value) in pair.iter_mut().zip(pair_words((sum - carry * u128::from(PAIR)) as u64)) {
            *word = value;
        }
    }
}

#[cfg(test)]
mod tests {
    use limblab_limbs::Cpu;
    use limblab_ntt::Ntt;

    use super::*;

    #[test]
    fn the_stated_lengths_cannot_overflow() {
        let word = u128::from(BASE - 1);
        assert!(MAX_COLUMN_WORDS as u128 * word * word + (1 << 64) / word < 1 << 64);
        let pair = u128::from(PAIR - 1);
        let coefficient = (MAX_PACKED_WORDS as u128 / 2).checked_mul(pair * pair).unwrap();
        assert!(coefficient.checked_add(u128::MAX / pair + pair).is_some());
    }

    #[test]
    fn pieces_add_up_to_the_product_by_columns() {
        let mut decimal = Arithmetic::new(Ntt::new(Cpu::best()));
        let mut random = fastrand::Rng::with_seed(1);
        for (an, bn, piece) in [(2, 2, 1), (9, 31, 4), (30, 31, 7), (16, 16, 8)] {
            for least in [0, BASE - 1] {
                let [a, b] = [an, bn].map(|n| (0..n).map(|_| random.u32(least..BASE)).collect::<Vec<_>>());
                let (mut expected, mut found) = (vec![7; an + bn], vec![7; an + bn]);
                decimal.mul_columns(&mut expected, &a, &b);
                decimal.mul_pieces(&mut found, &a, &b, piece);
                assert_eq!(found, expected, "{an} by {bn} words in pieces of {piece}");
            }
        }
    }
}
