//! Choosing the shapes at which to measure, and making the plan.

use fastrand::Rng;

use super::grid::{Grid, Plane, Shape};
use super::readings::{Outlook, Reading, Readings};
use crate::result::PlanRow;
use crate::votes::{Vote, Z};
use crate::{Visit, sizes};

/// The shapes that are weighed for each reading, and how many times that is tried before the search counts as done.
const DRAWS: usize = 16;
const TRIES: usize = 48;
/// Less doubt than this is not worth a reading. It is that of a tie whose error is about 1%.
const SETTLED: f32 = 2e-5;
/// What a reading costs besides its calls, in nanoseconds, and the calls that it makes.
const OVERHEAD_NS: f64 = 400e3;
const CALLS: f64 = 25.0;
/// A row keeps its algorithm until another is this much better, so that ties do not fill the plan with specks.
const STICKINESS: f32 = 0.005;
/// The loss of an algorithm that does not take a shape. None counts as more.
const HOPELESS: f32 = 1.0;

/// A shape to measure, and the places of the algorithms that could be the best there.
pub(crate) struct Probe {
    pub shape: Shape,
    pub algorithms: Vec<usize>,
}

pub(crate) struct PlaneSearch {
    grid: Grid,
    /// Each algorithm's name and least shorter length, the base case first.
    algorithms: Vec<(String, usize)>,
    /// The scan's shapes that are still to come, largest first.
    ahead: Vec<Shape>,
    readings: Readings,
    /// The shape of each reading.
    shapes: Vec<Shape>,
    /// A shape whose best algorithm takes longer than this is not timed. It gets the choice of the nearest that are.
    longest_ns: f64,
    rng: Rng,
}

impl PlaneSearch {
    pub fn new(plane: Plane, algorithms: Vec<(String, usize)>, longest_ns: f64, seed: u64) -> PlaneSearch {
        let (grid, mut rng, mut ahead) = (Grid::new(plane), Rng::with_seed(seed), Vec::new());
        let (lengths, steps) = (&grid.plane.lengths, (1.5 * (grid.plane.widest as f64).log2()).ceil().max(1.0));
        for short in sizes::geometric(*lengths.start(), *lengths.end(), if grid.is_line() { 6 } else { 2 }) {
            // A regular grid would meet a staircase at the same point of every step.
            let stray = if grid.is_line() { 0.08 } else { 0.16 };
            let mut shape = |step: usize| {
                let ratio = (grid.plane.widest as f64).powf((step as f64 + 0.2 + 0.6 * rng.f64()) / steps);
                grid.shape(short as f64 * (1.0 + stray * (rng.f64() - 0.5)), ratio)
            };
            ahead.extend((0..steps as usize).map(&mut shape));
        }
        ahead.reverse();
        PlaneSearch { grid, algorithms, ahead, readings: Readings::default(), shapes: Vec::new(), longest_ns, rng }
    }

    pub fn plane(&self) -> &Plane {
        &self.grid.plane
    }

    pub fn visits(&self) -> usize {
        self.shapes.len()
    }

    pub fn is_scanning(&self) -> bool {
        !self.ahead.is_empty()
    }

    /// Says above which crowding a visit had a neighbour, now that more visits are known.
    pub fn set_limit(&mut self, crowding: f64) {
        self.readings.limit = crowding;
    }

    /// Says that a turn of all the searches is over. After the first, the plans that the parts follow change little.
    pub fn end_turn(&mut self) {
        if self.readings.early == 0 {
            self.readings.early = self.visits();
        }
    }

    fn outlook(&self, shape: Shape) -> Option<Outlook> {
        let cell = self.grid.cell(shape);
        self.readings.outlook(cell, self.grid.position(cell))
    }

    fn time_ns(&self, shape: Shape, outlook: &Outlook) -> f64 {
        outlook.rate_ns * (shape.long + shape.short) as f64
    }

    fn able(&self, shape: Shape) -> impl Iterator<Item = usize> {
        (0..self.algorithms.len()).filter(move |&algorithm| shape.short >= self.algorithms[algorithm].1)
    }

    /// The next shape of the scan, and after the scan the one that is most in doubt, unless none is.
    ///
    /// Unless it `may_scan`, a shape in doubt comes first.
    pub fn next(&mut self, may_scan: bool) -> Option<Probe> {
        if may_scan { self.scan().or_else(|| self.refine()) } else { self.refine().or_else(|| self.scan()) }
    }

    fn scan(&mut self) -> Option<Probe> {
        while let Some(shape) = self.ahead.pop() {
            let Some(outlook) = self.outlook(shape) else {
                return Some(Probe { shape, algorithms: self.able(shape).collect() });
            };
            if self.time_ns(shape, &outlook) <= self.longest_ns {
                // An algorithm that is meant for larger sizes than the leader may be catching up fast.
                let stays = |&it: &usize| it >= outlook.leader() || outlook.least[it] < outlook.margin;
                return Some(Probe { shape, algorithms: self.able(shape).filter(stays).collect() });
            }
        }
        None
    }

    fn refine(&mut self) -> Option<Probe> {
        let (_, shape, outlook) = (0..TRIES).find_map(|_| self.most_in_doubt())?;
        let stays = |&it: &usize| it == outlook.leader() || outlook.least[it] < outlook.margin;
        Some(Probe { shape, algorithms: self.able(shape).filter(stays).collect() })
    }

