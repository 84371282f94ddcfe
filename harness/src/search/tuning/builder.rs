//! The description of a tune, as its user builds it up.

use std::ops::RangeInclusive;
use std::time::Duration;

use fastrand::Rng;

use super::closures::{Closures, Timing};
use crate::result::{Cache, Kind, Run};
use crate::search::Budget;
use crate::search::ladder::{Algorithm, Ladder, Rung, Tuner};
use crate::search::neighbours::title;
use crate::{Error, Harness, Memory, Options, Region};

/// Finds the sizes at which each of your algorithms should take over from the one before.
///
/// Each threshold is searched for over the tuned ones below it. The whole is then validated at other sizes, against
/// every algorithm, and a threshold that loses there is moved. [`Run::validation`] holds the loss that remains.
///
/// Every algorithm gets the same inputs, and their outputs must be equal, unless [`Tuning::check`] judges them.
///
/// ```
/// use limblab_harness::Tuning;
/// use std::time::Duration;
///
/// let run = Tuning::new("lookup", 1..=4096, |size, seed| (Vec::from_iter(0..size as u64), seed % size as u64))
///     .algorithm("linear", |(keys, key)| keys.iter().position(|k| k == key))
///     .algorithm("binary", |(keys, key)| keys.binary_search(key).ok())
///     .budget(Duration::from_millis(100))
///     .run()?;
/// let threshold = &run.crossovers[0].threshold;
/// println!("binary search from {:?} keys, zone {:?}", threshold.value, threshold.zone);
/// # assert_eq!(run.crossovers[0].name, "binary over linear");
/// # Ok::<(), limblab_harness::Error>(())
/// ```
pub struct Tuning<'a, I, O> {
    name: String,
    unit: String,
    sizes: RangeInclusive<usize>,
    closures: Closures<'a, I, O>,
    options: Options,
    budget: Duration,
}

impl<'a, I, O: PartialEq> Tuning<'a, I, O> {
    /// A tuning of the operation `name` within `sizes`. `generate(size, seed)` makes an input, and is never timed.
    pub fn new(
        name: impl Into<String>,
        sizes: RangeInclusive<usize>,
        generate: impl FnMut(usize, u64) -> I + 'a,
    ) -> Self {
        Tuning {
            name: name.into(),
            unit: "items".into(),
            sizes,
            closures: Closures::new(Box::new(generate)),
            options: Options::default(),
            budget: Duration::from_secs(2),
        }
    }

    /// Adds an algorithm. Give first the one that suits the smallest sizes.
    ///
    /// All that `work` does is timed, and so is dropping its output. One that works in place copies its input
    /// first; a cost that both sides pay does not move their crossover.
    pub fn algorithm(self, name: impl Into<String>, mut work: impl FnMut(&I) -> O + 'a) -> Self {
        self.ladder(name, [], move |input, []| work(input))
    }

    /// Adds a recursive algorithm. `work(input, threshold)` must split each part whose size is at least `threshold`,
    /// and give every smaller part to its base case.
    ///
    /// At size n, a threshold of n + 1 is timed against one of n: the base case against one split over it. Where the
    /// split starts to pay is the best threshold at every depth.
    pub fn recursive(self, name: impl Into<String>, mut work: impl FnMut(&I, usize) -> O + 'a) -> Self {
        self.ladder("base case", [&name.into()], move |input, [threshold]| work(input, threshold))
    }

    /// Adds a base case and several recursive algorithms that hand their parts to each other, lowest first.
    ///
    /// `work(input, thresholds)` must give each part to the highest of `rungs` whose threshold its size reaches, and
    /// otherwise to the base case. No threshold is greater than the next.
    pub fn ladder<const N: usize>(
        mut self,
        base: impl Into<String>,
        rungs: [&str; N],
        mut work: impl FnMut(&I, [usize; N]) -> O + 'a,
    ) -> Self {
        let names = [base.into()].into_iter().chain(rungs.map(String::from)).collect();
        let work = move |input: &I, thresholds: &[usize]| work(input, std::array::from_fn(|rung| thresholds[rung]));
        self.closures.families.push(names);
        self.closures.works.push(Box::new(work));
        self
    }

    /// Judges each output with `is_right(input, output)`, in place of comparing the algorithms' outputs.
    pub fn check(mut self, is_right: impl Fn(&I, &O) -> bool + 'a) -> Self {
        self.closures.check = Some(Box::new(is_right));
        self
    }

