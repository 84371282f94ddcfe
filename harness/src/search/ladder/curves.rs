//! Timing contenders over sizes, for a report to draw.

use std::time::{Duration, Instant};

use super::terms::{Contender, Spot, Stopwatch, Tuner};
use crate::search::{Budget, Samples};

/// The turns in which curves are timed. They lie seconds apart, so that the intervals see the machine change.
pub const TURNS: usize = 4;

/// Some contenders over some sizes. Ratios are to the first.
pub struct Curves {
    /// What they show, in a few words.
    pub title: String,
    /// The place of their ladder.
    pub ladder: usize,
    /// Their share of the time.
    pub weight: f64,
    /// The times so far.
    pub samples: Samples,
    contenders: Vec<Contender>,
    /// The largest size at which each contender is still timed.
    reach: Vec<usize>,
    /// Each size, and how long its last visit took.
    sizes: Vec<(usize, Duration)>,
}

impl Curves {
    /// Curves that have not been timed.
    pub fn new(title: &str, ladder: usize, contenders: Vec<Contender>, sizes: &[usize], weight: f64) -> Curves {
        let (reach, sizes) = (vec![usize::MAX; contenders.len()], sizes.iter().map(|&it| (it, Duration::ZERO)));
        let (title, samples) = (title.into(), Samples::new());
        Curves { title, ladder, weight, samples, contenders, reach, sizes: sizes.collect() }
    }

    /// The contenders' names, in order.
    pub fn names(&self) -> Vec<&str> {
        self.contenders.iter().map(|contender| contender.name.as_str()).collect()
    }
}

impl<S: Stopwatch> Tuner<'_, S> {
    /// One of the [`TURNS`]. A contender whose call outgrows its share of `time` sits out the larger sizes.
    pub fn trace(&mut self, curves: &mut Curves, time: Duration) -> Result<(), S::Error> {
        let Curves { title, ladder, samples, contenders, reach, sizes, .. } = curves;
        (self.progress)(&format!("surveying {}, {title}", self.ladders[*ladder].op));
        // A visit makes six calls at least, and the sizes below cost about as much again.
        let longest_ns = time.as_secs_f64() * 1e9 / (12 * contenders.len()) as f64;
        let algorithms = &self.ladders[*ladder].algorithms;
        let top = |contender: &Contender| algorithms.iter().find(|it| Some(&it.name) == contender.top.as_ref());
        let least = Vec::from_iter(contenders.iter().map(|it| top(it).map_or(0, |top| top.minimum)));
        let (budget, count, is_first) = (Budget::new(time, 1.0), sizes.len(), samples.names().is_empty());
        for (done, (size, cost)) in sizes.iter_mut().enumerate() {
            let present = Vec::from_iter((0..least.len()).filter(|&it| (least[it]..=reach[it]).contains(size)));
            if present.first() != Some(&0) || (!is_first && *cost > budget.left()) {
                continue;
            }
            let (start, timed) = (Instant::now(), Vec::from_iter(present.iter().map(|&it| contenders[it].clone())));
            // The largest sizes need more than an even share, so the others take a part of theirs.
            let visit = self.visit(Spot::equal(*ladder, *size), &timed, &budget.share(3 * (count - done)))?;
            for (_, &slow) in present.iter().enumerate().filter(|&(it, _)| is_first && visit.min(it) > longest_ns) {
                reach[slow] = *size;
            }
            samples.add(*size, visit);
            *cost = start.elapsed();
        }
        Ok(())
    }
}
