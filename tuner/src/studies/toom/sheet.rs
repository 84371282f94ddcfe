//! Columns of figures by size, ours beside the article's, to show as a table or as a plot.

use limblab_harness::result::Ratio;
use limblab_harness::result::study::{Axis, Cell, Column, Plot, Series, Table};

use super::published::{self, CPUS};
use super::timings::{Timings, as_article};

struct Figures {
    name: String,
    published: bool,
    decimals: u8,
    /// By size. A figure without an interval has none wider than itself.
    values: Vec<(usize, Ratio)>,
}

/// Figures at some sizes.
pub(super) struct Sheet {
    sizes: Vec<usize>,
    columns: Vec<Figures>,
}

impl Sheet {
    pub(super) fn new(sizes: Vec<usize>) -> Self {
        Self { sizes, columns: Vec::new() }
    }

    fn column(mut self, name: &str, published: bool, decimals: u8, at: impl Fn(usize) -> Option<Ratio>) -> Self {
        let values = self.sizes.iter().filter_map(|&size| Some((size, at(size)?))).collect();
        self.columns.push(Figures { name: name.into(), published, decimals, values });
        self
    }

    /// Adds a column of our figures.
    pub(super) fn ours(self, name: &str, decimals: u8, at: impl Fn(usize) -> Option<f64>) -> Self {
        self.column(name, false, decimals, |size| at(size).map(exact))
    }

    /// Adds a column of one subject's least times.
    pub(super) fn ticks(self, name: &str, timings: &Timings, subject: &str) -> Self {
        self.ours(name, 0, |size| timings.ticks(subject, size))
    }

    /// Adds a column of one subject's time over another's.
    pub(super) fn ratio(self, name: &str, timings: &Timings, over: &str, under: &str) -> Self {
        self.column(name, false, 3, |size| timings.ratio(over, under, size))
    }

    /// Adds that ratio with this machine's thresholds and with the article's, and then as the article's `table` has it.
    pub(super) fn ratios(self, timings: &Timings, over: &str, under: &str, table: &str) -> Self {
        // The schoolroom has no thresholds, and so no second form.
        let second = |name: &str| if name == "schoolroom" { name.into() } else { as_article(name) };
        let sheet =
            self.ratio("here", timings, over, under).ratio("here, as article", timings, &second(over), &second(under));
        sheet.theirs("", table, &format!("{over}/{under}"), 2)
    }

    /// Adds a column for each of the article's machines.
    pub(super) fn theirs(self, name: &str, table: &str, series: &str, decimals: u8) -> Self {
        CPUS.iter().fold(self, |sheet, (cpu, short)| {
            let name = format!("{short} {name}");
            sheet.column(name.trim_end(), true, decimals, |size| published::figure(table, series, cpu, size).map(exact))
        })
    }

    /// The table, at those of its sizes that `keep` accepts.
    pub(super) fn table_of(&self, title: &str, keep: impl Fn(&usize) -> bool) -> Table {
        let heading = |figures: &Figures| {
            if figures.published { Column::published(&figures.name) } else { figures.name.clone().into() }
        };
        let mut table = Table::new(title, [Column::from("limbs")].into_iter().chain(self.columns.iter().map(heading)));
        for size in self.sizes.iter().copied().filter(keep) {
            let cell = |figures: &Figures| {
                Cell::number(
                    figures.values.iter().find(|value| value.0 == size).map(|value| value.1.value),
                    figures.decimals,
                )
            };
            table.row([Cell::count(size)].into_iter().chain(self.columns.iter().map(cell)));
        }
        table
    }

    pub(super) fn table(&self, title: &str) -> Table {
        self.table_of(title, |_| true)
    }

    pub(super) fn plot(&self, title: &str, y: Axis) -> Plot {
        self.columns.iter().fold(Plot::new(title, Axis::log("size (limbs)"), y), |plot, figures| {
            let values = || figures.values.iter().map(|&(size, ratio)| (size as f64, ratio));
            let band =
                values().filter(|(_, ratio)| ratio.low < ratio.high).map(|(size, ratio)| (size, ratio.low, ratio.high));
            let series = Series::new(&figures.name, values().map(|(size, ratio)| (size, ratio.value))).band(band);
            plot.series(if figures.published { series.published() } else { series })
        })
    }
}

fn exact(value: f64) -> Ratio {
    Ratio::new(value, value, value)
}
