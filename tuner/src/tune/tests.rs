//! Whole tunes of a made-up machine, whose costs are formulas.

use std::time::Duration;

use anyhow::Result;
use limblab::{Algorithm, Cpu, Division, Ladder, Op, Profile, Threshold};
use limblab_harness::result::{Purpose, Run, Status};
use limblab_harness::search::ladder::{Contender, Spot, Stopwatch, Tuner};
use limblab_harness::{Effort, Visit};

use super::ladders::ladders;
use super::{Settings, tune};
use crate::arithmetic::Implementation::{self, *};
use crate::arithmetic::profiles;

/// More than a tune of the model can use, so that the real clock decides nothing.
const AMPLE: Duration = Duration::from_secs(11);

/// The place of `mul KSTART`.
const KSTART: (usize, usize) = (0, 1);

/// Each algorithm costs its parts and a linear overhead.
#[derive(Clone, Copy)]
struct Model {
    /// The factor of the NTT's `n log n`.
    ntt: f64,
    /// That of the FFT's, which the cache slows as it grows.
    fft: f64,
    /// What it costs to wake a second thread.
    wake: f64,
    preempted: f64,
}

const USUAL: Model = Model { ntt: 36.0, fft: 22.0, wake: 20_000.0, preempted: 0.0 };

impl Model {
    fn cost(self, by: Implementation, profile: Profile, op: Op, size: usize) -> f64 {
        let (n, ladder) = (size as f64, |op, size| self.cost(Tuned, profile, op, size));
        let split = |parts, products: f64, overhead: f64| products * ladder(op, size.div_ceil(parts)) + overhead * n;
        match by {
            Tuned if op == Op::Div => {
                self.cost(Divide(Ladder::new(Cpu::best(), profile).division(size)), profile, op, size)
            }
            Tuned => self.cost(Multiply(Ladder::new(Cpu::best(), profile).algorithm(op, size)), profile, op, size),
            Threads if profile.get(op, Threshold::Parallel).is_some_and(|start| size >= start) => {
                ladder(op, size) / 2.0 + self.wake
            }
            Threads => ladder(op, size),
            Multiply(Algorithm::Schoolroom) if op == Op::Sqr => 0.6 * n * n,
            Multiply(Algorithm::Schoolroom) | Divide(Division::Schoolbook) => n * n,
            // As if they had no code to fetch, and so were cheaper from 10 limbs on.
            Multiply(Algorithm::Loops) => {
                self.cost(Multiply(Algorithm::Schoolroom), profile, op, size) * (0.7 + 2.9 / n)
            }
            Multiply(Algorithm::Karatsuba) => split(2, 3.0, 8.0),
            Multiply(Algorithm::Zuras4) => split(4, 7.0, 40.0),
            Multiply(Algorithm::Tc4) => split(4, 7.0, 60.0),
            Multiply(Algorithm::Tc8) => split(8, 15.0, 170.0),
            Multiply(Algorithm::Fft) => self.fft * n * (2.0 * n).log2() * (1.0 + n / 8000.0).min(1.9),
            Multiply(_) => self.ntt * n * (2.0 * n).log2(),
            Divide(Division::DivideAndConquer) => split(2, 2.0, 6.0) + 2.0 * ladder(Op::Mul, size.div_ceil(2)),
            Divide(_) => 2.2 * ladder(Op::Mul, size) + 50.0 * n,
            _ => 2.0 * ladder(op, size),
        }
    }

    fn tune(self, settings: &Settings) -> Run {
        tune(settings, self, &|_| ()).unwrap()
    }

    /// A tune whose search has given `run`.
    fn resume(self, settings: &Settings, run: Run) -> Tuner<'static, Model> {
        Tuner::new(
            self,
            ladders(&Settings { start: Ladder::new(Cpu::best(), profile(&run)), peers: Vec::new(), ..*settings }),
            run,
            true,
            2,
        )
    }
}

impl Stopwatch for Model {
    type Error = anyhow::Error;

    fn visit(&mut self, spot: Spot, contenders: &[Contender], _: &Effort) -> Result<Visit> {
        let (ladder, size) = (spot.ladder, spot.shape.short);
        let times = |it: &Contender| {
            let name = it.top.as_deref().unwrap_or(if it.threaded { "threads" } else { "tuned" });
            let (op, profile) = (Op::ALL[ladder], profiles::profile(&it.values).unwrap());
            (it.name.clone(), vec![self.cost(Implementation::find(name, op.into()).unwrap(), profile, op, size); 2])
        };
        Ok(Visit::new(contenders.iter().map(times)))
    }

    fn preempted(&self) -> f64 {
        self.preempted
    }
}

fn settings(start: Profile) -> Settings {
    Settings {
        for_gmp: Duration::ZERO,
        start: Ladder::new(Cpu::best(), start),
        budget: AMPLE,
        threads: 2,
        plans: false,
        cold: false,
        peers: vec!["gmp"],
        seed: 1,
    }
}

fn found(run: &Run, (op, threshold): (Op, Threshold)) -> &limblab_harness::result::Threshold {
    run.threshold(op.name(), threshold.name()).unwrap()
}

