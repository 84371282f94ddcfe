//! Racing the ladder against its best rival, at shapes that had no part in its choices.
//!
//! Each rival is one level over the ladder. The fastest of several noisy rivals always looks better than it is, so one
//! visit picks the rival and only later visits measure against it.

use std::collections::BTreeSet;
use std::time::Duration;

use super::terms::{Contender, LADDER, Spot, Stopwatch, Tuner};
use crate::search::Budget;
use crate::votes::Vote;
use crate::{Effort, sizes};

/// The shapes that are drawn from a plane, for each unit of its weight.
const SHAPES: f64 = 8.0;

/// The ladder against its best rival at one shape.
pub(super) struct Race {
    pub spot: Spot,
    pub chosen: String,
    ladder: Contender,
    /// The best one first.
    rivals: Vec<Contender>,
    /// The crowding of the visit that picked the rival.
    picked: Option<f64>,
    /// The ladder's time over the rival's in each later visit, and its crowding.
    votes: Vec<(Vote, f64)>,
}

impl Race {
    pub fn rival(&self) -> &str {
        &self.rivals[0].name
    }

    pub fn is_threaded(&self) -> bool {
        self.ladder.threaded || self.rivals[0].threaded
    }

    pub fn votes(&self, limit: f64) -> Vec<Vote> {
        self.votes.iter().map(|&(vote, crowding)| Vote { crowded: crowding > limit, ..vote }).collect()
    }

    /// The logarithm of the ladder's time over the rival's, in the first vote.
    pub fn first_loss(&self) -> f64 {
        self.votes.first().map_or(0.0, |(vote, _)| vote.value)
    }

    /// Whether that is more than `least`, and more than the vote's samples could explain.
    pub fn is_lost_by(&self, least: f64) -> bool {
        self.votes.first().is_some_and(|(vote, _)| vote.value > least.max(vote.sampling))
    }
}

