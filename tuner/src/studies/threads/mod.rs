//! `study threads`: what each operation gains from threads, by size and by thread count.

mod experiments;
mod sections;

use std::time::Duration;

use anyhow::Result;
use limblab_harness::result::study::Study;
use limblab_harness::{Samples, sweep};
use rayon::ThreadPool;

use super::lab::Lab;
use crate::arithmetic::threads::pool;
use experiments::{BITS, CARRIES, Experiment, KARATSUBA_OVER_COLUMNS, NEWTON_OVER_SEARCH, PRIMES, PRODUCTS, QUOTIENTS};
use sections::{Curve, Family};

/// The seconds that a curve is given at the usual budget, if there are that many left for each.
const SECONDS_A_CURVE: f64 = 2.5;
/// How much longer a full study spends on each curve.
const FULL_PACE: f64 = 8.0;

const FAMILIES: &[Family] = &[
    Family {
        title: "Addition and subtraction",
        claim: "Threads can add all the words at once and then pass on the carries. The Cell report holds the \
                opposite: that the carry keeps addition to one processor.",
        note: "The slides repeat a round of carries until none is left, which is a round for each word at worst. Here \
               a prefix over the blocks makes two rounds enough. The longest carry is that of adding 1 to all ones.",
        experiments: CARRIES,
    },
    Family {
        title: "Bitwise operations, shifts and comparison",
        claim: "These have no carry, so they are shared among threads as they stand.",
        note: "The compared numbers differ in their lowest limb alone, so that all of both is read.",
        experiments: BITS,
    },
    Family {
        title: "Multiplication",
        claim: "Column reduction is easy to share among threads, and so are Karatsuba's three products.",
        note: "Each method is compared with itself on one thread. The slides start new threads at every level of \
               Karatsuba, up to 10,000 of them. Here the splitting stops at four tasks for each thread.",
        experiments: PRODUCTS,
    },
    Family {
        title: "Division",
        claim: "A search with seven pivots is the parallel form of binary search.",
        note: "Seven pivots take seven products for three bits of the quotient, where one pivot takes three. So the \
               search cannot gain with fewer than four threads, and never more than threefold. The tuned division, \
               which is Newton's from DIVSTART on, shares out its products.",
        experiments: QUOTIENTS,
    },
    Family {
        title: "The search for a prime",
        claim: "The Cell report expects that six processors, each with its own candidates, find a prime six times \
                as fast.",
        note: "The time includes sieving, which stays on one thread, and the rounds that confirm the prime.",
        experiments: PRIMES,
    },
];

pub fn run(lab: &mut Lab) -> Result<Study> {
    let cores = lab.harness.cores().len().max(1);
    let counts = thread_counts(cores, lab.full);
    let pools = counts.iter().map(|&threads| pool(&mut lab.harness, threads)).collect::<Result<Vec<_>>>()?;
    let alone = pool(&mut lab.harness, 1)?;
    let mut left = 2 + pools.len() * FAMILIES.iter().map(|family| family.experiments.len()).sum::<usize>();
    let mut curve = |experiment: &Experiment, pool: &ThreadPool| {
        left -= 1;
        time(lab, experiment, pool, left + 1)
    };

    let mut study = Study::new("threads", "When threads pay")
        .intro(format!(
            "A course project ran each big-integer operation on OpenMP threads. This study times the same operations \
             on a pool of pinned threads, each interleaved with its own sequential form. A gain is the sequential time \
             over the threaded time. Cores allowed: {cores}. The text of the slides gives no timings, so the claims \
             are judged by whether threads pay at all. Every answer is checked.",
        ))
        .source(
            "Weizhe Shi, Wenchuan Weng, William Leibzon and Brandon Fratello, \"CS133 Project Presentation\"; Megan \
             Belzner, Matt Rohr and Bjorn Swenson, \"Arbitrary Precision Integers on the Cell Processor\", 2010.",
        );
    for family in FAMILIES {
        let each = family.experiments.iter().flat_map(|experiment| pools.iter().map(move |pool| (experiment, pool)));
        let curves = each.map(|(experiment, pool)| curve(experiment, pool)).collect::<Result<Vec<_>>>()?;
        study = study.section(sections::gains(family, &curves, cores));
    }
    let rivals = [curve(&KARATSUBA_OVER_COLUMNS, &alone)?, curve(&NEWTON_OVER_SEARCH, &alone)?];
    Ok(study.section(sections::algorithms(&rivals)))
}

/// From two threads to one for each core, and then two for each core.
fn thread_counts(cores: usize, full: bool) -> Vec<usize> {
    let step = if full { 2 } else { 4 };
    let fewer = std::iter::successors(Some(2), |threads| Some(step * threads)).take_while(|&threads| threads < cores);
    fewer.chain([cores, 2 * cores]).filter(|&threads| threads > 1).collect()
}

/// Times an experiment in `pool`, in one of `shares` equal parts of the time that is left.
fn time(lab: &mut Lab, experiment: &Experiment, pool: &ThreadPool, shares: usize) -> Result<Curve> {
    let (threads, ladder) = (pool.current_num_threads(), lab.ladder);
    lab.progress(&format!("{}, threads: {threads}", experiment.name));
    let wanted = SECONDS_A_CURVE * if lab.full { FULL_PACE } else { lab.pace() };
    let seconds = wanted.min(lab.seconds_left() / shares as f64);
    // Rounded up, so that a slight shortfall costs samples and no size.
    let sizes = experiment.sizes((seconds / SECONDS_A_CURVE).log2().ceil().exp2());
    let (harness, mut samples) = (&mut lab.harness, Samples::new());
    pool.install(|| {
        let visit = |n, effort: &_| experiment.visit(harness, ladder, threads, n, effort);
        sweep(&mut samples, &sizes, Duration::from_secs_f64(seconds), visit)
    })?;
    Ok(Curve { name: experiment.name, threads, samples, wanted: experiment.sizes(1.0).len() })
}

#[cfg(test)]
mod tests {
    use super::thread_counts;

    #[test]
    fn thread_counts_reach_twice_the_cores() {
        assert_eq!(thread_counts(1, false), [2]);
        assert_eq!(thread_counts(2, false), [2, 4]);
        assert_eq!(thread_counts(48, false), [2, 8, 32, 48, 96]);
        assert_eq!(thread_counts(6, true), [2, 4, 6, 12]);
    }
}
