//! Some subjects side by side over a list of sizes, and the crossover of each neighbouring pair.

use std::time::Duration;

use super::{Samples, sweep};
use crate::result::{Kind, Run};
use crate::{Effort, Visit, sizes};

/// A subject is left out of larger sizes once a call takes this long, and this many times the fastest subject's.
const SLOW_NS: f64 = 1e9;
const SLOW_FACTOR: f64 = 30.0;
/// The share of the budget that is kept for more sizes around the crossovers.
const FILLING_SHARE: f64 = 0.4;
/// The most sizes that are added for each crossover, and how far beyond its zone they reach, as a factor.
const FILLING_SIZES: usize = 16;
const MARGIN: f64 = 1.1;

/// A comparison under way.
pub struct Comparison {
    op: String,
    names: Vec<String>,
    samples: Samples,
    /// The largest size at which each subject is still timed.
    reach: Vec<usize>,
}

impl Comparison {
    /// A comparison of the subjects of these names.
    pub fn new(op: String, names: Vec<String>) -> Comparison {
        Comparison { op, reach: vec![usize::MAX; names.len()], names, samples: Samples::new() }
    }

    /// Times the subjects at `sizes`, and if it `fills`, at more sizes near each crossover.
    ///
    /// `visit` gets a size and the places of the subjects to time. What was measured before an error is kept.
    pub fn run<E>(
        &mut self,
        sizes: &[usize],
        fills: bool,
        budget: Duration,
        mut visit: impl FnMut(usize, &[usize], &Effort) -> Result<Visit, E>,
    ) -> Result<(), E> {
        let reserve = budget.mul_f64(if fills { FILLING_SHARE } else { 0.0 });
        self.sweep(sizes, budget - reserve, &mut visit)?;
        match sizes {
            &[first, .., last] if fills => self.sweep(&self.sizes_near_crossovers(first, last), reserve, visit),
            _ => Ok(()),
        }
    }

    fn sweep<E>(
        &mut self,
        sizes: &[usize],
        budget: Duration,
        mut visit: impl FnMut(usize, &[usize], &Effort) -> Result<Visit, E>,
    ) -> Result<(), E> {
        let Comparison { names, samples, reach, .. } = self;
        sweep(samples, sizes, budget, |size, effort| {
            let wanted: Vec<usize> = (0..names.len()).filter(|&index| size <= reach[index]).collect();
            let visit = visit(size, &wanted, effort)?;
            let fastest = (0..visit.names.len()).map(|timed| visit.min(timed)).fold(f64::INFINITY, f64::min);
            for (name, reach) in names.iter().zip(reach.iter_mut()) {
                let time = visit.names.iter().position(|timed| timed == name).map(|timed| visit.min(timed));
                if time.is_some_and(|time| time > SLOW_NS.max(SLOW_FACTOR * fastest)) {
                    *reach = size;
                }
            }
            Ok(visit)
        })
    }

    /// More sizes in and around the zone of each crossover, among those from `first` to `last`.
    fn sizes_near_crossovers(&self, first: usize, last: usize) -> Vec<usize> {
        let zones = self.to_run().crossovers.into_iter().filter_map(|crossover| crossover.threshold.zone);
        let mut near: Vec<usize> = Vec::new();
        for [low, high] in zones.filter(|&[_, high]| high > first) {
            let (from, to) = (((low as f64 / MARGIN) as usize).max(first), ((high as f64 * MARGIN) as usize).min(last));
            let octaves = (to as f64 / from as f64).log2();
            // A zone this wide is a tie, which more sizes do not settle.
            if octaves < 2.0 {
                near.extend(sizes::geometric(from, to, (FILLING_SIZES as f64 / octaves.max(0.5)) as usize));
            }
        }
        near.sort_unstable();
        near.dedup();
        near
    }

    /// The timings so far, and the crossover of each neighbouring pair of subjects.
    pub fn to_run(&self) -> Run {
        let names = self.names.iter().filter(|name| self.samples.names().contains(name));
        let names: Vec<&str> = names.map(String::as_str).collect();
        let mut run = Run::new(Kind::Bench);
        run.title = format!("{}: {}", self.op, self.names.join(", "));
        run.sweeps.push(self.samples.sweep_of(&self.op, &names));
        for pair in names.windows(2) {
            let crossover = self.samples.crossover_either_way(&self.op, pair[0], pair[1]);
            if crossover.threshold.searched.is_some_and(|[first, last]| first < last) {
                run.add_threshold(crossover);
            }
        }
        let largest = self.samples.sizes().last().copied().unwrap_or(0);
        for (name, reach) in self.names.iter().zip(&self.reach).filter(|&(_, &reach)| reach < largest) {
            let why = format!("where a call took over a second, and over {SLOW_FACTOR} times the fastest one");
            run.warnings.push(format!("`{name}` is left out above size {reach}, {why}."));
        }
        run
    }
}
