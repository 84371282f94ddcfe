//! The last race, which decides whether the best values are advised.
//!
//! The best of many noisy versions looks better than it is, so nothing from the search counts here. Each changed
//! parameter must earn its change: the candidate must also beat itself with that one parameter put back.

use super::contest::{Contest, MARGIN, SEARCH_LAYOUTS, TIE};
use super::record::Record;
use super::terms::Rig;
use crate::result::Ratio;

/// The chance that a lower bound which shows a gain is wrong.
const TAIL: f64 = 0.005;
/// A race has `FEWEST` trials whatever the budget, and is first looked at after `ENOUGH`.
const FEWEST: usize = 6;
const ENOUGH: usize = 24;
const MOST: usize = 72;
/// It ends once its verdicts are clear and the gain is known to within this.
const PRECISION: f64 = 0.004;

/// A candidate against the current values.
pub struct Race {
    pub candidate: usize,
    pub record: Record,
    pub trials: usize,
}

#[derive(Default)]
pub struct Conclusion {
    pub race: Option<Race>,
    /// The parameters whose change might have been worth making, had there been the time to show it.
    pub doubtful: Vec<usize>,
}

impl<R: Rig> Contest<'_, R> {
    /// Crowns the version to advise, which may be the current one.
    pub fn conclude(&mut self) -> Result<Conclusion, R::Error> {
        let (mut conclusion, mut layout, mut next) = (Conclusion::default(), SEARCH_LAYOUTS, self.candidate());
        while let Some(candidate) = next.filter(|&candidate| candidate != 0) {
            if self.works(candidate) {
                self.versions[candidate].fault = self.rig.check(candidate)?;
            }
            // For each change, the version without it. One that does not work shows that the change is needed.
            let mut rivals = vec![(None, 0)];
            for parameter in self.changed(candidate).into_iter().filter(|_| self.works(candidate)).collect::<Vec<_>>() {
                let without = self.with(candidate, parameter, self.domains[parameter].current);
                rivals.push((Some(parameter), self.enter(&without)?));
            }
            let race = self.last_race(candidate, &rivals, &mut layout)?;
            if !self.works(candidate) {
                self.crown(self.best);
                next = self.candidate();
                continue;
            }
            let gains = rivals.iter().filter(|(_, rival)| self.works(*rival));
            let gains =
                gains.map(|&(parameter, rival)| (parameter, rival, race.record.ratio(rival, candidate, None, TAIL)));
            let unproved = gains.filter(|(.., gain)| !self.is_shown(candidate, *gain));
            // A parameter is put back before the whole is given up.
            let weakest =
                unproved.min_by(|a, b| a.0.is_none().cmp(&b.0.is_none()).then(a.2.value.total_cmp(&b.2.value)));
            conclusion.race = Some(race);
            let Some((parameter, rival, gain)) = weakest else {
                self.crown(candidate);
                return Ok(conclusion);
            };
            if gain.value > 1.0 + 2.0 * TIE {
                conclusion.doubtful.extend(parameter.map_or_else(|| self.changed(candidate), |it| vec![it]));
            }
            next = Some(rival);
        }
        self.crown(0);
        Ok(conclusion)
    }

    /// The best version. If that is the current one, it is the best of those with one change.
    fn candidate(&self) -> Option<usize> {
        let others = self.standings().filter(|&(version, _)| self.changed(version).len() == 1);
        let runner_up = others.min_by(|a, b| (a.1.cost + a.1.error).total_cmp(&(b.1.cost + b.1.error)));
        Some(self.best).filter(|&best| best != 0).or(runner_up.map(|(version, _)| version))
    }

    /// The least gain that counts. With one layout, a build may be lucky by more than the usual margin.
    fn needed(&self, candidate: usize) -> f64 {
        1.0 + if self.rig.has_layouts(candidate) { MARGIN } else { TIE }
    }

    fn is_shown(&self, candidate: usize, gain: Ratio) -> bool {
        gain.low > self.needed(candidate)
    }

    fn last_race(
        &mut self,
        candidate: usize,
        rivals: &[(Option<usize>, usize)],
        layout: &mut usize,
    ) -> Result<Race, R::Error> {
        let mut rivals = Vec::from_iter(rivals.iter().map(|(_, rival)| *rival));
        rivals.dedup();
        // With several changes, one may have to be put back and the rest raced again.
        let (start, share) = (self.rig.spent(), if rivals.len() > 1 { 0.65 } else { 1.0 });
        let deadline = start + share * (self.budget() - start);
        let mut race = Race { candidate, record: Record::default(), trials: 0 };
        while self.works(candidate) && race.trials < MOST {
            self.show(&format!("racing the best values against the current ones, trial {}", race.trials + 1));
            self.heats(candidate, &rivals, Some((&mut race.record, *layout)))?;
            (race.trials, *layout) = (race.trials + 1, *layout + 1);
            let is_clear = |&rival: &usize| {
                let gain = race.record.ratio(rival, candidate, None, TAIL);
                self.is_shown(candidate, gain) || gain.high < self.needed(candidate) + MARGIN
            };
            let is_settled = || {
                let gain = race.record.ratio(0, candidate, None, 0.025);
                let is_tight = (gain.high / gain.low).ln() < 2.0 * PRECISION.max(gain.value.ln().abs() / 50.0);
                is_tight && rivals.iter().filter(|&&rival| self.works(rival)).all(is_clear)
            };
            let is_late = self.rig.spent() + (self.rig.spent() - start) / race.trials as f64 > deadline;
            let is_look = self.works(candidate) && race.trials >= ENOUGH && race.trials.is_multiple_of(8);
            if (is_late && race.trials >= FEWEST) || (is_look && is_settled()) {
                break;
            }
        }
        Ok(race)
    }
}