/// Those of a hot tune.
fn rungs() -> impl Iterator<Item = (Op, Threshold)> {
    let all = Op::ALL.iter().flat_map(|&op| Threshold::of(op).iter().map(move |&threshold| (op, threshold)));
    all.filter(|&(_, threshold)| threshold != Threshold::Loops)
}

fn profile(run: &Run) -> Profile {
    rungs().fold(Profile::OFF, |profile, rung| profile.with(rung.0, rung.1, found(run, rung).value).unwrap())
}

fn mul(threshold: Threshold) -> (Op, Threshold) {
    (Op::Mul, threshold)
}

#[test]
fn the_tuned_ladder_is_within_a_few_percent_of_the_best_choice_at_every_size() {
    let run = USUAL.tune(&settings(Profile::OFF));
    let tuned = profile(&run);
    let described =
        ladders(&settings(tuned)).into_iter().flat_map(|ladder| ladder.rungs).filter(|it| it.searched.is_some());
    for ((op, threshold), rung) in rungs().zip(described) {
        assert_eq!(found(&run, (op, threshold)).status, Status::Measured, "{op} {threshold}");
        let always = tuned.with(op, threshold, Some(rung.minimum)).unwrap();
        let (ours, rival, below) = match Implementation::find(&rung.algorithm, op.into()) {
            Ok(level) => (Tuned, level, tuned),
            Err(_) => (Threads, Threads, always),
        };
        for size in (rung.minimum..8000).step_by(7) {
            let (ours, rival) = (USUAL.cost(ours, tuned, op, size), USUAL.cost(rival, below, op, size));
            assert!(ours < 1.05 * rival, "{op} {threshold} at {size}");
        }
    }
    // One level of Karatsuba costs 3/4 of the schoolroom and 8n more, so they meet at 32, or 53 for a square.
    assert!((32..=38).contains(&tuned.get(Op::Mul, Threshold::Karatsuba).unwrap()));
    assert!((53..=60).contains(&tuned.get(Op::Sqr, Threshold::Karatsuba).unwrap()));
    let validation = run.validation.unwrap();
    assert!(validation.points.len() > 40 && validation.max_regret < 0.05 && validation.mean_regret < 0.005);
    let peers = run.sweeps.iter().find(|sweep| sweep.purpose == Purpose::Peers).unwrap();
    assert!(peers.series[1].points.iter().all(|point| (point.ratio.unwrap().value - 2.0).abs() < 1e-9));
}

#[test]
fn tuning_from_our_own_result_agrees_with_it() {
    let first = profile(&USUAL.tune(&settings(Profile::OFF)));
    assert_eq!(profile(&USUAL.tune(&settings(first))), first);
}

#[test]
fn a_rung_that_the_transform_hides_is_still_measured_within_the_toom_ladder() {
    let (usual, hidden) = (settings(Profile::OFF), Model { ntt: 20.0, ..USUAL });
    let (usual, hidden) = (USUAL.tune(&usual), hidden.tune(&usual));
    let tc8 = found(&hidden, mul(Threshold::Tc8));
    assert_eq!((tc8.status, tc8.superseded_by.as_deref()), (Status::Measured, Some("NTTSTART")));
    assert_eq!(tc8.value, found(&usual, mul(Threshold::Tc8)).value);
    assert_eq!(found(&hidden, mul(Threshold::Karatsuba)).superseded_by, None);
}

#[test]
fn what_never_pays_is_switched_off_and_one_thread_leaves_parstart_out() {
    let start = Profile::builtin(Cpu::best().backend());
    let run = Model { ntt: 1e4, fft: 1e4, wake: 1e9, ..USUAL }.tune(&settings(start));
    for threshold in [Threshold::Fft, Threshold::Ntt, Threshold::Parallel] {
        let never = found(&run, mul(threshold));
        assert_eq!((never.status, never.value, never.searched.unwrap()[1]), (Status::Never, None, 1 << 14));
    }
    assert_eq!(USUAL.tune(&Settings { threads: 1, ..settings(start) }).threshold("mul", "PARSTART"), None);
}

#[test]
fn the_ntt_starts_where_the_fft_ends_if_the_fft_led_throughout() {
    let run = Model { ntt: 1e4, fft: 10.0, ..USUAL }.tune(&settings(Profile::OFF));
    let ntt = found(&run, mul(Threshold::Ntt));
    assert!(ntt.status == Status::Uncertain && ntt.notes.iter().any(|note| note.contains("where the FFT ends")));
    let (ladder, start) = (Ladder::new(Cpu::best(), profile(&run)), ntt.value.unwrap());
    assert_eq!([start - 1, start].map(|n| ladder.algorithm(Op::Mul, n)), [Algorithm::Fft, Algorithm::Ntt]);
}

#[test]
fn only_a_cold_tune_times_the_loops() {
    let hot = settings(Profile::OFF.with(Op::Mul, Threshold::Loops, Some(5)).unwrap());
    assert_eq!(USUAL.tune(&hot).threshold("mul", "LOOPSTART"), None);
    let cold = USUAL.tune(&Settings { cold: true, ..hot });
    let expected = (Cpu::best() != Cpu::PORTABLE).then_some(Some(10));
    assert_eq!(cold.threshold("mul", "LOOPSTART").map(|loops| loops.value), expected);
}

