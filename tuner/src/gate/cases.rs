//! Which benchmarks a gate runs.
//!
//! The usual sizes are fixed, so that a history follows the same benchmarks while thresholds move.

use std::fmt;

use anyhow::{Result, ensure};
use limblab::{Algorithm, Ladder, Multiplier, Op, Threshold};
use limblab_harness::result::gate::Benchmark;
use serde::{Deserialize, Serialize};

use super::side::Side;
use crate::arithmetic::{Operation, squares_only};

/// The whole ladder, by the name that `bench` gives it.
pub const TUNED: &str = "tuned";
const TUNED_SIZES: &[usize] = &[2, 8, 32, 128, 512, 2048, 8192];
/// A user's function may well be quadratic.
const FUNCTION_SIZES: &[usize] = &[8, 32, 128, 512, 2048];
/// Past this, the quadratic base case would take the whole budget.
const MAX_SCHOOLROOM: usize = 4096;
/// The usual sizes do not follow a rung further up than this.
const MAX_RUNG: usize = 1 << 17;
const MAX_CASES: usize = 1000;

/// One benchmark.
#[derive(Clone, Serialize, Deserialize)]
pub struct Case {
    /// The name of the algorithm, or the head's symbol.
    pub name: String,
    /// Whether it is one level of the algorithm, and not the whole ladder or a library's function.
    pub is_level: bool,
    pub op: Operation,
    pub size: usize,
}

impl Case {
    /// Its entry in a result, with nothing found yet.
    pub fn benchmark(&self) -> Benchmark {
        let mut benchmark = Benchmark::default();
        (benchmark.algorithm, benchmark.op, benchmark.size) = (self.name.clone(), self.op.name(), self.size);
        benchmark
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name, self.op)
    }
}

/// The benchmarks of `base` against `head`, simplest algorithm first, at `sizes` or else the usual ones.
pub fn cases(base: &Side, head: &Side, ladder: &Ladder, sizes: Option<&[usize]>) -> Result<Vec<Case>> {
    let functions: Vec<_> = [base, head].into_iter().filter_map(Side::function).collect();
    let cases = if functions.is_empty() {
        of_every_algorithm(ladder, sizes)
    } else {
        let op = if functions.iter().any(|text| squares_only(text)) { Operation::Sqr } else { Operation::Mul };
        let case = |&size| Case { name: head.symbol().unwrap_or(TUNED).into(), is_level: false, op, size };
        sizes.unwrap_or(FUNCTION_SIZES).iter().map(case).collect()
    };
    ensure!(cases.len() <= MAX_CASES, "--sizes makes {} benchmarks, past the limit of {MAX_CASES}", cases.len());
    Ok(cases)
}

fn of_every_algorithm(ladder: &Ladder, sizes: Option<&[usize]>) -> Vec<Case> {
    let mut cases = Vec::new();
    for algorithm in Algorithm::ALL.iter().copied().map(Some).chain([None]) {
        let suits = |size: &usize| match algorithm {
            Some(Algorithm::Schoolroom | Algorithm::Loops) => *size <= MAX_SCHOOLROOM,
            other => other.is_none_or(|algorithm| *size >= algorithm.min_size()),
        };
        for op in [Op::Mul, Op::Sqr] {
            let sizes = sizes.map_or_else(|| usual_sizes(ladder, op, algorithm), <[usize]>::to_vec);
            let name = algorithm.map_or(TUNED, Algorithm::name);
            let case = |size| Case { name: name.into(), is_level: algorithm.is_some(), op: op.into(), size };
            cases.extend(sizes.into_iter().filter(suits).map(case));
        }
    }
    cases
}

/// The fixed sizes, and the first size of each rung that they miss.
fn usual_sizes(ladder: &Ladder, op: Op, algorithm: Option<Algorithm>) -> Vec<usize> {
    // Both sides are given the thresholds alone, since an older one may know no plans.
    let ladder = Ladder::new(ladder.cpu(), ladder.profile().without_plans());
    let mut sizes = match algorithm {
        Some(Algorithm::Schoolroom) => vec![4, 16, 64],
        Some(Algorithm::Loops) => vec![16, 64],
        Some(Algorithm::Karatsuba) => vec![64, 192],
        Some(Algorithm::Tc4 | Algorithm::Zuras4) => vec![512, 1024],
        Some(Algorithm::Tc8) => vec![1024, 4096],
        Some(Algorithm::Fft) => vec![256, 4096],
        Some(_) => vec![4096, 16384],
        None => TUNED_SIZES.to_vec(),
    };
    for start in Threshold::of(op).iter().filter_map(|&threshold| ladder.profile().get(op, threshold)) {
        let rung = ladder.algorithm(op, start);
        let missed = !sizes.iter().any(|&size| ladder.algorithm(op, size) == rung);
        if missed && start <= MAX_RUNG && algorithm.is_none_or(|algorithm| algorithm == rung) {
            sizes.push(start);
        }
    }
    sizes.sort_unstable();
    sizes
}

#[cfg(test)]
mod tests {
    use limblab::{Cpu, Profile};

    use super::*;

    #[test]
    fn every_rung_is_timed_alone_and_in_the_ladder_wherever_it_starts() {
        let rungs = [Threshold::Karatsuba, Threshold::Zuras4, Threshold::Tc8, Threshold::Ntt];
        for starts in [[24, 200, 3000, 6000], [70, 80, 90, 100], [300, 310, 5000, 40_000]] {
            let mut profile = Profile::OFF;
            for (rung, start) in rungs.into_iter().zip(starts) {
                profile = profile.with(Op::Mul, rung, Some(start)).unwrap().with(Op::Sqr, rung, Some(start)).unwrap();
            }
            let ladder = Ladder::new(Cpu::best(), profile);
            let cases = of_every_algorithm(&ladder, None);
            for op in [Op::Mul, Op::Sqr] {
                let of = |algorithm| {
                    cases.iter().filter(move |c| c.op == op.into() && c.name.parse::<Algorithm>().ok() == algorithm)
                };
                assert!(Algorithm::ALL.iter().all(|&algorithm| of(Some(algorithm)).count() >= 2));
                for rung in rungs.map(Threshold::algorithm).into_iter().chain([Some(Algorithm::Schoolroom)]) {
                    let on_it = |case: &Case| Some(ladder.algorithm(op, case.size)) == rung;
                    assert!(of(rung).any(on_it) && of(None).any(on_it), "{starts:?} {op} {rung:?}");
                }
            }
        }
    }

    #[test]
    fn given_sizes_skip_the_algorithms_that_they_do_not_suit() {
        let cases = of_every_algorithm(&Ladder::new(Cpu::best(), Profile::OFF), Some(&[2, 10_000]));
        let names =
            |size| cases.iter().filter(move |c| c.size == size && c.op == Operation::Mul).map(|c| c.name.as_str());
        assert!(names(2).eq(["schoolroom", "loops", "ntt", "tuned"]));
        assert!(names(10_000).eq(["karatsuba", "tc4", "zuras4", "tc8", "fft", "ntt", "tuned"]));
    }
}
