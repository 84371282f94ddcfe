//! From a result's series to a chart's curves and axes.

use std::collections::HashMap;

use limblab_harness::result::{Ratio, Series, Sweep};

use crate::catalogue::Entry;
use crate::plot::{Axis, Chart, Line};

/// An operation in words.
pub(crate) fn operation(op: &str) -> &str {
    match op {
        "mul" => "multiplication",
        "sqr" => "squaring",
        "div" => "division",
        "takeover" => "taking over from GMP",
        other => other,
    }
}

/// A title, with the operation after it if there is one.
pub(super) fn titled(title: &str, op: &str) -> String {
    if op.is_empty() || op == title { title.into() } else { format!("{title}, {}", operation(op)) }
}

/// A different style for each name. Our algorithms keep theirs from plot to plot.
pub(super) fn styles<'a>(names: impl Iterator<Item = &'a str>) -> Vec<usize> {
    let usual = |name| match name {
        "tuned" | "slices" => Some(0),
        "ntt" | "hot" => Some(1),
        "zuras4" => Some(2),
        "tc8" => Some(3),
        "karatsuba" | "warm" => Some(4),
        "schoolroom" | "cold" => Some(5),
        "tc4" => Some(6),
        "newton" => Some(7),
        "divide-and-conquer" => Some(8),
        "schoolbook" => Some(9),
        "fft" => Some(10),
        _ => None,
    };
    let mut taken = [false; 11];
    let claim = |name| usual(name).filter(|&style: &usize| !std::mem::replace(&mut taken[style], true));
    let fixed: Vec<_> = names.map(claim).collect();
    let mut free = (0..).filter(|&style| taken.get(style) != Some(&true));
    fixed.into_iter().map(|style| style.or_else(|| free.next()).unwrap_or(0)).collect()
}

/// Each series of a sweep, with its style.
pub(super) fn styled(sweep: &Sweep) -> impl Iterator<Item = (&Series, usize)> {
    sweep.series.iter().zip(styles(sweep.series.iter().map(|series| series.name.as_str())))
}

/// A quantity, with its unit if that is known.
pub(super) fn with_unit(quantity: &str, unit: &str) -> String {
    if unit.is_empty() { quantity.into() } else { format!("{quantity} ({unit})") }
}

pub(super) fn size_axis(entry: &Entry) -> Axis {
    Axis::size(with_unit("size", entry.unit()))
}

/// Each subject's median time, on log axes.
pub(super) fn times(title: &str, entry: &Entry, sweep: &Sweep) -> Chart {
    let lines = styled(sweep).map(|(series, style)| time_line(&series.name, series).style(style));
    Chart::new(titled(title, &sweep.op), size_axis(entry), time_axis(sweep)).lines(lines)
}

pub(super) fn time_axis(sweep: &Sweep) -> Axis {
    // A table's times may be for each byte.
    Axis::log(with_unit(if sweep.time_unit.contains('/') { "time" } else { "time of one call" }, &sweep.time_unit))
}

pub(super) fn time_line(name: &str, series: &Series) -> Line {
    Line::new(name, series.points.iter().map(|point| (point.size as f64, point.median)))
}

/// The series' time over that of the sweep's first, by size. Without paired samples it is the ratio of the medians.
pub(super) fn ratios(sweep: &Sweep, series: &Series) -> Vec<(usize, Ratio)> {
    let unpaired = sweep.series.first().filter(|_| series.points.iter().any(|point| point.ratio.is_none()));
    let first: HashMap<_, _> =
        unpaired.iter().flat_map(|first| &first.points).map(|point| (point.size, point.median)).collect();
    let of_medians = |size, median: f64| Some(Ratio::new(median / first.get(&size)?, f64::NAN, f64::NAN));
    let ratios = series
        .points
        .iter()
        .map(|point| Some((point.size, point.ratio.or_else(|| of_medians(point.size, point.median))?)));
    ratios.flatten().collect()
}

/// The curve of [`ratios`], with its intervals.
pub(crate) fn ratio_line(name: &str, sweep: &Sweep, series: &Series) -> Line {
    banded(name, &ratios(sweep, series), |ratio| ratio)
}

/// A curve of ratios and their intervals, each passed through `scale`.
pub(super) fn banded(name: &str, ratios: &[(usize, Ratio)], scale: impl Fn(f64) -> f64) -> Line {
    let has_width = ratios.iter().any(|(_, ratio)| ratio.low < ratio.high);
    let band = ratios.iter().filter(|(_, ratio)| has_width && ratio.low <= ratio.high);
    Line::new(name, ratios.iter().map(|(size, ratio)| (*size as f64, scale(ratio.value))))
        .band(band.map(|(size, ratio)| (*size as f64, scale(ratio.low), scale(ratio.high))))
}

/// The time of each later subject over the first one's.
pub(super) fn relative(title: &str, entry: &Entry, sweep: &Sweep, y: Axis) -> Chart {
    let lines = styled(sweep).skip(1).map(|(series, style)| ratio_line(&series.name, sweep, series).style(style));
    Chart::new(titled(title, &sweep.op), size_axis(entry), y.suffix("×")).lines(lines).baseline(1.0)
}