    /// Of some shapes at random, the one with the most doubt for its cost. Most are drawn near earlier readings.
    fn most_in_doubt(&mut self) -> Option<(f64, Shape, Outlook)> {
        let shapes = Vec::from_iter((0..DRAWS).map(|draw| match self.rng.choice(&self.shapes) {
            Some(&Shape { long, short }) if draw % 4 > 0 => {
                let mut nearby = |value: f64| value * (0.3 * (self.rng.f64() - self.rng.f64())).exp2();
                self.grid.shape(nearby(short as f64), nearby(long as f64 / short as f64))
            }
            _ => self.grid.draw(&mut self.rng),
        }));
        // A line has so few cells that it can afford to look at each one near a border.
        let settled = if self.grid.is_line() { SETTLED / 30.0 } else { SETTLED };
        let unscanned = self.ahead.last().map_or(usize::MAX, |shape| shape.short);
        let weighed = shapes.into_iter().filter(|shape| shape.short < unscanned).filter_map(|shape| {
            let outlook = self.outlook(shape).filter(|outlook| outlook.doubt > settled)?;
            let time = Some(self.time_ns(shape, &outlook)).filter(|&time| time <= self.longest_ns)?;
            Some((f64::from(outlook.doubt) / (OVERHEAD_NS + CALLS * time), shape, outlook))
        });
        weighed.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Records a visit whose subjects are the probe's algorithms.
    pub fn add(&mut self, Probe { shape, algorithms }: Probe, visit: &Visit) {
        let lag = |subject: usize, reference: usize| Vote::of(&visit.times[subject], &visit.times[reference]);
        let over_first = |subject: &usize| lag(*subject, 0).map_or(0.0, |vote| vote.value);
        let Some(best) = (0..algorithms.len()).min_by(|a, b| over_first(a).total_cmp(&over_first(b))) else { return };
        // One that was left out is taken to fall further behind, or else its old loss would spread without end.
        let mut losses = self.outlook(shape).map_or(vec![HOPELESS; self.algorithms.len()], |outlook| {
            outlook.least.iter().map(|loss| HOPELESS.min(loss + outlook.margin)).collect()
        });
        let mut errors = Vec::new();
        for (vote, &algorithm) in algorithms.iter().enumerate().filter_map(|(it, place)| Some((lag(it, best)?, place)))
        {
            losses[algorithm] = (vote.value as f32).clamp(0.0, HOPELESS);
            errors.extend((algorithm != algorithms[best]).then_some((vote.value, vote.sampling / Z)));
        }
        // The runner-up's is the error that matters. An interval from so few rounds is twice as wide as its error says.
        let error = errors.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, error)| error as f32 / 2.0);
        let (cell, rate_ns) = (self.grid.cell(shape), visit.min(best) / (shape.long + shape.short) as f64);
        let position = self.grid.position(cell);
        self.readings.add(Reading {
            number: self.visits(),
            cell,
            position,
            losses,
            error,
            crowding: visit.crowding,
            rate_ns,
        });
        self.shapes.push(shape);
    }

    /// The plan, as far as the scan has come. A `stride` above 1 makes a rough one sooner.
    pub fn rows(&self, stride: usize) -> Vec<PlanRow> {
        let (lengths, stride) = (&self.grid.plane.lengths, if self.grid.is_line() { 1 } else { stride });
        let Some(reached) = self.shapes.iter().map(|shape| shape.short).max() else { return Vec::new() };
        let last = self.grid.place(*lengths.end().min(&(reached + reached / 8)));
        let mut rows: Vec<PlanRow> = Vec::new();
        let mut beneath = 0;
        for row in (self.grid.place(*lengths.start())..=last).step_by(stride) {
            let (from, middle) = (*self.grid.lengths(row).start(), last.min(row + stride / 2));
            let (mut runs, mut held): (Vec<(usize, String)>, _) = (Vec::new(), beneath);
            for column in self.grid.columns(middle).step_by(stride) {
                let cell = [middle, column];
                let Some(outlook) = self.readings.outlook(cell, self.grid.position(cell)) else { continue };
                let cost = |&it: &usize| outlook.losses[it] + if it == held { 0.0 } else { STICKINESS };
                let choice = self.able(Shape::equal(from)).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
                if runs.is_empty() {
                    beneath = choice;
                    runs.push((0, self.algorithms[choice].0.clone()));
                } else if choice != held {
                    runs.push((*self.grid.lengths(column - stride / 2).start(), self.algorithms[choice].0.clone()));
                }
                held = choice;
            }
            let to = *self.grid.lengths(last.min(row + stride - 1)).end();
            match rows.last_mut() {
                Some(before) if before.runs == runs => before.to = to,
                _ if runs.is_empty() => {}
                _ => rows.push(PlanRow { from, to, runs }),
            }
        }
        rows
    }

    /// A shape at random that is not too slow to time, and the algorithms that are not hopeless there. If it is to be
    /// `contested`, two of them come close.
    pub fn draw(&mut self, contested: bool) -> Option<Probe> {
        (0..DRAWS * TRIES).find_map(|_| {
            let shape = self.grid.draw(&mut self.rng);
            let outlook = self.outlook(shape).filter(|it| self.time_ns(shape, it) <= self.longest_ns)?;
            let mut algorithms = Vec::from_iter(self.able(shape));
            algorithms.sort_by(|&a, &b| outlook.least[a].total_cmp(&outlook.least[b]));
            let within = |loss: f32| algorithms.iter().filter(|&&it| outlook.least[it] < loss).count();
            let (close, hopeful) = (within(0.1), within(0.7));
            algorithms.truncate(hopeful.max(2));
            (close > 1 || !contested).then_some(Probe { shape, algorithms })
        })
    }
}
