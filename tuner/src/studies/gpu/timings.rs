//! The study that `ptx bench` writes: heat maps over launch sizes, and the crossover to Karatsuba.

use limblab_harness::result::study::{Axis, HeatMap, Plot, Section, Series, Study, Verdict};
use limblab_harness::result::{Ratio, Status};
use limblab_harness::{Samples, Visit, stats};
use limblab_ptx::bench::{MAX_BYTES, Times};
use limblab_ptx::{Grid, Op, Spec};

use super::paper::SOURCE;

pub const SCHOOLBOOK: &str = "schoolbook";
pub const KARATSUBA: &str = "Karatsuba";
/// The difference in time that counts as negligible.
const NEGLIGIBLE: f64 = 0.05;
const NOTHING_FITS: &str = "None of these launch sizes fits the kernel.";

/// What is set against the default kernel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rival {
    Global,
    Plain,
    PerNumber,
    Interleaved,
    Karatsuba,
}

impl Rival {
    pub fn title(self) -> &'static str {
        match self {
            Rival::Global => "Global memory against registers",
            Rival::Plain => "Plain code against carry instructions",
            Rival::PerNumber => "Per-number layout against coalesced",
            Rival::Interleaved => "Interleaved layout against coalesced",
            Rival::Karatsuba => "Karatsuba against schoolbook",
        }
    }

    /// The paper's claim, and the verdict of a ratio on it. That on Karatsuba belongs to the crossover.
    fn judge(self, ratio: Ratio) -> Option<(&'static str, Verdict)> {
        let slower = verdict(ratio.low > 1.0, ratio.high < 1.0);
        let [least, most] = [1.0 - NEGLIGIBLE, 1.0 + NEGLIGIBLE];
        let alike = verdict(ratio.low >= least && ratio.high <= most, ratio.high < least || ratio.low > most);
        match self {
            Rival::Global => Some(("Operands in global memory are slower than operands in registers.", slower)),
            Rival::Plain => Some(("For addition, the two differ negligibly (taken here as within 5%).", alike)),
            Rival::PerNumber => Some(("Accesses that are not coalesced are slower.", slower)),
            Rival::Interleaved => Some(("Interleaved operands are slower than separate arrays.", slower)),
            Rival::Karatsuba => None,
        }
    }
}

fn verdict(shown: bool, refuted: bool) -> Verdict {
    match (shown, refuted) {
        (true, true) => Verdict::Partly,
        (true, false) => Verdict::Holds,
        (false, true) => Verdict::DoesNotHold,
        (false, false) => Verdict::Undecided,
    }
}

/// The times of the default kernel and of a rival, at every grid.
pub struct Map {
    pub threads: Vec<u32>,
    /// Row by row: a row has one number of blocks, and each of `threads`.
    pub cells: Vec<(Grid, Times)>,
}

impl Map {
    fn heat_map(&self, title: &str, value: impl Fn(Grid, &Times) -> Option<f64>) -> HeatMap {
        let mut map = HeatMap::new(title, "threads in a block", "blocks", &self.threads);
        for row in self.cells.chunks(self.threads.len()) {
            map.row(row[0].0.blocks, row.iter().map(|(grid, times)| value(*grid, times)));
        }
        map
    }
}

fn ratio(times: &Times) -> Option<Ratio> {
    times
        .iter()
        .all(|times| !times.is_empty())
        .then(|| Visit::new([("", times[0].clone()), ("", times[1].clone())]).ratio(1, 0))
}

fn numbers(grid: Grid) -> f64 {
    f64::from(grid.blocks) * f64::from(grid.threads)
}

fn in_words(grid: Grid) -> String {
    format!("{} blocks of {} threads", grid.blocks, grid.threads)
}

