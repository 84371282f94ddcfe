//! The loop on a made-up machine, whose clock the tests control, and once on the real one.

use std::cell::RefCell;
use std::time::Duration;

use fastrand::Rng;

use super::rounds::{Platform, measure};
use crate::result::{Cache, Clock, Kind, Run};
use crate::subject::Turns;
use crate::system::process::Launcher;
use crate::system::usage::Usage;
use crate::{Effort, Error, Harness, Memory, Options, Region, Subject, Visit};

/// What the subjects and the made-up machine share.
#[derive(Default)]
struct World {
    /// Nanoseconds of work done at full speed since the clock last looked.
    work: f64,
    evicted: bool,
    /// The subject of each timed span.
    timed: Vec<String>,
}

struct Costs<'a> {
    name: &'static str,
    ns: f64,
    right: bool,
    world: &'a RefCell<World>,
}

const COLD_PENALTY_NS: f64 = 300.0;

impl Subject for Costs<'_> {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&mut self, calls: usize) {
        let mut world = self.world.borrow_mut();
        let penalty = if std::mem::take(&mut world.evicted) { COLD_PENALTY_NS } else { 0.0 };
        world.work += self.ns * calls as f64 + penalty;
    }

    fn check(&mut self) -> Result<(), String> {
        if self.right { Ok(()) } else { Err("limb 3 differs".into()) }
    }
}

/// Ways in which the machine misbehaves. The functions take the number of the span.
struct Faults {
    slowdown: fn(f64) -> f64,
    noise: f64,
    /// Another program takes every other slice of this length.
    slice_ns: f64,
    clock: fn(usize, i64) -> i64,
    moves: fn(usize) -> bool,
}

const QUIET: Faults = Faults { slowdown: |_| 1.0, noise: 0.0, slice_ns: 1e30, clock: |_, t| t, moves: |_| false };

struct Fake<'a> {
    world: &'a RefCell<World>,
    faults: Faults,
    clock: Clock,
    rng: Rng,
    now: f64,
    running: f64,
    spans: usize,
}

impl Fake<'_> {
    fn catch_up(&mut self, extra: f64) {
        let work = std::mem::take(&mut self.world.borrow_mut().work);
        let time = extra + work * (self.faults.slowdown)(self.now) * (1.0 + self.faults.noise * self.rng.f64());
        let slices = ((self.running + time) / self.faults.slice_ns).floor();
        self.running += time;
        self.now = self.running + slices * self.faults.slice_ns;
    }

    fn ticks(&self) -> i64 {
        ((self.now * self.clock.ticks_per_ns / self.clock.step_ticks).floor() * self.clock.step_ticks) as i64
    }
}

impl Platform for Fake<'_> {
    fn clock(&self) -> &Clock {
        &self.clock
    }

    fn span(&mut self, subject: &mut dyn Subject, calls: usize) -> i64 {
        let phase = 100.0 * self.rng.f64();
        self.catch_up(phase);
        let start = self.ticks();
        subject.run(calls);
        self.catch_up(self.clock.overhead_ticks / self.clock.ticks_per_ns);
        self.world.borrow_mut().timed.push(subject.name().into());
        self.spans += 1;
        (self.faults.clock)(self.spans, self.ticks() - start)
    }

    fn clock_advances(&self) -> bool {
        (self.faults.clock)(self.spans, 1) != 0
    }

    fn wall_ns(&self) -> f64 {
        self.now
    }

    fn usage(&self) -> Option<Usage> {
        Some(Usage { running_ns: self.running, waits: 0 })
    }

    fn evict(&mut self, _: &dyn Subject) {
        self.world.borrow_mut().evicted = true;
    }

    fn crowding(&mut self) -> f64 {
        0.0
    }

    fn migrated(&mut self) -> bool {
        (self.faults.moves)(self.spans)
    }
}

struct Outcome {
    visit: Result<Visit, Error>,
    elapsed_ns: f64,
    timed: Vec<String>,
}

