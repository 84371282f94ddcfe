//! Spending trials where the verdict is open.

use std::time::{Duration, Instant};

use super::estimate::{ByLayout, typical};
use super::verdict::{CONFIDENCE, Evidence, Need, Reading, Rule};
use crate::Visit;
use crate::result::gate::{Benchmark, Gate, Verdict};
use crate::stats::{mean, median};

/// The place of the old version in a trial's visit.
pub const BASE: usize = 0;
/// The place of the new version.
pub const HEAD: usize = 1;
/// The place of the reference, if the gate has one.
pub const REFERENCE: usize = 2;
/// How many code layouts the trials take in turn. Trial `n` uses layout `n % LAYOUTS`.
pub const LAYOUTS: usize = 192;

/// The fewest trials of a benchmark that is also timed against a reference. A history wants more than a verdict.
const HISTORY_TRIALS: usize = 24;
/// A pass waits for this many trials. A slowdown that strikes one run in 20 then shows with a chance of 96%.
const PATIENT_TRIALS: usize = 64;
/// After this share of the budget, a benchmark that has had half as many waits while others are in doubt.
const HURRY: f64 = 0.25;
/// After this share, half as many will do, and the benchmarks that are in doubt always come first.
const LATE: f64 = 0.6;
/// A budget that may stretch grows to this many times its length.
const STRETCH: u32 = 3;

/// How the trials are spent.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The time that the trials may take.
    pub budget: Duration,
    /// Whether a benchmark that has had some slow runs may go on past the budget.
    pub stretches: bool,
    /// Trial `n` uses layout `n % layouts`.
    pub layouts: usize,
    /// Whether a pass waits for rare slow runs to show.
    pub is_patient: bool,
}

impl Pace {
    /// The pace for the `given` budget, or else for the `usual` one. That is never under 28 s, and may stretch.
    pub fn new(given: Option<Duration>, usual: Duration) -> Pace {
        let budget = given.unwrap_or(Duration::from_secs(usual.as_secs().max(28)));
        Pace { budget, stretches: given.is_none(), layouts: LAYOUTS, is_patient: true }
    }

    /// A sentence that tells the user of the budget.
    pub fn announce(&self, benchmarks: usize) -> String {
        let (ending, seconds) = (if benchmarks == 1 { "" } else { "s" }, self.budget.as_secs_f64());
        let usual = if self.stretches { ", which --budget changes" } else { "" };
        format!("timing {benchmarks} benchmark{ending} with a budget of {seconds} s{usual}")
    }
}

/// Fills in the findings and the verdicts of `gate`, which comes with its tolerance, its versions and the names of its
/// benchmarks. No trial starts after `budget`.
///
/// `trial(number, open)` returns a visit for each benchmark whose place is in `open`. Samples within a process share
/// its addresses, so each trial should run in a new one, such as an [`Isolated`](crate::isolate::Isolated).
///
/// ```
/// use limblab_harness::result::gate::{Benchmark, Gate, Verdict};
/// use limblab_harness::{Error, Visit, gate};
///
/// let mut gate = Gate::default();
/// (gate.tolerance, gate.benchmarks) = (0.02, vec![Benchmark::default()]);
/// let made_up = || Visit::new([("base", vec![100.0, 101.0]), ("head", vec![110.0, 112.0])]);
/// gate::judge(&mut gate, std::time::Duration::from_secs(600), |_, _| Ok::<_, Error>(vec![made_up()]))?;
/// assert_eq!(gate.verdict, Verdict::Slower);
/// # Ok::<(), Error>(())
/// ```
pub fn judge<E>(
    gate: &mut Gate,
    budget: Duration,
    trial: impl FnMut(usize, &[usize]) -> Result<Vec<Visit>, E>,
) -> Result<(), E> {
    let start = Instant::now();
    judge_at(gate, Pace::new(Some(budget), budget), || start.elapsed(), trial)
}

