//! Checking the whole ladder at sizes that did not choose its thresholds.
//!
//! At each size the ladder races every other algorithm, each as one level over the ladder. The fastest of several
//! noisy rivals always looks better than it is, so one visit picks the rival and only later visits measure against it.

use std::collections::BTreeSet;
use std::time::Duration;

use super::terms::{Contender, LADDER, Place, Race, Stopwatch, Tuner};
use crate::result::{Correction, Ratio, Regret, Run, Status};
use crate::search::{Budget, Samples};
use crate::{Effort, sizes};

/// A loss that is worth trying to correct.
const NOTABLE_LOSS: f64 = 1.02;
/// A correction must gain this much on average over the sizes that it moves.
const WORTHWHILE_GAIN: f64 = 0.003;
/// A mean regret that no sawtooth explains.
const HIGH_REGRET: f64 = 0.01;

impl Race {
    /// The ladder's time over the rival's.
    fn ratio(&self) -> Ratio {
        self.samples.ratio(self.size, "ladder", "rival").unwrap_or_default()
    }
}

impl<S: Stopwatch> Tuner<'_, S> {
    /// Corrects the thresholds, and then starts to measure the regret of the final ones, at sizes drawn afresh.
    pub fn validate(&mut self, time: Duration) -> Result<(), S::Error> {
        let mut budget = Budget::new(time, 17.0);
        self.run.validation.get_or_insert_default().corrections = self.correct(budget.take(9.0))?;
        (0..self.ladders.len()).for_each(|ladder| self.mark_superseded(ladder));
        self.measure_regret(budget.left())
    }

    /// Measures the regret of the values as they are, in place of any earlier measurement.
    pub fn measure_regret(&mut self, time: Duration) -> Result<(), S::Error> {
        self.races = self.races("measuring regret", time)?;
        Ok(())
    }

    /// One more visit to each size that may have any regret, since noise can only add to a greatest one. Each size
    /// keeps all its samples, whichever way they point.
    pub fn revisit(&mut self, time: Duration) -> Result<(), S::Error> {
        let doubt = if self.revisits < 2 { 0.97 } else { 1.005 };
        self.revisits += 1;
        let mut races = std::mem::take(&mut self.races);
        let mut open: Vec<&mut Race> = races.iter_mut().filter(|race| race.ratio().high > doubt).collect();
        open.sort_by(|a, b| b.ratio().value.total_cmp(&a.ratio().value));
        let mut budget = Budget::new(time, open.len() as f64);
        for race in open {
            if !budget.left().is_zero() {
                self.visit(race, budget.take(1.0))?;
            }
        }
        self.races = races;
        Ok(())
    }

    /// The result, which lacks only its conditions.
    pub fn finish(mut self) -> Run {
        let validation = self.run.validation.get_or_insert_default();
        for race in &self.races {
            let (op, size, ratio) = (self.ladders[race.ladder].op.clone(), race.size, race.ratio());
            let (chosen, rival, regret) = (race.chosen.clone(), race.rival.clone(), (ratio.value - 1.0).max(0.0));
            validation.max_regret = validation.max_regret.max(regret);
            validation.mean_regret += regret / self.races.len() as f64;
            validation.points.push(Regret { op, size, chosen, rival, ratio, regret });
        }
        if validation.mean_regret > HIGH_REGRET {
            let cause = "the machine changed after the search, or the search had too little time";
            self.run
                .warnings
                .push(format!("The mean regret is over {:.0}%: {cause}. Tune again.", 100.0 * HIGH_REGRET));
        }
        self.run
    }

    /// Looks for sizes at which the ladder loses, and moves the threshold at fault if that proves better overall.
    fn correct(&mut self, time: Duration) -> Result<Vec<Correction>, S::Error> {
        let mut budget = Budget::new(time, 3.0);
        let mut losses = self.races("validating", budget.take(2.0))?;
        losses.retain(|race| race.ratio().value > NOTABLE_LOSS && race.ratio().low > 1.0);
        losses.sort_by(|a, b| b.ratio().value.total_cmp(&a.ratio().value));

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
                    threshold.notes.push(format!("Validation moved it to {to}, after a loss at {}.", race.size));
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
        let mut rungs = self.choosing(race.ladder).filter(|_| self.chosen(race.ladder, race.size) == race.chosen);
        let (place, higher) = rungs.rfind(|(_, rung)| [&race.chosen, &race.rival].contains(&&rung.algorithm))?;
        Some((place, race.size.saturating_add((higher.algorithm != race.rival).into())))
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
            let ratio = self.time(place.0, size, &contenders, budget.take(1.0))?.ratio(0, 1);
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

    /// Picks the best rival at each of a new set of sizes, and then visits the two once.
    fn races(&mut self, stage: &str, time: Duration) -> Result<Vec<Race>, S::Error> {
        let mut places = Vec::new();
        for ladder in 0..self.ladders.len() {
            places.extend(self.fresh_sizes(ladder).into_iter().map(|size| (size, ladder)));
        }
        // Largest last, so that a slow machine loses only those.
        places.sort_unstable();
        let (mut budget, mut races) = (Budget::new(time, 2.0 * places.len() as f64), Vec::new());
        for (size, ladder) in places {
            let rivals = self.rivals(ladder, size);
            if rivals.is_empty() || (size > self.ladders[ladder].cheap && budget.left().is_zero() && !races.is_empty())
            {
                continue;
            }
            (self.progress)(&format!("{stage} {}", self.ladders[ladder].op));
            let mut fastest = 0;
            if rivals.len() > 1 {
                let visit =
                    self.stopwatch.visit(ladder, size, &rivals, &Effort::new(budget.take(1.0)).precision(0.01))?;
                let by_time = |a: &usize, b: &usize| visit.ratio(*a, 0).value.total_cmp(&visit.ratio(*b, 0).value);
                fastest = (0..rivals.len()).min_by(by_time).unwrap_or(0);
            }
            let (chosen, rival) = (self.chosen(ladder, size).into(), rivals[fastest].name.clone());
            let mut race = Race { ladder, size, chosen, rival, samples: Samples::new() };
            self.visit(&mut race, budget.take(if rivals.len() > 1 { 1.0 } else { 2.0 }))?;
            races.push(race);
        }
        Ok(races)
    }

    fn visit(&mut self, race: &mut Race, time: Duration) -> Result<(), S::Error> {
        let contenders = [Contender::ladder(LADDER, &self.values), Contender::level(&race.rival, &self.values)];
        let mut visit = self.time(race.ladder, race.size, &contenders, time)?;
        // The rival may have any name, even the ladder's.
        visit.names = vec!["ladder".into(), "rival".into()];
        race.samples.add(race.size, visit);
        Ok(())
    }

    /// Every other top level that could be the best at `size`.
    ///
    /// One that does not split is a rival only as far as the search for the rung that replaced it went.
    fn rivals(&self, ladder: usize, size: usize) -> Vec<Contender> {
        let reach = |name: &str| {
            let own = self.choosing(ladder).find(|(_, rung)| rung.algorithm == name).map(|(place, _)| place);
            let higher = self.choosing(ladder).map(|(place, _)| place).filter(|&place| Some(place) > own);
            let (_, first) = higher.filter_map(|place| Some((self.values.get(place)?, place))).min()?;
            Some(self.crossover(first)?.threshold.searched?[1])
        };
        let others = self.ladders[ladder].algorithms.iter().filter(|it| it.name != self.chosen(ladder, size));
        let able =
            others.filter(|it| size >= it.minimum && (it.splits || reach(&it.name).is_none_or(|end| size <= end)));
        able.map(|algorithm| Contender::level(&algorithm.name, &self.values)).collect()
    }

    /// Either side of each threshold and of its multiples, where the parts change rung, and sizes at random in between.
    fn fresh_sizes(&mut self, index: usize) -> BTreeSet<usize> {
        let ladder = &self.ladders[index];
        let crossovers = self.run.crossovers.iter().filter(|crossover| crossover.sweep.op == ladder.op);
        let points = crossovers.flat_map(|crossover| &crossover.sweep.series).flat_map(|series| &series.points);
        let searched: BTreeSet<usize> = points.map(|point| point.size).collect();

        let mut fresh = BTreeSet::new();
        for (place, rung) in self.choosing(index) {
            let runs = |&value: &usize| self.chosen(index, value) == rung.algorithm;
            let Some(value) = self.values.get(place).filter(runs) else { continue };
            for &multiple in if self.quick { &[1, 2][..] } else { &[1, 2, 4, 8] } {
                // The last size whose parts are all below the threshold, and the first whose parts all reach it.
                fresh.extend([value - 1, value].map(|size| size.saturating_mul(multiple)));
            }
        }
        let (from, to) = ladder.validated.clone().into_inner();
        for cell in sizes::geometric(from, to, if self.quick { 1 } else { 2 }).windows(2) {
            let draws = [(); 8].map(|()| self.rng.usize(cell[0]..cell[1]));
            fresh.insert(draws.into_iter().find(|size| !searched.contains(size)).unwrap_or(draws[0]));
        }
        fresh.retain(|size| (ladder.algorithms[0].minimum..=ladder.largest.min(to.saturating_mul(2))).contains(size));
        fresh
    }
}
