//! What both types offer.

use anyhow::Result;

use crate::arithmetic::int::Int;

/// The operands of one operation, with room for its value, so that timing it allocates nothing.
///
/// To `Parse` and `Print`, the value is the operand. Their work is [`Registers::read`] and [`Registers::write`].
pub trait Registers {
    /// Takes decimal texts, which [`Registers::read`] puts in place of the first operands.
    fn with_texts(self, texts: &[String]) -> Self;
    /// Converts the texts.
    fn read(&mut self);
    /// Does the operation, which must have admitted the operands.
    fn compute(&mut self) -> Result<()>;
    /// Converts the value to text.
    fn write(&mut self);
    /// That text.
    fn text(&self) -> &[u8];
    /// The value, and the remainder if it is a quotient.
    fn values(&self) -> [Int; 2];
}

/// The value of a comparison or a test, which is kept as a number from -1 to 1.
pub fn spell(verdict: i8) -> &'static [u8] {
    ["-1", "0", "1"][(verdict + 1) as usize].as_bytes()
}
