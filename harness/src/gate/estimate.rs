//! Two estimates of head over base, each with its interval.
//!
//! Samples within a process share its addresses, so only whole trials count as evidence, and the trials of one code
//! layout have one vote between them. `tail` is the chance that one end of an interval is wrong.

use std::collections::BTreeMap;

use crate::result::Ratio;
use crate::stats::{mean, median, t_quantile};

/// One vote in this many, at each end, is pulled in to its neighbour: a process now and then is slow throughout.
const TRIM: usize = 6;
/// From this many votes on, it is one in three. A kernel can be a tenth slower in a third of all layouts, and then a
/// fifth of the votes stray each way.
const MANY_VOTES: usize = 48;

/// Something that each trial gave, by the trial's layout.
pub type ByLayout<T> = BTreeMap<usize, Vec<T>>;

/// The typical ratio, from logarithms of ratios: the trimmed mean of the votes, with Tukey and McLaughlin's interval.
/// One vote has no interval.
pub fn typical(readings: &ByLayout<f64>, tail: f64) -> Ratio {
    let mut votes: Vec<f64> = readings.values().map(|of_layout| median(of_layout)).collect();
    votes.sort_by(f64::total_cmp);
    let (count, cut) = (votes.len(), votes.len() / if votes.len() < MANY_VOTES { TRIM } else { 3 });
    let kept = &votes[cut..count - cut];
    let centre = mean(kept);
    let [lowest, .., highest] = *kept else { return Ratio::new(centre.exp(), f64::NAN, f64::NAN) };
    let pulled_in: Vec<f64> = votes.iter().map(|vote| vote.max(lowest).min(highest)).collect();
    let middle = mean(&pulled_in);
    let squares: f64 = pulled_in.iter().map(|vote| (vote - middle).powi(2)).sum();
    let error = (squares / (kept.len() * (kept.len() - 1)) as f64).sqrt();
    let reach = t_quantile(1.0 - tail, kept.len() - 1) * error;
    Ratio::new(centre.exp(), (centre - reach).exp(), (centre + reach).exp())
}

/// As [`typical`] at 95%, for votes that were taken in turn. It is wider the more each vote resembles the one before,
/// since drift makes them say less than as many independent ones would.
#[cfg(any(feature = "project", test))]
pub fn typical_despite_drift(votes: &[f64]) -> Ratio {
    let Ratio { value, low, .. } =
        typical(&ByLayout::from_iter(votes.iter().map(|&vote| vec![vote]).enumerate()), 0.025);
    let (middle, count) = (mean(votes), votes.len() as f64);
    let squares: f64 = votes.iter().map(|vote| (vote - middle).powi(2)).sum();
    let likeness =
        votes.windows(2).map(|pair| (pair[0] - middle) * (pair[1] - middle)).sum::<f64>() / squares.max(1e-30);
    // Few votes show too little of it, and may show less still by chance.
    let likeness = (likeness + (1.0 + 3.0 * likeness) / count + 1.3 / count.sqrt()).clamp(0.0, 0.9);
    let reach = (value / low).powf(((1.0 + likeness) / (1.0 - likeness)).sqrt());
    Ratio::new(value, value / reach, value * reach)
}

/// The head's total time over the base's. Nothing is trimmed, so it feels a slowdown that strikes only now and then.
pub struct Mean {
    pub value: f64,
    /// The standard error of the value.
    pub error: f64,
    /// The skewness of the value's distribution.
    skew: f64,
    votes: usize,
}

impl Mean {
    /// From the mean times of base and head in each trial.
    pub fn new(times: &ByLayout<[f64; 2]>) -> Mean {
        let totals = |side: usize| Vec::from_iter(times.values().map(|of| of.iter().map(|it| it[side]).sum::<f64>()));
        let (base, head, votes) = (totals(0), totals(1), times.len());
        let (usual, count) = (mean(&base), votes as f64);
        let value = mean(&head) / usual;
        let residuals: Vec<f64> = base.iter().zip(&head).map(|(base, head)| (head - value * base) / usual).collect();
        let sum = |power| residuals.iter().map(|residual| residual.powi(power)).sum::<f64>();
        let skew = if sum(2) > 0.0 { sum(3) / sum(2).powf(1.5) } else { 0.0 };
        Mean { value, error: (sum(2) / (count * (count - 1.0))).sqrt(), skew, votes }
    }

    /// Student's interval, which is too low at both ends when a few trials are very slow.
    pub fn plain(&self, tail: f64) -> Ratio {
        let reach = self.quantile(tail) * self.error;
        Ratio::new(self.value, self.value - reach, self.value + reach)
    }

    /// The interval with its lower end corrected for skewness, by the transformation of Hall (1992).
    pub fn corrected(&self, tail: f64) -> Ratio {
        let (skew, quantile) = (self.skew, self.quantile(tail));
        let inverse = 3.0 / skew * ((1.0 + skew * (quantile - skew / 6.0)).cbrt() - 1.0);
        let errors = if skew.abs() < 1e-6 { quantile } else { inverse };
        Ratio::new(self.value, self.value - errors * self.error, self.plain(tail).high)
    }

    fn quantile(&self, tail: f64) -> f64 {
        t_quantile(1.0 - tail, self.votes.saturating_sub(1))
    }
}
