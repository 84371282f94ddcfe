//! The stages of a tune: the search, the validation, and the sweeps that a report shows besides the crossovers.

use std::time::Duration;

use anyhow::Result;
use limblab::{Algorithm, Op};
use limblab_harness::result::{Kind, Purpose, Run, Sweep};
use limblab_harness::search::Budget;
use limblab_harness::search::ladder::{Contender, LADDER, Stopwatch, Tuner, Values};
use limblab_harness::{Cache, Samples, Visit, sizes, sweep};

use super::ladders::{Settings, ladders};
use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::{Implementation, Operation, Subject};

/// Tunes, and returns a result that lacks only its conditions.
pub fn tune<S>(settings: &Settings, stopwatch: S, progress: &dyn Fn(&str)) -> Result<Run>
where
    S: Stopwatch<Error = anyhow::Error>,
{
    let mut tuner = Tuner::new(stopwatch, ladders(settings), Run::new(Kind::Tune), settings.is_quick(), settings.seed);
    tuner.progress = progress;
    // Each stage takes its share of what the earlier ones left.
    let mut budget = Budget::new(settings.budget, 100.0);
    tuner.search(budget.take(56.0))?;
    if settings.threads < 2 {
        tuner.run.warnings.push("PARSTART was not measured, because the tune had one thread.".into());
    }
    tuner.validate(budget.take(17.0))?;
    let mut survey = Survey { tuner, settings };
    survey.run(budget.left())?;
    Ok(survey.tuner.finish())
}

/// The peers that are there, each with its version and build.
pub fn peers(cache: Cache) -> Result<Vec<(&'static str, String)>> {
    drop(Gmp::if_there()?);
    // The Rust libraries keep their numbers where a cold run cannot evict them.
    let names = if cache == Cache::Cold { &["gmp"][..] } else { &["gmp", "malachite", "dashu", "num-bigint"] };
    Ok(names.iter().filter_map(|&name| Some((name, Subject::parse(name, Operation::Mul).ok()?.origin()?))).collect())
}

/// A ladder is named by its place in [`Op::ALL`].
struct Survey<'a, S> {
    tuner: Tuner<'a, S>,
    settings: &'a Settings,
}

