//! The verdict on made-up trials, with a made-up clock.

use std::cell::Cell;
use std::time::Duration;

use fastrand::Rng;

use super::estimate::{ByLayout, typical, typical_despite_drift};
use super::verdict::Rule;
use super::{LAYOUTS, Pace, judge_at};
use crate::Visit;
use crate::result::gate::{Benchmark, Gate, Verdict};

const AMPLE: Duration = Duration::from_secs(100_000);

fn normal(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

/// Each trial of a benchmark takes 0.3 s. `times(benchmark, trial)` gives the samples of base and head.
fn gate(count: usize, pace: Pace, mut times: impl FnMut(usize, usize) -> [Vec<f64>; 2]) -> (Gate, Duration) {
    let (mut gate, clock) = (Gate::default(), Cell::new(Duration::ZERO));
    (gate.tolerance, gate.benchmarks) = (0.02, vec![Benchmark::default(); count]);
    let trial = |number, open: &[usize]| {
        clock.set(clock.get() + Duration::from_millis(300) * open.len() as u32);
        let visit = |&place: &usize| Visit::new(["base", "head"].into_iter().zip(times(place, number)));
        Ok::<_, ()>(open.iter().map(visit).collect())
    };
    judge_at(&mut gate, pace, || clock.get(), trial).unwrap();
    (gate, clock.get())
}

fn pair(log_ratio: f64) -> [Vec<f64>; 2] {
    [vec![100.0], vec![100.0 * log_ratio.exp()]]
}

fn within(budget: Duration, mut log_ratio: impl FnMut(usize) -> f64) -> Benchmark {
    gate(1, Pace::new(Some(budget), budget), |_, trial| pair(log_ratio(trial))).0.benchmarks.remove(0)
}

fn usual() -> Pace {
    Pace::new(None, Duration::ZERO)
}

/// A machine on which layouts differ by 0.4%, processes by 1%, and one process in 20 is off by up to 30%.
fn noisy(slowdown: f64, seed: u64) -> Benchmark {
    let mut rng = Rng::with_seed(seed);
    let layouts: [f64; LAYOUTS] = std::array::from_fn(|_| 0.004 * normal(&mut rng));
    within(AMPLE, |trial| {
        let wild = if rng.u8(..20) == 0 { 0.6 * (rng.f64() - 0.5) } else { 0.0 };
        slowdown.ln_1p() + layouts[trial % LAYOUTS] + 0.01 * normal(&mut rng) + wild
    })
}

/// Noise of 1% in which each trial keeps this share of the last one's.
fn drifting(kept: f64, seed: u64) -> impl FnMut() -> f64 {
    let mut rng = Rng::with_seed(seed);
    let mut shift = normal(&mut rng);
    move || {
        shift = kept * shift + (1.0 - kept * kept).sqrt() * normal(&mut rng);
        0.01 * shift
    }
}

#[test]
fn the_intervals_of_the_gate_and_of_a_gain_hold_when_trials_drift() {
    let holds = |ratio: crate::result::Ratio| ratio.low <= 1.0 && 1.0 <= ratio.high;
    for kept in [0.0, 0.3, 0.6] {
        let gate = (0..400).filter(|&seed| {
            let mut noise = drifting(kept, seed);
            holds(within(AMPLE, |_| noise()).ratio)
        });
        let gains = [16, 48].map(|count| {
            let votes = |seed| Vec::from_iter(std::iter::repeat_with(drifting(kept, seed)).take(count));
            (0..400).filter(|&seed| holds(typical_despite_drift(&votes(seed)))).count()
        });
        let counts = [gate.count(), gains[0], gains[1]];
        assert!(counts.iter().all(|&held| held >= 372), "{counts:?} of 400 at {kept}");
    }
}

#[test]
fn equal_code_passes_and_five_percent_fails() {
    let mut misses = 0;
    for seed in 0..500 {
        let (equal, slower) = (noisy(0.0, seed), noisy(0.05, seed));
        assert!(equal.verdict == Verdict::Pass && !equal.faster, "{seed}: {equal:?}");
        assert!(slower.verdict == Verdict::Slower && !slower.sporadic, "{seed}: {slower:?}");
        misses += usize::from(!(slower.ratio.low..slower.ratio.high).contains(&1.05));
    }
    assert!(misses <= 5, "{misses} of 500 intervals at 99% missed the truth");
}

#[test]
fn a_slowdown_of_just_the_tolerance_raises_no_alarm() {
    assert!((0..30).all(|seed| noisy(0.02, seed).verdict != Verdict::Slower));
}

#[test]
fn a_pass_waits_for_rare_runs_and_a_suspect_is_measured_again() {
    let outcome = |log_ratio: f64| {
        let found = within(AMPLE, |_| log_ratio);
        (found.verdict, found.faster, found.trials)
    };
    assert_eq!(outcome(0.0), (Verdict::Pass, false, 64));
    assert_eq!(outcome(-0.5), (Verdict::Pass, true, 64));
    assert_eq!(outcome(0.5), (Verdict::Slower, false, 16));
    let found = within(AMPLE, |trial| if trial < 8 { 0.05 } else { 0.0 });
    assert_eq!((found.verdict, found.ratio.value), (Verdict::Pass, 1.0));
}

#[test]
fn a_kernel_that_is_slow_in_a_third_of_the_layouts_still_gets_its_verdict() {
    let mut rng = Rng::with_seed(4);
    for (slowdown, verdict) in [(0.0, Verdict::Pass), (0.05, Verdict::Slower)].repeat(20) {
        let mut penalty = || if rng.usize(..3) == 0 { 0.1 } else { 0.0 };
        let layouts: Vec<f64> = (0..LAYOUTS).map(|_| penalty() - penalty()).collect();
        let found = within(AMPLE, |trial| slowdown + layouts[trial % LAYOUTS] + 0.003 * normal(&mut rng));
        assert_eq!(found.verdict, verdict, "{found:?}");
    }
}

#[test]
fn the_last_look_uses_the_trials_since_the_one_before() {
    let log_ratio = |trial: usize| 0.02 * ((trial % 3) as f64 - 1.0);
    assert_eq!(within(Duration::from_millis(16 * 300 + 1), log_ratio).verdict, Verdict::Undecided);
    let found = within(Duration::from_millis(23 * 300 + 1), log_ratio);
    assert_eq!((found.verdict, found.trials), (Verdict::Pass, 23));
}

#[test]
fn repeating_layouts_that_disagree_does_not_make_them_agree() {
    let pace = Pace { layouts: 12, ..Pace::new(Some(AMPLE), AMPLE) };
    let found = gate(1, pace, |_, trial| pair(if trial % 2 == 0 { 0.12 } else { -0.04 })).0.benchmarks.remove(0);
    assert!(found.verdict == Verdict::Undecided && found.ratio.low < 1.0, "{found:?}");
}

#[test]
fn slow_runs_that_add_a_tenth_to_the_mean_are_caught() {
    for (one_in, least) in [(3, 99), (5, 98), (10, 93)] {
        let caught = (0..100).filter(|&seed| {
            let mut rng = Rng::with_seed(seed);
            let mut extra = || if rng.usize(..one_in) == 0 { 0.1 * one_in as f64 } else { 0.005 * normal(&mut rng) };
            gate(1, usual(), |_, _| pair(extra().ln_1p())).0.verdict == Verdict::Slower
        });
        let caught = caught.count();
        assert!(caught >= least, "one in {one_in}: {caught}");
    }
}

#[test]
fn slow_calls_that_the_median_hides_are_caught_and_called_sporadic() {
    let times = |_, _| [vec![100.0; 20], (0..20).map(|call| if call == 7 { 300.0 } else { 100.0 }).collect()];
    let found = gate(1, usual(), times).0.benchmarks.remove(0);
    assert!(found.verdict == Verdict::Slower && found.sporadic, "{found:?}");
    assert_eq!((found.ratio.value, found.head_ns), (1.1, 110.0));
}

#[test]
fn slow_runs_on_both_sides_raise_no_alarm() {
    let mut rng = Rng::with_seed(1);
    let mut time = || vec![if rng.usize(..10) == 0 { 200.0 } else { 100.0 + 0.3 * normal(&mut rng) }];
    let verdicts: Vec<_> = (0..300).map(|_| gate(1, usual(), |_, _| [time(), time()]).0.verdict).collect();
    assert!(!verdicts.contains(&Verdict::Slower));
    assert!(verdicts.iter().filter(|&&verdict| verdict == Verdict::Pass).count() >= 285);
}

#[test]
fn time_goes_where_the_verdict_is_open_and_stays_within_the_budget() {
    let (mut rng, budget) = (Rng::with_seed(2), Duration::from_secs(100));
    let times = |place, _| pair(if place == 3 { 0.02 + 0.02 * normal(&mut rng) } else { 0.0 });
    let (gate, spent) = gate(10, Pace::new(None, budget), times);
    assert!(spent <= budget && gate.verdict == Verdict::Undecided);
    assert!(gate.benchmarks[0].verdict == Verdict::Pass && 5 * gate.benchmarks[0].trials < gate.benchmarks[3].trials);
}

#[test]
fn a_short_budget_goes_to_the_benchmark_in_doubt_before_the_others_have_had_their_wait() {
    let (mut rng, budget) = (Rng::with_seed(2), Duration::from_secs(90));
    let times = |place, _| pair(if place == 0 { 0.02 + 0.02 * normal(&mut rng) } else { 0.0 });
    let found = gate(3, Pace::new(Some(budget), budget), times).0.benchmarks;
    assert_eq!((found[1].verdict, found[1].trials), (Verdict::Pass, 32));
    assert!(found[0].trials > 230, "{found:?}");
}

#[test]
fn more_benchmarks_widen_each_interval() {
    let readings: ByLayout<f64> = (0..12).map(|trial| (trial, vec![0.001 * trial as f64])).collect();
    let high = |benchmarks| typical(&readings, Rule::new(0.02, benchmarks).tail).high;
    assert!(high(1) < high(40) && high(40) < high(4000));
}

#[test]
fn too_few_readings_have_no_interval() {
    assert!(typical(&ByLayout::new(), 0.01).value.is_nan());
    let lone = typical(&[(0, vec![0.0])].into(), 0.01);
    assert!(lone.value == 1.0 && lone.high.is_nan());
}
