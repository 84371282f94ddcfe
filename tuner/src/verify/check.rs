//! Runs a computation whose value is known through every algorithm that applies, on every back end.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::Result;
use limblab::{Backend, Division, Ladder};
use limblab_limbs::Multiplier;

use crate::arithmetic::{Engine, Implementation, Int, Operation};

/// A computation and its right value.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// The first takes the leading operands. Each later one takes the value so far and the next operand.
    pub operations: Vec<Operation>,
    /// The operands of all the operations.
    pub operands: Vec<Int>,
    /// The right value.
    pub expected: Int,
}

impl Check {
    /// The operations' names, such as `mul` or `mul+mod`.
    pub fn name(&self) -> String {
        self.operations.iter().map(|operation| operation.name()).collect::<Vec<_>>().join("+")
    }

    fn compute(&self, engine: &mut Engine, method: Implementation) -> Result<Int> {
        let (first, rest) = self.operands.split_at(self.operations[0].arity());
        let value = engine.apply(method, self.operations[0], &first.iter().collect::<Vec<_>>())?;
        let mut later = self.operations[1..].iter().zip(rest);
        later.try_fold(value, |value, (&operation, operand)| engine.apply(method, operation, &[&value, operand]))
    }

    /// The most limbs that a dividend of this computation can have.
    fn dividend_limbs(&self) -> usize {
        let (first, second) = (&self.operands[0], &self.operands[self.operations[0].arity().min(2) - 1]);
        first.limbs().len() + if self.operations.len() > 1 { second.limbs().len() } else { 0 }
    }
}

/// How one algorithm did on one back end.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The back end.
    pub backend: Backend,
    /// The algorithm.
    pub method: Implementation,
    /// What went wrong, if anything did.
    pub fault: Option<String>,
}

/// The back ends and algorithms under test.
pub struct Verifier {
    engines: Vec<(Backend, Engine)>,
    methods: Vec<Implementation>,
    search_limbs: usize,
}

impl Verifier {
    /// Division by search takes cubic time, so it is given no dividend of more than `search_limbs`.
    pub fn new(ladders: &[Ladder], methods: Vec<Implementation>, search_limbs: usize) -> Verifier {
        let engines = ladders.iter().map(|&ladder| (ladder.cpu().backend(), Engine::new(ladder))).collect();
        Verifier { engines, methods, search_limbs }
    }

    /// Whether any of the algorithms applies to `operation`.
    pub fn covers(&self, operation: Operation) -> bool {
        self.methods.iter().any(|method| method.applies(operation))
    }

    /// The outcome of each algorithm that applies, on each back end.
    pub fn run(&mut self, check: &Check) -> Vec<Outcome> {
        let applies = |method: &Implementation| {
            let longest = match method {
                Implementation::Divide(search @ (Division::BinarySearch | Division::OctalSearch)) => {
                    search.max_size().min(self.search_limbs)
                }
                _ => usize::MAX,
            };
            check.operations.iter().any(|&operation| method.applies(operation)) && check.dividend_limbs() <= longest
        };
        let methods: Vec<Implementation> = self.methods.iter().copied().filter(applies).collect();
        let mut outcomes = Vec::new();
        for (backend, engine) in &mut self.engines {
            for &method in &methods {
                // An engine keeps only spare memory between calls, so a panic leaves nothing broken behind.
                let fault = match catch_unwind(AssertUnwindSafe(|| check.compute(engine, method))) {
                    Ok(Ok(found)) => difference(&found, &check.expected),
                    Ok(Err(error)) => Some(format!("it failed: {error:#}")),
                    Err(_) => Some("it panicked".to_owned()),
                };
                outcomes.push(Outcome { backend: *backend, method, fault });
            }
        }
        outcomes
    }
}

/// The lowest place at which two values differ.
fn difference(found: &Int, expected: &Int) -> Option<String> {
    let limb = |value: &Int, index: usize| value.limbs().get(index).copied().unwrap_or(0);
    let length = found.limbs().len().max(expected.limbs().len());
    match (0..length).find(|&index| limb(found, index) != limb(expected, index)) {
        Some(index) => Some(format!("limb {index} is {:#x}, not {:#x}", limb(found, index), limb(expected, index))),
        None => (found != expected).then(|| "the sign is wrong".to_owned()),
    }
}
