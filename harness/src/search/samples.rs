//! Samples over sizes, however they were taken.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::fit::{Reading, fit};
use crate::measure::crowding;
use crate::result::{Crossover, Point, Ratio, Series, Sweep, Threshold};
use crate::votes::{Estimate, NEIGHBOURS, Vote};
use crate::{Visit, stats};

/// `times[subject][round]`. A subject that was absent has no times, or no entry.
type Block = Vec<Vec<f64>>;

/// Within this factor of a size that had the core to itself, one that never had is left out of a fit.
const STAND_IN: f64 = 1.3;

/// Named subjects' times over sizes. Everything derived from them is a pure function.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    names: Vec<String>,
    /// A block for each visit.
    by_size: BTreeMap<usize, Vec<Block>>,
    /// The crowding of each of those visits.
    #[serde(default)]
    crowdings: BTreeMap<usize, Vec<f64>>,
}

impl Samples {
    /// No samples.
    pub fn new() -> Samples {
        Samples::default()
    }

    /// Adds a visit. Subjects are matched with those of earlier visits by name, so a visit's names must differ.
    pub fn add(&mut self, size: usize, visit: Visit) {
        let mut block = Block::new();
        for (name, times) in visit.names.iter().zip(visit.times) {
            *slot(&mut block, self.enrol(name)) = times;
        }
        let (blocks, crowdings) = (self.by_size.entry(size).or_default(), self.crowdings.entry(size).or_default());
        crowdings.resize(blocks.len(), 0.0);
        crowdings.push(visit.crowding);
        blocks.push(block);
    }

    /// Adds one time, as from a table. At each size, the subjects' first times form a pair, and so on.
    pub fn push(&mut self, size: usize, name: &str, time: f64) {
        let subject = self.enrol(name);
        let blocks = self.by_size.entry(size).or_insert_with(|| vec![Block::new()]);
        slot(blocks.last_mut().expect("a size has at least one block"), subject).push(time);
    }

    fn enrol(&mut self, name: &str) -> usize {
        self.index(name).unwrap_or_else(|| {
            self.names.push(name.into());
            self.names.len() - 1
        })
    }

    fn index(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// The subjects, in order of first appearance.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The sizes, in order.
    pub fn sizes(&self) -> Vec<usize> {
        self.by_size.keys().copied().collect()
    }

    /// The time of `name` over that of `reference`, if both were timed at `size`.
    ///
    /// Its interval comes from how far visits differ, at this size and at those around it.
    pub fn ratio(&self, size: usize, name: &str, reference: &str) -> Option<Ratio> {
        let below = self.by_size.range(..size).rev().take(NEIGHBOURS).last().map_or(size, |(&size, _)| size);
        let near = self.by_size.range(below..).take(2 * NEIGHBOURS + 1);
        let readings = self.readings_of(near, self.index(name)?, self.index(reference)?);
        readings.into_iter().find(|reading| reading.size == size).map(|reading| reading.estimate.ratio)
    }

    /// The time of `name` over that of `reference`, at each size that has both.
    pub(crate) fn readings(&self, name: &str, reference: &str) -> Vec<Reading> {
        let subjects = self.index(name).zip(self.index(reference));
        subjects.map_or(Vec::new(), |(subject, reference)| self.readings_of(self.by_size.iter(), subject, reference))
    }

    fn readings_of<'s>(
        &self,
        sizes: impl Iterator<Item = (&'s usize, &'s Vec<Block>)>,
        subject: usize,
        reference: usize,
    ) -> Vec<Reading> {
        let limit = self.crowding_limit();
        let of_size = |(&size, blocks): (&usize, &Vec<Block>)| {
            let crowdings = self.crowdings.get(&size).map_or(&[][..], Vec::as_slice);
            let vote = |(visit, block): (usize, &Block)| {
                let crowded = crowdings.get(visit).is_some_and(|&crowding| crowding > limit);
                Some(Vote { crowded, ..Vote::of(block.get(subject)?, block.get(reference)?)? })
            };
            let mut votes = Vec::from_iter(blocks.iter().enumerate().filter_map(vote));
            if votes.is_empty() {
                // They were never timed together.
                votes.extend(Vote::of(&pooled(blocks, subject), &pooled(blocks, reference)));
            }
            (size, votes)
        };
        let (sizes, votes): (Vec<usize>, Vec<Vec<Vote>>) = sizes.map(of_size).unzip();
        let reading = |(place, size)| Some(Reading { size, estimate: Estimate::at(place, &votes)? });
        sizes.into_iter().enumerate().filter_map(reading).collect()
    }

