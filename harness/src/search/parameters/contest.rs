//! The versions that have been tried, and the racing that keeps track of the best.

use std::collections::BTreeMap;

use super::domain::Domain;
use super::record::{Estimate, Record};
use super::terms::{Fault, Rig};

/// A change must gain this much to be worth making.
pub const MARGIN: f64 = 0.005;
/// Values that cost no more than this are in the zone.
pub const TIE: f64 = 0.01;
/// A cost above this is no bad luck, however few its trials.
pub const SURE: f64 = 0.25;
/// The search uses the layouts below this number, and the last race those from it on.
pub const SEARCH_LAYOUTS: usize = 24;
/// The most versions that run beside the best one. They share a core and its caches.
const HEAT: usize = 4;
/// The default budget is never under this many seconds.
const LEAST_BUDGET: f64 = 108.0;

/// One set of values.
pub struct Version {
    pub values: Vec<i64>,
    pub fault: Option<Fault>,
    /// The layouts that it has had, or passed over.
    layouts: usize,
}

pub struct Contest<'a, R> {
    pub rig: &'a mut R,
    pub domains: &'a [Domain],
    pub versions: Vec<Version>,
    pub record: Record,
    pub best: usize,
    /// Each version's cost over the best one's.
    pub costs: BTreeMap<usize, Estimate>,
    /// The seconds that one version adds to a trial.
    pub run_seconds: f64,
    given_budget: Option<f64>,
    /// The seconds that had gone when the search began.
    start: f64,
}

impl<'a, R: Rig> Contest<'a, R> {
    /// Times the current values alone, which shows what a trial costs and whether their output is steady.
    pub fn new(rig: &'a mut R, domains: &'a [Domain], given_budget: Option<f64>) -> Result<Self, R::Error> {
        let current = Version { values: domains.iter().map(|it| it.current).collect(), fault: None, layouts: 0 };
        let (versions, (record, costs), start) = (vec![current], Default::default(), rig.spent());
        let mut contest =
            Contest { rig, domains, versions, record, best: 0, costs, run_seconds: 0.0, given_budget, start };
        (0..2).try_for_each(|_| contest.race(&[]))?;
        contest.run_seconds = (contest.rig.spent() - start) / 2.0;
        Ok(contest)
    }

    /// The seconds that the whole tune may take. By default that affords a search of each parameter.
    pub fn budget(&self) -> f64 {
        let count = self.domains.len() as f64;
        let needed = (16.0 * count + 8.0) * self.rig.build_seconds() + (20.0 * count + 30.0) * self.run_seconds;
        self.given_budget.unwrap_or(LEAST_BUDGET.max(self.start + needed))
    }

    pub fn show(&self, text: &str) {
        self.rig.show(text, self.rig.spent() / self.budget());
    }

    pub fn find(&self, values: &[i64]) -> Option<usize> {
        self.versions.iter().position(|version| version.values == values)
    }

    /// A version's values with one of them changed.
    pub fn with(&self, version: usize, parameter: usize, value: i64) -> Vec<i64> {
        let mut values = self.versions[version].values.clone();
        values[parameter] = value;
        values
    }

    /// The parameters that a version does not leave at their current values.
    pub fn changed(&self, version: usize) -> Vec<usize> {
        let values = &self.versions[version].values;
        (0..values.len()).filter(|&parameter| values[parameter] != self.domains[parameter].current).collect()
    }

    /// A parameter's domain, and its value in the best version.
    pub fn axis(&self, parameter: usize) -> (&'a Domain, i64) {
        (&self.domains[parameter], self.versions[self.best].values[parameter])
    }

    pub fn works(&self, version: usize) -> bool {
        self.versions[version].fault.is_none()
    }

    /// The version with these values, which is built if it is new.
    pub fn enter(&mut self, values: &[i64]) -> Result<usize, R::Error> {
        if let Some(known) = self.find(values) {
            return Ok(known);
        }
        let fault = self.rig.prepare(values)?;
        self.versions.push(Version { values: values.into(), fault, layouts: 0 });
        Ok(self.versions.len() - 1)
    }

