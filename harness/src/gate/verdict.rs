//! From readings to a verdict. Nothing here measures.
//!
//! A benchmark is judged only at the trial counts in [`LOOKS`], and once when the time runs out. The chance of a false
//! alarm is divided among all the looks of all the benchmarks (Bonferroni), so stopping at the first clear one costs no
//! confidence. The chance of a wrong pass is divided among the looks only, since the gate passes only if every benchmark
//! does (Berger's intersection-union test).

use super::estimate::{ByLayout, Mean, typical};
use crate::result::Ratio;
use crate::result::gate::Verdict;

/// The confidence of a verdict.
pub const CONFIDENCE: f64 = 0.99;
/// The numbers of trials after which a benchmark is judged.
pub const LOOKS: [usize; 13] = [8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 384, 768, 1536];
/// The tail of the interval that makes a benchmark a suspect. It can be wide, since the verdict rests on later trials.
const SUSPICION: f64 = 0.025;
/// The mean is too noisy to be held to the tolerance. It is followed up while it may be this much higher still.
const MEAN_MARGIN: f64 = 0.08;
/// A mean that is followed up earns more time if it is this many standard errors above 1, as two slow trials make it.
const HINT: f64 = 1.3;
/// At this many, it cannot pass even when the time runs out.
const DOUBT: f64 = 2.0;

/// What a benchmark is judged by.
#[derive(Clone, Copy)]
pub struct Rule {
    /// The greatest ratio that passes.
    pub limit: f64,
    /// The chance that one end of one interval is wrong.
    pub tail: f64,
    /// The same for the end that gives a pass.
    pass_tail: f64,
    /// While there is time, no verdict is given on fewer trials.
    pub least_trials: usize,
    /// Nor is a pass given on fewer than this, since a rare slow run must have its chance to show.
    pub trials_to_pass: usize,
}

impl Rule {
    pub fn new(tolerance: f64, benchmarks: usize) -> Rule {
        // Each look has two intervals, with two ends each.
        let tail = (1.0 - CONFIDENCE) / (4 * (LOOKS.len() + 1) * benchmarks.max(1)) as f64;
        let pass_tail = (1.0 - CONFIDENCE) / (LOOKS.len() + 1) as f64;
        Rule { limit: 1.0 + tolerance, tail, pass_tail, least_trials: 0, trials_to_pass: 0 }
    }

    fn interval(&self, log_ratios: &ByLayout<f64>) -> Ratio {
        let Ratio { value, low, .. } = typical(log_ratios, self.tail);
        Ratio::new(value, low, typical(log_ratios, self.pass_tail).high)
    }
}

/// What one trial gave.
pub struct Reading {
    pub layout: usize,
    /// The logarithm of the typical ratio of head over base.
    pub log_ratio: f64,
    /// The mean times of base and head.
    pub means: [f64; 2],
}

/// What a benchmark needs of further trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    /// It looks fine, but a rare slow run may not have shown yet.
    Patience,
    /// It is not known on which side of the limit it lies.
    Precision,
    /// It has looked slower, and is being measured again.
    Confirmation,
    /// Some of its trials were slow, but too few to be sure.
    SlowRuns,
}

/// The readings of one benchmark.
#[derive(Clone, Default)]
pub struct Evidence {
    log_ratios: ByLayout<f64>,
    /// How many of those there are. They start afresh when it becomes a suspect.
    count: usize,
    means: ByLayout<[f64; 2]>,
    /// What made it a suspect. It was picked for being high, so it has no say in the verdict.
    suspicion: Option<Ratio>,
    /// The typical ratio, if the last look showed that to be within the limit.
    cleared: Option<Ratio>,
    /// The ratio of the means, if that alone showed it to be slower.
    sporadic: Option<Ratio>,
    verdict: Verdict,
}

impl Evidence {
    /// Adds the next trial's reading. A benchmark that looks slower starts afresh, and fails only if it does so again.
    pub fn add(&mut self, reading: Reading, rule: &Rule) {
        self.log_ratios.entry(reading.layout).or_default().push(reading.log_ratio);
        self.means.entry(reading.layout).or_default().push(reading.means);
        self.count += 1;
        if LOOKS.contains(&self.count) && self.count >= rule.least_trials {
            self.cleared = None;
            self.look(rule, self.count == LOOKS[LOOKS.len() - 1]);
        }
    }

    /// Judges the readings so far. Besides the usual looks, the rule allows for a last one at the end of the time.
    pub fn look(&mut self, rule: &Rule, is_last: bool) {
        if self.count < LOOKS[0] {
            return;
        }
        let (ratio, mean) = (rule.interval(&self.log_ratios), Mean::new(&self.means));
        let of_means = mean.corrected(rule.tail);
        // The correction trusts the skewness of a few slow trials, so Student's interval must agree in direction.
        let mean_is_slower = of_means.low > rule.limit && mean.plain(rule.tail).low > 1.0;
        // A slowdown of every run is left to the typical ratio, which measures it again.
        let is_uneven = of_means.low > ratio.value || (ratio.low < rule.limit - 0.01 && self.count >= LOOKS[4]);
        if ratio.high <= rule.limit {
            self.cleared = Some(ratio);
        }
        if ratio.low > rule.limit && self.suspicion.is_some() {
            self.verdict = Verdict::Slower;
        } else if self.suspicion.is_none() && typical(&self.log_ratios, SUSPICION).low > rule.limit {
            (self.suspicion, self.cleared, self.count) = (Some(ratio), None, 0);
            self.log_ratios.clear();
        } else if mean_is_slower && is_uneven {
            (self.verdict, self.sporadic) = (Verdict::Slower, Some(of_means));
        } else if self.cleared.is_some() {
            let passes = match self.slow_runs(rule) {
                Some(errors) => is_last && errors < DOUBT,
                None => is_last || self.count >= rule.trials_to_pass,
            };
            self.verdict = if passes { Verdict::Pass } else { Verdict::Undecided };
        }
    }

    /// If the mean is to be followed up, the standard errors by which it lies above 1.
    fn slow_runs(&self, rule: &Rule) -> Option<f64> {
        let mean = Mean::new(&self.means);
        let may_be_high = mean.value > rule.limit && mean.plain(rule.tail).high >= rule.limit + MEAN_MARGIN;
        may_be_high.then(|| (mean.value - 1.0) / mean.error)
    }

    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    pub fn need(&self, rule: &Rule) -> Need {
        if self.verdict != Verdict::Undecided || self.count >= LOOKS[LOOKS.len() - 1] {
            Need::Nothing
        } else if self.slow_runs(rule).is_some_and(|errors| errors > HINT) {
            Need::SlowRuns
        } else if self.cleared.is_some() {
            Need::Patience
        } else if self.suspicion.is_some() {
            Need::Confirmation
        } else {
            Need::Precision
        }
    }

    /// Head over base, and whether that is the ratio of the means.
    pub fn ratio(&self, rule: &Rule) -> (Ratio, bool) {
        let in_doubt = self.cleared.is_some() && self.need(rule) == Need::SlowRuns;
        match self.sporadic.or_else(|| in_doubt.then(|| Mean::new(&self.means).corrected(rule.tail))) {
            Some(of_means) => (of_means, true),
            None => {
                let earlier = self.cleared.filter(|_| self.verdict == Verdict::Pass);
                let earlier = earlier.or(self.suspicion.filter(|_| self.count < LOOKS[0]));
                (earlier.unwrap_or_else(|| rule.interval(&self.log_ratios)), false)
            }
        }
    }
}
