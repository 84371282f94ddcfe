//! Correcting a threshold at which the whole ladder loses.

use std::collections::BTreeSet;
use std::time::Duration;

use super::races::Race;
use super::terms::{Contender, Place, Spot, Stopwatch, Tuner};
use super::thresholds::doubt_if_wide;
use crate::Effort;
use crate::result::{Correction, Status};
use crate::search::Budget;
use crate::stats::paired_ratio;

/// A loss that is worth trying to correct.
const NOTABLE_LOSS: f64 = 0.02;
/// A correction must gain this much on average over the sizes that it moves.
const WORTHWHILE_GAIN: f64 = 0.003;

impl<S: Stopwatch> Tuner<'_, S> {
    /// Corrects the thresholds, and then starts to measure the regret of the final ones, at sizes drawn afresh.
    /// It is for ladders without planes, since a plan hides the thresholds.
    pub fn validate(&mut self, time: Duration) -> Result<(), S::Error> {
        let mut budget = Budget::new(time, 17.0);
        self.run.validation.get_or_insert_default().corrections = self.correct(budget.take(9.0))?;
        self.measure_regret(budget.left())
    }

    /// Looks for sizes at which the ladder loses, and moves the threshold at fault if that proves better overall.
    fn correct(&mut self, time: Duration) -> Result<Vec<Correction>, S::Error> {
        let mut budget = Budget::new(time, 3.0);
        let mut losses = self.races("validating", false, budget.take(2.0))?;
        losses.retain(|race| !race.is_threaded() && race.is_lost_by(NOTABLE_LOSS));
        losses.sort_by(|a, b| b.first_loss().total_cmp(&a.first_loss()));

        let mut corrections = Vec::new();
        for (done, race) in losses.iter().enumerate() {
            let Some((place, to)) = self.remedy(race).filter(|_| !budget.left().is_zero()) else { continue };
            self.report("validating", place);
            let from = self.values.get(place);
            let mut share = Budget::new(budget.left() / (losses.len() - done).min(3) as u32, 2.0);
            if self.move_if_better(place, to, share.take(1.0))? {
                let to = self.push_further(place, to, from.is_some_and(|from| from < to), &share)?;
                self.edit(place, |threshold| {
                    let [low, high] = threshold.zone.unwrap_or([to; 2]);
                    (threshold.value, threshold.zone) = (Some(to), Some([low.min(to), high.max(to)]));
                    threshold.gain_10_percent = threshold.gain_10_percent.map(|size| size.max(to));
                    threshold.status = if from.is_some() { Status::Measured } else { Status::Uncertain };
                    threshold
                        .notes
                        .push(format!("Validation moved it to {to}, after a loss at {}.", race.spot.shape.short));
                    doubt_if_wide(threshold);
                });
                let (op, name) = self.key(place);
                corrections.push(Correction { op, name, from, to: Some(to) });
            }
        }
        Ok(corrections)
    }

    /// Goes on moving a threshold from `value`, up or down, an eighth at a time for as long as that is better.
    fn push_further(&mut self, place: Place, mut value: usize, up: bool, time: &Budget) -> Result<usize, S::Error> {
        let allowed = self.rung(place).minimum..self.ladders[place.0].largest;
        loop {
            let next = if up { value.saturating_add(value.div_ceil(8)) } else { value - value.div_ceil(8) };
            if time.left().is_zero()
                || !allowed.contains(&next)
                || !self.move_if_better(place, next, time.left() / 3)?
            {
                return Ok(value);
            }
            value = next;
        }
    }

    /// The least change that would end a loss: start the rival's rung there, or the chosen one just after.
    fn remedy(&self, race: &Race) -> Option<(Place, usize)> {
        let mut rungs = self.choosing(race.spot.ladder).filter(|_| self.chosen(race.spot) == race.chosen);
        let (place, higher) =
            rungs.rfind(|(_, rung)| [&race.chosen, race.rival()].contains(&rung.algorithm.as_str()))?;
        Some((place, race.spot.shape.short.saturating_add((higher.algorithm != race.rival()).into())))
    }

    /// Moves a threshold if that gains over the sizes whose rung it changes, and says whether it did.
    ///
    /// This sees one moment, and the search saw many. So what the search says against the move counts twice.
    fn move_if_better(&mut self, place: Place, to: usize, time: Duration) -> Result<bool, S::Error> {
        let (from, moved) = (self.values.get(place).unwrap_or(to.saturating_mul(2)), self.values.with(place, Some(to)));
        let (first, last) = (from.min(to), (from.max(to) - 1).min(self.ladders[place.0].largest));
        let spread =
            |step: usize| (first as f64 * (last as f64 / first as f64).powf(step as f64 / 11.0)).round() as usize;
        let sizes: BTreeSet<usize> = (0..12).map(spread).collect();
        let contenders = [Contender::ladder("before", &self.values), Contender::ladder("after", &moved)];
        let mut budget = Budget::new(time, sizes.len() as f64);
        let (mut gain, mut variance, mut foreseen) = (0.0, 0.0, 0.0);
        for &size in &sizes {
            let visit = self.visit(Spot::equal(place.0, size), &contenders, &Effort::new(budget.take(1.0)))?;
            let ratio = paired_ratio(&visit.times[0], &visit.times[1]);
            foreseen += self.searched_ratio(place, size).map_or(0.0, f64::ln) * if from < to { 1.0 } else { -1.0 };
            gain += ratio.value.ln();
            variance += ((ratio.high / ratio.low).ln() / 2.0).powi(2);
        }
        let is_better = gain + 2.0 * foreseen.min(0.0) > WORTHWHILE_GAIN * sizes.len() as f64 + variance.sqrt();
        if is_better {
            self.values = moved;
        }
        Ok(is_better)
    }

    /// The time with a rung over the time without it, as the search found it at the nearest size.
    fn searched_ratio(&self, place: Place, size: usize) -> Option<f64> {
        let points = &self.crossover(place)?.sweep.series.get(1)?.points;
        Some(points.iter().min_by_key(|point| point.size.abs_diff(size))?.ratio?.value)
    }
}