/// As [`judge`], where `spent` says how much of the budget has gone.
pub fn judge_at<E>(
    gate: &mut Gate,
    pace: Pace,
    spent: impl Fn() -> Duration,
    mut trial: impl FnMut(usize, &[usize]) -> Result<Vec<Visit>, E>,
) -> Result<(), E> {
    let mut rule = Rule::new(gate.tolerance, gate.benchmarks.len());
    rule.least_trials = gate.reference.as_ref().map_or(0, |_| HISTORY_TRIALS);
    // Whoever allows twice the time is not looking for a tenth.
    let patience = if pace.is_patient && gate.tolerance < 1.0 { PATIENT_TRIALS } else { 0 };
    let (mut records, mut each) = (vec![Record::default(); gate.benchmarks.len()], Duration::ZERO);
    for number in 0.. {
        let needs: Vec<Need> = records.iter().map(|record| record.evidence.need(&rule)).collect();
        let with = |wanted: &[Need]| Vec::from_iter((0..needs.len()).filter(|&place| wanted.contains(&needs[place])));
        let (start, urgent) = (spent(), with(&[Need::Precision, Need::Confirmation, Need::SlowRuns]));
        let is_late = start > pace.budget.mul_f64(LATE);
        rule.trials_to_pass = if is_late { patience / 2 } else { patience };
        let mut open = urgent.clone();
        let is_hurried = is_late || (number >= patience / 2 && start > pace.budget.mul_f64(HURRY));
        if !is_hurried || urgent.is_empty() {
            open.extend(with(&[Need::Patience]));
            open.sort_unstable();
        }
        let has_failed = records.iter().any(|record| record.evidence.verdict() == Verdict::Slower);
        if number > 0 && start + each * open.len() as u32 >= pace.budget {
            let goes_on = pace.stretches && !has_failed && start < pace.budget * STRETCH;
            open = with(if goes_on { &[Need::SlowRuns] } else { &[] });
        }
        // Once the gate has failed, a benchmark that lies at the tolerance is not worth the rest of the budget.
        let suspects = with(&[Need::Confirmation, Need::SlowRuns]);
        if open.is_empty() || (has_failed && number >= 2 * HISTORY_TRIALS && suspects.is_empty()) {
            break;
        }
        let visits = trial(number, &open)?;
        visits.iter().zip(&open).for_each(|(visit, &place)| records[place].add(visit, number % pace.layouts, &rule));
        each = spent().saturating_sub(start) / open.len() as u32;
    }
    gate.benchmarks.iter_mut().zip(records).for_each(|(benchmark, record)| record.fill(benchmark, &rule));
    gate.verdict = gate.benchmarks.iter().map(|benchmark| benchmark.verdict).max().unwrap_or_default();
    (gate.confidence, gate.budget) = (CONFIDENCE, Some(pace.budget.as_secs_f64()));
    Ok(())
}

/// What the trials have shown of one benchmark.
#[derive(Clone, Default)]
struct Record {
    evidence: Evidence,
    /// The median time of base and of head in each trial.
    medians: [Vec<f64>; 2],
    /// Their mean times.
    means: [Vec<f64>; 2],
    /// The logarithm of head over reference in each trial.
    over_reference: ByLayout<f64>,
}

impl Record {
    fn add(&mut self, visit: &Visit, layout: usize, rule: &Rule) {
        let means = [BASE, HEAD].map(|side| mean(&visit.times[side]));
        self.evidence.add(Reading { layout, log_ratio: visit.ratio(HEAD, BASE).value.ln(), means }, rule);
        for side in [BASE, HEAD] {
            self.medians[side].push(visit.median(side));
            self.means[side].push(means[side]);
        }
        if visit.times.len() > REFERENCE {
            self.over_reference.entry(layout).or_default().push(visit.ratio(HEAD, REFERENCE).value.ln());
        }
    }

    fn fill(mut self, found: &mut Benchmark, rule: &Rule) {
        if self.evidence.need(rule) != Need::Nothing {
            self.evidence.look(rule, true);
        }
        (found.verdict, (found.ratio, found.sporadic)) = (self.evidence.verdict(), self.evidence.ratio(rule));
        found.faster = found.verdict == Verdict::Pass && found.ratio.high * rule.limit < 1.0;
        let time = |side: usize| if found.sporadic { mean(&self.means[side]) } else { median(&self.medians[side]) };
        (found.base_ns, found.head_ns) = (time(BASE), time(HEAD));
        found.over_reference = (!self.over_reference.is_empty()).then(|| typical(&self.over_reference, rule.tail));
        found.trials = self.medians[HEAD].len();
    }
}
