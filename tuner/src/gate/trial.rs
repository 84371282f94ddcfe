//! One trial: a new process loads every side at new addresses, and times each open benchmark once.
//!
//! Interleaving cancels what the machine does to both sides alike. It does not cancel where each side's code and
//! memory happen to lie, so a trial draws those afresh, and the order in which the sides are loaded and first run.

use std::env;
use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use fastrand::Rng;
use limblab::{Ladder, Multiplier};
use limblab_harness::gate::{LAYOUTS, REFERENCE};
use limblab_harness::isolate::{Caller, Isolated};
use limblab_harness::{Effort, Harness, Subject as Timed, Visit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::cases::{Case, TUNED};
use super::side::Side;
use crate::arithmetic::{Job, Operation, Problem, Shape, Subject};
use crate::isolated::{self, sendable};

/// The argument that makes the program [`serve`].
pub const ISOLATED: &str = "--isolated-trial";

/// Many short trials say more than a few long ones, since processes differ more than samples do.
/// But a call that is slow only now and then needs a long visit, so the benchmarks share [`TRIAL`] within these bounds.
const VISITS: (Duration, Duration) = (Duration::from_micros(1500), Duration::from_millis(20));
const TRIAL: Duration = Duration::from_millis(60);
const ROUNDS: (usize, usize) = (5, 1000);

/// What every trial needs.
pub struct Trials<'a> {
    pub sides: &'a [Side],
    pub ladder: Ladder,
    /// A file with the thresholds for base and head.
    pub profile: &'a Path,
    /// The longest that one call may take.
    pub timeout: Option<Duration>,
    /// How many benchmarks the gate has.
    pub count: usize,
}

/// The one request that a trial's process gets.
#[derive(Serialize, Deserialize)]
struct Trial {
    /// Each side at a small size, for its first call.
    first: Vec<Entry>,
    /// Each side of each case.
    cases: Vec<Vec<Entry>>,
    /// Without one, the cases are only loaded.
    seed: Option<u64>,
    effort: Effort,
}

/// One side of one case.
#[derive(Serialize, Deserialize)]
struct Entry {
    name: String,
    op: Operation,
    size: usize,
    subject: String,
    /// What stands in if that is missing.
    fallback: Option<String>,
}

impl Trials<'_> {
    /// For each case, why each side cannot load it, or `None` if it can.
    pub fn probe(&self, harness: &mut Harness, cases: &[Case]) -> Result<Vec<Vec<Option<String>>>> {
        self.ask(harness, cases, 0, None, "while it was being loaded")
    }

    /// Runs trial `number`. There is a visit for each case, with the sides in their usual order.
    pub fn run(&self, harness: &mut Harness, cases: Vec<Case>, number: usize, seed: u64) -> Result<Vec<Visit>> {
        let visits: Vec<Visit> = self.ask(harness, &cases, number, Some(seed), "during a trial")?;
        visits.iter().for_each(|visit| harness.absorb(visit));
        Ok(visits)
    }

    fn ask<A: DeserializeOwned>(
        &self,
        harness: &mut Harness,
        cases: &[Case],
        number: usize,
        seed: Option<u64>,
        when: &str,
    ) -> Result<A> {
        let entry = |place: usize, case: &Case| {
            // Sides that are the same build must still be different files, or they would be loaded as one.
            let (side, layout, &Case { op, size, .. }) = (&self.sides[place], number + place * LAYOUTS / 3, case);
            let subject = side.subject(op, case.is_level.then_some(&case.name), layout);
            // An algorithm that is newer than the reference is measured against the reference's ladder.
            let fallback = (place == REFERENCE).then(|| side.subject(op, None, layout));
            let name = match seed {
                Some(_) => format!("{case} of the {} at {size} limbs", side.role),
                None => format!("{} {}", side.role, side.version),
            };
            Entry { name, op, size, subject, fallback }
        };
        let smallest = Case { name: TUNED.into(), is_level: false, op: Operation::Mul, size: 1 };
        let first = |place: usize| entry(place, self.sides[place].function().and(cases.first()).unwrap_or(&smallest));
        let sides = |case| (0..self.sides.len()).map(|place| entry(place, case)).collect();
        let visit = (TRIAL / self.count as u32).clamp(VISITS.0, VISITS.1);
        let effort = Effort::new(visit).rounds(ROUNDS.0, ROUNDS.1).precision(0.0).for_means();
        let first = (0..self.sides.len()).map(first).collect();
        let trial = Trial { first, cases: cases.iter().map(sides).collect(), seed, effort };

        let mut command = isolated::command(ISOLATED);
        command.env("LIMBLAB_BACKEND", self.ladder.cpu().backend().name()).env("LIMBLAB_PROFILE", self.profile);
        // The stack starts below the environment. This moves it even where the system does not.
        command.env("LIMBLAB_PADDING", "x".repeat(Rng::with_seed(!seed.unwrap_or(0)).usize(..4096)));
        let largest = cases.iter().map(|case| case.size).max().unwrap_or(0);
        let patience = self.timeout.unwrap_or(isolated::usual_patience(2 * largest));
        Ok(Isolated::start(harness, &mut command)?.ask(&trial, when, |name| (!name.is_empty()).then_some(patience))?)
    }
}

