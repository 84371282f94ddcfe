//! What is tuned, in the harness's terms.

use std::time::Duration;

use limblab::tuning::{Shapes, Step};
use limblab::{Algorithm, Cpu, Division, Ladder, Multiplier, Op, Threshold};
use limblab_harness::search::ladder::{self, Rung};
use limblab_harness::search::plane::Plane;

/// What a tune is asked to do.
pub struct Settings {
    /// The back end, and the values of the thresholds that the tune has no time or no cores to measure.
    pub start: Ladder,
    /// The time for all the measuring.
    pub budget: Duration,
    /// The part of it that is kept for the [takeover](super::takeover).
    pub for_gmp: Duration,
    /// The threads that `PARSTART` is measured with. With one, it is not measured.
    pub threads: usize,
    /// Whether to make plans beside the thresholds.
    pub plans: bool,
    /// Whether the code is out of the cache at each call. Only then can the `loops` pay, so only then are they timed.
    pub cold: bool,
    /// The peers to compare with, by subject name.
    pub peers: Vec<&'static str>,
    /// The seed of the choice of sizes.
    pub seed: u64,
}

impl Settings {
    /// Whether there is time for only the smaller sizes, and fewer of them.
    pub fn is_quick(&self) -> bool {
        self.budget < Duration::from_secs(12)
    }

    /// Whether a step is among those that are timed.
    pub fn times(&self, step: Step) -> bool {
        step != Step::Level(Algorithm::Loops) || self.cold && self.start.cpu() != Cpu::PORTABLE
    }

    /// The largest size at which the NTT is raced against the FFT, which may keep its lead far beyond the other rungs.
    fn largest_for_transforms(&self) -> usize {
        if self.is_quick() { self.largest() } else { 1 << 17 }
    }

    /// The largest size that any other search or stage times.
    pub fn largest(&self) -> usize {
        match self.budget.as_secs() {
            0 => 1 << 12,
            1..12 => 1 << 14,
            12..60 => 1 << 15,
            _ => 1 << 17,
        }
    }
}

/// A ladder for each of [`Op::ALL`], with a rung for each of its thresholds.
pub fn ladders(settings: &Settings) -> Vec<ladder::Ladder> {
    let algorithm = |name: &str, minimum, splits| ladder::Algorithm { name: name.into(), minimum, splits };
    let describe = |&op: &Op| {
        let rungs: Vec<Rung> = Threshold::of(op).iter().map(|&threshold| rung(op, threshold, settings)).collect();
        let algorithms = if op == Op::Div {
            let higher = rungs.iter().map(|rung| algorithm(&rung.algorithm, rung.minimum, true));
            [algorithm(Division::Schoolbook.name(), 1, false)].into_iter().chain(higher).collect()
        } else {
            let steps = Step::ALL.into_iter().filter(|&it| it != Step::Slices || (op == Op::Mul && settings.plans));
            let splits = |step| !matches!(step, Step::Level(Algorithm::Schoolroom | Algorithm::Loops));
            steps.filter(|&it| settings.times(it)).map(|it| algorithm(it.name(), it.min_size(), splits(it))).collect()
        };
        let largest = settings.largest();
        let planes = Shapes::of(op).iter().filter(|_| settings.plans).map(|&it| plane(op, it, settings)).collect();
        let validated = 4..=largest / if settings.is_quick() || op == Op::Div { 4 } else { 2 };
        ladder::Ladder { op: op.name().into(), algorithms, rungs, planes, largest, validated, cheap: 256 }
    };
    Op::ALL.iter().map(describe).collect()
}

fn plane(op: Op, shapes: Shapes, settings: &Settings) -> Plane {
    // A division's shape matters less the longer it gets, since it is then done block by block.
    let (widest, weight) = match (op, shapes) {
        (_, Shapes::Equal) => (1, 0.9),
        (Op::Div, Shapes::Unequal) => (16, 3.0),
        (Op::Div, _) => (16, 8.0),
        _ => (64, 13.0),
    };
    let lengths = Threshold::Karatsuba.minimum()..=settings.largest() / 8;
    let first_length = std::rc::Rc::new(move |cell| shapes.first_length(cell));
    Plane { shapes: shapes.name().into(), lengths, widest, first_length, weight }
}

fn rung(op: Op, threshold: Threshold, settings: &Settings) -> Rung {
    use Threshold::*;
    let algorithm = match (threshold, threshold.algorithm()) {
        (_, Some(algorithm)) => algorithm.name().into(),
        (DivideAndConquer, _) => Division::DivideAndConquer.name().into(),
        (Newton, _) => Division::Newton.name().into(),
        _ => format!("{} threads", settings.threads),
    };
    // Larger sizes and finer angles need more of the time.
    let (searched, weight, replaces) = match threshold {
        Loops => (2..=48, 1.0, None),
        Karatsuba | DivideAndConquer => (4..=1024, 0.6, None),
        Tc8 => (16..=settings.largest(), 2.5, None),
        Fft => (16..=settings.largest(), 0.8, Some("toom ladder".into())),
        Ntt => (16..=settings.largest_for_transforms(), 2.6, Some("lower rungs".into())),
        Parallel => (200..=settings.largest(), 2.0, Some("1 thread".into())),
        _ => (16..=settings.largest(), 1.3, None),
    };
    let is_timed = threshold.algorithm().is_none_or(|it| settings.times(Step::Level(it)));
    Rung {
        name: threshold.name().into(),
        algorithm,
        replaces,
        minimum: threshold.minimum(),
        searched: Some(searched).filter(|_| is_timed && (threshold != Parallel || settings.threads > 1)),
        // The transforms and threads owe nothing to the Toom rungs.
        follows: matches!(threshold, Zuras4 | Tc8),
        weight,
        start: settings.start.profile().get(op, threshold).filter(|_| is_timed),
        threaded: threshold == Parallel,
    }
}
