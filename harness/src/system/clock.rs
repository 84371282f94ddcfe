//! The clock: the processor's counter if it can be trusted, and otherwise the system's monotonic clock.

use std::time::{Duration, Instant};

use super::arch::Counter;
use crate::result::Clock;
use crate::{Error, stats};

/// A calibrated clock.
pub struct Timer {
    counter: Option<Counter>,
    origin: Instant,
    pub calibration: Clock,
}

impl Timer {
    /// `idle(timer, count)` is the span, in ticks, of a subject that only counts to `count`.
    pub fn new(idle: impl Fn(&Timer, usize) -> i64) -> Result<Timer, Error> {
        let origin = Instant::now();
        if !advances(|| origin.elapsed().as_nanos() as u64) {
            return Err(Error::Clock("stands still".into()));
        }
        let rated = Counter::new().and_then(|counter| {
            steady_rate([(); 3].map(|()| rate(|| counter.read()))).map(|ticks_per_ns| (counter, ticks_per_ns))
        });
        let (counter, name, ticks_per_ns, fallback) = match rated {
            Ok((counter, ticks_per_ns)) => (Some(counter), Counter::NAME, ticks_per_ns, None),
            Err(reason) => (None, "monotonic", 1.0, Some(reason)),
        };
        let calibration = Clock { name: name.into(), fallback, ticks_per_ns, ..Clock::default() };
        let mut timer = Timer { counter, origin, calibration };

        let spans = |delay: fn(usize) -> usize| -> Vec<f64> {
            (0..4000).map(|index| idle(&timer, delay(index)) as f64).collect()
        };
        let (empty, varied) = (spans(|_| 0), spans(|index| index % 1000));
        timer.calibration.step_ticks = step(varied);
        timer.calibration.overhead_ticks = overhead(&empty, timer.calibration.step_ticks);
        Ok(timer)
    }

    /// The clock that another process on this machine has calibrated.
    pub fn calibrated(calibration: Clock) -> Timer {
        let counter = Counter::new().ok().filter(|_| calibration.fallback.is_none());
        Timer { counter, origin: Instant::now(), calibration }
    }

    #[inline(always)]
    pub fn now(&self) -> u64 {
        self.counter.map_or_else(|| self.origin.elapsed().as_nanos() as u64, Counter::read)
    }

    /// Whether this clock moves, and the system's too: without that one, no budget would ever run out.
    pub fn advances(&self) -> bool {
        advances(|| self.now()) && advances(|| self.wall_ns() as u64)
    }

    /// Nanoseconds since calibration by the system's clock, which budgets use and the counter is checked against.
    pub fn wall_ns(&self) -> f64 {
        self.origin.elapsed().as_nanos() as f64
    }
}

/// Whether a clock moves at all. The reads outlast one step of even a 100 Hz clock.
fn advances(read: impl Fn() -> u64) -> bool {
    let first = read();
    (0..5_000_000).any(|_| read() != first)
}

/// Ticks per nanosecond, over two milliseconds of the system's clock.
fn rate(read: impl Fn() -> u64) -> f64 {
    // Of several tries, the one whose two reads lie closest together was not interrupted.
    let both_clocks = || {
        let tries = [(); 8].map(|()| (read(), Instant::now(), read()));
        let (ticks, time, _) = tries.into_iter().min_by_key(|(before, _, after)| after.wrapping_sub(*before)).unwrap();
        (ticks, time)
    };
    let (first_tick, start) = both_clocks();
    std::thread::sleep(Duration::from_millis(2));
    let (last_tick, end) = both_clocks();
    last_tick.wrapping_sub(first_tick) as i64 as f64 / (end - start).as_nanos() as f64
}

/// The rate, if its measurements agree.
fn steady_rate(rates: [f64; 3]) -> Result<f64, String> {
    let middle = stats::median(&rates);
    if middle > 0.0 && rates.iter().all(|rate| (rate / middle - 1.0).abs() < 0.01) {
        Ok(middle)
    } else {
        Err("the processor's counter does not keep a steady rate".into())
    }
}

/// The counter's step, from spans of many lengths: the typical gap between the values that occur.
///
/// Gaps count by their length, because some counters add a single tick to keep successive reads apart.
fn step(mut spans: Vec<f64>) -> f64 {
    spans.sort_by(f64::total_cmp);
    let shorter = &spans[spans.len() / 10..spans.len() * 3 / 4];
    let mut gaps: Vec<f64> = shorter.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).collect();
    gaps.sort_by(f64::total_cmp);
    let mut left = gaps.iter().sum::<f64>() / 2.0;
    let typical = gaps.into_iter().find(|gap| {
        left -= gap;
        left <= 0.0
    });
    // If the spans are all alike, the step is longer than they are, and only the rare span that holds one shows it.
    typical.or_else(|| spans.into_iter().find(|&span| span > 0.0)).unwrap_or(1.0)
}

/// The mean of the empty spans that nothing interrupted. Unlike a median, it resolves less than a step.
fn overhead(spans: &[f64], step: f64) -> f64 {
    let limit = 1.25 * stats::median(spans) + 1.5 * step;
    let quiet: Vec<f64> = spans.iter().copied().filter(|span| (0.0..=limit).contains(span)).collect();
    quiet.iter().sum::<f64>() / quiet.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_step_of_a_coarse_counter() {
        for ticks in [1, 2, 26, 42, 64] {
            let spans = (0..4000).map(|index| ((60 + index % 1000) / ticks * ticks) as f64);
            assert_eq!(step(spans.chain([9e6]).collect()), ticks as f64);
        }
        let rarely_ticking = (0..4000).map(|index| if index % 500 == 0 { 1e6 } else { 0.0 });
        assert_eq!(step(rarely_ticking.collect()), 1e6);
    }

    #[test]
    fn overhead_resolves_less_than_a_step_and_ignores_interruptions() {
        assert_eq!(overhead(&[52.0, 52.0, 52.0, 78.0, 90_000.0], 26.0), 58.5);
    }

    #[test]
    fn a_counter_that_stands_still_drifts_or_goes_back_is_not_used() {
        assert_eq!(steady_rate([2.6, 2.601, 2.599]), Ok(2.6));
        for rates in [[0.0; 3], [2.6, 2.6, 3.4], [-2.6; 3], [f64::NAN; 3]] {
            assert!(steady_rate(rates).is_err(), "{rates:?}");
        }
        assert!(steady_rate([rate(|| 7); 3]).is_err());
        assert!(!advances(|| 7));
    }

    #[test]
    fn a_fallback_is_labelled() {
        let clock = Timer::new(|_, count| count as i64).unwrap().calibration;
        assert_eq!(clock.name == "monotonic", clock.fallback.is_some());
        assert!(clock.ticks_per_ns > 0.0 && clock.step_ticks >= 1.0);
    }
}