impl<S: Stopwatch> Tuner<'_, S> {
    /// Picks the best rival at each of a new set of shapes, and then visits the two once. If they are to be
    /// `fresh`, none has been timed before, unless a ladder has no such size left.
    pub(super) fn races(&mut self, stage: &str, fresh: bool, time: Duration) -> Result<Vec<Race>, S::Error> {
        let mut all = Vec::new();
        for ladder in 0..self.ladders.len() {
            let mut sizes = self.sizes(ladder, fresh);
            if sizes.is_empty() && fresh {
                sizes = self.sizes(ladder, false);
                let op = &self.ladders[ladder].op;
                self.run
                    .warnings
                    .push(format!("The search left no fresh size of {op}, so its regret is for searched ones."));
            }
            all.extend(sizes.into_iter().map(|size| Spot::equal(ladder, size)).map(|spot| {
                let rivals = self.rivals(spot.ladder, spot.shape.short);
                self.race(spot, rivals)
            }));
            all.extend(self.races_of_threads(ladder));
        }
        all.extend(self.races_of_shapes());
        all.retain(|race| !race.rivals.is_empty());
        // Largest last, so that a slow machine loses only those.
        all.sort_by_key(|race| (race.spot.shape.long + race.spot.shape.short, race.spot.ladder));
        let (mut budget, mut races) = (Budget::new(time, all.len() as f64), Vec::new());
        for mut race in all {
            let ladder = &self.ladders[race.spot.ladder];
            if race.spot.shape.long <= ladder.cheap || !budget.left().is_zero() || races.is_empty() {
                (self.progress)(&format!("{stage} {}", ladder.op));
                // The largest need more than an even share, so the others take half of theirs.
                self.run_race(&mut race, budget.take(1.0) / 2, f64::INFINITY)?;
                races.push(race);
            }
        }
        Ok(races)
    }

    /// One more vote. The rival is picked first, and again if the last pick had more crowding than `limit`.
    pub(super) fn run_race(&mut self, race: &mut Race, mut time: Duration, limit: f64) -> Result<(), S::Error> {
        if race.rivals.len() > 1 && race.picked.is_none_or(|crowding| crowding > limit) {
            time /= 2;
            let visit = self.visit(race.spot, &race.rivals, &Effort::new(time).precision(0.01))?;
            let by_time = |a: &usize, b: &usize| visit.ratio(*a, 0).value.total_cmp(&visit.ratio(*b, 0).value);
            let fastest = (0..race.rivals.len()).min_by(by_time).unwrap_or(0);
            if race.picked.is_none() || visit.crowding <= limit {
                race.rivals.swap(0, fastest);
                race.votes.retain(|_| fastest == 0);
                race.picked = Some(visit.crowding);
            }
        }
        let visit = self.visit(race.spot, &[race.ladder.clone(), race.rivals[0].clone()], &Effort::new(time))?;
        race.votes.extend(Vote::of(&visit.times[0], &visit.times[1]).map(|vote| (vote, visit.crowding)));
        Ok(())
    }

    fn race(&self, spot: Spot, mut rivals: Vec<Contender>) -> Race {
        let (chosen, ladder) = (self.chosen(spot).to_owned(), Contender::ladder(LADDER, &self.values).planned());
        rivals.retain(|rival| rival.name != chosen && !self.stopwatch.repeats(spot, &rival.name));
        Race { spot, chosen, ladder, rivals, picked: None, votes: Vec::new() }
    }

    /// Every top level that could be the best at `size`.
    ///
    /// One that does not split is a rival only as far as the search for the rung that replaced it went.
    fn rivals(&self, ladder: usize, size: usize) -> Vec<Contender> {
        let reach = |name: &str| {
            let own = self.choosing(ladder).find(|(_, rung)| rung.algorithm == name).map(|(place, _)| place);
            let higher = self.choosing(ladder).map(|(place, _)| place).filter(|&place| Some(place) > own);
            let (_, first) = higher.filter_map(|place| Some((self.values.get(place)?, place))).min()?;
            Some(self.crossover(first)?.threshold.searched?[1])
        };
        let all = self.ladders[ladder].algorithms.iter();
        let able = all.filter(|it| size >= it.minimum && (it.splits || reach(&it.name).is_none_or(|end| size <= end)));
        able.map(|algorithm| Contender::level(&algorithm.name, &self.values).planned()).collect()
    }

    /// Unequal lengths at random. Half are where two algorithms come close, since the rest can have no regret.
    fn races_of_shapes(&mut self) -> Vec<Race> {
        let mut races: Vec<Race> = Vec::new();
        for index in 0..self.plannings.len() {
            let (ladder, plane) = (self.plannings[index].ladder, self.plannings[index].plane);
            let described = self.plannings[index].search.plane();
            let count = if described.widest > 1 { SHAPES * described.weight } else { 0.0 } as usize;
            for draw in 0..if self.quick { count / 4 } else { count } {
                let Some(probe) = self.plannings[index].search.draw(draw % 2 == 0) else { continue };
                let spot = Spot { ladder, plane, shape: probe.shape };
                let names = probe.algorithms.iter().map(|&it| &self.ladders[ladder].algorithms[it].name);
                let rivals = names.map(|name| Contender::level(name, &self.values).planned()).collect();
                if !self.timed.contains(&spot) && races.iter().all(|race| race.spot != spot) {
                    races.push(self.race(spot, rivals));
                }
            }
        }
        races
    }

    /// One thread against several, at a size in each doubling around a threaded rung that was measured.
    fn races_of_threads(&mut self, ladder: usize) -> Vec<Race> {
        let mut races = Vec::new();
        for place in (0..self.ladders[ladder].rungs.len()).map(|rung| (ladder, rung)) {
            let is_measured = self.crossover(place).is_some_and(|crossover| crossover.threshold.zone.is_some());
            let Some(value) = self.values.get(place).filter(|_| self.rung(place).threaded && is_measured) else {
                continue;
            };
            for size in self.drawn_sizes(ladder, value / 4, self.ladders[ladder].largest.min(4 * value), 1, true) {
                let (rung, from_here) = (self.rung(place), self.values.with(place, Some(size)));
                let one = Contender::ladder(rung.replaces.as_deref().unwrap_or(LADDER), &self.values).planned();
                let several = Contender { threaded: true, ..Contender::ladder(&rung.algorithm, &from_here).planned() };
                let (ours, rival) = if size >= value { (several, one) } else { (one, several) };
                let (spot, chosen) = (Spot::equal(ladder, size), ours.name.clone());
                races.push(Race { spot, chosen, ladder: ours, rivals: vec![rival], picked: None, votes: Vec::new() });
            }
        }
        races
    }

    fn suits(&self, ladder: usize, size: usize, fresh: bool) -> bool {
        !fresh || !self.timed.contains(&Spot::equal(ladder, size))
    }

    /// A size at random from each part of a doubling that has one that suits.
    fn drawn_sizes(&mut self, ladder: usize, from: usize, to: usize, per_octave: usize, fresh: bool) -> Vec<usize> {
        let draw = |cell: &[usize]| {
            let draws = [(); 8].map(|()| self.rng.usize(cell[0]..cell[1]));
            draws.into_iter().find(|&size| self.suits(ladder, size, fresh))
        };
        sizes::geometric(from, to, per_octave).windows(2).filter_map(draw).collect()
    }

    /// Either side of each threshold and of its multiples, where the parts change rung, and sizes at random in between.
    fn sizes(&mut self, index: usize, fresh: bool) -> BTreeSet<usize> {
        let (from, to) = self.ladders[index].validated.clone().into_inner();
        let mut sizes = BTreeSet::from_iter(self.drawn_sizes(index, from, to, if self.quick { 1 } else { 2 }, fresh));
        for (place, rung) in self.choosing(index) {
            let runs = |&value: &usize| self.by_thresholds(index, value) == rung.algorithm;
            let Some(value) = self.values.get(place).filter(runs) else { continue };
            for &multiple in if self.quick { &[1, 2][..] } else { &[1, 2, 4, 8] } {
                // The last size whose parts are all below the threshold, and the first whose parts all reach it. One
                // that was timed gives way to the nearest that was not.
                let [below, above] = [value - 1, value].map(|size| size.saturating_mul(multiple));
                sizes.extend((below - below / 4..=below).rfind(|&size| self.suits(index, size, fresh)));
                sizes.extend((above..=above.saturating_add(above / 4)).find(|&size| self.suits(index, size, fresh)));
            }
        }
        let ladder = &self.ladders[index];
        sizes.retain(|size| (ladder.algorithms[0].minimum..=ladder.largest.min(to.saturating_mul(2))).contains(size));
        sizes
    }
}