#[test]
fn with_no_time_a_rung_keeps_its_starting_value_and_is_called_uncertain() {
    let start = Profile::OFF.with(Op::Mul, Threshold::Ntt, Some(5000)).unwrap();
    let run = USUAL.tune(&Settings { budget: Duration::ZERO, ..settings(start) });
    let ntt = found(&run, mul(Threshold::Ntt));
    assert_eq!((ntt.status, ntt.value, ntt.zone), (Status::Uncertain, Some(5000), None));
    assert!(run.warnings.iter().any(|warning| warning.contains("mul NTTSTART")));
}

#[test]
fn validation_sees_a_misplaced_threshold_and_moves_it() {
    let settings = settings(Profile::OFF);
    let misplaced = || {
        let mut tuner = USUAL.resume(&settings, USUAL.tune(&settings));
        (tuner.values, tuner.run.validation) = (tuner.values.with(KSTART, Some(12)), None);
        tuner
    };
    let mut tuner = misplaced();
    tuner.measure_regret(AMPLE).unwrap();
    let run = tuner.finish();
    assert!(run.validation.unwrap().max_regret > 0.3);
    assert!(run.warnings.iter().any(|it| it.contains("worst regret") && it.contains("schoolroom beats karatsuba")));

    let mut tuner = misplaced();
    tuner.validate(AMPLE).unwrap();
    let (moved, run) = (tuner.values.get(KSTART), tuner.finish());
    assert_eq!(found(&run, mul(Threshold::Karatsuba)).value, moved);
    let validation = run.validation.unwrap();
    assert_eq!((validation.corrections[0].name.as_str(), validation.corrections[0].from), ("KSTART", Some(12)));
    assert!(validation.max_regret < 0.1);
}

#[test]
fn every_validated_size_is_fresh_and_some_check_the_threads() {
    let run = USUAL.tune(&settings(Profile::OFF));
    let points = &run.validation.as_ref().unwrap().points;
    for crossover in run.crossovers.iter().filter(|it| run.threshold(&it.sweep.op, &it.name).is_some()) {
        let is_searched = |size| crossover.sweep.series[0].points.iter().any(|point| point.size == size);
        assert!(!points.iter().any(|point| point.op == crossover.sweep.op && is_searched(point.size)));
    }
    for (chosen, rival) in [("1 thread", "2 threads"), ("2 threads", "1 thread")] {
        assert!(points.iter().any(|point| point.chosen == chosen && point.rival == rival && point.ratio.value < 1.0));
    }
}

#[test]
fn a_zone_that_spans_more_than_a_factor_of_three_is_uncertain() {
    /// Threads lose up to 500 limbs, tie from there to 4000, and then win.
    struct Tie;

    impl Stopwatch for Tie {
        type Error = anyhow::Error;

        fn visit(&mut self, spot: Spot, contenders: &[Contender], effort: &Effort) -> Result<Visit> {
            let mut visit = Model { ..USUAL }.visit(spot, contenders, effort)?;
            if contenders.iter().any(|it| it.threaded) {
                let ratio = [(500, 1.5), (4000, 1.0)].iter().find(|it| spot.shape.short < it.0).map_or(0.6, |it| it.1);
                visit.times = contenders.iter().map(|it| vec![if it.threaded { ratio } else { 1.0 }; 2]).collect();
            }
            Ok(visit)
        }
    }

    let run = tune(&settings(Profile::OFF), Tie, &|_| ()).unwrap();
    let parstart = found(&run, mul(Threshold::Parallel));
    assert!(parstart.status == Status::Uncertain && parstart.value.is_some(), "{parstart:?}");
    assert!(parstart.notes.iter().any(|note| note.contains("factor of 3")));
}

#[test]
fn a_passing_disturbance_does_not_undo_the_search() {
    let settings = settings(Profile::OFF);
    let run = USUAL.tune(&settings);
    let searched = found(&run, mul(Threshold::Ntt)).value.unwrap();
    // At this price the transform would win from a third of the size.
    let mut tuner = Model { ntt: 0.75 * USUAL.ntt, ..USUAL }.resume(&settings, run);
    tuner.validate(AMPLE).unwrap();
    let validated = found(&tuner.finish(), mul(Threshold::Ntt)).value.unwrap();
    assert!(validated > searched / 2, "{searched} became {validated}");
}

#[test]
fn a_busy_core_does_not_switch_threads_off() {
    let start = Profile::OFF.with(Op::Mul, Threshold::Parallel, Some(3000)).unwrap();
    let run = Model { wake: 1e9, preempted: 0.5, ..USUAL }.tune(&settings(start));
    let parstart = found(&run, mul(Threshold::Parallel));
    assert_eq!((parstart.status, parstart.value), (Status::Uncertain, Some(3000)));
    assert!(run.warnings.iter().any(|warning| warning.contains("busy core")));
}
