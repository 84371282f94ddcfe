//! How often the published intervals hold the truth, on a made-up machine whose noise drifts.
//!
//! The drift is in the ratio itself, so pairing does not remove it. The real loop takes the samples, and stops as early
//! as it does on a real machine.

use std::convert::Infallible;
use std::time::Duration;

use fastrand::Rng;

use super::rounds::{Platform, measure};
use crate::result::{Cache, Clock, Point, Ratio};
use crate::subject::Turns;
use crate::system::process::Launcher;
use crate::system::usage::Usage;
use crate::{Effort, Samples, Search, Subject, Visit, stats, sweep};

/// So that the real clock decides nothing.
const AMPLE: Duration = Duration::from_secs(3600);
const CALL_NS: f64 = 20e3;

/// The standard deviations of the drift and of each sample's own noise, and the time in which the drift is forgotten.
#[derive(Clone, Copy, Debug)]
struct Noise {
    drift: f64,
    white: f64,
    memory_ns: f64,
}

struct Drifting {
    noise: Noise,
    /// The true time of `upper` over that of `lower`, and how far its logarithm is off just now.
    ratio: f64,
    shift: f64,
    /// A neighbour is there in every other stretch of this length, and makes `upper` seem a quarter faster.
    stretch_ns: f64,
    now: f64,
    clock: Clock,
    rng: Rng,
}

struct Named(&'static str);

impl Subject for Named {
    fn name(&self) -> &str {
        self.0
    }

    fn run(&mut self, _: usize) {}

    fn check(&mut self) -> Result<(), String> {
        Ok(())
    }
}

impl Drifting {
    fn new(noise: Noise, seed: u64) -> Drifting {
        let (clock, rng) = (Clock { ticks_per_ns: 1.0, step_ticks: 1.0, ..Clock::default() }, Rng::with_seed(seed));
        let mut machine = Drifting { noise, ratio: 1.0, shift: 0.0, stretch_ns: f64::MAX, now: 0.0, clock, rng };
        machine.shift = noise.drift * machine.normal();
        machine
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * self.rng.f64()).cos()
    }

    fn pass(&mut self, ns: f64) {
        let kept = (-ns / self.noise.memory_ns).exp();
        self.shift = kept * self.shift + (1.0 - kept * kept).sqrt() * self.noise.drift * self.normal();
        self.now += ns;
    }

    fn has_neighbour(&self) -> bool {
        (self.now / self.stretch_ns) as u64 % 2 == 1
    }

    /// A visit of at most 2 ms, after 20 ms of other work.
    fn visit(&mut self, ratio: f64, effort: &Effort) -> Visit {
        self.ratio = ratio;
        self.pass(20e6);
        let (effort, mut launcher) = (Effort { budget: Duration::from_millis(2), ..*effort }, Launcher::default());
        let (none, mut rng) = (Turns::new(&mut launcher, &mut [], 0).unwrap(), self.rng.fork());
        measure(self, &mut [&mut Named("lower"), &mut Named("upper")], none, Cache::Hot, &effort, &mut rng).unwrap()
    }
}

impl Platform for Drifting {
    fn clock(&self) -> &Clock {
        &self.clock
    }

    fn span(&mut self, subject: &mut dyn Subject, calls: usize) -> i64 {
        let upper = self.ratio * self.shift.exp() * if self.has_neighbour() { 0.75 } else { 1.0 };
        let factor = if subject.name() == "upper" { upper } else { 1.0 } * (self.noise.white * self.normal()).exp();
        // One sample in fifty is interrupted.
        let ns = CALL_NS * calls as f64 * factor * if self.rng.u8(..50) == 0 { 3.0 } else { 1.0 };
        self.pass(ns);
        ns as i64
    }

    fn clock_advances(&self) -> bool {
        true
    }

    fn wall_ns(&self) -> f64 {
        self.now
    }

    fn usage(&self) -> Option<Usage> {
        None
    }

    fn evict(&mut self, _: &dyn Subject) {}

    fn crowding(&mut self) -> f64 {
        (if self.has_neighbour() { 1.6 } else { 1.0 }) + 0.03 * self.rng.f64()
    }

    fn migrated(&mut self) -> bool {
        false
    }
}

/// From drift within a visit to drift over fifty of them, and from samples so steady that a visit stops early to ones
/// that hide the drift.
fn noises(drifts: &[f64]) -> Vec<Noise> {
    let with =
        |drift| [0.2e6, 5e6, 100e6].map(|memory_ns| [0.001, 0.02].map(|white| Noise { drift, white, memory_ns }));
    drifts.iter().copied().flat_map(with).flatten().collect()
}

