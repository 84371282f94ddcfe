//! Choosing the sizes at which to measure.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::fit::Reading;
use super::passes::{ENOUGH_VISITS, PRECISION};
use super::{Budget, Samples};
use crate::result::{Crossover, Status, Threshold};
use crate::{Effort, Visit, sizes};

/// The scan's sizes in each doubling.
const PER_OCTAVE: usize = 3;
/// The sizes that one pass may add, and the most that a search holds before it adds them one at a time.
const NEW_SIZES: usize = 10;
const MAX_SIZES: usize = 64;
/// Neighbouring sizes closer than this factor are not split.
const FINEST: f64 = 1.015;
/// How far, as a factor, refining looks beyond the zone. It covers a tooth of a sawtooth curve.
const MARGIN: f64 = 1.3;
/// Within this factor of the zone, no size is left with the scan's one visit. A passing neighbour may have made a lead
/// that ended the scan too soon.
const DOUBTED: usize = 4;

/// An adaptive search for the size from which one subject should replace another.
///
/// It scans upwards until the upper subject has clearly taken over, and then fills in and revisits the sizes around
/// the zone. Each method takes a function that prepares both subjects at a size and gives them to
/// [`crate::Harness::measure`]. After an error, the search keeps what it has.
#[derive(Clone, Debug)]
pub struct Search {
    lower: String,
    upper: String,
    /// The scan's sizes that are still to come, largest first.
    ahead: Vec<usize>,
    samples: Samples,
    rng: Rng,
}

impl Search {
    /// A search within `range` for the subjects of these names.
    pub fn new(lower: impl Into<String>, upper: impl Into<String>, range: RangeInclusive<usize>, seed: u64) -> Search {
        let mut rng = Rng::with_seed(seed);
        let grid = sizes::geometric(*range.start(), *range.end(), PER_OCTAVE);
        // A regular grid would meet a staircase curve at the same point of every step.
        let inner = grid.windows(3).map(|w| rng.usize(w[1] - (w[1] - w[0]) / 3..=w[1] + (w[2] - w[1]) / 3));
        let mut ahead: Vec<usize> =
            grid.first().copied().into_iter().chain(inner).chain(grid.last().copied()).collect();
        ahead.dedup();
        ahead.reverse();
        Search { lower: lower.into(), upper: upper.into(), ahead, samples: Samples::new(), rng }
    }

    /// The whole search, in at most about `budget`.
    pub fn run<E>(
        &mut self,
        budget: Duration,
        mut visit: impl FnMut(usize, &Effort) -> Result<Visit, E>,
    ) -> Result<(), E> {
        let budget = Budget::new(budget, 1.0);
        self.scan(budget.left() / 2, &mut visit)?;
        (1..=8).rev().try_for_each(|passes| {
            self.refine(budget.left() / passes, &mut visit)?;
            self.scan(budget.left() / (2 * passes), &mut visit)
        })
    }

    /// The first stage: a coarse scan upwards. Called again, it goes on if it had run out of time, or if later
    /// samples have put the takeover in doubt.
    pub fn scan<E>(
        &mut self,
        budget: Duration,
        mut visit: impl FnMut(usize, &Effort) -> Result<Visit, E>,
    ) -> Result<(), E> {
        let budget = Budget::new(budget, 1.0);
        let mut last_cost = Duration::ZERO;
        while let Some(&size) = self.ahead.last() {
            if self.has_taken_over() || (self.samples.sizes().len() > 1 && budget.left() <= last_cost) {
                break;
            }
            // The largest sizes need more than an even share, so the others take half of theirs.
            let (start, effort) = (Instant::now(), budget.share(2 * self.ahead.len()).precision(PRECISION));
            self.samples.add(size, visit(size, &effort)?);
            self.ahead.pop();
            last_cost = start.elapsed();
        }
        Ok(())
    }

    /// Whether the scan may stop: the upper subject has kept a 10% lead for a doubling, or some lead for four.
    fn has_taken_over(&self) -> bool {
        let threshold = self.samples.threshold(&self.lower, &self.upper);
        let (Some([_, zone_end]), Some([_, largest])) = (threshold.zone, threshold.searched) else { return false };
        let kept_ten_percent = threshold.gain_10_percent.is_some_and(|size| largest / 2 >= size.max(zone_end));
        threshold.value.is_some() && (kept_ten_percent || largest / 16 >= zone_end)
    }

