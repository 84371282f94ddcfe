//! Samples over sizes, however they were taken.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::fit::{Reading, fit};
use crate::result::{Crossover, Point, Ratio, Series, Sweep, Threshold};
use crate::{Visit, stats};

/// `times[subject][round]`. A subject that was absent has no times, or no entry.
type Block = Vec<Vec<f64>>;

/// Named subjects' times over sizes. Everything derived from them is a pure function.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    names: Vec<String>,
    /// A block for each visit.
    by_size: BTreeMap<usize, Vec<Block>>,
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
        self.by_size.entry(size).or_default().push(block);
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
    pub fn ratio(&self, size: usize, name: &str, reference: &str) -> Option<Ratio> {
        compare(self.by_size.get(&size)?, self.index(name)?, self.index(reference)?).map(|(ratio, _)| ratio)
    }

    pub(crate) fn visits(&self, size: usize) -> usize {
        self.by_size.get(&size).map_or(0, Vec::len)
    }

    /// Whether `size` has had `visits` visits, and every ratio to the first subject there is known to `precision`.
    pub(crate) fn is_tight(&self, size: usize, visits: usize, precision: f64) -> bool {
        self.by_size.get(&size).is_some_and(|blocks| {
            let mut ratios = (1..self.names.len()).filter_map(|subject| compare(blocks, subject, 0));
            blocks.len() >= visits && ratios.all(|(ratio, _)| ratio.high / ratio.low - 1.0 < 2.0 * precision)
        })
    }

    /// Every subject's curve, with ratios to the first. The unit is given as `ns`.
    pub fn sweep(&self, op: &str) -> Sweep {
        self.sweep_of(op, &self.names.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// The curves of some subjects, with ratios to the first of them. The unit is given as `ns`.
    pub fn sweep_of(&self, op: &str, names: &[&str]) -> Sweep {
        let reference = names.first().and_then(|name| self.index(name));
        let series = names.iter().map(|&name| {
            let points = self.index(name).into_iter().flat_map(|subject| {
                let reference = reference.filter(|&reference| reference != subject);
                self.by_size.iter().filter_map(move |(&size, blocks)| {
                    let times = pooled(blocks, subject);
                    let ratio = reference.and_then(|other| compare(blocks, subject, other)).map(|(ratio, _)| ratio);
                    let (min, median, samples) = (stats::min(&times), stats::median(&times), times.len());
                    (samples > 0).then_some(Point { size, min, median, samples, ratio })
                })
            });
            Series { name: name.into(), exponent: None, points: points.collect() }
        });
        Sweep { op: op.into(), time_unit: "ns".into(), series: series.collect(), ..Sweep::default() }
    }

    /// The size from which `upper` should replace `lower`.
    ///
    /// It is the choice that loses the least time over all the sizes, so the curves may cross any number of times.
    pub fn threshold(&self, lower: &str, upper: &str) -> Threshold {
        let readings = self.index(upper).zip(self.index(lower)).into_iter().flat_map(|(upper, lower)| {
            self.by_size.iter().filter_map(move |(&size, blocks)| {
                compare(blocks, upper, lower).map(|(ratio, pairs)| Reading { size, ratio, pairs })
            })
        });
        fit(&readings.collect::<Vec<_>>())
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

/// The time of `subject` over that of `reference`, and how many pairs it rests on.
fn compare(blocks: &[Block], subject: usize, reference: usize) -> Option<(Ratio, usize)> {
    // A long table has a million of these, so they skip the allocations below.
    if let [block] = blocks
        && let ([time], [reference]) = (&block.get(subject)?[..], &block.get(reference)?[..])
    {
        let ratio = time / reference;
        return (ratio.is_finite() && ratio > 0.0).then_some((Ratio::new(ratio, ratio, ratio), 1));
    }
    let paired = blocks.iter().filter_map(|block| Some(stats::log_ratios(block.get(subject)?, block.get(reference)?)));
    let mut visits: Vec<_> = paired.filter(|ratios| !ratios.is_empty()).collect();
    if visits.is_empty() {
        // They were never timed together.
        visits.push(stats::log_ratios(&pooled(blocks, subject), &pooled(blocks, reference)));
    }
    let pairs = visits.iter().map(Vec::len).sum();
    (pairs > 0).then(|| (stats::ratio_over_visits(&visits), pairs))
}