    fn crowding_limit(&self) -> f64 {
        crowding::limit(self.crowdings.values().flatten().copied())
    }

    /// The visits at each size that had no neighbour on the physical core.
    pub(crate) fn visits(&self) -> BTreeMap<usize, usize> {
        let limit = self.crowding_limit();
        let crowded = |size| self.crowdings.get(size).into_iter().flatten().filter(|&&it| it > limit).count();
        self.by_size.iter().map(|(size, blocks)| (*size, blocks.len() - crowded(size))).collect()
    }

    /// The sizes that have had `visits` visits, and at which every ratio to the first subject is known to `precision`.
    pub(crate) fn tight_sizes(&self, visits: usize, precision: f64) -> BTreeSet<usize> {
        let enough = self.visits().into_iter().filter(|&(_, count)| count >= visits);
        let mut tight = BTreeSet::from_iter(enough.map(|(size, _)| size));
        for Reading { size, estimate } in self.names.iter().skip(1).flat_map(|it| self.readings(it, &self.names[0])) {
            if estimate.ratio.high / estimate.ratio.low - 1.0 >= 2.0 * precision {
                tight.remove(&size);
            }
        }
        tight
    }

    /// Every subject's curve, with ratios to the first. The unit is given as `ns`.
    pub fn sweep(&self, op: &str) -> Sweep {
        self.sweep_of(op, &self.names.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// The curves of some subjects, with ratios to the first of them. The unit is given as `ns`.
    pub fn sweep_of(&self, op: &str, names: &[&str]) -> Sweep {
        let series = names.iter().map(|&name| {
            let readings = if name == names[0] { Vec::new() } else { self.readings(name, names[0]) };
            let ratios = BTreeMap::from_iter(readings.into_iter().map(|it| (it.size, it.estimate.ratio)));
            let point = |subject: usize, (&size, blocks): (&usize, &Vec<Block>)| {
                let times = pooled(blocks, subject);
                let (min, median, samples) = (stats::min(&times), stats::median(&times), times.len());
                (samples > 0).then(|| Point { size, min, median, samples, ratio: ratios.get(&size).copied() })
            };
            let points = self.index(name).map(|subject| self.by_size.iter().filter_map(move |it| point(subject, it)));
            Series { name: name.into(), exponent: None, points: points.into_iter().flatten().collect() }
        });
        Sweep { op: op.into(), time_unit: "ns".into(), series: series.collect(), ..Sweep::default() }
    }

    /// The size from which `upper` should replace `lower`.
    ///
    /// It is the choice that loses the least time over all the sizes, so the curves may cross any number of times.
    pub fn threshold(&self, lower: &str, upper: &str) -> Threshold {
        let mut readings = self.readings(upper, lower);
        let alone = BTreeSet::from_iter(readings.iter().filter(|it| !it.estimate.crowded).map(|it| it.size));
        let ends = [readings.first(), readings.last()].map(|end| end.map(|reading| reading.size));
        readings.retain(|&Reading { size, estimate }| {
            let near = (size as f64 / STAND_IN) as usize..=(size as f64 * STAND_IN) as usize;
            !estimate.crowded || ends.contains(&Some(size)) || alone.range(near).next().is_none()
        });
        fit(&readings)
    }

    /// The threshold of `upper` over `lower`, with both curves.
    pub fn crossover(&self, name: &str, op: &str, lower: &str, upper: &str) -> Crossover {
        Crossover::new(name, self.threshold(lower, upper), self.sweep_of(op, &[lower, upper]))
    }
}

fn slot(block: &mut Block, subject: usize) -> &mut Vec<f64> {
    if block.len() <= subject {
        block.resize(subject + 1, Vec::new());
    }
    &mut block[subject]
}

fn pooled(blocks: &[Block], subject: usize) -> Vec<f64> {
    blocks.iter().filter_map(|block| block.get(subject)).flatten().copied().collect()
}
