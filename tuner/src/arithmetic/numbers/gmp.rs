//! GMP's `mpz_t`.

use std::ffi::CString;

use anyhow::{Result, bail};
use limblab_harness::Memory;

use super::registers::{Registers, spell};
use crate::arithmetic::gmp::{Gmp, Mpz};
use crate::arithmetic::int::Int;
use crate::arithmetic::operation::Operation::{self, *};

/// An operation in GMP.
pub struct InGmp {
    op: Operation,
    operands: [Mpz; 3],
    /// The magnitude of the last operand, as an exponent or a shift.
    count: u64,
    one_and_ten: [Mpz; 2],
    texts: Vec<CString>,
    values: [Mpz; 2],
    verdict: Option<i8>,
    text: Vec<u8>,
}

impl InGmp {
    /// Converts the operands. Those that are missing are zero.
    pub fn new(gmp: &'static Gmp, op: Operation, given: &[&Int]) -> InGmp {
        let small = |value: u64| Mpz::from_limbs(gmp, false, &[value]);
        let operands =
            [0, 1, 2].map(|at| given.get(at).map_or(small(0), |it| Mpz::from_limbs(gmp, it.negative, &it.limbs)));
        let (count, (texts, verdict, text)) = (given.last().map_or(0, |last| last.count()), Default::default());
        InGmp { op, operands, count, one_and_ten: [1, 10].map(small), texts, values: [0; 2].map(small), verdict, text }
    }

    /// What the operands and the value keep on the heap.
    pub fn memory(&self) -> Vec<Memory<'_>> {
        self.operands.iter().chain(&self.values).map(|value| Memory::of(value.limbs())).collect()
    }
}

impl Registers for InGmp {
    fn with_texts(self, texts: &[String]) -> Self {
        InGmp {
            texts: texts.iter().map(|text| CString::new(&**text).expect("the texts are numbers")).collect(),
            ..self
        }
    }

    fn read(&mut self) {
        for (operand, text) in self.operands.iter_mut().zip(&self.texts) {
            assert!(operand.read(text), "the texts are numbers");
        }
    }

    // A call with this many arms would add a tenth to the shortest operations.
    #[inline(always)]
    fn compute(&mut self) -> Result<()> {
        let ([a, b, m], [r, other], [one, ten], count) =
            (&mut self.operands, &mut self.values, &self.one_and_ten, self.count);
        match self.op {
            Parse | Print => {}
            Add => r.add(a, b),
            Sub => r.sub(a, b),
            Mul => r.mul(a, b),
            Sqr => r.mul(a, a),
            Div => r.tdiv_qr(other, a, b),
            Rem => other.tdiv_qr(r, a, b),
            Mod => r.modulo(a, b),
            // GMP would size the result before it saw that the base is 0, 1 or -1.
            Pow if matches!(a.limbs(), [] | [1]) => r.pow(a, count.min(2 + count % 2)),
            Pow => r.pow(a, count),
            And => r.and(a, b),
            Or => r.or(a, b),
            Xor => r.xor(a, b),
            Shl | Shift10 if a.limbs().is_empty() => {}
            Shl => r.shl(a, count),
            Shr => r.shr_floor(a, count),
            Shift10 if b.is_negative() => {
                m.pow(ten, count.min(64 * a.limbs().len() as u64));
                r.tdiv_qr(other, a, m);
            }
            Shift10 => {
                m.pow(ten, count);
                r.mul(a, m);
            }
            Powm => r.powm(a, b, m),
            NextPrime => r.next_prime(a),
            Cmp => self.verdict = Some(a.compare(b) as i8),
            IsPrime => self.verdict = Some((!a.is_negative() && a.is_prime()).into()),
            // Only for a number above 1. The oracle deals with the others.
            Fermat => {
                m.sub(a, one);
                r.powm(b, m, a);
                self.verdict = Some(r.compare(one).is_eq().into());
            }
            MillerRabin => bail!("GMP has no strong test to a given base"),
        }
        Ok(())
    }

    fn write(&mut self) {
        let value = if matches!(self.op, Parse | Print) { &self.operands[0] } else { &self.values[0] };
        if self.verdict.is_none() {
            value.write(&mut self.text);
        }
    }

    fn text(&self) -> &[u8] {
        self.verdict.map(spell).unwrap_or(&self.text)
    }

    fn values(&self) -> [Int; 2] {
        let first = if self.op == Parse { &self.operands[0] } else { &self.values[0] };
        let [value, other] =
            [first, &self.values[1]].map(|value| Int::new(value.is_negative(), value.limbs().to_vec()));
        [self.verdict.map_or(value, |verdict| verdict.cmp(&0).into()), other]
    }
}
