//! Every algorithm on every back end.

use crate::driver::Driver;
use crate::support::{Kind, cpus};
use limblab::{Algorithm, Cpu, Ladder, Multiplier, Op, Profile, Threshold};
use proptest::{prelude::*, test_runner::RngSeed};

/// Three, so that each comes against both fences.
const USUAL: [Kind; 3] = [Kind::Random, Kind::AllOnes, Kind::Runs];
const TOOM: [Threshold; 3] = [Threshold::Karatsuba, Threshold::Zuras4, Threshold::Tc8];

/// A ladder with only these thresholds.
fn ladder(cpu: Cpu, thresholds: impl IntoIterator<Item = (Threshold, Option<usize>)>) -> Ladder {
    let set = |profile: Profile, (threshold, value)| {
        profile.with(Op::Mul, threshold, value).unwrap().with(Op::Sqr, threshold, value).unwrap()
    };
    Ladder::new(cpu, thresholds.into_iter().fold(Profile::OFF, set))
}

fn smallest(cpu: Cpu, thresholds: &[Threshold]) -> Ladder {
    ladder(cpu, thresholds.iter().map(|&threshold| (threshold, Some(threshold.minimum()))))
}

fn builtin(cpu: Cpu) -> Ladder {
    Ladder::new(cpu, Profile::builtin(cpu.backend()))
}

#[test]
fn every_small_pair_of_lengths() {
    let mut driver = Driver::new(1);
    for cpu in cpus() {
        for &algorithm in Algorithm::ALL {
            let level = Ladder::new(cpu, Profile::OFF).one_level(algorithm);
            let (from, span) = match algorithm {
                Algorithm::Schoolroom | Algorithm::Loops => (0, 72),
                Algorithm::Tc8 => (algorithm.min_size() - 1, 28),
                _ => (0, 44),
            };
            for (an, bn) in (from..from + span).flat_map(|an| (from..from + span).map(move |bn| (an, bn))) {
                driver.shape(&level, an, bn, &USUAL);
            }
        }
    }
}

#[test]
fn the_base_case_has_no_upper_size() {
    let mut driver = Driver::new(2);
    for cpu in cpus() {
        let schoolroom = Ladder::new(cpu, Profile::OFF);
        for n in (72..270).chain([519, 520, 521, 790, 1700]) {
            driver.shape(&schoolroom, n, n, &USUAL);
            let short = driver.rng.usize(1..n);
            driver.shape(&schoolroom, n, short, &USUAL);
        }
    }
}

#[test]
fn the_smallest_thresholds_in_every_combination() {
    let mut driver = Driver::new(3);
    for cpu in cpus() {
        for set in 1..8 {
            let on: Vec<_> = (0..3).filter(|i| set >> i & 1 == 1).map(|i| TOOM[i]).collect();
            let ladder = smallest(cpu, &on);
            for bn in [4, 5, 15, 16, 17, 18, 21, 33, 64, 65] {
                for an in bn..=5 * bn + 2 {
                    driver.shape(&ladder, an, bn, &[USUAL[an % 3]]);
                }
            }
            for n in [129, 257, 513, 1025] {
                driver.shape(&ladder, n, n, &USUAL);
            }
        }
    }
}

#[test]
fn operands_that_broke_other_libraries() {
    let mut driver = Driver::new(4);
    let zero_parts = [2, 4, 8].into_iter().flat_map(|parts| (0..parts).map(move |part| Kind::ZeroPart { part, parts }));
    let kinds: Vec<_> = zero_parts.chain([Kind::Zero, Kind::OneBit, Kind::TopLimb]).chain(USUAL).collect();
    for cpu in cpus() {
        for &algorithm in Algorithm::ALL {
            let level = smallest(cpu, &TOOM).one_level(algorithm);
            for n in [16, 64, 65, 129] {
                driver.shape(&level, n, n, &kinds);
                let all_ones = vec![!0; n];
                for &kind in &kinds {
                    let a = kind.operand(&mut driver.rng, n);
                    driver.check(&level, &a, Some(&all_ones));
                }
            }
            // 2^100000, squared.
            let mut power = vec![0; 100_000 / 64 + 1];
            power[100_000 / 64] = 1 << (100_000 % 64);
            driver.check(&builtin(cpu).one_level(algorithm), &power, None);
        }
    }
}