/// Is the process of one trial.
pub fn serve() -> Result<()> {
    let (mut caller, mut harness) = Caller::connect()?;
    let Some(trial): Option<Trial> = caller.request()? else { return Ok(()) };
    if let Some(seed) = trial.seed {
        return Ok(caller.answer(trial.run(&mut harness, &mut Rng::with_seed(seed)).map_err(sendable))?);
    }
    let probe = |entry: &Entry| entry.load(&harness).err().map(|error| format!("{error:#}"));
    Ok(caller.answer(Ok(Vec::from_iter(trial.cases.iter().map(|sides| Vec::from_iter(sides.iter().map(probe))))))?)
}

impl Trial {
    fn run(&self, harness: &mut Harness, rng: &mut Rng) -> Result<Vec<Visit>> {
        // limblab's library reads its settings at the first call, so each side is called once. The reference keeps its
        // built-in thresholds: with ours, it would not stay the same from run to run.
        let profile = env::var_os("LIMBLAB_PROFILE").unwrap_or_default();
        for side in shuffled(self.first.len(), rng) {
            // SAFETY: the process has started no thread.
            unsafe { env::set_var("LIMBLAB_PROFILE", if side == REFERENCE { "".as_ref() } else { &*profile }) };
            // Blocks this large are mapped apart. Nothing touches them, but the next library is loaded elsewhere.
            leak((64 + rng.usize(..1 << 14)) << 12);
            self.first[side].job(harness, &self.first[side].problem(harness, 0)?)?;
        }
        let mut visits = vec![Visit::default(); self.cases.len()];
        for index in shuffled(self.cases.len(), rng) {
            let sides = &self.cases[index];
            let problem = sides[0].problem(harness, rng.u64(..))?;
            let mut jobs = Vec::new();
            for side in shuffled(sides.len(), rng) {
                // It moves this side's output, and any working memory that its first call allocates.
                leak(rng.usize(1..4096));
                jobs.push((side, sides[side].job(harness, &problem)?));
            }
            let mut timed: Vec<_> = jobs.iter_mut().map(|(_, job)| job as &mut dyn Timed).collect();
            let measured = harness.measure(&mut timed, &self.effort)?;
            let visit = &mut visits[index];
            visit.clone_from(&measured);
            for (place, &(side, _)) in jobs.iter().enumerate() {
                (visit.names[side], visit.times[side]) = (measured.names[place].clone(), measured.times[place].clone());
            }
        }
        Ok(visits)
    }
}

impl Entry {
    fn load(&self, harness: &Harness) -> Result<Subject> {
        harness.announce(&self.name);
        let parse = |text: &String| Subject::parse(text, self.op);
        parse(&self.subject).or_else(|error| self.fallback.as_ref().map_or(Err(error), parse))
    }

    fn problem(&self, harness: &Harness, seed: u64) -> Result<Problem> {
        Problem::new(self.op, Shape::usual(self.op, self.size), harness.cache(), seed)
    }

    fn job<'p>(&self, harness: &Harness, problem: &'p Problem) -> Result<Job<'p>> {
        // A library has no use for our ladder.
        let unused = Ladder::new(limblab::Cpu::PORTABLE, limblab::Profile::OFF);
        self.load(harness).and_then(|it| it.job(&self.name, problem, unused, 1)).context(self.name.clone())
    }
}

fn shuffled(count: usize, rng: &mut Rng) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    rng.shuffle(&mut order);
    order
}

/// Takes up some addresses for good. If there are none to spare, there is just no gap.
fn leak(bytes: usize) {
    let mut gap = Vec::<u8>::new();
    let _ = gap.try_reserve_exact(bytes);
    black_box(gap).leak();
}
