//! The regret of the tuned choices at shapes that had no part in them.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::curves;
use crate::catalogue::Entry;
use crate::page::{Page, table};
use crate::plot::{Axis, Chart, Line};
use crate::words::{count, fixed, percent, plural};

/// The worst sizes are listed, up to this many.
const WORST: usize = 5;

pub(super) fn section(page: &mut Page, entry: &Entry) -> Markup {
    let Some(validation) = &entry.run.validation else { return html! {} };
    let mut by_op: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for point in &validation.points {
        by_op
            .entry((point.op != "mul", point.op != "sqr", &point.op))
            .or_default()
            .push((point.size as f64, 100.0 * point.regret));
    }
    let chart = |width| {
        let lines =
            by_op.iter().map(|((.., op), points)| Line::new(curves::operation(op), points.iter().copied()).scatter());
        let y = Axis::linear("time lost to the best choice").suffix("%");
        Chart::new("Regret by size", curves::size_axis(entry), y).lines(lines).baseline(0.0).reach(3.0).draw(width)
    };
    let mut worst: Vec<_> = validation.points.iter().filter(|point| point.regret > 0.0).collect();
    worst.sort_by(|a, b| b.regret.total_cmp(&a.regret));
    let head = html! { th { "Worst shapes" } th { "Chosen" } th { "Faster" } th.n { "Regret" } th.n { "Ratio's 95% interval" } };
    let rows = html! {
        @for point in worst.iter().take(WORST) {
            tr {
                th { @if let Some(longer) = point.longer { (count(longer)) " × " } (count(point.size)) small { (curves::operation(&point.op)) @if let Some(shapes) = point.shapes.as_ref().filter(|it| *it != "unequal") { ", " (shapes) } } }
                td { (point.chosen) }
                td { (point.rival) }
                td.n { (percent(point.regret)) }
                td.n { (fixed(point.ratio.low, 3)) "–" (fixed(point.ratio.high, 3)) }
            }
        }
    };
    let value = |value: Option<usize>| value.map_or("off".into(), count);
    html! {
        p {
            "Regret is the time with the tuned choice over the time with the best choice, less 1, at shapes that the search did not time. It is "
            b { (percent(validation.max_regret)) } " at worst and " b { (percent(validation.mean_regret)) } " on average."
        }
        @if !validation.crowded.is_empty() {
            p { "Those figures leave out " (plural(validation.crowded.len(), "shape")) " that could be timed only while a neighbour shared the physical core." }
        }
        @for moved in &validation.corrections {
            p { "A first pass moved " (moved.name) " for " (curves::operation(&moved.op)) " from " (value(moved.from)) " to " (value(moved.to)) "." }
        }
        @if !by_op.is_empty() { (page.wide_figure("regret by size", chart)) }
        @if !worst.is_empty() { (table(head, rows)) }
    }
}