fn truth(size: usize) -> f64 {
    0.75 + 25.0 / size as f64
}

/// The share of the intervals that hold their truth, and their median reach each way.
fn score(intervals: &[(Ratio, f64)]) -> (f64, f64) {
    let held = intervals.iter().filter(|(ratio, truth)| (ratio.low..=ratio.high).contains(truth)).count();
    let reaches = Vec::from_iter(intervals.iter().map(|(ratio, _)| (ratio.high / ratio.low).ln() / 2.0));
    (held as f64 / intervals.len() as f64, stats::median(&reaches))
}

fn published(samples: &Samples) -> Vec<(Ratio, f64)> {
    let interval = |point: &Point| (point.ratio.unwrap(), truth(point.size));
    samples.sweep_of("", &["lower", "upper"]).series[1].points.iter().map(interval).collect()
}

const SIZES: [usize; 12] = [20, 30, 40, 60, 80, 120, 160, 240, 320, 480, 640, 960];

#[test]
fn one_visit_holds_the_truth_whether_or_not_it_stops_early() {
    let fast = Noise { drift: 0.05, white: 0.001, memory_ns: 0.2e6 };
    let (mut early, mut least_naive) = (0, 1.0_f64);
    for noise in noises(&[0.003, 0.01]).into_iter().chain([fast]) {
        let visits = Vec::from_iter((0..300).map(|seed| Drifting::new(noise, seed).visit(1.1, &Effort::new(AMPLE))));
        early += visits.iter().filter(|visit| visit.times[0].len() == 12).count();
        let of = |ratio: fn(&Visit) -> Ratio| score(&Vec::from_iter(visits.iter().map(|visit| (ratio(visit), 1.1)))).0;
        least_naive = least_naive.min(of(|visit| stats::paired_ratio(&visit.times[1], &visit.times[0])));
        let held = of(|visit| visit.ratio(1, 0));
        assert!(held >= 0.93, "{held} with {noise:?}");
    }
    // This noise is of the kind that defeats an interval which takes the samples to be independent.
    assert!(early > 500 && least_naive < 0.3, "{early} {least_naive}");
}

#[test]
fn a_sweep_holds_the_truth_with_intervals_no_wider_than_the_drift_demands() {
    for noise in noises(&[0.005, 0.05]) {
        let run = |seed| {
            let (mut machine, mut samples) = (Drifting::new(noise, seed), Samples::new());
            let Ok(()) =
                sweep::<Infallible>(&mut samples, &SIZES, AMPLE, |size, effort| Ok(machine.visit(truth(size), effort)));
            published(&samples)
        };
        let (held, reach) = score(&Vec::from_iter((0..20).flat_map(run)));
        assert!(held >= 0.93 && reach < 0.005 + 1.5 * noise.drift, "{held} and {reach} with {noise:?}");
    }
}

#[test]
fn a_search_holds_the_truth_even_at_the_sizes_that_it_visits_once() {
    for noise in noises(&[0.02]) {
        let (mut intervals, mut zones) = (Vec::new(), 0);
        for seed in 0..8 {
            let (mut machine, mut search) = (Drifting::new(noise, seed), Search::new("lower", "upper", 4..=4096, seed));
            let Ok(()) = search.run::<Infallible>(AMPLE, |size, effort| Ok(machine.visit(truth(size), effort)));
            intervals.extend(published(search.samples()));
            zones += usize::from(search.threshold().zone.is_some_and(|[low, high]| low <= 100 && 100 <= high));
        }
        let (held, _) = score(&intervals);
        assert!(held >= 0.93 && zones == 8, "{held} and {zones} with {noise:?}");
    }
}

#[test]
fn a_neighbour_that_comes_and_goes_is_left_out() {
    let noise = Noise { drift: 0.002, white: 0.005, memory_ns: 5e6 };
    for stretch_ns in [0.7e6, 130e6, 700e6] {
        let run = |seed, watch: fn(Effort) -> Effort| {
            let (mut machine, mut samples) = (Drifting { stretch_ns, ..Drifting::new(noise, seed) }, Samples::new());
            let visit = |size, effort: &Effort| Ok(machine.visit(truth(size), &watch(*effort)));
            let Ok(()) = sweep::<Infallible>(&mut samples, &SIZES, AMPLE, visit);
            published(&samples)
        };
        let (held, reach) = score(&Vec::from_iter((0..10).flat_map(|seed| run(seed, Effort::alone))));
        assert!(held >= 0.93 && reach < 0.01, "{held} and {reach} at {stretch_ns}");
        assert!(score(&run(0, |effort| effort)).1 > 0.03);
    }
}