#[test]
fn either_side_of_each_built_in_threshold() {
    let mut driver = Driver::new(5);
    for cpu in cpus() {
        let ladder = builtin(cpu);
        let values =
            [Op::Mul, Op::Sqr].map(|op| Threshold::of(op).iter().filter_map(move |&t| ladder.profile().get(op, t)));
        for value in values.into_iter().flatten().filter(|&value| value < 20_000) {
            for n in value - 1..=value + 1 {
                driver.shape(&ladder, n, n, &[Kind::AllOnes]);
                driver.shape(&ladder, 3 * n, n / 2, &[Kind::Runs]);
            }
        }
        for (an, bn) in [(20_000, 1), (20_000, 20), (300, 30_000)] {
            driver.shape(&ladder, an, bn, &USUAL);
        }
    }
}

#[test]
fn threads_give_the_same_products() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.install(|| {
        let mut driver = Driver::new(6);
        let tops = [(Threshold::Ntt, None), (Threshold::Ntt, Some(100)), (Threshold::Fft, Some(100))];
        for (cpu, top) in cpus().into_iter().flat_map(|cpu| tops.map(|top| (cpu, top))) {
            let thresholds = [(Threshold::Karatsuba, Some(8)), (Threshold::Parallel, Some(4)), top];
            for (an, bn) in [(0, 9), (4, 4), (5, 4), (33, 33), (99, 51), (100, 50), (700, 700), (5000, 120)] {
                driver.shape(&ladder(cpu, thresholds).threaded(), an, bn, &USUAL);
            }
        }
    });
}

#[test]
fn the_highest_rung_that_the_size_reaches_runs() {
    let rungs = [(Threshold::Karatsuba, 20), (Threshold::Zuras4, 100), (Threshold::Tc8, 900), (Threshold::Ntt, 500)];
    let ladder = ladder(Cpu::PORTABLE, rungs.map(|(threshold, value)| (threshold, Some(value))));
    let picks = [19, 20, 99, 100, 499, 500, 900].map(|n| ladder.algorithm(Op::Mul, n).name());
    assert_eq!(picks, ["schoolroom", "karatsuba", "karatsuba", "zuras4", "zuras4", "ntt", "ntt"]);
}

#[test]
fn the_fft_gives_way_where_one_transform_cannot_hold_the_shorter_operand() {
    let ladder = ladder(Cpu::PORTABLE, [(Threshold::Karatsuba, Some(20)), (Threshold::Fft, Some(50))]);
    let shapes = [(49, 49), (50, 50), (1 << 26, 1 << 16), (1 << 18, 1 << 18), (1 << 19, 1 << 19)];
    assert_eq!(shapes.map(|(an, bn)| ladder.step(an, bn).name()), ["karatsuba", "fft", "fft", "fft", "karatsuba"]);
}

#[test]
fn working_memory_is_at_most_eight_times_the_product() {
    for cpu in cpus() {
        for n in (0..=104).map(|quarter| 2f64.powf(f64::from(quarter) / 4.0) as usize) {
            for bn in [n, n / 2, n / 10, n / 1000] {
                assert!(builtin(cpu).mul_scratch(n, bn) <= 8 * (n + bn), "{n} x {bn} on {cpu:?}");
            }
        }
    }
}

fn threshold(threshold: Threshold, most: usize) -> impl Strategy<Value = (Threshold, Option<usize>)> {
    (Just(threshold), proptest::option::weighted(0.7, threshold.minimum()..most))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_profile_and_any_shape(
        thresholds in [threshold(Threshold::Loops, 30), threshold(TOOM[0], 60), threshold(TOOM[1], 120), threshold(TOOM[2], 300), threshold(Threshold::Fft, 600), threshold(Threshold::Ntt, 900)],
        an in 0..900usize,
        bn in 0..400usize,
        seed: u64,
    ) {
        let mut driver = Driver::new(seed);
        for cpu in cpus() {
            driver.shape(&ladder(cpu, thresholds), an, bn, &[Kind::Runs]);
            driver.shape(&ladder(cpu, thresholds), bn, bn, &[Kind::Random]);
        }
    }
}
