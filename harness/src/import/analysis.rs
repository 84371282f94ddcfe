//! From a table to its crossovers, by the same fit as for timings taken here.

use super::table::{Column, Table};
use crate::result::{Crossover, Kind, Point, Run, Series, Sweep};
use crate::search::fit::{Reading, fit};
use crate::search::neighbours::{either_way, title};
use crate::stats;
use crate::votes::{Estimate, Vote};

/// The fit uses every size, but a result keeps about this many of a curve's points, which is more than a plot shows.
const MAX_POINTS: usize = 1000;

/// The operation under which a table's thresholds are listed.
const OP: &str = "table";

/// The rows of one size, in the order of the file.
type Rows<'r> = &'r [(usize, usize)];

impl Table {
    /// A result with the crossover of each neighbouring pair of columns. What was skipped or assumed is in its
    /// warnings.
    pub fn to_run(&self) -> Run {
        let mut rows: Vec<(usize, usize)> = self.sizes.iter().copied().zip(0..).collect();
        rows.sort_unstable();
        let by_size: Vec<Rows> = rows.chunk_by(|a, b| a.0 == b.0).collect();
        let shown = thinned(&by_size);

        let mut run = Run::new(Kind::Table);
        run.title = self.names().collect::<Vec<_>>().join(", ");
        run.size_unit.clone_from(&self.size_unit);
        run.warnings.clone_from(&self.notes);
        if shown.len() < by_size.len() {
            run.warnings.push(format!(
                "The fit uses all {} sizes, but the curves keep {}.",
                by_size.len(),
                shown.len()
            ));
        }
        for pair in self.pairs() {
            let threshold =
                |lower, upper| fit(&by_size.iter().filter_map(|rows| reading(rows, upper, lower)).collect::<Vec<_>>());
            let ([lower, upper], threshold) = either_way([&pair[0], &pair[1]], threshold);
            run.add_threshold(Crossover::new(
                title(&lower.name, &upper.name),
                threshold,
                self.sweep(&shown, &[lower, upper]),
            ));
        }
        for group in self.columns.chunk_by(|a, b| a.group == b.group).filter(|group| group.len() > 2) {
            run.sweeps.push(self.sweep(&shown, &group.iter().collect::<Vec<_>>()));
        }
        run
    }

    fn sweep(&self, by_size: &[Rows], columns: &[&Column]) -> Sweep {
        let series = columns.iter().enumerate().map(|(position, column)| {
            let points = by_size.iter().filter_map(|rows| {
                let times: Vec<f64> =
                    rows.iter().map(|&(_, row)| column.times[row]).filter(|time| !time.is_nan()).collect();
                let ratio = reading(rows, column, columns[0]).filter(|_| position > 0).map(|it| it.estimate.ratio);
                let (min, median, samples) = (stats::min(&times), stats::median(&times), times.len());
                (samples > 0).then_some(Point { size: rows[0].0, min, median, samples, ratio })
            });
            Series { name: column.name.clone(), points: points.collect(), ..Series::default() }
        });
        Sweep { op: OP.into(), time_unit: self.time_unit.clone(), series: series.collect(), ..Sweep::default() }
    }
}

/// The time of `column` over that of `reference`, from the rows that have both.
fn reading(rows: Rows, column: &Column, reference: &Column) -> Option<Reading> {
    let pairs = rows.iter().map(|&(_, row)| (column.times[row], reference.times[row]));
    let mut pairs = pairs.filter(|(time, reference)| !time.is_nan() && !reference.is_nan());
    let size = rows[0].0;
    if rows.len() == 1 {
        let ratio = pairs.next().map(|(time, reference)| time / reference)?;
        return Some(Reading { size, estimate: Estimate::exact(ratio) });
    }
    let (times, references): (Vec<f64>, Vec<f64>) = pairs.unzip();
    Vote::of(&times, &references).map(|vote| Reading { size, estimate: Estimate::lone(vote) })
}

/// At most about [`MAX_POINTS`] sizes, spread evenly over a logarithmic axis, with both ends.
fn thinned<'r>(by_size: &[Rows<'r>]) -> Vec<Rows<'r>> {
    let size = |rows: &Rows| rows[0].0 as f64;
    let mut shown = by_size.to_vec();
    if let [first, .., last] = by_size
        && by_size.len() > MAX_POINTS
    {
        let step = (size(last) / size(first)).powf(1.0 / MAX_POINTS as f64);
        shown.dedup_by(|next, kept| size(next) < size(kept) * step && size(next) < size(last));
    }
    shown
}
