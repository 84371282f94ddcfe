//! Signed integers.

use std::cmp::Ordering;

use limblab_limbs::{Limb, trim};

/// Hex digits in a limb.
const NIBBLES: usize = 16;

/// A sign and a magnitude. The default is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Int<L = Vec<Limb>> {
    /// Never set for zero.
    pub(super) negative: bool,
    /// Least significant first, with no zero at the top.
    pub(super) limbs: L,
}

/// An integer whose magnitude is borrowed.
pub type View<'a> = Int<&'a [Limb]>;

impl<'a> From<&'a [Limb]> for View<'a> {
    fn from(limbs: &'a [Limb]) -> View<'a> {
        Int { negative: false, limbs: trim(limbs) }
    }
}

impl Int {
    /// The integer with this sign and magnitude.
    pub fn new(negative: bool, mut limbs: Vec<Limb>) -> Int {
        limbs.truncate(trim(&limbs).len());
        Int { negative: negative && !limbs.is_empty(), limbs }
    }

    /// The integer that one or more hex digits of either case spell.
    pub fn from_hex(negative: bool, digits: &str) -> Option<Int> {
        let limb = |digits: &[u8]| {
            digits.iter().try_fold(0, |limb, &digit| Some(limb << 4 | Limb::from(char::from(digit).to_digit(16)?)))
        };
        let limbs: Vec<Limb> = digits.as_bytes().rchunks(NIBBLES).map(limb).collect::<Option<_>>()?;
        (!limbs.is_empty()).then(|| Int::new(negative, limbs))
    }

    /// The same integer, borrowed.
    pub fn view(&self) -> View<'_> {
        Int { negative: self.negative, limbs: &self.limbs }
    }

    /// The sign, `prefix`, and the hex digits.
    pub fn to_hex(&self, prefix: &str) -> String {
        let (top, rest) = self.limbs.split_last().unwrap_or((&0, &[]));
        let mut text = format!("{}{prefix}{top:x}", if self.negative { "-" } else { "" });
        text.extend(rest.iter().rev().map(|limb| format!("{limb:016x}")));
        text
    }
}

impl<L: AsRef<[Limb]>> Int<L> {
    /// The magnitude, with no zero at the top.
    pub fn limbs(&self) -> &[Limb] {
        self.limbs.as_ref()
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.limbs().is_empty()
    }

    /// How this compares with zero.
    pub fn sign(&self) -> Ordering {
        if self.negative { Ordering::Less } else { self.limbs().len().cmp(&0) }
    }

    /// The length of the magnitude in bits.
    pub fn bits(&self) -> u64 {
        self.limbs().last().map_or(0, |top| 64 * self.limbs().len() as u64 - u64::from(top.leading_zeros()))
    }

    /// The same magnitude with this sign.
    pub fn with_sign(&self, negative: bool) -> Int {
        Int::new(negative, self.limbs().to_vec())
    }

    pub(super) fn bit(&self, index: u64) -> bool {
        self.limbs().get((index / 64) as usize).is_some_and(|limb| limb >> (index % 64) & 1 == 1)
    }

    /// The magnitude as an exponent or a shift. One beyond a limb is cut down with its parity kept, which changes no
    /// result that is within the size limit.
    pub(super) fn count(&self) -> u64 {
        match self.limbs()[..] {
            [] => 0,
            [count] if count < 1 << 62 => count,
            [low, ..] => 1 << 62 | low & 1,
        }
    }
}

impl From<u64> for Int {
    fn from(value: u64) -> Int {
        Int::new(false, vec![value])
    }
}

impl From<bool> for Int {
    fn from(truth: bool) -> Int {
        Int::from(u64::from(truth))
    }
}

impl From<Ordering> for Int {
    fn from(order: Ordering) -> Int {
        Int::new(order.is_lt(), vec![order.is_ne().into()])
    }
}
