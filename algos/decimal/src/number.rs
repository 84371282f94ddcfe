//! A signed integer, and its order.

use crate::{lanes::Lanes, word::BASE};
use std::cmp::Ordering;

/// A signed integer of any length. The default is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// Never set for zero.
    pub(crate) negative: bool,
    /// Least significant first, with no zero at the top.
    pub(crate) words: Vec<u32>,
}

impl Decimal {
    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.words.is_empty()
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// Changes the sign.
    pub fn negate(&mut self) {
        self.negative = !self.negative && !self.is_zero();
    }

    pub(crate) fn from_words(words: &[u32]) -> Self {
        Self { negative: false, words: trim(words).to_vec() }
    }

    pub(crate) fn compare(&self, other: &Decimal, lanes: Lanes) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => lanes.compare_magnitudes(&self.words, &other.words),
            (true, true) => lanes.compare_magnitudes(&other.words, &self.words),
            _ => other.negative.cmp(&self.negative),
        }
    }

    /// Restores both invariants after the words were written.
    pub(crate) fn finish(&mut self, negative: bool) {
        self.words.truncate(trim(&self.words).len());
        self.negative = negative && !self.is_zero();
    }
}

impl From<u64> for Decimal {
    fn from(value: u64) -> Self {
        let base = u64::from(BASE);
        Self::from_words(&[value % base, value / base % base, value / base / base].map(|word| word as u32))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare(other, Lanes::best())
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn trim(words: &[u32]) -> &[u32] {
    &words[..words.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1)]
}