impl<S: Stopwatch<Error = anyhow::Error>> Survey<'_, S> {
    /// Regret is revisited between the sweeps, so that it spans more time than a passing neighbour does.
    fn run(&mut self, time: Duration) -> Result<()> {
        let mut budget = Budget::new(time, 27.0);
        for ladder in (0..Op::ALL.len()).filter(|&ladder| Op::ALL[ladder] != Op::Div) {
            self.four_way(ladder, budget.take(1.0))?;
            self.algorithms(ladder, budget.take(2.0))?;
            self.tuner.revisit(budget.take(1.0))?;
        }
        self.caches(budget.take(2.0))?;
        self.tuner.revisit(budget.take(1.0))?;
        let rungs = (0..Op::ALL.len()).flat_map(|ladder| self.tuner.choosing(ladder));
        let rungs: Vec<_> = rungs.map(|(place, rung)| (place, rung.weight)).collect();
        let all_weight: f64 = rungs.iter().map(|(_, weight)| weight).sum();
        for (ladder, op) in Op::ALL.iter().enumerate() {
            // A peer's fault must not cost the user the tune.
            if let Err(error) = self.peers(ladder, budget.take(1.0)) {
                self.tuner.run.warnings.push(format!("The peers were not timed on {op}: {error:#}."));
            }
            self.tuner.revisit(budget.take(1.0))?;
            for &(place, weight) in rungs.iter().filter(|(place, _)| place.0 == ladder) {
                self.tuner.sensitivity(place, budget.take(7.0 * weight / all_weight))?;
            }
            self.tuner.revisit(budget.take(1.0))?;
        }
        Ok(())
    }

    /// Times `contenders` over `sizes`. One whose call outgrows its share of `time` sits out the larger sizes.
    fn curves(
        &mut self,
        title: &str,
        ladder: usize,
        contenders: &[Contender],
        sizes: &[usize],
        time: Duration,
    ) -> Result<Samples> {
        let Tuner { stopwatch, ladders, progress, .. } = &mut self.tuner;
        progress(&format!("surveying {}, {title}", ladders[ladder].op));
        // A visit makes six calls at least, and the sizes below cost about as much again.
        let longest_ns = time.as_secs_f64() * 1e9 / (20 * contenders.len()) as f64;
        let top = |contender: &Contender| {
            ladders[ladder].algorithms.iter().find(|it| Some(&it.name) == contender.top.as_ref())
        };
        let mut takes: Vec<_> = contenders.iter().map(|it| top(it).map_or(0, |top| top.minimum)..=usize::MAX).collect();
        let mut samples = Samples::new();
        sweep(&mut samples, sizes, time, |size, effort| {
            let present: Vec<usize> = (0..contenders.len()).filter(|&index| takes[index].contains(&size)).collect();
            if present.first() != Some(&0) {
                return anyhow::Ok(Visit::default());
            }
            let timed: Vec<_> = present.iter().map(|&index| contenders[index].clone()).collect();
            let visit = stopwatch.visit(ladder, size, &timed, effort)?;
            for (_, &index) in present.iter().enumerate().filter(|&(position, _)| visit.min(position) > longest_ns) {
                takes[index] = *takes[index].start()..=size;
            }
            Ok(visit)
        })?;
        Ok(samples)
    }

    /// Sizes from `from` on. They are a third above powers of two, which would flatter the transform.
    fn sizes(&self, from: usize) -> Vec<usize> {
        sizes::geometric(from, self.settings.largest() * 3 / 4, if self.settings.is_quick() { 1 } else { 2 })
    }

    fn record(&mut self, samples: &Samples, ladder: usize, purpose: Purpose) -> &mut Sweep {
        let sweep = self.tuner.run.sweeps.push_mut(samples.sweep(Op::ALL[ladder].name()));
        sweep.purpose = purpose;
        sweep
    }

    /// One level of `algorithm` over a ladder that has no higher rung. TC_4 is no rung, so its parts go to its twin.
    fn on_top(&self, ladder: usize, algorithm: Algorithm) -> Contender {
        let twin = if algorithm == Algorithm::Tc4 { Algorithm::Zuras4 } else { algorithm };
        let rung = self.tuner.choosing(ladder).find(|(_, rung)| rung.algorithm == twin.name());
        let below: Option<Values> = rung.map(|(place, _)| self.tuner.values.up_to(place));
        Contender::level(algorithm.name(), below.as_ref().unwrap_or(&self.tuner.values))
    }

    fn four_way(&mut self, ladder: usize, time: Duration) -> Result<()> {
        let (title, pair) =
            ("TC_4 against Zuras_4", [Algorithm::Tc4, Algorithm::Zuras4].map(|it| self.on_top(ladder, it)));
        let samples = self.curves(title, ladder, &pair, &self.sizes(48), time)?;
        self.tuner.run.crossovers.push(samples.crossover(title, Op::ALL[ladder].name(), &pair[0].name, &pair[1].name));
        Ok(())
    }

    fn algorithms(&mut self, ladder: usize, time: Duration) -> Result<()> {
        let mut contenders = vec![Contender::ladder(LADDER, &self.tuner.values)];
        contenders.extend(Algorithm::ALL.iter().map(|&algorithm| self.on_top(ladder, algorithm)));
        let samples = self.curves("every algorithm", ladder, &contenders, &self.sizes(6), time)?;
        let all = &mut self.record(&samples, ladder, Purpose::Algorithms).series;
        all.sort_by_key(|series| contenders.iter().position(|contender| contender.name == series.name));
        all.iter_mut().for_each(|series| series.exponent = series.name.parse().ok().map(Algorithm::exponent));
        Ok(())
    }

    /// Of the first ladder, which is multiplication.
    fn caches(&mut self, time: Duration) -> Result<()> {
        let in_state =
            |&cache: &Cache| Contender { cache: Some(cache), ..Contender::ladder(cache.name(), &self.tuner.values) };
        let contenders: Vec<_> = Cache::ALL.iter().map(in_state).collect();
        let sizes = sizes::geometric(4, self.settings.largest() / 4, 1);
        let samples = self.curves("hot, warm and cold", 0, &contenders, &sizes, time)?;
        self.record(&samples, 0, Purpose::Caches);
        Ok(())
    }

    fn peers(&mut self, ladder: usize, time: Duration) -> Result<()> {
        let peers =
            self.settings.peers.iter().filter(|name| Implementation::find(name, Op::ALL[ladder].into()).is_ok());
        let mut contenders = vec![Contender::ladder(LADDER, &self.tuner.values)];
        contenders.extend(peers.map(|name| Contender::level(name, &self.tuner.values)));
        if contenders.len() > 1 {
            let samples = self.curves("peers", ladder, &contenders, &self.sizes(3), time)?;
            self.record(&samples, ladder, Purpose::Peers);
        }
        Ok(())
    }
}
