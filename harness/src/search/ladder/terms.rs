//! What a tune is told, and what it keeps.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fastrand::Rng;

use super::planning::Planning;
use super::races::Race;
use crate::measure::crowding;
use crate::result::{Cache, Crossover, Plan, Run, Threshold};
use crate::search::plane::{Plane, Shape};
use crate::{Effort, Visit};

/// The name of a contender that chooses as its thresholds say.
pub const LADDER: &str = "tuned";

/// The algorithms for one operation, and the thresholds that choose among them.
pub struct Ladder {
    /// The operation's name.
    pub op: String,
    /// All that could be the best at some size, the base case first.
    pub algorithms: Vec<Algorithm>,
    /// The thresholds, lowest first. The highest that a size reaches decides.
    pub rungs: Vec<Rung>,
    /// The shapes for which plans are made, if any are. The first has equal lengths.
    pub planes: Vec<Plane>,
    /// No larger size is timed.
    pub largest: usize,
    /// The range from which validation draws sizes.
    pub validated: RangeInclusive<usize>,
    /// Sizes up to this cost so little that they are validated even when the time has run out.
    pub cheap: usize,
}

/// A way to do the operation.
pub struct Algorithm {
    /// Its name.
    pub name: String,
    /// The least size that it takes.
    pub minimum: usize,
    /// Whether it hands its parts to the ladder. One that does not may be hopeless past the size that replaces it.
    pub splits: bool,
}

/// A threshold.
pub struct Rung {
    /// Its name.
    pub name: String,
    /// The name of the algorithm that it switches on.
    pub algorithm: String,
    /// A name for what it replaces, if that of the rung beneath would mislead.
    pub replaces: Option<String>,
    /// The least value that it may have.
    pub minimum: usize,
    /// The sizes to search. With none, it keeps its starting value.
    pub searched: Option<RangeInclusive<usize>>,
    /// Whether it cannot pay much before the rung beneath it does.
    pub follows: bool,
    /// Its share of the time.
    pub weight: f64,
    /// The value that it keeps if there is no time to measure it.
    pub start: Option<usize>,
    /// Whether it spreads the chosen algorithm over threads, in place of choosing one.
    pub threaded: bool,
}

/// A ladder's place, and that of one of its rungs.
pub type Place = (usize, usize);

/// Where a visit is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    /// The place of the ladder.
    pub ladder: usize,
    /// The place of the plane among the ladder's. It is 0 for equal lengths, even if the ladder has no planes.
    pub plane: usize,
    /// The lengths.
    pub shape: Shape,
}

impl Spot {
    /// A size at which a threshold is searched for.
    pub fn equal(ladder: usize, size: usize) -> Spot {
        Spot { ladder, plane: 0, shape: Shape::equal(size) }
    }
}

/// A value for each rung of each ladder. `None` switches the rung off.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values(pub Vec<Vec<Option<usize>>>);

impl Values {
    /// One rung's value.
    pub fn get(&self, (ladder, rung): Place) -> Option<usize> {
        self.0[ladder][rung]
    }

    /// These values with one changed.
    pub fn with(&self, (ladder, rung): Place, value: Option<usize>) -> Values {
        let mut values = self.clone();
        values.0[ladder][rung] = value;
        values
    }

    /// These values with this as the highest rung. So a rung is measured even where a higher one would hide it.
    pub fn up_to(&self, (ladder, rung): Place) -> Values {
        let mut values = self.clone();
        values.0[ladder][rung + 1..].fill(None);
        values
    }
}

/// One side of a comparison.
#[derive(Clone, Debug)]
pub struct Contender {
    /// Its name in the result.
    pub name: String,
    /// The algorithm of its top level, if not the one that its thresholds choose.
    pub top: Option<String>,
    /// Whether it heeds the threaded rungs.
    pub threaded: bool,
    /// Whether it follows the plans that the stopwatch has adopted.
    pub planned: bool,
    /// Its thresholds.
    pub values: Values,
    /// Its cache state, if not the tune's.
    pub cache: Option<Cache>,
}

impl Contender {
    /// The ladder of `values`.
    pub fn ladder(name: impl Into<String>, values: &Values) -> Contender {
        Contender { name: name.into(), top: None, threaded: false, planned: false, values: values.clone(), cache: None }
    }

    /// This contender, following the plans.
    pub fn planned(self) -> Contender {
        Contender { planned: true, ..self }
    }

    /// One level of `algorithm` over that ladder.
    pub fn level(algorithm: &str, values: &Values) -> Contender {
        Contender { top: Some(algorithm.into()), ..Contender::ladder(algorithm, values) }
    }
}

/// All that a tune asks of the machine, so that tests can supply a model of one.
pub trait Stopwatch {
    /// Why a visit fails.
    type Error;

    /// Times `contenders` against each other on the operation of one ladder, and checks their answers.
    fn visit(&mut self, spot: Spot, contenders: &[Contender], effort: &Effort) -> Result<Visit, Self::Error>;

