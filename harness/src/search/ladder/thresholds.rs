//! The searches for all the thresholds, bottom-up.

use std::time::Duration;

use super::terms::{Contender, Place, Spot, Stopwatch, Tuner};
use crate::Effort;
use crate::result::{Status, Threshold};
use crate::search::{Budget, Search};

/// Once other programs take this share of the core, threads wait for its time slices, and seem never to pay.
const CONTENDED: f64 = 0.2;
/// A threshold whose zone spans more than this factor is not known.
const WIDEST_ZONE: usize = 3;

struct RungSearch {
    place: Place,
    /// Those of the ladder without the rung, and with it.
    names: [String; 2],
    search: Search,
}

impl<S: Stopwatch> Tuner<'_, S> {
    /// Places each threshold roughly, over the ones before it. The searches then take turns, so that each is spread
    /// over the rest of `time` and follows the rungs below it. Those for the plans take turns with them.
    pub fn search(&mut self, time: Duration) -> Result<(), S::Error> {
        let ladders = self.ladders.iter().enumerate();
        let places = ladders.flat_map(|(ladder, it)| (0..it.rungs.len()).map(move |rung| (ladder, rung)));
        let places: Vec<Place> = places.filter(|&place| self.rung(place).searched.is_some()).collect();
        let weight: f64 = places.iter().map(|&place| self.rung(place).weight).sum();
        let of_planes: f64 = self.ladders.iter().flat_map(|it| &it.planes).map(|plane| plane.weight).sum();
        let (mut stages, passes) = (Budget::new(time, weight + of_planes), if self.quick { 2 } else { 7 });
        self.begin_plans(time.div_f64((weight + of_planes).max(1.0)));

        let (mut budget, mut searches) = (Budget::new(stages.take(weight / 4.0), weight), Vec::new());
        for place in places {
            self.report("scanning", place);
            let mut search = self.begin(place);
            self.advance(&mut search, budget.take(self.rung(place).weight))?;
            searches.push(search);
        }
        let mut budget = Budget::new(stages.left(), f64::from(passes) * (weight + of_planes));
        for pass in 1..=passes {
            for search in &mut searches {
                self.report("refining", search.place);
                self.advance(search, budget.take(self.rung(search.place).weight))?;
            }
            self.advance_plans(budget.take(of_planes), pass == passes)?;
        }
        self.record(&searches);
        Ok(())
    }

    fn begin(&mut self, place: Place) -> RungSearch {
        let (seed, rung) = (self.rng.u64(..), self.rung(place));
        let below = self.choosing(place.0).filter(|(lower, _)| *lower < place);
        let beneath = below.filter_map(|(place, rung)| Some((self.values.get(place)?, &rung.algorithm))).next_back();
        let lower = rung.replaces.as_ref().filter(|_| rung.threaded || beneath.is_some());
        let lower = lower.or(beneath.map(|(_, name)| name)).unwrap_or(&self.ladders[place.0].algorithms[0].name);
        let quarter = beneath.filter(|_| rung.follows).map_or(0, |(value, _)| value / 4);
        let (least, most) = rung.searched.clone().expect("only such rungs are searched").into_inner();
        let search = Search::new(lower, &rung.algorithm, least.max(rung.minimum).max(quarter)..=most, seed);
        RungSearch { place, names: [lower.clone(), rung.algorithm.clone()], search }
    }

    /// Scans further if there is need, refines for the rest of `time`, and updates the value.
    ///
    /// The ladder without the rung meets the ladder in which it starts at exactly the size. The parts are smaller, so
    /// that is one level of the new algorithm over the tuned rest, through the code that users run.
    fn advance(
        &mut self,
        RungSearch { place, names, search }: &mut RungSearch,
        time: Duration,
    ) -> Result<(), S::Error> {
        let (values, threaded) = (self.values.up_to(*place), self.rung(*place).threaded);
        let mut visit = |size, effort: &Effort| {
            let without = Contender::ladder(&names[0], &values.with(*place, None));
            let with = Contender { threaded, ..Contender::ladder(&names[1], &values.with(*place, Some(size))) };
            self.visit(Spot::equal(place.0, size), &[without, with], effort)
        };
        let mut budget = Budget::new(time, 4.0);
        search.scan(budget.take(3.0), &mut visit)?;
        search.refine(budget.left(), &mut visit)?;
        self.values = self.values.with(*place, outcome(search, self.rung(*place).start).value);
        Ok(())
    }

    /// Puts the thresholds and their curves in the result.
    fn record(&mut self, searches: &[RungSearch]) {
        let (contended, mut uncertain) = (self.stopwatch.preempted() > CONTENDED, Vec::new());
        for &RungSearch { place, ref search, .. } in searches {
            let ((op, name), start) = (self.key(place), self.rung(place).start);
            let mut crossover = search.crossover(&name, &op);
            crossover.threshold = outcome(search, start);
            if contended && self.rung(place).threaded {
                crossover.threshold = unmeasured(crossover.threshold, start);
                self.values = self.values.with(place, start);
                self.run
                    .warnings
                    .push(format!("{name} keeps its starting value: threads cannot be timed on a busy core."));
                self.run.warnings.dedup();
            } else if crossover.threshold.status == Status::Uncertain {
                uncertain.push(format!("{op} {name}"));
            }
            self.run.add_threshold(crossover);
        }
        if !uncertain.is_empty() {
            self.run.warnings.push(format!("Not settled in the time allowed: {}.", uncertain.join(", ")));
        }
    }

    /// Marks each rung that never runs, because a higher one starts no later.
    pub(super) fn mark_superseded(&mut self, ladder: usize) {
        let rungs = self.choosing(ladder).filter_map(|(place, _)| Some((self.values.get(place)?, place)));
        let rungs: Vec<(usize, Place)> = rungs.collect();
        for (index, &(value, place)) in rungs.iter().enumerate() {
            if let Some(&(_, first)) = rungs[index + 1..].iter().min().filter(|(start, _)| *start <= value) {
                let name = self.rung(first).name.clone();
                self.edit(place, |threshold| threshold.superseded_by = Some(name.clone()));
            }
        }
    }
}

/// The search's threshold. A search that was cut short must not switch off a rung that it never reached.
fn outcome(search: &Search, start: Option<usize>) -> Threshold {
    let mut threshold = search.threshold();
    doubt_if_wide(&mut threshold);
    let reached = threshold.zone.map(|[low, _]| low).or(threshold.searched.map(|[_, high]| high)).unwrap_or(0);
    let cut_short = threshold.status == Status::Uncertain && threshold.value.is_none();
    if cut_short && start.is_some_and(|start| start >= reached) { unmeasured(threshold, start) } else { threshold }
}

pub(super) fn doubt_if_wide(threshold: &mut Threshold) {
    let is_wide = threshold.zone.is_some_and(|[low, high]| high > WIDEST_ZONE.saturating_mul(low));
    if is_wide && threshold.status == Status::Measured {
        threshold.status = Status::Uncertain;
        threshold.notes.push(format!("The zone spans more than a factor of {WIDEST_ZONE}."));
    }
}

/// Puts the starting `value` in place of what a search found.
fn unmeasured(mut found: Threshold, value: Option<usize>) -> Threshold {
    found.notes.push("The value is the one that the tune started with, not a measurement.".into());
    Threshold { value, zone: None, gain_10_percent: None, status: Status::Uncertain, ..found }
}