    /// Gives each of `rivals` one trial beside `anchor`, and adds it to the record and to `fresh`. A version that fails
    /// is marked, and the others run again without it.
    pub fn heats(
        &mut self,
        anchor: usize,
        rivals: &[usize],
        mut fresh: Option<(&mut Record, usize)>,
    ) -> Result<(), R::Error> {
        for rivals in rivals.chunks(HEAT).chain(rivals.is_empty().then_some(rivals)) {
            while self.works(anchor) {
                let working = rivals.iter().copied().filter(|&rival| rival != anchor && self.works(rival));
                let members = Vec::from_iter([anchor].into_iter().chain(working));
                let next = members[1..].iter().map(|&rival| self.versions[rival].layouts).max();
                if next.is_none() && !rivals.is_empty() {
                    break;
                }
                let next = next.unwrap_or(0);
                let layout = fresh.as_ref().map_or(next % SEARCH_LAYOUTS, |(_, layout)| *layout);
                match self.rig.trial(&members, layout)? {
                    Ok(times) => {
                        members[1..].iter().for_each(|&rival| self.versions[rival].layouts = next + 1);
                        self.record.add(&members, &times);
                        fresh.iter_mut().for_each(|(record, _)| record.add(&members, &times));
                        break;
                    }
                    Err((culprit, fault)) => self.versions[culprit].fault = Some(fault),
                }
            }
        }
        Ok(())
    }

    /// Gives each of `rivals` one trial beside the best version.
    pub fn race(&mut self, rivals: &[usize]) -> Result<(), R::Error> {
        self.heats(self.best, rivals, None)?;
        self.crown(self.best);
        Ok(())
    }

    /// Makes this version the best, or if it has failed, the cheapest that works.
    pub fn crown(&mut self, version: usize) {
        (self.best, self.costs) = (version, self.record.costs(version, None));
        if !self.works(version) {
            let heir = self.standings().min_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
            self.crown(heir.map_or(0, |(heir, _)| heir));
        }
    }

    /// The other versions that work. Each cost is raised by the margin for every change that the best one does without.
    pub fn standings(&self) -> impl Iterator<Item = (usize, Estimate)> {
        let changes = |version| MARGIN * self.changed(version).len() as f64;
        let others = self.costs.iter().filter(|&(&version, _)| version != self.best && self.works(version));
        others.map(move |(&it, known)| (it, Estimate { cost: known.cost + changes(it) - changes(self.best), ..*known }))
    }

    /// Races the versions that may beat the best one, for some rounds, until each has had `most` trials or `deadline`
    /// has passed. One that leads by `caution` standard errors takes its place.
    pub fn settle(&mut self, (rounds, most, caution): (usize, usize, f64), deadline: f64) -> Result<(), R::Error> {
        for round in 0..=rounds {
            // The benefit of the doubt goes to the best so far, and even more to fewer changes.
            let doubt = |version| caution * f64::from(self.changed(version).len() >= self.changed(self.best).len());
            let beats = |&(version, it): &(usize, Estimate)| {
                it.cost + it.error * if it.trials < 3 { 4.0 } else { doubt(version) } < 0.0
            };
            let winner = self.standings().filter(beats).min_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
            winner.into_iter().for_each(|(winner, _)| self.crown(winner));

            // A single trial may have been unlucky by far more than the usual noise.
            let hope = |it: &Estimate| it.cost - (2.0 * it.error).max(if it.trials == 1 { 0.1 } else { 0.0 });
            let mut hopeful = Vec::from_iter(self.standings().filter(|(_, it)| it.trials < most && hope(it) < -0.002));
            hopeful.sort_by(|a, b| hope(&a.1).total_cmp(&hope(&b.1)));
            if round == rounds || hopeful.is_empty() || self.rig.spent() > deadline {
                break;
            }
            self.race(&Vec::from_iter(hopeful.iter().take(HEAT).map(|(version, _)| *version)))?;
        }
        Ok(())
    }
}
