//! What a wrong threshold would cost.

use std::time::Duration;

use super::terms::{Contender, Place, Stopwatch, Tuner};
use crate::result::{Point, Ratio, Sensitivity};
use crate::search::Budget;
use crate::{Visit, sizes};

impl<S: Stopwatch> Tuner<'_, S> {
    /// Records the time over the sizes around a threshold, with it at several values and no higher rung to hide it.
    pub fn sensitivity(&mut self, place: Place, time: Duration) -> Result<(), S::Error> {
        let (quick, largest) = (self.quick, self.ladders[place.0].largest);
        let Some(tuned) = self.values.get(place).filter(|&value| value <= largest / if quick { 8 } else { 2 }) else {
            return Ok(());
        };
        self.report("surveying", place);
        let factors = if quick { &[1.0, 0.25, 0.5, 2.0, 4.0][..] } else { &[1.0, 0.25, 0.5, 0.71, 1.41, 2.0, 4.0] };
        let values = factors.iter().map(|factor| (tuned as f64 * factor) as usize);
        let values: Vec<usize> = values.filter(|value| (self.rung(place).minimum..=largest).contains(value)).collect();
        let with =
            |&value: &usize| Contender::ladder(value.to_string(), &self.values.up_to(place).with(place, Some(value)));
        let contenders: Vec<_> = values.iter().map(with).collect();

        // They lie between the values, so that each value moves some size to another rung.
        let mut sizes = sizes::geometric((tuned * 3 / 10).max(4), (tuned * 5).min(largest), if quick { 1 } else { 2 });
        let (mut budget, mut visits) = (Budget::new(time, sizes.len() as f64), Vec::new());
        while let Some(&size) = sizes.get(visits.len()).filter(|_| !budget.left().is_zero()) {
            visits.push(self.time(place.0, size, &contenders, budget.take(1.0))?);
        }
        sizes.truncate(visits.len());
        if sizes.last().is_some_and(|&last| last > tuned) {
            let mut points =
                Vec::from_iter(values.iter().enumerate().map(|(index, &it)| mean_point(&visits, index, it)));
            points.sort_by_key(|point| point.size);
            let (op, name) = self.key(place);
            self.run.sensitivity.push(Sensitivity { op, name, sizes, points });
        }
        Ok(())
    }
}

/// One subject's geometric means over `visits`. The errors of separate visits add in quadrature.
fn mean_point(visits: &[Visit], subject: usize, size: usize) -> Point {
    let count = visits.len() as f64;
    let mean = |of: &dyn Fn(&Visit) -> f64| (visits.iter().map(|visit| of(visit).ln()).sum::<f64>() / count).exp();
    let ratios = visits.iter().map(|visit| visit.ratio(subject, 0));
    let variance: f64 = ratios.map(|ratio| ((ratio.high / ratio.low).ln() / 2.0).powi(2)).sum();
    let (ratio, margin) = (mean(&|visit| visit.ratio(subject, 0).value), (variance.sqrt() / count).exp());
    let (min, median) = (mean(&|visit| visit.min(subject)), mean(&|visit| visit.median(subject)));
    let samples = visits.iter().map(|visit| visit.times[subject].len()).sum();
    Point { size, min, median, samples, ratio: Some(Ratio::new(ratio, ratio / margin, ratio * margin)) }
}
