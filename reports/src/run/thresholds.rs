//! Thresholds in tables, in strips and in words.

use limblab_harness::result::{Status, Threshold};
use maud::{Markup, html};

use super::{curves, ladder};
use crate::catalogue::Entry;
use crate::page::{Page, Tone, badge, table};
use crate::plot::Strip;
use crate::words::{count, percent};

/// A range of sizes.
pub(super) fn span([from, to]: [usize; 2]) -> String {
    if from == to { count(from) } else { format!("{}–{}", count(from), count(to)) }
}

fn status(threshold: &Threshold) -> Markup {
    match threshold.status {
        // A profile written by hand has values alone, and nothing in it was measured.
        Status::Measured if threshold.zone.is_none() => {
            badge(Tone::Plain, if threshold.value.is_some() { "given" } else { "off" })
        }
        Status::Measured => badge(Tone::Good, "measured"),
        Status::Uncertain => badge(Tone::Doubtful, "uncertain"),
        other => badge(Tone::Plain, &other.to_string()),
    }
}

/// A threshold and its zone, as one cell of a table.
pub(crate) fn cell(threshold: Option<&Threshold>) -> Markup {
    html! {
        td.n {
            @if let Some(threshold) = threshold {
                @match threshold.value {
                    Some(value) if threshold.superseded_by.is_some() => (count(value)),
                    Some(value) => b { (count(value)) },
                    None if threshold.status == Status::Never => "never",
                    None => "off",
                }
                @match (threshold.value, threshold.zone, threshold.searched) {
                    (None, _, Some([_, end])) => small { "up to " (count(end)) },
                    (_, Some(zone), _) => small { (span(zone)) },
                    _ => {},
                }
                @if matches!(threshold.status, Status::Uncertain | Status::Always) { small { (status(threshold)) } }
                @if let Some(higher) = &threshold.superseded_by { small { (higher) " is first" } }
            }
        }
    }
}

/// What a search found, in a sentence.
pub(super) fn sentence(threshold: &Threshold, upper: &str, unit: &str) -> String {
    let size = |size| match (size, unit) {
        (1, "limbs") => "1 limb".to_owned(),
        _ => format!("{} {unit}", count(size)).trim_end().to_owned(),
    };
    let end = threshold.searched.map(|[_, end]| size(end));
    match (threshold.value, threshold.status, end) {
        (Some(value), Status::Always, _) => format!("{upper} wins from the smallest size searched, {}.", size(value)),
        (Some(value), Status::Uncertain, _) => format!("{upper} seems to take over at {}.", size(value)),
        (Some(value), ..) => format!("{upper} takes over at {}.", size(value)),
        (None, Status::Uncertain, _) => format!("The data does not show whether {upper} takes over."),
        (None, _, Some(end)) => format!("{upper} has not taken over by {end}, where the search ended."),
        (None, _, None) => format!("{upper} never takes over."),
    }
}

/// A result's crossovers, or else its subjects, for a list of results.
pub(crate) fn in_brief(entry: &Entry) -> Markup {
    let run = &entry.run;
    html! {
        @for crossover in run.crossovers.iter().take(4) {
            div { (sentence(&crossover.threshold, crossover.sweep.series.get(1).map_or("", |upper| &upper.name), entry.unit())) }
        }
        @if run.crossovers.len() > 4 { small { "and " (run.crossovers.len() - 4) " more" } }
        @if run.crossovers.is_empty() {
            @for series in run.sweeps.iter().take(1).flat_map(|sweep| &sweep.series).take(8) {
                div { (series.name) " timed at " (crate::words::plural(series.points.len(), "size")) "." }
            }
        }
    }
}

/// The strip and the table of one result.
pub(super) fn section(page: &mut Page, entry: &Entry) -> Markup {
    let run = &entry.run;
    let ops = ladder::operations(run);
    if ops.is_empty() {
        return html! {};
    }
    let mut strips = ladder::strips_of_table(run);
    if strips.is_empty() {
        strips = ladder::strips(ops.iter().map(|&op| (curves::operation(op).into(), run, op)));
    }
    let head = html! {
        th { "Threshold" } th.n { (curves::with_unit("Value", entry.unit())) } th.n { "Zone" } th.n { "10% faster from" } th { "Status" }
    };
    let rows = html! {
        @for op in &ops {
            @if ops.len() > 1 { tr.group { th colspan="5" { div { (curves::operation(op)) } } } }
            @for (name, crossover) in ladder::in_order(run, op) {
                @if let Some(threshold) = run.threshold(op, name) {
                    @let upper = crossover.and_then(|crossover| crossover.sweep.series.get(1)).map(|series| &*series.name);
                    (row(name, upper.or(ladder::algorithm(name)), threshold))
                }
            }
        }
    };
    let title = "Which algorithm runs at which size";
    html! {
        @if !strips.is_empty() { (page.wide_figure("ladder", |width| Strip::draw(title, &curves::with_unit("size", entry.unit()), &strips, width))) }
        (table(head, rows))
        p.note { "A threshold is the first size that uses its algorithm. Within its zone, the data cannot tell the two algorithms apart." }
    }
}

fn row(name: &str, upper: Option<&str>, threshold: &Threshold) -> Markup {
    let dash = || "–".to_owned();
    html! {
        tr {
            th { (name) @if let Some(upper) = upper { small { "starts " (upper) } } }
            td.n { b { (threshold.value.map_or_else(dash, count)) } }
            td.n { (threshold.zone.map_or_else(dash, span)) }
            td.n { (threshold.gain_10_percent.map_or_else(dash, count)) }
            td {
                (status(threshold))
                @if let (None, Some(searched)) = (threshold.value, threshold.searched) { small { "searched " (span(searched)) } }
                @if let Some(higher) = &threshold.superseded_by { small { "unused: " (higher) " is first" } }
            }
        }
    }
}

/// The thresholds of every run of this job, on the newest one's page alone, so that the site grows linearly.
pub(super) fn repeats(entry: &Entry, runs: &[Entry]) -> Markup {
    if !entry.latest || runs.len() < 2 {
        return html! {};
    }
    let ops = ladder::operations(&entry.run);
    let columns: Vec<_> = ops
        .iter()
        .flat_map(|&op| ladder::in_order(&entry.run, op).into_iter().map(move |(name, _)| (op, name)))
        .take(24)
        .collect();
    let validated = entry.run.validation.is_some();
    let head = html! {
        th { "Run" }
        @for (op, name) in &columns { th.n { (name) small { (op) } } }
        @if validated { th.n { "Worst regret" } }
    };
    let rows = html! {
        @for other in runs {
            tr {
                td.tight { @if other.latest { (other.date()) small { "this page" } } @else { a href={ "../" (other.link()) } { (other.date()) } } }
                @for (op, name) in &columns { (cell(other.run.threshold(op, name))) }
                @if validated { td.n { (other.run.validation.as_ref().map_or("–".into(), |checked| percent(checked.max_regret))) } }
            }
        }
    };
    html! { p { "Every run of this job on this CPU. Runs agree when their values lie in one another's zones." } (table(head, rows)) }
}
