//! Spending trials where the verdict is open.

use std::time::{Duration, Instant};

use super::verdict::{CONFIDENCE, Evidence, Rule};
use crate::Visit;
use crate::result::gate::{Benchmark, Gate, Verdict};
use crate::stats::median;

/// The place of the old version in a trial's visit.
pub const BASE: usize = 0;
/// The place of the new version.
pub const HEAD: usize = 1;
/// The place of the reference, if the gate has one.
pub const REFERENCE: usize = 2;

/// The fewest trials of a benchmark that is also timed against a reference. A history wants more than a verdict.
const HISTORY_TRIALS: usize = 24;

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
    mut trial: impl FnMut(usize, &[usize]) -> Result<Vec<Visit>, E>,
) -> Result<(), E> {
    let rule = Rule::new(gate.tolerance, gate.benchmarks.len(), gate.reference.as_ref().map_or(0, |_| HISTORY_TRIALS));
    let (start, mut records) = (Instant::now(), vec![Record::default(); gate.benchmarks.len()]);
    for number in 0.. {
        let has_failed = records.iter().any(|record| record.evidence.verdict() == Verdict::Slower);
        let open: Vec<usize> = (0..records.len()).filter(|&place| records[place].evidence.is_open()).collect();
        // Once the gate has failed, a benchmark that lies at the tolerance is not worth the rest of the budget.
        let moot = has_failed && number >= 2 * HISTORY_TRIALS && !records.iter().any(|it| it.evidence.is_suspect());
        if open.is_empty() || moot || (number > 0 && start.elapsed() >= budget) {
            open.iter().for_each(|&place| records[place].evidence.look(&rule));
            break;
        }
        trial(number, &open)?.iter().zip(open).for_each(|(visit, place)| records[place].add(visit, &rule));
    }
    gate.benchmarks.iter_mut().zip(records).for_each(|(benchmark, record)| record.fill(benchmark, &rule));
    gate.verdict = gate.benchmarks.iter().map(|benchmark| benchmark.verdict).max().unwrap_or_default();
    gate.confidence = CONFIDENCE;
    Ok(())
}

/// What the trials have shown of one benchmark.
#[derive(Clone, Default)]
struct Record {
    evidence: Evidence,
    /// The median time of base and of head in each trial.
    times: [Vec<f64>; 2],
    /// The logarithm of head over reference in each trial.
    over_reference: Vec<f64>,
}

impl Record {
    fn add(&mut self, visit: &Visit, rule: &Rule) {
        self.evidence.add(visit.ratio(HEAD, BASE).value.ln(), rule);
        [BASE, HEAD].into_iter().for_each(|side| self.times[side].push(visit.median(side)));
        self.over_reference.extend((visit.times.len() > REFERENCE).then(|| visit.ratio(HEAD, REFERENCE).value.ln()));
    }

    fn fill(&self, found: &mut Benchmark, rule: &Rule) {
        (found.verdict, found.ratio) = (self.evidence.verdict(), self.evidence.ratio(rule));
        (found.base_ns, found.head_ns) = (median(&self.times[BASE]), median(&self.times[HEAD]));
        found.over_reference = (!self.over_reference.is_empty()).then(|| rule.estimate(&self.over_reference));
        found.trials = self.times[HEAD].len();
    }
}
