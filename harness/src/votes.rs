//! Intervals that hold although the noise drifts.
//!
//! The samples of one visit share a moment and a memory layout, so a thousand of them may all be off alike. Each visit
//! therefore has one vote, and an interval comes from how far votes lie apart. A few votes may agree by luck, so that
//! scatter is never taken to be less than at the neighbouring sizes.

use crate::result::Ratio;
use crate::stats::{self, CONFIDENCE, median, t_quantile};

/// The sizes on each side whose votes help to tell the scatter.
pub(crate) const NEIGHBOURS: usize = 4;
/// All the visits of a run may be off alike by this much, as two copies of one function are.
const COMMON_SHIFT: f64 = 0.002;
/// A visit may be off by this much with no sign of it in its samples.
const UNSEEN_SHIFT: f64 = 0.02;
/// How far a neighbour on the physical core is taken to move a ratio, until this many sizes have shown it.
const CROWDED_SHIFT: f64 = 0.12;
const SHOWN_BY: usize = 4;
/// An interval reaches this many times that shift, since it is not the same at every size.
const SHIFTS: f64 = 2.5;
/// The error of a median over that of a mean, for three or more values.
const OF_MEDIAN: f64 = 1.25;
/// The standard errors in half of a 95% interval.
pub(crate) const Z: f64 = 1.96;

/// What one visit says of the logarithm of a ratio.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vote {
    pub value: f64,
    /// Half of the interval that would hold if the samples were independent.
    pub sampling: f64,
    /// How far from the value one more sample may lie.
    pub stray: f64,
    pub pairs: usize,
    /// Whether a neighbour shared the physical core.
    pub crowded: bool,
}

impl Vote {
    /// The vote of the ratios `a[i] / b[i]`, if there are any.
    pub fn of(a: &[f64], b: &[f64]) -> Option<Vote> {
        let ratios = stats::log_ratios(a, b);
        let (value, pairs, (low, high)) = (median(&ratios), ratios.len(), stats::median_interval(&ratios, CONFIDENCE));
        let distances = Vec::from_iter(ratios.iter().map(|ratio| (ratio - value).abs()));
        // The factor turns the median of a normal variable's magnitude into its standard deviation.
        let stray = if pairs > 1 { student(pairs - 1) * 1.4826 * median(&distances) } else { 0.0 };
        (pairs > 0).then_some(Vote { value, sampling: (high - low) / 2.0, stray, pairs, crowded: false })
    }
}

/// A ratio at one size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub ratio: Ratio,
    /// The usual error of its logarithm. Unlike the interval, it allows for no bad luck, so that errors can be added.
    pub error: f64,
    /// The pairs of samples behind it. One pair has no interval.
    pub pairs: usize,
    /// Whether all of them were taken beside a neighbour.
    pub crowded: bool,
}

impl Estimate {
    /// From one pair of times.
    pub fn exact(ratio: f64) -> Estimate {
        Estimate { ratio: Ratio::new(ratio, ratio, ratio), error: 0.0, pairs: 1, crowded: false }
    }

    /// From one visit, with nothing to show how visits differ. It may be off as a whole by as much as one sample.
    pub fn lone(vote: Vote) -> Estimate {
        let reach = if vote.pairs == 1 { 0.0 } else { vote.stray.max(vote.sampling).hypot(UNSEEN_SHIFT) };
        Estimate::around(vote.value, reach, vote.sampling / Z, vote.pairs, vote.crowded.then_some(CROWDED_SHIFT))
    }

    /// From the votes at one place of `all`, which holds those of each size in order.
    pub fn at(place: usize, all: &[impl AsRef<[Vote]>]) -> Option<Estimate> {
        let own = counted(all[place].as_ref());
        let (values, count) = (values(&own), own.len() as f64);
        let near = &all[place.saturating_sub(NEIGHBOURS)..all.len().min(place + NEIGHBOURS + 1)];
        let (mut squares, mut degrees, mut steps) = (0.0, 0, Vec::new());
        for values in near.iter().map(|votes| self::values(&counted(votes.as_ref()))).filter(|it| it.len() > 1) {
            (squares, degrees) = (squares + self::squares(&values), degrees + values.len() - 1);
            steps.extend(values.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        }
        let first = *own.first()?;
        if degrees == 0 {
            return Some(Estimate::lone(first));
        }
        let variance = (squares / degrees as f64).max(self::squares(&values) / (count - 1.0).max(1.0));
        let narrowing = if own.len() > 2 { OF_MEDIAN } else { 1.0 } / count.sqrt();
        // One interrupted sample of three does not move a vote, though it makes that visit's own interval wild.
        let samplings = near.iter().flat_map(|votes| counted(votes.as_ref())).map(|vote| vote.sampling);
        let sampling = stats::quantile(&Vec::from_iter(samplings), 0.25) / count.sqrt();
        let reach = (student(degrees) * variance.sqrt() * narrowing).max(sampling).hypot(COMMON_SHIFT);
        // The difference of two normal variables has a median magnitude of 0.954 standard deviations.
        let error = median(&steps) / 0.954 * narrowing;
        let (pairs, shift) = (own.iter().map(|vote| vote.pairs).sum(), first.crowded.then(|| crowded_shift(all)));
        Some(Estimate::around(median(&values), reach, error, pairs, shift))
    }

    /// There is a `shift` if all the votes were taken beside a neighbour.
    fn around(value: f64, reach: f64, error: f64, pairs: usize, shift: Option<f64>) -> Estimate {
        let (crowded, shift) = (shift.is_some(), shift.unwrap_or(0.0));
        let (reach, error) = (reach.hypot(SHIFTS * shift), error.hypot(shift));
        let ratio = Ratio::new(value.exp(), (value - reach).exp(), (value + reach).exp());
        Estimate { ratio, error, pairs, crowded }
    }
}

/// The root mean square of what a neighbour did at the sizes that have votes both with one and without.
fn crowded_shift(all: &[impl AsRef<[Vote]>]) -> f64 {
    let of = |votes: &[Vote], crowded| {
        median(&Vec::from_iter(votes.iter().filter(|it| it.crowded == crowded).map(|it| it.value)))
    };
    let shifts = all.iter().map(|votes| (of(votes.as_ref(), true) - of(votes.as_ref(), false)).powi(2));
    let squares = Vec::from_iter(shifts.filter(|square| square.is_finite()));
    if squares.len() < SHOWN_BY { CROWDED_SHIFT } else { stats::mean(&squares).sqrt() }
}

/// The votes that had the core to themselves, or else all.
pub(crate) fn counted(votes: &[Vote]) -> Vec<Vote> {
    let all_crowded = votes.iter().all(|vote| vote.crowded);
    votes.iter().copied().filter(|vote| all_crowded || !vote.crowded).collect()
}

fn values(votes: &[Vote]) -> Vec<f64> {
    votes.iter().map(|vote| vote.value).collect()
}

fn squares(values: &[f64]) -> f64 {
    let mean = stats::mean(values);
    values.iter().map(|value| (value - mean).powi(2)).sum()
}

fn student(degrees: usize) -> f64 {
    t_quantile((1.0 + CONFIDENCE) / 2.0, degrees)
}