/// Times `a` and `b` of the given costs. A negative cost stands for a wrong answer.
fn simulate(costs: [f64; 2], cache: Cache, effort: Effort, faults: Faults) -> Outcome {
    let world = RefCell::default();
    let subject = |name, ns: f64| Costs { name, ns: ns.abs(), right: ns >= 0.0, world: &world };
    let (mut a, mut b) = (subject("a", costs[0]), subject("b", costs[1]));
    let clock = Clock { ticks_per_ns: 2.6, overhead_ticks: 78.0, step_ticks: 26.0, ..Clock::default() };
    let mut fake = Fake { world: &world, faults, clock, rng: Rng::with_seed(1), now: 0.0, running: 0.0, spans: 0 };
    let mut launcher = Launcher::default();
    let none = Turns::new(&mut launcher, &mut [], 0).unwrap();
    let visit = measure(&mut fake, &mut [&mut a, &mut b], none, cache, &effort, &mut Rng::with_seed(2));
    Outcome { visit, elapsed_ns: fake.now, timed: world.take().timed }
}

fn millis(count: u64) -> Effort {
    Effort::new(Duration::from_millis(count))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn a_quiet_machine_gives_the_costs_and_stops_early() {
    let outcome = simulate([3.0, 4.5], Cache::Hot, millis(1000), QUIET);
    let visit = outcome.visit.unwrap();
    assert_near(visit.median(0), 3.0, 0.001);
    assert_near(visit.min(1), 4.5, 0.001);
    assert_near(visit.ratio(1, 0).value, 1.5, 0.001);
    assert!(outcome.elapsed_ns < 1e6);
}

#[test]
fn a_noisy_machine_spends_the_budget_and_no_more() {
    let outcome = simulate([100.0, 100.0], Cache::Hot, millis(10), Faults { noise: 1.0, ..QUIET });
    assert_near(outcome.elapsed_ns, 10e6, 0.02);
    let ratio = outcome.visit.unwrap().ratio(1, 0);
    assert!(ratio.low < 1.0 && 1.0 < ratio.high);
}

#[test]
fn drift_cancels_and_each_subject_goes_first_about_half_the_time() {
    let faults = Faults { slowdown: |now| 1.4 + 0.4 * (now / 3e6).sin(), noise: 0.01, ..QUIET };
    let outcome = simulate([100.0, 102.0], Cache::Hot, millis(1000).rounds(400, 400), faults);
    assert_near(outcome.visit.unwrap().ratio(1, 0).value, 1.02, 0.002);
    let a_first = outcome.timed.rchunks(2).take(400).filter(|round| round[0] == "a").count();
    assert!((160..240).contains(&a_first), "{a_first}");
}

#[test]
fn a_busy_process_on_the_core_moves_neither_short_nor_long_calls() {
    for cost in [50.0, 1e5, 2e6, 50e6] {
        let faults = Faults { slice_ns: 3e6, ..QUIET };
        let visit = simulate([cost, 1.1 * cost], Cache::Hot, millis(100).precision(0.0), faults).visit.unwrap();
        assert_near(visit.median(0), cost, 0.002);
        assert_near(visit.ratio(1, 0).value, 1.1, 0.002);
        assert_near(visit.health.preempted_ns / visit.health.runnable_ns, 0.5, 0.1);
    }
}

#[test]
fn cold_calls_are_single_and_resolve_less_than_a_step() {
    let visit = simulate([1.0, 4.0], Cache::Cold, millis(100).precision(0.0), QUIET).visit.unwrap();
    assert_near(visit.median(0), COLD_PENALTY_NS + 1.0, 0.004);
    assert_near(visit.median(1), COLD_PENALTY_NS + 4.0, 0.005);
    assert!(crate::stats::paired_ratio(&visit.times[1], &visit.times[0]).low > 1.0);
}

#[test]
fn samples_in_which_the_clock_jumps_are_taken_again() {
    let clock = |span, ticks| [ticks, ticks - (1 << 40), ticks + (1 << 40)][span % 3];
    let visit = simulate([100.0, 200.0], Cache::Hot, millis(10), Faults { clock, ..QUIET }).visit.unwrap();
    assert!(visit.times[1].iter().all(|time| (time - 200.0).abs() < 1.0));
    assert!(visit.health.clock_faults > 0);
}

#[test]
fn a_clock_that_stops_or_never_settles_is_an_error() {
    let message = |clock| simulate([100.0; 2], Cache::Hot, millis(10), Faults { clock, ..QUIET }).visit.unwrap_err();
    assert!(message(|_, _| 0).to_string().contains("stands still"));
    assert!(message(|span, ticks| if span > 20 { 0 } else { ticks }).to_string().contains("stands still"));
    assert!(message(|_, ticks| -ticks).to_string().contains("keeps jumping"));
}

#[test]
fn rounds_across_a_migration_are_dropped_but_endless_migration_still_ends() {
    let effort = millis(10).rounds(20, 20);
    let still = simulate([100.0; 2], Cache::Hot, effort, QUIET);
    let moved = simulate([100.0; 2], Cache::Hot, effort, Faults { moves: |span| span / 2 == 15, ..QUIET });
    assert_eq!(moved.timed.len(), still.timed.len() + 2);
    assert_eq!(moved.visit.unwrap().health.migrations, 1);
    let restless = simulate([100.0; 2], Cache::Hot, effort, Faults { moves: |_| true, ..QUIET });
    assert_eq!(restless.visit.unwrap().times[0].len(), 20);
}

#[test]
fn a_subject_that_takes_no_time_ends_with_a_finite_ratio() {
    let visit = simulate([0.0, 0.0], Cache::Hot, millis(1), QUIET).visit.unwrap();
    assert!(visit.ratio(1, 0).value.is_finite());
}

#[test]
fn a_wrong_answer_is_named() {
    let error = simulate([100.0, -100.0], Cache::Hot, millis(1), QUIET).visit.unwrap_err();
    assert_eq!(error.to_string(), "`b` gave a wrong answer: limb 3 differs");
}

#[test]
fn the_real_machine_times_every_cache_state_and_survives_a_stale_region() {
    struct Sum(Vec<u64>, u64);

    impl Subject for Sum {
        fn name(&self) -> &str {
            "sum"
        }

        fn run(&mut self, calls: usize) {
            (0..calls).for_each(|_| self.1 = std::hint::black_box(&self.0).iter().sum());
        }

        fn check(&mut self) -> Result<(), String> {
            if self.1 == 3000 { Ok(()) } else { Err(self.1.to_string()) }
        }

        fn evict(&self) -> Vec<Memory<'_>> {
            vec![Memory::of(&self.0[..]), Memory::of(&self.0[..0]), Memory::of::<[u64]>(&[])]
        }

        fn memory(&self) -> Vec<Region> {
            // The second is too large for the allocator to keep mapped once it is freed.
            vec![Region::of(&self.0[..]), Region::of(&vec![0_u8; 64 << 20][..]), Region::of(&[0_u8; 0])]
        }
    }

    for &cache in Cache::ALL {
        let mut harness = Harness::new(Options { cache, seed: Some(7), core: None }).unwrap();
        let visit = harness.measure(&mut [&mut Sum(vec![3; 1000], 0)], &millis(0)).unwrap();
        assert!(visit.times[0].len() == 3 && visit.min(0) > 0.0);

        let mut run = Run::new(Kind::Custom);
        harness.finish(&mut run);
        let conditions = run.conditions.unwrap();
        assert_eq!((conditions.cache, conditions.seed), (cache, 7));
        assert!(conditions.build.compiler.starts_with("rustc") && !conditions.cpu.name.is_empty());
    }
}
