//! What one stay at one size asks for, and what it yields.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::crowding;
use crate::result::Ratio;
use crate::stats;
use crate::subject::Remarks;
use crate::votes::{Estimate, Vote};

/// When to stop sampling: once every ratio is tight, or once the budget is spent. `Plan` is another name for it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effort {
    pub(crate) budget: Duration,
    pub(crate) precision: f64,
    pub(crate) min_rounds: usize,
    pub(crate) max_rounds: usize,
    #[serde(default)]
    pub(crate) for_means: bool,
    #[serde(default)]
    pub(crate) alone: bool,
}

impl Effort {
    /// From 3 to 1000 rounds, until every ratio is known to 0.25% or `budget` is spent.
    pub fn new(budget: Duration) -> Effort {
        Effort { budget, precision: 0.0025, min_rounds: 3, max_rounds: 1000, for_means: false, alone: false }
    }

    /// Sets the half-width of interval that counts as tight, as a fraction. With 0, sampling never stops early.
    pub fn precision(self, precision: f64) -> Effort {
        Effort { precision, ..self }
    }

    /// Sets the least and the most rounds. The least are taken even if they overrun the budget.
    pub fn rounds(self, min: usize, max: usize) -> Effort {
        Effort { min_rounds: min.max(1), max_rounds: max.max(min).max(1), ..self }
    }

    /// Takes the time that other programs had the core out of every sample. A median does without that, but not a mean.
    #[doc(hidden)]
    pub fn for_means(self) -> Effort {
        Effort { for_means: true, ..self }
    }

    /// Watches for a neighbour on the physical core, and keeps only the rounds without one if there are enough.
    #[doc(hidden)]
    pub fn alone(self) -> Effort {
        Effort { alone: true, ..self }
    }

    /// The time allowed.
    pub fn budget(&self) -> Duration {
        self.budget
    }
}

/// The samples from one stay at one size. A round has one sample of every subject.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Visit {
    /// The subjects' names.
    pub names: Vec<String>,
    /// `times[subject][round]`, in nanoseconds for one call.
    pub times: Vec<Vec<f64>>,
    pub(crate) health: Health,
    #[serde(default)]
    pub(crate) remarks: Remarks,
    /// The usual [`crowding`] of its rounds.
    #[serde(default)]
    pub(crate) crowding: f64,
}

impl Visit {
    /// A visit from times taken some other way: each subject's name, and its time in each round.
    pub fn new<N: Into<String>>(subjects: impl IntoIterator<Item = (N, Vec<f64>)>) -> Visit {
        let (names, times) = subjects.into_iter().map(|(name, times)| (name.into(), times)).unzip();
        Visit { names, times, ..Visit::default() }
    }

    /// A subject's least time.
    pub fn min(&self, subject: usize) -> f64 {
        stats::min(&self.times[subject])
    }

    /// A subject's median time.
    pub fn median(&self, subject: usize) -> f64 {
        stats::median(&self.times[subject])
    }

    /// The time of `subject` over that of `reference`, from the ratios within each round.
    ///
    /// One visit cannot show how far another would differ. So its interval is as wide as its samples scatter, and
    /// reaches at least 2% each way. [`Samples`](crate::Samples) gives narrower ones from several visits.
    pub fn ratio(&self, subject: usize, reference: usize) -> Ratio {
        let vote = Vote::of(&self.times[subject], &self.times[reference]);
        vote.map_or(Ratio::new(f64::NAN, f64::NAN, f64::NAN), |vote| Estimate::lone(vote).ratio)
    }

    /// Drops the rounds that were more crowded than the best `least` of them.
    pub(super) fn keep_least_crowded(&mut self, mut crowdings: Vec<f64>, least: usize) {
        let limit = crowding::above(crowdings.clone(), least - 1);
        for times in &mut self.times {
            let mut rounds = crowdings.iter();
            times.retain(|_| rounds.next().is_none_or(|&crowding| crowding <= limit));
        }
        crowdings.retain(|&crowding| crowding <= limit);
        self.crowding = if crowdings.is_empty() { 0.0 } else { stats::median(&crowdings) };
    }

    /// Whether every ratio to the first subject, or the time of a lone subject, is known to within `precision` for
    /// this visit, so that more rounds would add nothing.
    pub(crate) fn is_tight(&self, precision: f64) -> bool {
        let tight = |low: f64, high: f64| high / low - 1.0 < 2.0 * precision;
        if let [only] = &self.times[..] {
            let (low, high) = stats::median_interval(only, stats::CONFIDENCE);
            return tight(low, high);
        }
        let mut ratios = self.times.iter().skip(1).map(|times| stats::paired_ratio(times, &self.times[0]));
        ratios.all(|ratio| tight(ratio.low, ratio.high))
    }
}

/// What went wrong while measuring.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Health {
    /// The time during which the thread wanted the processor throughout.
    pub runnable_ns: f64,
    /// The part of that time for which it did not have it.
    pub preempted_ns: f64,
    pub migrations: usize,
    pub clock_faults: usize,
}

impl std::ops::AddAssign for Health {
    fn add_assign(&mut self, other: Health) {
        self.runnable_ns += other.runnable_ns;
        self.preempted_ns += other.preempted_ns;
        self.migrations += other.migrations;
        self.clock_faults += other.clock_faults;
    }
}
