//! The one measuring loop.
//!
//! A round takes one short sample of each subject, in a fresh random order. The machine's speed changes slowly
//! compared with a round, so it cancels in the ratios within one.

use fastrand::Rng;

use super::visit::{Effort, Health, Visit};
use crate::result::{Cache, Clock};
use crate::subject::Turns;
use crate::system::usage::Usage;
use crate::{Error, Subject};

/// A sample is long enough to hide the clock's step, and short enough that most escape the scheduler.
const SAMPLE_NS: f64 = 20e3;
/// Threads take some tens of microseconds to wake, and as long to go back to sleep.
const THREADED_SAMPLE_NS: f64 = 200e3;
/// A call this long warms the caches for itself, and is too likely to be preempted to leave that to the median.
const LONG_CALL_NS: f64 = 200e3;
/// It bounds the batch of a subject that the compiler has reduced to nothing.
const MAX_CALLS: usize = 1 << 20;
/// Fewer rounds than this may look tight by luck.
const FIRST_LOOK: usize = 12;
/// The clock is given up on after this many faults in a row.
const MAX_FAULTS: usize = 50;

/// All that the loop needs of the machine, so that tests can supply a made-up one.
pub(crate) trait Platform {
    fn clock(&self) -> &Clock;
    /// The ticks that `calls` calls take, overhead included.
    fn span(&mut self, subject: &mut dyn Subject, calls: usize) -> i64;
    /// Whether both of the clocks still move.
    fn clock_advances(&self) -> bool;
    /// The system's time, which is independent of [`Platform::span`].
    fn wall_ns(&self) -> f64;
    fn usage(&self) -> Option<Usage>;
    fn evict(&mut self, subject: &dyn Subject);
    /// Says whose code runs next. An empty name is nobody's.
    fn announce(&self, _name: &str) {}
    /// The [crowding](super::crowding) of the core just now.
    fn crowding(&mut self) -> f64;
    /// Whether the thread is on another core than when this was last asked.
    fn migrated(&mut self) -> bool;
}

/// How one subject's samples are taken.
#[derive(Clone, Copy)]
enum Sampling {
    /// A batch of calls, after a few untimed ones that undo what the other subjects did to the caches.
    Batch(usize),
    /// One long call.
    Long,
    /// One call after an eviction.
    Cold,
}

/// Samples `subjects` and `programs` until `effort` is met, and then checks their answers.
pub(crate) fn measure(
    platform: &mut impl Platform,
    subjects: &mut [&mut dyn Subject],
    mut programs: Turns,
    cache: Cache,
    effort: &Effort,
    rng: &mut Rng,
) -> Result<Visit, Error> {
    let (start, usage) = (platform.wall_ns(), platform.usage());
    let mut sampler = Sampler { platform, rng, health: Health::default(), for_means: effort.for_means };
    let names = subjects.iter().map(|subject| subject.name()).chain(programs.names());
    let mut visit = Visit::new(names.map(|name| (name, Vec::new())));
    let mut samplings = Vec::new();
    for subject in subjects.iter_mut() {
        let cache = subject.cache().unwrap_or(cache);
        samplings.push(sampler.choose_sampling(*subject, cache)?);
    }

    let mut order: Vec<usize> = (0..subjects.len() + programs.count()).collect();
    let mut round = vec![0.0; visit.names.len()];
    let (mut rounds, mut next_look) = (0, FIRST_LOOK.max(effort.min_rounds));
    // A round's crowding is the greater of those before and after it.
    let probe = |sampler: &mut Sampler<_>| if effort.alone { Platform::crowding(sampler.platform) } else { 0.0 };
    let (mut before, mut crowdings) = (probe(&mut sampler), Vec::new());
    while rounds < effort.max_rounds && !order.is_empty() {
        let round_start = sampler.platform.wall_ns();
        sampler.rng.shuffle(&mut order);
        for &index in &order {
            if let Some(turn) = index.checked_sub(subjects.len()) {
                sampler.platform.announce("");
                programs.take(turn, &mut round[subjects.len()..], sampler.rng)?;
            } else {
                round[index] = sampler.sample(subjects[index], samplings[index])?;
            }
        }
        if sampler.platform.migrated() {
            sampler.health.migrations += 1;
            // Its samples come from two cores. But a thread that is moved all the time must still finish.
            if sampler.health.migrations <= effort.min_rounds + rounds {
                continue;
            }
        }
        // No time is zero, so that ratios exist.
        visit.times.iter_mut().zip(&round).for_each(|(times, &time)| times.push(time.max(1e-3)));
        rounds += 1;
        let after = probe(&mut sampler);
        crowdings.push(std::mem::replace(&mut before, after).max(after));

        let now = sampler.platform.wall_ns();
        let next_would_overrun = (now - start) + (now - round_start) / 2.0 > effort.budget.as_nanos() as f64;
        if rounds >= effort.min_rounds && next_would_overrun {
            break;
        }
        if rounds == next_look {
            if visit.is_tight(effort.precision) {
                break;
            }
            next_look += next_look / 2;
        }
    }

    visit.keep_least_crowded(crowdings, effort.min_rounds);
    visit.health = sampler.health;
    let elapsed = platform.wall_ns() - start;
    if let Some(lost) = preempted(usage, platform.usage(), elapsed) {
        (visit.health.runnable_ns, visit.health.preempted_ns) = (elapsed, lost);
    }
    platform.announce("");
    for subject in subjects {
        subject.check().map_err(|cause| Error::WrongAnswer { subject: subject.name().into(), cause })?;
    }
    visit.remarks = programs.check()?;
    Ok(visit)
}

