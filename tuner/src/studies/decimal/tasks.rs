//! The operations that the study times, and a subject for each way of doing them.

use anyhow::Result;
use fastrand::Rng;
use limblab::Ladder;
use limblab_decimal::{Arithmetic, Decimal, Sum};
use limblab_harness::Subject;

use crate::arithmetic::Operation::{self, *};
use crate::arithmetic::numbers::Registers;
use crate::arithmetic::{Engine, Implementation, Int};
use crate::studies::timed::timed;

/// An operation, its name in the study, and its second operand if that is fixed.
#[derive(Clone, Copy)]
pub struct Task(pub Operation, pub &'static str, Option<u64>);

impl Task {
    pub const ADD: Task = Task(Add, "add", None);
    pub const ALL: [Task; 11] = [
        Task(Parse, "parse", None),
        Task(Print, "print", None),
        Task(Cmp, "compare", None),
        Task::ADD,
        Task(Sub, "subtract", None),
        Task(Shl, "shift", Some(13)),
        Task(Mul, "multiply", None),
        Task(Pow, "cube", Some(3)),
        Task(Mod, "modulo", None),
        Task(Powm, "modular power", None),
        Task(Fermat, "Fermat's test", Some(2)),
    ];

    /// Whether it computes, and does not just convert.
    pub fn is_arithmetic(self) -> bool {
        !matches!(self.0, Parse | Print)
    }
}

/// A task's operands and its answer, as text. The answer comes from the binary arithmetic.
pub struct Case {
    task: Task,
    operands: Vec<String>,
    answer: String,
}

impl Case {
    pub fn new(task @ Task(op, _, constant): Task, digits: usize, seed: u64, ladder: Ladder) -> Result<Case> {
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
        let operands = match op {
            Parse | Print => return Ok(Case { task, operands: vec![a.clone()], answer: a }),
            // They differ in the last digit alone, so that all of both is read.
            Cmp => vec![format!("{}1", &a[..digits - 1]), a],
            Mod => vec![number(2 * digits), a],
            Powm => vec![a, number(digits), number(digits)],
            _ if constant.is_some() => vec![a],
            _ => vec![a, number(digits)],
        };
        let mut engine = Engine::new(ladder);
        let mut values = operands.iter().map(|text| engine.parse(text)).collect::<Result<Vec<Int>>>()?;
        values.extend(constant.map(Int::from));
        let value = engine.apply(Implementation::Tuned, op, &values.iter().collect::<Vec<_>>())?;
        Ok(Case { task, operands, answer: engine.print(&value)? })
    }

    /// Times the task alone, or from text to text, in the registers that `new` makes.
    pub fn subject<'a, R: Registers + 'a>(
        &'a self,
        name: &'static str,
        from_text: bool,
        new: impl Fn(Operation, &[&Int]) -> R,
    ) -> Box<dyn Subject + 'a> {
        let Task(op, _, constant) = self.task;
        let mut registers = new(op, &[&Int::default(), &constant.unwrap_or(0).into()]).with_texts(&self.operands);
        let (reads, writes) = (from_text || op == Parse, from_text || op == Print);
        (!reads).then(|| registers.read());
        let work = move |registers: &mut R| {
            reads.then(|| registers.read());
            registers.compute().expect("the binary ladder has taken these operands");
            writes.then(|| registers.write());
        };
        Box::new(timed(name, false, registers, work, move |registers| {
            registers.write();
            registers.text() == self.answer.as_bytes()
        }))
    }

    /// Adds the first operand to a running total again and again, and `carries` after each or leaves that deferred.
    pub fn accumulating(&self, name: &'static str, ladder: Ladder, carries: bool) -> Result<Box<dyn Subject>> {
        // The total is kept from one batch to the next, or a batch of one call would have nothing to carry.
        let state = (Arithmetic::new(ladder), self.operands[0].parse::<Decimal>()?, Sum::default(), 0_u64);
        let work = move |(arithmetic, term, sum, terms): &mut (Arithmetic, Decimal, Sum, u64)| {
            *terms += 1;
            arithmetic.add_deferred(sum, term);
            carries.then(|| arithmetic.carry(sum));
        };
        Ok(Box::new(timed(name, false, state, work, |(arithmetic, term, sum, terms)| {
            let (mut total, mut product) = Default::default();
            arithmetic.total(&mut total, sum);
            arithmetic.mul(&mut product, term, &Decimal::from(*terms));
            total == product
        })))
    }
}
