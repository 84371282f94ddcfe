//! What a wrong threshold would cost.

use super::curves::Curves;
use super::terms::{Contender, Place, Stopwatch, Tuner};
use crate::result::{Point, Ratio, Sensitivity, Series};
use crate::sizes;

impl<S: Stopwatch> Tuner<'_, S> {
    /// The sizes around a threshold, with it at several values and no higher rung to hide it.
    pub fn around(&self, place: Place, weight: f64) -> Option<Curves> {
        let (quick, largest) = (self.quick, self.ladders[place.0].largest);
        let tuned = self.values.get(place).filter(|&value| value <= largest / if quick { 8 } else { 2 })?;
        let factors = if quick { &[1.0, 0.25, 0.5, 2.0, 4.0][..] } else { &[1.0, 0.25, 0.5, 0.71, 1.41, 2.0, 4.0] };
        let values = factors.iter().map(|factor| (tuned as f64 * factor) as usize);
        let values = values.filter(|value| (self.rung(place).minimum..=largest).contains(value));
        let with =
            |value: usize| Contender::ladder(value.to_string(), &self.values.up_to(place).with(place, Some(value)));
        // They lie between the values, so that each value moves some size to another rung.
        let sizes = sizes::geometric((tuned * 3 / 10).max(4), (tuned * 5).min(largest), if quick { 1 } else { 2 });
        Some(Curves::new(&self.rung(place).name, place.0, values.map(with).collect(), &sizes, weight))
    }

    /// Records the curves of [`around`](Self::around), if they were timed past the threshold.
    pub fn record_sensitivity(&mut self, place: Place, curves: &Curves) {
        let ((op, name), names) = (self.key(place), curves.names());
        let all = curves.samples.sweep_of(&op, &names).series;
        let count = all.iter().map(|series| series.points.len()).min().unwrap_or(0);
        let sizes = Vec::from_iter(curves.samples.sizes().into_iter().take(count));
        if sizes.last().copied() > self.values.get(place) {
            let mut points = Vec::from_iter(all.iter().map(|series| mean_point(series, count)));
            points.sort_by_key(|point| point.size);
            self.run.sensitivity.push(Sensitivity { op, name, sizes, points });
        }
    }
}

/// The geometric means of a series' first points. Their visits follow one another, so their errors may all point the
/// same way, and the mean of their intervals is the mean's.
fn mean_point(Series { name, points, .. }: &Series, count: usize) -> Point {
    let points = &points[..count];
    let mean = |of: &dyn Fn(&Point) -> f64| (points.iter().map(|it| of(it).ln()).sum::<f64>() / count as f64).exp();
    let part = |of: fn(Ratio) -> f64| mean(&|point| point.ratio.map_or(1.0, of));
    let ratio = Some(Ratio::new(part(|it| it.value), part(|it| it.low), part(|it| it.high)));
    let (size, samples) = (name.parse().unwrap_or(0), points.iter().map(|point| point.samples).sum());
    Point { size, min: mean(&|point| point.min), median: mean(&|point| point.median), samples, ratio }
}
