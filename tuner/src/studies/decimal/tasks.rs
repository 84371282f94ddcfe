//! The operations that the study times, and a subject for each way of doing them.

use std::ffi::CString;
use std::hint::black_box;

use anyhow::Result;
use fastrand::Rng;
use limblab::Ladder;
use limblab_decimal::{Arithmetic, Decimal, Error, Sum};
use limblab_harness::Subject;

use crate::arithmetic::gmp::{Gmp, Mpz};
use crate::arithmetic::{Engine, Implementation, Int, Operation};

const SHIFT_BITS: u64 = 13;
const EXPONENT: u64 = 3;
const FERMAT_BASE: u64 = 2;

/// An operation on numbers of some length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Parse,
    Print,
    Compare,
    Add,
    Subtract,
    Shift,
    Multiply,
    Cube,
    Modulo,
    ModularPower,
    Fermat,
}

impl Task {
    pub const ALL: [Task; 11] = {
        use Task::*;
        [Parse, Print, Compare, Add, Subtract, Shift, Multiply, Cube, Modulo, ModularPower, Fermat]
    };

    pub fn name(self) -> String {
        match self {
            Self::ModularPower => "modular power".to_owned(),
            Self::Fermat => "Fermat's test".to_owned(),
            _ => format!("{self:?}").to_lowercase(),
        }
    }

    /// Whether it computes, and does not just convert.
    pub fn is_arithmetic(self) -> bool {
        !matches!(self, Self::Parse | Self::Print)
    }

    /// Whether its time is about the cube of the length.
    pub fn is_cubic(self) -> bool {
        matches!(self, Self::ModularPower | Self::Fermat)
    }
}

/// A task's operands and its answer, as text. The answer comes from the binary arithmetic.
pub struct Case {
    task: Task,
    operands: Vec<String>,
    answer: String,
}

impl Case {
    pub fn new(task: Task, digits: usize, seed: u64, ladder: Ladder) -> Result<Case> {
        let mut random = Rng::with_seed(seed ^ digits as u64);
        // Odd, so that each can be a modulus.
        let mut number = |digits: usize| -> String {
            let digit = |place| match place {
                _ if place + 1 == digits => char::from(b'3' + 2 * random.u8(..4)),
                0 => random.char('1'..='9'),
                _ => random.digit(10),
            };
            (0..digits).map(digit).collect()
        };
        let a = number(digits);
        let (operator, operands, constant) = match task {
            Task::Parse | Task::Print => return Ok(Case { task, operands: vec![a.clone()], answer: a }),
            // They differ in the last digit alone, so that all of both is read.
            Task::Compare => (Operation::Cmp, vec![format!("{}1", &a[..digits - 1]), a], None),
            Task::Add => (Operation::Add, vec![a, number(digits)], None),
            Task::Subtract => (Operation::Sub, vec![a, number(digits)], None),
            Task::Shift => (Operation::Shl, vec![a], Some(SHIFT_BITS)),
            Task::Multiply => (Operation::Mul, vec![a, number(digits)], None),
            Task::Cube => (Operation::Pow, vec![a], Some(EXPONENT)),
            Task::Modulo => (Operation::Mod, vec![number(2 * digits), a], None),
            Task::ModularPower => (Operation::Powm, vec![a, number(digits), number(digits)], None),
            Task::Fermat => (Operation::Fermat, vec![a], Some(FERMAT_BASE)),
        };
        let mut engine = Engine::new(ladder);
        let mut values = operands.iter().map(|text| engine.parse(text)).collect::<Result<Vec<Int>>>()?;
        values.extend(constant.map(Int::from));
        let value = engine.apply(Implementation::Tuned, operator, &values.iter().collect::<Vec<_>>())?;
        Ok(Case { task, operands, answer: engine.print(&value) })
    }

    /// The first operand.
    pub fn first(&self) -> &str {
        &self.operands[0]
    }
}

/// One kind of integer, set up for a case.
pub trait Numbers {
    /// Reads the operands from text.
    fn read(&mut self);
    /// Does the arithmetic.
    fn compute(&mut self, task: Task);
    /// Writes the value as text, and returns that.
    fn write(&mut self, task: Task) -> &[u8];
}

/// Times the task alone, or from text to text.
pub struct Timed<'a, N> {
    name: &'static str,
    case: &'a Case,
    from_text: bool,
    numbers: N,
}

impl<'a, N: Numbers> Timed<'a, N> {
    pub fn new(name: &'static str, case: &'a Case, from_text: bool, mut numbers: N) -> Self {
        if !from_text && case.task != Task::Parse {
            numbers.read();
        }
        Timed { name, case, from_text, numbers }
    }
}

impl<N: Numbers> Subject for Timed<'_, N> {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&mut self, calls: usize) {
        let task = self.case.task;
        for _ in 0..calls {
            let numbers = black_box(&mut self.numbers);
            if self.from_text || task == Task::Parse {
                numbers.read();
            }
            numbers.compute(task);
            if self.from_text || task == Task::Print {
                black_box(numbers.write(task));
            }
        }
    }

    fn check(&mut self) -> Result<(), String> {
        let right = self.numbers.write(self.case.task) == self.case.answer.as_bytes();
        if right { Ok(()) } else { Err(format!("its {} differs from the binary ladder's", self.case.task.name())) }
    }
}

/// Base 10^8.
pub struct InDecimal<'a> {
    arithmetic: Arithmetic,
    texts: &'a [String],
    operands: [Decimal; 3],
    base: Decimal,
    value: Decimal,
    /// The value of a comparison or a test.
    verdict: i8,
    text: String,
}