/// `samples` are the two products over precisions, launched as `grid`.
pub fn study(gpu: &str, spec: &Spec, op: Op, maps: &[(Rival, Map)], samples: &Samples, grid: Grid) -> Study {
    let intro = format!(
        "Launches of {} operations for each thread, timed with events after a warm-up, in turn with the kernel that they \
         are compared with. Every output of every launch was checked. A time includes the launch itself, which is most \
         of a small one. A cell is empty where the kernel's registers do not allow the block, or where its arrays would \
         pass {} MiB.",
        spec.repeat,
        MAX_BYTES >> 20
    );
    let name = format!("ptx-{op}-{}-{gpu}", spec.bits);
    let study =
        Study::new(name, format!("GPU kernels: {op} at {} bits on {gpu}", spec.bits)).intro(intro).source(SOURCE);
    let speeds = maps.first().map(|(_, map)| launch_sizes(map, spec));
    let rivals = maps.iter().map(|(rival, map)| comparison(*rival, map));
    speeds.into_iter().chain(rivals).chain([crossover(samples, grid)]).fold(study, Study::section)
}

fn launch_sizes(map: &Map, spec: &Spec) -> Section {
    let each = |grid, times: &Times| {
        (!times[0].is_empty()).then(|| stats::median(&times[0]) / (numbers(grid) * f64::from(spec.repeat)))
    };
    let timed = map.cells.iter().filter_map(|(grid, times)| Some((*grid, each(*grid, times)?)));
    let mut section = Section::new("Launch sizes").heat_map(map.heat_map("Time for one operation (ns)", each));
    section.finding = timed.min_by(|x, y| x.1.total_cmp(&y.1)).map_or(NOTHING_FITS.into(), |(grid, time)| {
        format!("The best is {}, at {time:.4} ns for one operation.", in_words(grid))
    });
    section
}

/// The verdict rests on the largest launch, in which the launch itself costs least.
fn comparison(rival: Rival, map: &Map) -> Section {
    let heat_map = map.heat_map(&format!("{}: ratio of times", rival.title()), |_, times| Some(ratio(times)?.value));
    let mut section = Section::new(rival.title()).heat_map(heat_map);
    let timed = map.cells.iter().filter_map(|(grid, times)| Some((*grid, ratio(times)?)));
    let Some((grid, ratio)) = timed.max_by(|x, y| numbers(x.0).total_cmp(&numbers(y.0))) else {
        return section.verdict(Verdict::NotMeasured, NOTHING_FITS);
    };
    let Ratio { value, low, high, .. } = ratio;
    section.finding = format!("{value:.2} times the time ({low:.2} to {high:.2}) at {}.", in_words(grid));
    (section.claim, section.verdict) = rival.judge(ratio).map(|(claim, verdict)| (claim.into(), verdict)).unzip();
    section
}

fn crossover(samples: &Samples, grid: Grid) -> Section {
    let threshold = samples.threshold(SCHOOLBOOK, KARATSUBA);
    let zone = threshold.zone.map_or(String::new(), |[low, high]| format!(", zone {low} to {high}"));
    let last = samples.sizes().last().copied().unwrap_or(0);
    let finding = match (threshold.value, threshold.status) {
        (Some(bits), status) => format!("Karatsuba wins from {bits} bits ({status}{zone}), at {}.", in_words(grid)),
        (None, Status::Never) => format!("Karatsuba has not taken over by {last} bits, at {}.", in_words(grid)),
        (None, _) => "The timings cannot place the crossover.".into(),
    };
    let at = |bits| samples.ratio(bits, KARATSUBA, SCHOOLBOOK);
    // Both claims, as ratios that should be below 1.
    let verdict = at(131).zip(at(239).map(Ratio::inverse)).map_or(Verdict::NotMeasured, |(x, y)| {
        match verdict(x.high < 1.0 || y.high < 1.0, x.low > 1.0 || y.low > 1.0) {
            Verdict::Holds if x.high.max(y.high) >= 1.0 => Verdict::Partly,
            verdict => verdict,
        }
    });
    let ratios: Vec<_> = samples.sizes().into_iter().filter_map(|bits| Some((bits as f64, at(bits)?))).collect();
    let series = Series::new("Karatsuba over schoolbook", ratios.iter().map(|&(bits, ratio)| (bits, ratio.value)))
        .band(ratios.iter().map(|&(bits, ratio)| (bits, ratio.low, ratio.high)));
    let plot = Plot::new("Time, Karatsuba over schoolbook", Axis::log("precision (bits)"), Axis::linear("ratio"));
    Section::new("The crossover to Karatsuba")
        .claim("On Kepler, in large launches, Karatsuba is slightly faster at 131 bits and slower at 239.")
        .verdict(verdict, finding)
        .plot(plot.series(series).baseline(1.0))
}