    /// One pass of the second stage. Passes of several searches can take turns, to spread each over more time.
    pub fn refine<E>(
        &mut self,
        budget: Duration,
        mut visit: impl FnMut(usize, &Effort) -> Result<Visit, E>,
    ) -> Result<(), E> {
        let budget = Budget::new(budget, 1.0);
        let sizes = self.worth_visiting();
        for (done, &size) in sizes.iter().enumerate() {
            if budget.left().is_zero() {
                break;
            }
            self.samples.add(size, visit(size, &budget.share(sizes.len() - done))?);
        }
        Ok(())
    }

    /// New sizes in the widest gaps near the zone, and old ones that could still change the answer, shuffled.
    fn worth_visiting(&mut self) -> Vec<usize> {
        let known = self.samples.sizes();
        let threshold = self.samples.threshold(&self.lower, &self.upper);
        let Some([_, largest]) = threshold.searched else { return Vec::new() };
        let [low, high] = threshold.zone.unwrap_or([largest; 2]);
        let near = (low as f64 / MARGIN) as usize..=(high as f64 * MARGIN).ceil() as usize;

        let urgency = |&(from, to): &(usize, usize)| {
            let holds = |size: Option<usize>| size.is_some_and(|size| from < size && size <= to);
            let priority = if holds(threshold.value) {
                4.0
            } else if to >= *near.start() && from <= *near.end() {
                1.0
            } else if holds(threshold.gain_10_percent) {
                0.5
            } else {
                0.0
            };
            priority * (to as f64 / from.max(1) as f64).ln()
        };
        let mut gaps: Vec<_> = known.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let mut chosen = Vec::new();
        // A search that is full still closes in on its value, since a curve may step there.
        let room = MAX_SIZES.saturating_sub(known.len()).clamp(1, NEW_SIZES);
        while threshold.zone.is_some() && chosen.len() < room {
            gaps.retain(|&(from, to)| to - from > 1 && to as f64 > from as f64 * FINEST);
            gaps.sort_by(|a, b| urgency(a).total_cmp(&urgency(b)));
            let Some((from, to)) = gaps.pop().filter(|gap| urgency(gap) > FINEST.ln()) else { break };
            let third = ((to - from) / 3).max(1);
            let size = self.rng.usize(from + third..=to - third);
            gaps.extend([(from, size), (size, to)]);
            chosen.push(size);
        }

        let (visits, tight) = (self.samples.visits(), self.samples.tight_sizes(ENOUGH_VISITS + 1, PRECISION));
        let is_open = |reading: &Reading| {
            let size = reading.size;
            // A size where the wrong side seems to lead may have been unlucky, or may be a second crossing.
            let against = (reading.estimate.ratio.value < 1.0) != threshold.value.is_some_and(|value| size >= value);
            let doubted = (low / DOUBTED..=high.saturating_mul(DOUBTED)).contains(&size) && visits[&size] < 2;
            doubted || ((near.contains(&size) || against || !reading.has_leader()) && !tight.contains(&size))
        };
        let readings = self.samples.readings(&self.upper, &self.lower);
        chosen.extend(readings.into_iter().filter(is_open).map(|reading| reading.size));
        self.rng.shuffle(&mut chosen);
        chosen
    }

    /// What the samples so far say.
    pub fn threshold(&self) -> Threshold {
        let mut threshold = self.samples.threshold(&self.lower, &self.upper);
        if threshold.status == Status::Never && !self.ahead.is_empty() {
            threshold.status = Status::Uncertain;
            threshold.notes.push("The search stopped before the end of its range.".into());
        }
        // Where a curve steps, the first size that was tried past the step is up to this much too high, in any run.
        if let (Some([_, high]), Some([_, largest])) = (&mut threshold.zone, threshold.searched) {
            *high = ((*high as f64 * FINEST) as usize).min(largest);
        }
        threshold
    }

    /// The samples so far.
    pub fn samples(&self) -> &Samples {
        &self.samples
    }

    /// The threshold, with both curves.
    pub fn crossover(&self, name: &str, op: &str) -> Crossover {
        Crossover::new(name, self.threshold(), self.samples.sweep_of(op, &[&self.lower, &self.upper]))
    }
}