impl<'a> InDecimal<'a> {
    pub fn new(ladder: Ladder, case: &'a Case) -> Self {
        let (operands, value, verdict, text) = Default::default();
        let (arithmetic, base) = (Arithmetic::new(ladder), FERMAT_BASE.into());
        InDecimal { arithmetic, texts: &case.operands, operands, base, value, verdict, text }
    }
}

impl Numbers for InDecimal<'_> {
    fn read(&mut self) {
        for (operand, text) in self.operands.iter_mut().zip(self.texts) {
            self.arithmetic.parse(operand, text).expect("the case holds digits");
        }
    }

    fn compute(&mut self, task: Task) {
        let (arithmetic, r, [a, b, m]) = (&mut self.arithmetic, &mut self.value, &self.operands);
        let valid = |outcome: Result<(), Error>| outcome.expect("the binary ladder has taken these operands");
        match task {
            Task::Parse | Task::Print => {}
            Task::Compare => self.verdict = arithmetic.compare(a, b) as i8,
            Task::Add => arithmetic.add(r, a, b),
            Task::Subtract => arithmetic.sub(r, a, b),
            Task::Shift => valid(arithmetic.shl(r, a, SHIFT_BITS)),
            Task::Multiply => arithmetic.mul(r, a, b),
            Task::Cube => valid(arithmetic.pow(r, a, EXPONENT)),
            Task::Modulo => valid(arithmetic.modulo(r, a, b)),
            Task::ModularPower => valid(arithmetic.pow_mod(r, a, b, m)),
            Task::Fermat => self.verdict = arithmetic.fermat(a, &self.base).into(),
        }
    }

    fn write(&mut self, task: Task) -> &[u8] {
        match task {
            Task::Compare | Task::Fermat => return spell(self.verdict),
            Task::Parse | Task::Print => self.arithmetic.print(&mut self.text, &self.operands[0]),
            _ => self.arithmetic.print(&mut self.text, &self.value),
        }
        self.text.as_bytes()
    }
}

/// GMP's `mpz_t`.
pub struct InGmp {
    texts: Vec<CString>,
    operands: [Mpz; 3],
    one: Mpz,
    base: Mpz,
    value: Mpz,
    verdict: i8,
    text: Vec<u8>,
}

impl InGmp {
    pub fn new(gmp: &'static Gmp, case: &Case) -> Self {
        let small = |value: u64| Mpz::from_limbs(gmp, false, &[value]);
        let texts = case.operands.iter().map(|text| CString::new(&**text).expect("the case holds digits")).collect();
        let (operands, one, base) = ([0; 3].map(small), small(1), small(FERMAT_BASE));
        InGmp { texts, operands, one, base, value: small(0), verdict: 0, text: Vec::new() }
    }
}

impl Numbers for InGmp {
    fn read(&mut self) {
        for (operand, text) in self.operands.iter_mut().zip(&self.texts) {
            assert!(operand.read(text, 10), "the case holds digits");
        }
    }

    fn compute(&mut self, task: Task) {
        let (r, [a, b, m]) = (&mut self.value, &mut self.operands);
        match task {
            Task::Parse | Task::Print => {}
            Task::Compare => self.verdict = a.compare(b) as i8,
            Task::Add => r.add(a, b),
            Task::Subtract => r.sub(a, b),
            Task::Shift => r.shl(a, SHIFT_BITS),
            Task::Multiply => r.mul(a, b),
            Task::Cube => r.pow(a, EXPONENT),
            Task::Modulo => r.modulo(a, b),
            Task::ModularPower => r.powm(a, b, m),
            Task::Fermat => {
                b.sub(a, &self.one);
                r.powm(&self.base, b, a);
                self.verdict = r.compare(&self.one).is_eq().into();
            }
        }
    }

    fn write(&mut self, task: Task) -> &[u8] {
        match task {
            Task::Compare | Task::Fermat => return spell(self.verdict),
            Task::Parse | Task::Print => self.operands[0].write(&mut self.text, 10),
            _ => self.value.write(&mut self.text, 10),
        }
        &self.text
    }
}

fn spell(verdict: i8) -> &'static [u8] {
    ["-1", "0", "1"][(verdict + 1) as usize].as_bytes()
}

/// Adds one term to a running total again and again, and carries after each or leaves the carries deferred.
pub struct Accumulating {
    name: &'static str,
    arithmetic: Arithmetic,
    term: Decimal,
    carries: bool,
    sum: Sum,
    terms: usize,
}

impl Accumulating {
    pub fn new(name: &'static str, ladder: Ladder, term: &str, carries: bool) -> Result<Self> {
        let (arithmetic, term) = (Arithmetic::new(ladder), term.parse()?);
        Ok(Accumulating { name, arithmetic, term, carries, sum: Sum::default(), terms: 0 })
    }
}

impl Subject for Accumulating {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&mut self, calls: usize) {
        // The total is kept from one batch to the next, or a batch of one call would have nothing to carry.
        self.terms += calls;
        for _ in 0..calls {
            self.arithmetic.add_deferred(black_box(&mut self.sum), &self.term);
            if self.carries {
                self.arithmetic.carry(&mut self.sum);
            }
        }
    }

    fn check(&mut self) -> Result<(), String> {
        let (mut total, mut product) = Default::default();
        self.arithmetic.total(&mut total, &mut self.sum);
        self.arithmetic.mul(&mut product, &self.term, &Decimal::from(self.terms as u64));
        if total == product { Ok(()) } else { Err(format!("its total is not {} times the term", self.terms)) }
    }
}
