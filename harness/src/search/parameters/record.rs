//! The trials so far, and what they say of each version's cost.
//!
//! A cost is the logarithm of a ratio of times. Only times from one trial are ever compared, so two versions that never
//! met are compared through a third that met both.

use std::collections::BTreeMap;

use super::terms::Times;
use crate::gate::estimate::{ByLayout, typical, typical_despite_drift};
use crate::result::Ratio;
use crate::stats::{mean, median};

/// The scatter of a trial that is assumed until some have been repeated, and the least that is ever believed.
const USUAL_NOISE: f64 = 0.02;
const LEAST_NOISE: f64 = 0.001;
/// A version's own scatter is blended with everyone's, as if that came from this many trials.
const BORROWED: f64 = 3.0;

struct Trial {
    members: Vec<usize>,
    /// For each member, the logarithm of each benchmark's time.
    logs: Times,
}

#[derive(Default)]
pub struct Record(Vec<Trial>);

/// One version's cost over another's.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub cost: f64,
    /// Its standard error.
    pub error: f64,
    pub trials: usize,
}

/// What is compared: one benchmark, or the mean over all.
pub type Measure = Option<usize>;

impl Trial {
    fn log(&self, place: usize, measure: Measure) -> f64 {
        measure.map_or_else(|| mean(&self.logs[place]), |benchmark| self.logs[place][benchmark])
    }

    fn log_of(&self, version: usize, measure: Measure) -> Option<f64> {
        Some(self.log(self.members.iter().position(|&member| member == version)?, measure))
    }
}

impl Record {
    pub fn add(&mut self, members: &[usize], times: &Times) {
        let logs = times.iter().map(|times| times.iter().map(|time| time.ln()).collect()).collect();
        self.0.push(Trial { members: members.into(), logs });
    }

    pub fn benchmarks(&self) -> usize {
        self.0.first().map_or(0, |trial| trial.logs[0].len())
    }

    /// A version's median time in one benchmark.
    pub fn time(&self, version: usize, benchmark: usize) -> f64 {
        median(&Vec::from_iter(self.0.iter().filter_map(|trial| trial.log_of(version, Some(benchmark))))).exp()
    }

    /// The time of `version` over that of `other`, from the trials that had both. Each had a layout of its own.
    pub fn ratio(&self, version: usize, other: usize, measure: Measure, tail: f64) -> Ratio {
        let reading = |trial: &Trial| Some(vec![trial.log_of(version, measure)? - trial.log_of(other, measure)?]);
        typical(&ByLayout::from_iter(self.0.iter().filter_map(reading).enumerate()), tail)
    }

    /// That ratio with the interval that is published.
    pub fn published(&self, version: usize, other: usize, measure: Measure) -> Ratio {
        let vote = |trial: &Trial| Some(trial.log_of(version, measure)? - trial.log_of(other, measure)?);
        typical_despite_drift(&Vec::from_iter(self.0.iter().filter_map(vote)))
    }

    /// The cost of each version that has been timed, over that of `anchor`.
    pub fn costs(&self, anchor: usize, measure: Measure) -> BTreeMap<usize, Estimate> {
        let noise = self.noise(measure);
        let trials = self.0.iter().filter(|trial| trial.members.contains(&anchor)).count();
        let mut known = BTreeMap::from([(anchor, Estimate { trials, ..Estimate::default() })]);
        loop {
            // For each version, its readings and the errors of the versions that they were taken against.
            let mut found = BTreeMap::<usize, (Vec<f64>, Vec<f64>)>::new();
            for trial in &self.0 {
                let bridges = trial.members.iter().enumerate().filter_map(|(place, it)| Some((place, known.get(it)?)));
                let Some((from, bridge)) = bridges.min_by(|a, b| a.1.error.total_cmp(&b.1.error)) else { continue };
                for (place, member) in trial.members.iter().enumerate().filter(|(_, it)| !known.contains_key(it)) {
                    let (readings, errors) = found.entry(*member).or_default();
                    readings.push(bridge.cost + trial.log(place, measure) - trial.log(from, measure));
                    errors.push(bridge.error);
                }
            }
            if found.is_empty() {
                return known;
            }
            known.extend(found.into_iter().map(|(version, (readings, errors))| {
                let (cost, count) = (centre(&readings), readings.len() as f64);
                let squares: f64 = readings.iter().map(|reading| (reading - cost).powi(2)).sum();
                let variance = (squares + BORROWED * noise.powi(2)) / (count - 1.0 + BORROWED);
                let error = (variance / count + mean(&errors).powi(2)).sqrt();
                (version, Estimate { cost, error, trials: readings.len() })
            }));
        }
    }

    /// The standard deviation of one reading, from the changes between successive readings of each pair.
    fn noise(&self, measure: Measure) -> f64 {
        let (mut last, mut changes) = (BTreeMap::new(), Vec::new());
        for trial in &self.0 {
            for (place, member) in trial.members.iter().enumerate().skip(1) {
                let reading = trial.log(place, measure) - trial.log(0, measure);
                changes.extend(last.insert((trial.members[0], member), reading).map(|old| (reading - old).abs()));
            }
        }
        // The median change between two normal readings is 0.95 of their standard deviation.
        if changes.len() < 4 { USUAL_NOISE } else { (median(&changes) / 0.95).max(LEAST_NOISE) }
    }
}

/// The mean of the middle half, since a process is now and then slow throughout.
fn centre(readings: &[f64]) -> f64 {
    let mut sorted = readings.to_vec();
    sorted.sort_by(f64::total_cmp);
    let cut = (sorted.len() + 1) / 4;
    mean(&sorted[cut..sorted.len() - cut])
}
