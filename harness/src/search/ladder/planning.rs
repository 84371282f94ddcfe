//! The searches for all the plans.

use std::time::Duration;

use super::terms::{Contender, Spot, Stopwatch, Tuner};
use crate::Effort;
use crate::result::Plan;
use crate::search::Budget;
use crate::search::plane::PlaneSearch;

/// Many brief visits show a border better than a few exact ones.
const VISIT: Duration = Duration::from_micros(300);
const ROUNDS: [usize; 2] = [3, 7];
/// No call may take more than this share of a plane's time, or twice that on a line. A scan then takes about a quarter.
const LONGEST: f64 = 1.0 / 1500.0;
/// The cells on a side that share one choice in a plan that is not the last.
const ROUGH: usize = 4;

pub(super) struct Planning {
    pub ladder: usize,
    /// Its place among the ladder's planes.
    pub plane: usize,
    pub search: PlaneSearch,
    pub plan: Plan,
}

impl<S: Stopwatch> Tuner<'_, S> {
    /// Sets up a search of each plane. Each will have `time` for each unit of its weight.
    pub(super) fn begin_plans(&mut self, time: Duration) {
        for (ladder, it) in self.ladders.iter().enumerate() {
            for (place, plane) in it.planes.iter().enumerate() {
                let algorithms = it.algorithms.iter().map(|it| (it.name.clone(), it.minimum)).collect();
                let longest_ns =
                    LONGEST * plane.weight * time.as_nanos() as f64 * if plane.widest == 1 { 2.0 } else { 1.0 };
                let search = PlaneSearch::new(plane.clone(), algorithms, longest_ns, self.rng.u64(..));
                let (op, shapes, widest) = (it.op.clone(), plane.shapes.clone(), plane.widest);
                let plan = Plan { op, shapes, widest, ..Plan::default() };
                self.plannings.push(Planning { ladder, plane: place, search, plan });
            }
        }
    }

    /// One turn of each search. The plans that come of the last turn are exact, and go into the result.
    pub(super) fn advance_plans(&mut self, time: Duration, is_last: bool) -> Result<(), S::Error> {
        let mut budget = Budget::new(time, self.plannings.iter().map(|it| it.search.plane().weight).sum());
        for index in 0..self.plannings.len() {
            let Planning { search, plan, .. } = &self.plannings[index];
            (self.progress)(&format!("planning {}, {} lengths", plan.op, plan.shapes));
            self.advance_plan(index, &Budget::new(budget.take(search.plane().weight), 1.0))?;
            self.adopt(index, if is_last { 1 } else { ROUGH })?;
            self.plannings[index].search.end_turn();
        }
        Ok(())
    }

    fn advance_plan(&mut self, index: usize, time: &Budget) -> Result<(), S::Error> {
        let (ladder, plane, mut adopted) = (self.plannings[index].ladder, self.plannings[index].plane, 0);
        let limit = self.crowding_limit();
        self.plannings[index].search.set_limit(limit);
        // After the first turn, a slow scan leaves half of the time to the small shapes that it has passed.
        let kept = if self.plannings[index].search.visits() == 0 { Duration::ZERO } else { time.left() / 2 };
        while !time.left().is_zero() {
            let Some(mut probe) = self.plannings[index].search.next(time.left() > kept) else { break };
            // An algorithm's parts follow the plan, so the scan hands that on as it goes up.
            if self.plannings[index].search.is_scanning() && probe.shape.short > adopted + adopted / 2 {
                adopted = probe.shape.short;
                self.adopt(index, 2 * ROUGH)?;
            }
            let name = |&algorithm: &usize| &self.ladders[ladder].algorithms[algorithm].name;
            let spot = Spot { ladder, plane, shape: probe.shape };
            let is_first = |algorithm: &usize| !self.stopwatch.repeats(spot, name(algorithm));
            if probe.algorithms.iter().any(is_first) {
                probe.algorithms.retain(is_first);
            }
            let levels = probe.algorithms.iter().map(|it| Contender::level(name(it), &self.values).planned());
            let contenders = Vec::from_iter(levels);
            let visit = self.visit(spot, &contenders, &Effort::new(VISIT).rounds(ROUNDS[0], ROUNDS[1]))?;
            self.plannings[index].search.add(probe, &visit);
        }
        Ok(())
    }

    fn adopt(&mut self, index: usize, stride: usize) -> Result<(), S::Error> {
        let limit = self.crowding_limit();
        let Planning { search, plan, .. } = &mut self.plannings[index];
        search.set_limit(limit);
        (plan.rows, plan.visits) = (search.rows(stride), search.visits());
        self.stopwatch.adopt(plan)
    }

    /// The plans that have rows, each with the thresholds that it goes with.
    pub(super) fn plans(&self) -> Vec<Plan> {
        let with_thresholds = |planning: &Planning| {
            let values =
                self.choosing(planning.ladder).map(|(place, rung)| (rung.name.clone(), self.values.get(place)));
            Plan { thresholds: values.collect(), ..planning.plan.clone() }
        };
        self.plannings.iter().filter(|it| !it.plan.rows.is_empty()).map(with_thresholds).collect()
    }
}