/// How much of `elapsed` other programs took from this thread; unknown if it also slept or waited.
fn preempted(before: Option<Usage>, after: Option<Usage>, elapsed: f64) -> Option<f64> {
    let (before, after) = before.zip(after).filter(|(before, after)| before.waits == after.waits)?;
    let running = after.running_ns - before.running_ns;
    (running > 0.0).then_some((elapsed - running).max(0.0))
}

struct Sampler<'a, P> {
    platform: &'a mut P,
    rng: &'a mut Rng,
    health: Health,
    for_means: bool,
}

impl<P: Platform> Sampler<'_, P> {
    /// Sizes the batch. Its calls also take the page faults and lazy set-up out of the samples.
    fn choose_sampling(&mut self, subject: &mut dyn Subject, cache: Cache) -> Result<Sampling, Error> {
        let first_call = self.timed(subject, 1, false)?;
        if cache == Cache::Cold {
            return Ok(Sampling::Cold);
        }
        let clock = self.platform.clock();
        let usual = if subject.threaded() { THREADED_SAMPLE_NS } else { SAMPLE_NS };
        let target = usual.max(1000.0 * clock.step_ticks / clock.ticks_per_ns).min(50e6);
        // Only a call that no page fault or time slice can explain is believed at once.
        if first_call > 20e6_f64.max(target) {
            return Ok(Sampling::Long);
        }
        let mut calls = 1;
        loop {
            // The lesser of two, so that one preemption does not shrink the batch.
            let mut batch = self.timed(subject, calls, false)?;
            if calls == 1 {
                batch = batch.min(first_call);
            } else if batch > target / 4.0 {
                batch = batch.min(self.timed(subject, calls, false)?);
            }
            if calls == 1 && batch > LONG_CALL_NS.max(target) {
                return Ok(Sampling::Long);
            }
            if batch > target / 4.0 || calls >= MAX_CALLS {
                return Ok(Sampling::Batch(((calls as f64 * target / batch).ceil() as usize).clamp(1, MAX_CALLS)));
            }
            calls *= 4;
        }
    }

    /// One sample, in nanoseconds for one call.
    fn sample(&mut self, subject: &mut dyn Subject, sampling: Sampling) -> Result<f64, Error> {
        self.platform.announce(subject.name());
        Ok(match sampling {
            Sampling::Batch(calls) => {
                subject.run(calls.div_ceil(4));
                let time =
                    if self.for_means { self.own_time(subject, calls) } else { self.timed(subject, calls, false) };
                time? / calls as f64
            }
            Sampling::Long => self.own_time(subject, 1)?,
            Sampling::Cold => {
                // One call is only some steps of the counter long. Spreading each reading evenly over its step lets
                // the median fall between steps.
                let clock = self.platform.clock();
                let dither = (self.rng.f64() - 0.5) * clock.step_ticks / clock.ticks_per_ns;
                self.timed(subject, 1, true)? + dither
            }
        })
    }

    /// As [`Sampler::timed`], less the time for which other programs had the core.
    fn own_time(&mut self, subject: &mut dyn Subject, calls: usize) -> Result<f64, Error> {
        let before = self.platform.usage().filter(|_| !subject.threaded());
        let time = self.timed(subject, calls, false)?;
        Ok(time - preempted(before, self.platform.usage(), time).unwrap_or(0.0))
    }

    /// The nanoseconds that `calls` calls take. A span in which the clock misbehaved is taken again.
    fn timed(&mut self, subject: &mut dyn Subject, calls: usize, cold: bool) -> Result<f64, Error> {
        for _ in 0..MAX_FAULTS {
            self.platform.announce(subject.name());
            if cold {
                self.platform.evict(subject);
            }
            let start = self.platform.wall_ns();
            let ticks = self.platform.span(subject, calls);
            let wall = self.platform.wall_ns() - start;
            if (ticks == 0 || wall == 0.0) && !self.platform.clock_advances() {
                return Err(Error::Clock("stands still".into()));
            }
            let clock = self.platform.clock();
            let time = (ticks as f64 - clock.overhead_ticks).max(0.0) / clock.ticks_per_ns;
            // The span lies inside the wall time, so it cannot be longer, give or take the steps of the two clocks.
            if ticks >= 0 && time <= 1.05 * wall + 10e6 {
                return Ok(time);
            }
            self.health.clock_faults += 1;
        }
        Err(Error::Clock("keeps jumping".into()))
    }
}
