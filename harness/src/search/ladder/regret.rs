//! Measuring the regret of the final choices, and ending the tune.

use std::time::Duration;

use super::races::Race;
use super::terms::{Stopwatch, Tuner};
use crate::result::{Regret, Run};
use crate::search::Budget;
use crate::stats;
use crate::votes::{Estimate, counted};

/// Regrets that get a warning: a mean that no sawtooth explains, and a worst one that a user would feel.
const HIGH_MEAN: f64 = 0.01;
const HIGH_WORST: f64 = 0.03;
/// A ladder that leads by this much in one vote needs no second.
const CLEAR_LEAD: f64 = 0.1;
/// A race is left alone after this many votes, unless it shows a loss of over [`SLIGHT_LOSS`].
const ENOUGH_VOTES: usize = 3;
const SLIGHT_LOSS: f64 = 0.01;

impl Race {
    /// How much another visit is needed, if at all. Noise can only add to a greatest regret, so losses come first.
    fn urgency(&self, limit: f64) -> Option<f64> {
        let votes = counted(&self.votes(limit));
        let loss = stats::median(&Vec::from_iter(votes.iter().map(|vote| vote.value)));
        if votes.iter().all(|vote| vote.crowded) {
            Some(1.0 + loss)
        } else {
            (loss > SLIGHT_LOSS || (votes.len() < ENOUGH_VOTES && loss > -CLEAR_LEAD)).then_some(loss)
        }
    }
}

impl<S: Stopwatch> Tuner<'_, S> {
    /// Starts to measure the regret of the choices as they are, in place of any earlier measurement.
    pub fn measure_regret(&mut self, time: Duration) -> Result<(), S::Error> {
        (0..self.ladders.len()).for_each(|ladder| self.mark_superseded(ladder));
        self.races = self.races("measuring regret", true, time)?;
        Ok(())
    }

    /// One more visit to each shape that may have any regret. Each keeps all its samples, whichever way they point.
    pub fn revisit(&mut self, time: Duration) -> Result<(), S::Error> {
        let (mut races, limit) = (std::mem::take(&mut self.races), self.crowding_limit());
        let mut open = Vec::from_iter(races.iter_mut().filter_map(|race| Some((race.urgency(limit)?, race))));
        open.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut budget = Budget::new(time, open.len() as f64);
        for (_, race) in open {
            if !budget.left().is_zero() {
                self.run_race(race, budget.take(1.0), limit)?;
            }
        }
        self.races = races;
        Ok(())
    }

    /// Each race's regret, and whether it was timed only beside a neighbour.
    fn regrets(&self) -> Vec<(Regret, bool)> {
        let (limit, mut regrets) = (self.crowding_limit(), Vec::new());
        // Threads have a noise of their own.
        for threaded in [false, true] {
            let races = Vec::from_iter(self.races.iter().filter(|race| race.is_threaded() == threaded));
            let votes = Vec::from_iter(races.iter().map(|race| race.votes(limit)));
            for (place, race) in races.into_iter().enumerate() {
                let Some(Estimate { ratio, crowded, .. }) = Estimate::at(place, &votes) else { continue };
                let (ladder, shape) = (&self.ladders[race.spot.ladder], race.spot.shape);
                let longer = Some(shape.long).filter(|&long| long > shape.short);
                let shapes = longer.map(|_| ladder.planes[race.spot.plane].shapes.clone());
                let (op, chosen, rival) = (ladder.op.clone(), race.chosen.clone(), race.rival().to_owned());
                let (size, regret) = (shape.short, (ratio.value - 1.0).max(0.0));
                regrets.push((Regret { op, size, longer, shapes, chosen, rival, ratio, regret }, crowded));
            }
        }
        regrets
    }

    /// The result, which lacks only its conditions.
    pub fn finish(mut self) -> Run {
        self.run.plans = self.plans();
        let regrets = self.regrets();
        let Run { validation, warnings, .. } = &mut self.run;
        let validation = validation.get_or_insert_default();
        // The choices are for a core that is alone. If it hardly ever was, all that there is must do.
        let alone = regrets.iter().filter(|(_, crowded)| !crowded).count();
        let (mostly_alone, has_enough) = (2 * alone >= regrets.len(), 10 * alone >= regrets.len());
        for (regret, crowded) in regrets {
            if crowded && has_enough { &mut validation.crowded } else { &mut validation.points }.push(regret);
        }
        let all = Vec::from_iter(validation.points.iter().map(|point| point.regret));
        validation.max_regret = all.iter().copied().fold(0.0, f64::max);
        validation.mean_regret = all.iter().sum::<f64>() / all.len().max(1) as f64;

        if !mostly_alone {
            warnings.push("A neighbour shared the physical core while most of the regret was measured.".into());
        }
        if let Some(worst) = validation.worst().filter(|worst| worst.regret > HIGH_WORST) {
            let (regret, limit) = (100.0 * worst.regret, 100.0 * HIGH_WORST);
            warnings.push(format!("The worst regret is {regret:.1}%, which is over {limit:.0}%: {worst}."));
        }
        if validation.mean_regret > HIGH_MEAN {
            let cause = "the machine changed after the search, or the search had too little time";
            warnings.push(format!("The mean regret is over {:.0}%: {cause}. Tune again.", 100.0 * HIGH_MEAN));
        }
        self.run
    }
}