    /// Takes `plan` in place of any earlier one for its operation and shapes. A ladder with no planes has none.
    fn adopt(&mut self, _plan: &Plan) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Whether one level of `algorithm` only does at `spot` what another algorithm does.
    fn repeats(&self, _spot: Spot, _algorithm: &str) -> bool {
        false
    }

    /// The share of the time so far for which other programs had the core.
    fn preempted(&self) -> f64 {
        0.0
    }
}

/// A tune under way. Call `search`, `validate` or `measure_regret`, `revisit` any number of times, and `finish`.
pub struct Tuner<'a, S> {
    /// The machine.
    pub stopwatch: S,
    /// What is tuned, each ladder after all that it rests on.
    pub ladders: Vec<Ladder>,
    /// The thresholds so far.
    pub values: Values,
    /// The findings so far.
    pub run: Run,
    /// Whether there is time for only a few passes and sizes.
    pub quick: bool,
    /// It is told what is being measured.
    pub progress: &'a dyn Fn(&str),
    pub(super) rng: Rng,
    pub(super) races: Vec<Race>,
    pub(super) plannings: Vec<Planning>,
    /// Where it has been, and the crowding of each visit.
    pub(super) timed: HashSet<Spot>,
    crowdings: Vec<f64>,
}

impl<'a, S: Stopwatch> Tuner<'a, S> {
    /// A tune whose findings go into `run`. `seed` decides the sizes.
    pub fn new(stopwatch: S, ladders: Vec<Ladder>, run: Run, quick: bool, seed: u64) -> Self {
        let values = Values(ladders.iter().map(|it| it.rungs.iter().map(|rung| rung.start).collect()).collect());
        let (rng, progress, (races, plannings, timed, crowdings)) =
            (Rng::with_seed(seed), &|_: &str| (), Default::default());
        Tuner { stopwatch, ladders, values, run, quick, progress, rng, races, plannings, timed, crowdings }
    }

    /// The rungs of a ladder that choose an algorithm.
    pub fn choosing(&self, ladder: usize) -> impl DoubleEndedIterator<Item = (Place, &Rung)> {
        let rungs = self.ladders[ladder].rungs.iter().enumerate().filter(|(_, rung)| !rung.threaded);
        rungs.map(move |(index, rung)| ((ladder, index), rung))
    }

    pub(super) fn rung(&self, (ladder, rung): Place) -> &Rung {
        &self.ladders[ladder].rungs[rung]
    }

    /// The operation's name and the threshold's.
    pub(super) fn key(&self, place: Place) -> (String, String) {
        (self.ladders[place.0].op.clone(), self.rung(place).name.clone())
    }

    pub(super) fn report(&self, stage: &str, place: Place) {
        (self.progress)(&format!("{stage} {} {}", self.ladders[place.0].op, self.rung(place).name));
    }

    /// The algorithm that the thresholds choose.
    pub(super) fn by_thresholds(&self, ladder: usize, size: usize) -> &str {
        let reached =
            self.choosing(ladder).rfind(|&(place, _)| self.values.get(place).is_some_and(|from| from <= size));
        reached.map_or(&self.ladders[ladder].algorithms[0].name, |(_, rung)| &rung.algorithm)
    }

    /// The algorithm that the plan chooses, or else the thresholds.
    pub(super) fn chosen(&self, Spot { ladder, plane, shape }: Spot) -> &str {
        let planning = self.plannings.iter().find(|it| (it.ladder, it.plane) == (ladder, plane));
        let planned = planning.and_then(|it| it.plan.choice(shape.long, shape.short));
        planned.unwrap_or_else(|| self.by_thresholds(ladder, shape.short))
    }

    /// Every visit of a tune. Threads have other cores too, so those visits do not watch this one for a neighbour.
    pub(super) fn visit(&mut self, spot: Spot, of: &[Contender], &effort: &Effort) -> Result<Visit, S::Error> {
        let effort = if of.iter().any(|contender| contender.threaded) { effort } else { effort.alone() };
        let visit = self.stopwatch.visit(spot, of, &effort)?;
        self.timed.insert(spot);
        self.crowdings.push(visit.crowding);
        Ok(visit)
    }

    /// The crowding above which a visit had a neighbour.
    pub(super) fn crowding_limit(&self) -> f64 {
        crowding::limit(self.crowdings.iter().copied())
    }

    /// What the search for a threshold found.
    pub(super) fn crossover(&self, place: Place) -> Option<&Crossover> {
        let (op, name) = self.key(place);
        self.run.crossovers.iter().find(|crossover| crossover.sweep.op == op && crossover.name == name)
    }

    /// Changes a threshold in both of the places where the result holds it.
    pub fn edit(&mut self, place: Place, change: impl Fn(&mut Threshold)) {
        let (op, name) = self.key(place);
        let listed = self.run.thresholds.get_mut(&op).and_then(|of_op| of_op.get_mut(&name));
        let drawn = self.run.crossovers.iter_mut().filter(|it| it.sweep.op == op && it.name == name);
        drawn.map(|crossover| &mut crossover.threshold).chain(listed).for_each(change);
    }
}
