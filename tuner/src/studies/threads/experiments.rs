//! What the study times: pairs of subjects, and the sizes for each pair.

use std::ops::RangeInclusive;

use anyhow::Result;
use limblab::{Cpu, Ladder, Limb, Multiplier, Op, Profile, Threshold};
use limblab_harness::{Cache, Effort, Harness, Visit};
use limblab_limbs::trim;
use limblab_parallel::Blocks;

use crate::arithmetic::Operation::{Add, And, Cmp, Div, Mul, Or, Shl, Shr, Sub, Xor};
use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::{Engine, Implementation, Int, Operation, Oracle, Problem, Shape, Subject};
use crate::studies::timed::timed;

/// The names that each pair has in its samples.
pub const BEFORE: &str = "before";
pub const AFTER: &str = "after";

/// The time of one thread against that of several, or of one algorithm against another's.
pub struct Experiment {
    pub name: &'static str,
    work: Work,
    /// The base-2 logarithms of its sizes in limbs, at the usual budget.
    octaves: RangeInclusive<u32>,
    /// The power of the size with which its time grows.
    exponent: f64,
}

#[derive(Clone, Copy)]
enum Work {
    /// Two subjects of `bench`, over the ladder that the function makes of the tuned one.
    Subjects(Operation, [&'static str; 2], fn(Ladder) -> Ladder),
    /// Adding 1 to a number of all ones.
    LongCarry,
    NextPrime,
}

const fn linear(name: &'static str, op: Operation) -> Experiment {
    pair(name, op, ["tuned", "parallel"], 8..=21, 1.0)
}

const fn pair(
    name: &'static str,
    op: Operation,
    subjects: [&'static str; 2],
    octaves: RangeInclusive<u32>,
    exponent: f64,
) -> Experiment {
    Experiment { name, work: Work::Subjects(op, subjects, std::convert::identity), octaves, exponent }
}

pub const CARRIES: &[Experiment] = &[
    linear("add", Add),
    linear("subtract", Sub),
    Experiment { name: "add, longest carry", work: Work::LongCarry, octaves: 8..=21, exponent: 1.0 },
];
pub const BITS: &[Experiment] = &[
    linear("and", And),
    linear("or", Or),
    linear("xor", Xor),
    linear("left shift", Shl),
    linear("right shift", Shr),
    linear("compare", Cmp),
];
pub const PRODUCTS: &[Experiment] = &[
    pair("columns", Mul, ["columns", "columns"], 4..=12, 2.0),
    Experiment {
        name: "Karatsuba",
        work: Work::Subjects(Mul, ["tuned", "parallel-karatsuba"], karatsuba_alone),
        octaves: 4..=15,
        exponent: 1.6,
    },
    pair("tuned ladder", Mul, ["tuned", "parallel"], 7..=18, 1.0),
];
pub const QUOTIENTS: &[Experiment] = &[
    pair("search", Div, ["binary-search", "octal-search"], 1..=7, 3.0),
    pair("tuned division", Div, ["tuned", "parallel"], 7..=17, 1.0),
];
pub const PRIMES: &[Experiment] =
    &[Experiment { name: "next prime", work: Work::NextPrime, octaves: 0..=4, exponent: 4.0 }];

/// Algorithms against each other, on one thread.
pub const KARATSUBA_OVER_COLUMNS: Experiment = Experiment {
    name: "Karatsuba over columns",
    work: Work::Subjects(Mul, ["columns", "karatsuba"], karatsuba_alone),
    octaves: 3..=12,
    exponent: 2.0,
};
pub const NEWTON_OVER_SEARCH: Experiment =
    pair("Newton over binary search", Div, ["binary-search", "newton"], 1..=7, 3.0);

/// The schoolroom and Karatsuba, with no higher rung.
fn karatsuba_alone(ladder: Ladder) -> Ladder {
    let from = ladder.profile().get(Op::Mul, Threshold::Karatsuba);
    Ladder::new(ladder.cpu(), Profile::OFF.with(Op::Mul, Threshold::Karatsuba, from).expect("it came from a profile"))
}

impl Experiment {
    /// Powers of two, as far as `pace` times the usual time allows.
    pub fn sizes(&self, pace: f64) -> Vec<usize> {
        let (low, high) = (*self.octaves.start(), f64::from(*self.octaves.end()) + pace.log2() / self.exponent);
        (low..=(high as u32).max(low + 1)).map(|octave| 1 << octave).collect()
    }

    /// Times the first of the pair on one thread, and the second on the `threads` of the current pool.
    pub fn visit(
        &self,
        harness: &mut Harness,
        ladder: Ladder,
        threads: usize,
        n: usize,
        effort: &Effort,
    ) -> Result<Visit> {
        let sides = [(BEFORE, 1), (AFTER, threads)];
        Ok(match self.work {
            Work::Subjects(op, subjects, restrict) => {
                let problem = Problem::new(op, Shape::usual(op, n), Cache::Hot, harness.seed())?;
                let job = |side: usize| {
                    let (name, threads) = sides[side];
                    Subject::parse(subjects[side], op)?.job(name, &problem, restrict(ladder), threads)
                };
                harness.measure(&mut [&mut job(0)?, &mut job(1)?], effort)?
            }
            Work::LongCarry => {
                let (ones, mut one) = (vec![Limb::MAX; n], vec![0; n]);
                one[0] = 1;
                let [mut before, mut after] = sides.map(|(name, threads)| {
                    let (blocks, ones, one) = (Blocks::new(ladder.cpu(), threads), &ones, &one);
                    let add = move |(sum, carry): &mut (Vec<Limb>, Limb)| *carry = blocks.add(sum, ones, one);
                    timed(name, threads > 1, (ones.clone(), 0), add, |(sum, carry)| *carry == 1 && trim(sum).is_empty())
                });
                harness.measure(&mut [&mut before, &mut after], effort)?
            }
            Work::NextPrime => {
                let mut random = fastrand::Rng::with_seed(harness.seed());
                let from = Int::new(false, (0..n).map(|_| random.u64(..) | 1 << 63).collect());
                let prime = match Gmp::get() {
                    Ok(gmp) => Oracle::Gmp(gmp).value(Operation::NextPrime, &[&from])?,
                    Err(_) => Engine::new(Ladder::new(Cpu::PORTABLE, Profile::OFF)).apply(
                        Implementation::Tuned,
                        Operation::NextPrime,
                        &[&from],
                    )?,
                };
                let search = |name, ladder: Ladder| {
                    let from = from.limbs();
                    let work = move |found: &mut Vec<Limb>| *found = ladder.next_prime(from).unwrap_or_default();
                    timed(name, name == AFTER, Vec::new(), work, |found| found == prime.limbs())
                };
                harness.measure(&mut [&mut search(BEFORE, ladder), &mut search(AFTER, ladder.threaded())], effort)?
            }
        })
    }
}
