//! From samples to the sections of the page. Nothing here measures.

use std::collections::BTreeSet;

use limblab_harness::Samples;
use limblab_harness::result::study::{Axis, Cell, HeatMap, Plot, Section, Series, Table, Verdict};
use limblab_harness::result::{Ratio, Status};

use super::experiments::{AFTER, BEFORE, Experiment};
use crate::studies::ratios;

/// Operations that share a claim.
pub struct Family {
    pub title: &'static str,
    pub claim: &'static str,
    /// What a reader needs in order to weigh the figures.
    pub note: &'static str,
    pub experiments: &'static [Experiment],
}

/// One experiment at one thread count.
pub struct Curve {
    pub name: &'static str,
    pub threads: usize,
    pub samples: Samples,
    /// How many sizes it has at the usual budget.
    pub wanted: usize,
}

impl Curve {
    fn gain(&self, size: usize) -> Option<Ratio> {
        self.samples.ratio(size, BEFORE, AFTER)
    }

    /// The greatest gain, and its size.
    fn best(&self) -> Option<(f64, usize)> {
        let gains = self.samples.sizes().into_iter().filter_map(|size| Some((self.gain(size)?.value, size)));
        gains.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Whether the second subject takes over, unless the samples cannot tell, and the size in words.
    fn pays(&self) -> (Option<bool>, String) {
        let threshold = self.samples.threshold(BEFORE, AFTER);
        match (threshold.status, threshold.value) {
            (Status::Never, _) => (Some(false), "never".to_owned()),
            (Status::Always, Some(size)) => (Some(true), format!("{size} or less")),
            (Status::Measured, Some(size)) => (Some(true), size.to_string()),
            (_, Some(size)) => (None, format!("perhaps {size}")),
            (_, None) => (None, "perhaps never".to_owned()),
        }
    }

    fn series(&self) -> Series {
        ratios::series(self.name, &self.samples, |size| self.gain(size))
    }
}

/// The verdict on a claim that each of `curves` pays, and the figures behind it.
fn judge(curves: &[&Curve]) -> (Verdict, String) {
    let count = |answer| curves.iter().filter(|curve| curve.pays().0 == Some(answer)).count();
    let verdict = match (count(true), count(false)) {
        (yes, _) if yes == curves.len() => Verdict::Holds,
        (_, no) if no == curves.len() => Verdict::DoesNotHold,
        (0, _) => Verdict::Undecided,
        _ => Verdict::Partly,
    };
    let figures = curves.iter().map(|curve| {
        let gain = curve.best().map_or(f64::NAN, |(gain, _)| gain);
        format!("{} {} ({gain:.*}x at best)", curve.name, curve.pays().1, if gain < 100.0 { 2 } else { 0 })
    });
    (verdict, figures.collect::<Vec<_>>().join("; "))
}

/// Adds the table of thresholds, and names the curves that were cut short.
fn with_thresholds(section: Section, title: &str, curves: &[Curve]) -> Section {
    let mut table =
        Table::new(title, ["operation", "threads", "from (limbs)", "best gain", "at (limbs)", "tried to (limbs)"]);
    for curve in curves {
        let count = |size: Option<usize>| size.map_or(Cell::Empty, Cell::count);
        let (gain, at) = curve.best().unzip();
        let figures = [Cell::number(gain, 2), count(at), count(curve.samples.sizes().pop())];
        table.row(
            [Cell::text(curve.name), Cell::count(curve.threads), Cell::text(curve.pays().1)].into_iter().chain(figures),
        );
    }
    let section = section.table(table);
    let short = curves.iter().filter(|curve| curve.samples.sizes().len() < curve.wanted).map(|curve| curve.name);
    match Vec::from_iter(BTreeSet::from_iter(short)) {
        names if names.is_empty() => section,
        names => section.left_out(format!("There was no time for the larger sizes of: {}.", names.join("; "))),
    }
}

/// A family's gains. It is judged with a thread for each core.
pub fn gains(family: &Family, curves: &[Curve], cores: usize) -> Section {
    let threads = cores.max(2);
    let judged: Vec<&Curve> = curves.iter().filter(|curve| curve.threads == threads).collect();
    let (verdict, finding) = match judge(&judged) {
        _ if cores == 1 => (Verdict::NotMeasured, "With one core, the figures show only what threads cost.".to_owned()),
        (verdict, figures) => (verdict, format!("Limbs from which {threads} threads pay: {figures}.")),
    };
    let plot = Plot::new(format!("Gain from {threads} threads"), Axis::log("size (limbs)"), Axis::linear("gain"));
    let plot = judged.iter().map(|curve| curve.series()).fold(plot.baseline(1.0), Plot::series);

    let sizes: BTreeSet<usize> = curves.iter().flat_map(|curve| curve.samples.sizes()).collect();
    let mut map = HeatMap::new("Gain by size and thread count", "size (limbs)", "operation, threads", &sizes);
    for curve in curves {
        let gains = sizes.iter().map(|&size| curve.gain(size).map(|gain| gain.value));
        map.row(format!("{}, {}", curve.name, curve.threads), gains);
    }
    let section = Section::new(family.title).claim(family.claim).verdict(verdict, finding).text(family.note);
    with_thresholds(section.plot(plot).heat_map(map), "Where threads pay", curves)
}

/// The better algorithms against the simple ones that are easy to share out.
pub fn algorithms(curves: &[Curve]) -> Section {
    let (verdict, figures) = judge(&curves.iter().collect::<Vec<_>>());
    let plot = Plot::new("Gain from the better algorithm, on one thread", Axis::log("size (limbs)"), Axis::log("gain"));
    let section = Section::new("A better algorithm, in place of more threads")
        .claim("Karatsuba's time grows as n^1.58, and so it overtakes column reduction. Newton's method is the other division.")
        .verdict(verdict, format!("Limbs from which it wins: {figures}."))
        .text("A gain is also how many threads the simple algorithm would need, at the least, to draw level.")
        .plot(curves.iter().map(Curve::series).fold(plot.baseline(1.0), Plot::series));
    with_thresholds(section, "Where the better algorithm wins", curves)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two threads halve the work and add a fixed cost.
    fn curve(name: &'static str, cost: f64) -> Curve {
        let mut samples = Samples::new();
        for size in (4..12).map(|octave| 1 << octave).cycle().take(8 * 20) {
            samples.push(size, BEFORE, size as f64);
            samples.push(size, AFTER, size as f64 / 2.0 + cost);
        }
        Curve { name, threads: 2, samples, wanted: 8 }
    }

    #[test]
    fn verdicts_follow_the_samples() {
        let family = Family { title: "", claim: "", note: "", experiments: &[] };
        let section = gains(&family, &[curve("cheap", 100.0), curve("dear", 1e4)], 2);
        assert_eq!(section.verdict, Some(Verdict::Partly));
        assert!(section.finding.contains("(1.82x at best); dear never (0.19x at best)"), "{}", section.finding);
        let from: usize = curve("cheap", 100.0).pays().1.parse().unwrap();
        assert!((129..=256).contains(&from), "{from}");
        for (cost, cores, verdict) in
            [(1.0, 2, Verdict::Holds), (1e4, 2, Verdict::DoesNotHold), (1.0, 1, Verdict::NotMeasured)]
        {
            assert_eq!(gains(&family, &[curve("only", cost)], cores).verdict, Some(verdict));
        }
    }
}