    /// Names what an input keeps on the heap, for a cold run to evict. The input itself and all code are evicted
    /// without being named.
    pub fn evict(mut self, memory: impl Fn(&I) -> Vec<Memory<'_>> + 'a) -> Self {
        self.closures.evict = Some(Box::new(memory));
        self
    }

    /// Names a table or a buffer that the algorithms use for every input, for a cold run to evict.
    pub fn evict_shared(mut self, memory: Memory<'a>) -> Self {
        self.closures.shared.push(memory);
        self
    }

    /// As [`Tuning::evict`], for memory that is not borrowed. [`Region`] says what that costs.
    pub fn memory(mut self, regions: impl Fn(&I) -> Vec<Region> + 'a) -> Self {
        self.closures.regions = Some(Box::new(regions));
        self
    }

    /// Sets the cache state, which is hot by default. Code that branches on its data needs [`Cache::Warm`].
    pub fn cache(mut self, cache: Cache) -> Self {
        self.options.cache = cache;
        self
    }

    /// Sets the core to measure on.
    pub fn core(mut self, core: usize) -> Self {
        self.options.core = Some(core);
        self
    }

    /// Sets the seed from which the inputs' seeds and the order of sampling follow.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = Some(seed);
        self
    }

    /// Sets the most time to spend for each threshold, validation included, which is 2 seconds by default.
    pub fn budget(self, budget: Duration) -> Self {
        Tuning { budget, ..self }
    }

    /// Says what a size counts, for the plots. The default is `items`.
    pub fn unit(self, unit: impl Into<String>) -> Self {
        Tuning { unit: unit.into(), ..self }
    }

    /// Measures on the calling thread. The result has a crossover for each neighbouring pair of algorithms, in order;
    /// [`Run::save`] writes it for `limblab report`.
    pub fn run(self) -> Result<Run, Error> {
        let ladder = self.describe().map_err(Error::Setup)?;
        let mut harness = Harness::new(self.options)?;
        let mut random = Rng::with_seed(harness.seed());
        let mut run = Run { title: self.name, size_unit: self.unit, ..Run::new(Kind::Custom) };
        if self.options.cache == Cache::Cold && !self.closures.names_memory() {
            run.warnings.push("No memory was named, so what the inputs keep on the heap stayed in the caches.".into());
        }
        let mut budget = Budget::new(self.budget.saturating_mul(ladder.rungs.len() as u32), 20.0);
        let timing = Timing { closures: self.closures, harness: &mut harness, random: random.fork() };
        let mut tuner = Tuner::new(timing, vec![ladder], run, self.budget < Duration::from_secs(1), random.u64(..));
        tuner.search(budget.take(14.0))?;
        // Nothing is known of what a call costs beyond the sizes that were searched.
        let largest = tuner.run.crossovers.iter().filter_map(|it| Some(it.threshold.searched?[1])).max().unwrap_or(0);
        (tuner.ladders[0].largest, tuner.ladders[0].validated) = (largest, *self.sizes.start()..=largest);
        tuner.validate(budget.take(4.0))?;
        (0..4).try_for_each(|_| tuner.revisit(budget.take(0.5)))?;
        let mut run = tuner.finish();
        harness.finish(&mut run);
        Ok(run)
    }

    fn describe(&self) -> Result<Ladder, String> {
        let names: Vec<&String> = self.closures.families.iter().flatten().collect();
        let (minimum, largest) = self.sizes.clone().into_inner();
        if names.len() < 2 {
            return Err("a crossover needs two algorithms, or a recursive one".into());
        } else if let Some(index) = (1..names.len()).find(|&index| names[..index].contains(&names[index])) {
            return Err(format!("two algorithms are named `{}`", names[index]));
        } else if minimum == 0 || minimum >= largest {
            return Err(format!("the range {:?} must start at 1 or more and hold at least two sizes", self.sizes));
        }
        let rungs = names.windows(2).map(|pair| Rung {
            name: title(pair[0], pair[1]),
            algorithm: pair[1].clone(),
            replaces: None,
            minimum,
            searched: Some(self.sizes.clone()),
            follows: false,
            weight: 1.0,
            start: None,
            threaded: false,
        });
        let algorithms = names.iter().map(|&name| Algorithm { name: name.clone(), minimum, splits: false }).collect();
        let (op, validated) = (self.name.clone(), self.sizes.clone());
        Ok(Ladder { op, algorithms, rungs: rungs.collect(), planes: Vec::new(), largest, validated, cheap: 0 })
    }
}
