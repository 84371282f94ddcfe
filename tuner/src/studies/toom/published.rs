//! The article's figures. `results/published/README.md` describes the file.

use std::sync::LazyLock;

/// The credit on the study's page.
pub(super) const SOURCE: &str =
    "“The performance of Toom Cook multiword integer multiplication algorithms”, https://kanet.co.uk/msummary.html";

pub(super) const CSV: &str = include_str!("published.csv");

/// The article's machines: the name in the file, and a short one.
pub(super) const CPUS: [(&str, &str); 2] = [("AMD A8-5500", "A8"), ("Intel i3", "i3")];

#[derive(serde::Deserialize)]
pub(super) struct Figure {
    pub(super) table: String,
    pub(super) series: String,
    pub(super) cpu: String,
    pub(super) limbs: usize,
    pub(super) value: f64,
    pub(super) unit: String,
}

pub(super) static FIGURES: LazyLock<Vec<Figure>> = LazyLock::new(|| {
    let figures: Result<_, _> = csv::Reader::from_reader(CSV.as_bytes()).deserialize().collect();
    figures.expect("the built-in table is valid")
});

/// One figure, with a percentage as a ratio. A series `a/b` that the article does not print is worked out from its parts.
pub(super) fn figure(table: &str, series: &str, cpu: &str, limbs: usize) -> Option<f64> {
    let found = FIGURES.iter().find(|f| f.limbs == limbs && f.table == table && f.series == series && f.cpu == cpu);
    found.map(|found| if found.unit == "percent" { found.value / 100.0 } else { found.value }).or_else(|| {
        let (over, under) = series.split_once('/')?;
        Some(figure(table, over, cpu, limbs)? / figure(table, under, cpu, limbs)?)
    })
}

/// The sizes of a table, in order.
pub(super) fn sizes(table: &str) -> Vec<usize> {
    let mut sizes: Vec<_> = FIGURES.iter().filter(|figure| figure.table == table).map(|figure| figure.limbs).collect();
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}
