//! Base 10^8.

use anyhow::{Result, bail};
use limblab::Ladder;
use limblab_decimal::{Arithmetic, Decimal, Sum};

use super::registers::{Registers, spell};
use crate::arithmetic::int::Int;
use crate::arithmetic::operation::Operation::{self, *};

/// An operation in base 10^8.
pub struct InDecimal {
    arithmetic: Arithmetic,
    op: Operation,
    operands: [Decimal; 3],
    /// The last operand, as an exponent or a shift.
    count: i64,
    texts: Vec<String>,
    values: [Decimal; 2],
    verdict: Option<i8>,
    text: String,
}

impl InDecimal {
    /// Converts the operands. Those that are missing are zero.
    pub fn new(ladder: Ladder, op: Operation, given: &[&Int]) -> InDecimal {
        let mut arithmetic = Arithmetic::new(ladder);
        let operands = [0, 1, 2].map(|at| given.get(at).map(|it| to_decimal(&mut arithmetic, it)).unwrap_or_default());
        let count = given.last().map_or(0, |last| last.count() as i64 * last.sign() as i64);
        let (texts, values, verdict, text) = Default::default();
        InDecimal { arithmetic, op, operands, count, texts, values, verdict, text }
    }

    /// Adds or subtracts with the carries deferred.
    pub fn compute_deferred(&mut self) {
        let (mut sum, [a, mut b, _]) = (Sum::default(), self.operands.clone());
        if self.op == Sub {
            b.negate();
        }
        [a, b].iter().for_each(|term| self.arithmetic.add_deferred(&mut sum, term));
        self.arithmetic.total(&mut self.values[0], &mut sum);
    }
}

impl Registers for InDecimal {
    fn with_texts(self, texts: &[String]) -> Self {
        InDecimal { texts: texts.to_vec(), ..self }
    }

    fn read(&mut self) {
        for (operand, text) in self.operands.iter_mut().zip(&self.texts) {
            self.arithmetic.parse(operand, text).expect("the texts are numbers");
        }
    }

    // A call with this many arms would add a tenth to the shortest operations.
    #[inline(always)]
    fn compute(&mut self) -> Result<()> {
        let (decimal, [a, b, m], [r, other]) = (&mut self.arithmetic, &self.operands, &mut self.values);
        match self.op {
            Parse | Print => {}
            Add => decimal.add(r, a, b),
            Sub => decimal.sub(r, a, b),
            Mul => decimal.mul(r, a, b),
            Sqr => decimal.mul(r, a, a),
            Div => decimal.div_rem(r, other, a, b)?,
            Rem => decimal.div_rem(other, r, a, b)?,
            Mod => decimal.modulo(r, a, b)?,
            Pow => decimal.pow(r, a, self.count as u64)?,
            Shl => decimal.shl(r, a, self.count as u64)?,
            Shr => decimal.shr(r, a, self.count as u64)?,
            Shift10 => decimal.shift_digits(r, a, self.count)?,
            Powm => decimal.pow_mod(r, a, b, m)?,
            Cmp => self.verdict = Some(decimal.compare(a, b) as i8),
            Fermat => self.verdict = Some(decimal.fermat(a, b).into()),
            other => bail!("base 10^8 does not do {other}"),
        }
        Ok(())
    }

    fn write(&mut self) {
        let value = if matches!(self.op, Parse | Print) { &self.operands[0] } else { &self.values[0] };
        if self.verdict.is_none() {
            self.arithmetic.print(&mut self.text, value);
        }
    }

    fn text(&self) -> &[u8] {
        self.verdict.map(spell).unwrap_or(self.text.as_bytes())
    }

    fn values(&self) -> [Int; 2] {
        let [value, other] = self.values.each_ref().map(|value| to_binary(&self.arithmetic, value));
        [self.verdict.map_or(value, |verdict| verdict.cmp(&0).into()), other]
    }
}

/// `value` in base 10^8.
fn to_decimal(arithmetic: &mut Arithmetic, value: &Int) -> Decimal {
    let mut r = Decimal::default();
    arithmetic.set_binary(&mut r, &value.limbs);
    if value.negative {
        r.negate();
    }
    r
}

/// `value` in limbs.
fn to_binary(arithmetic: &Arithmetic, value: &Decimal) -> Int {
    Int::new(value.is_negative(), arithmetic.to_binary(value))
}
