//! Which algorithm wins at each pair of lengths, and the regret there.

use limblab_harness::result::{Plan, Regret};
use maud::{Markup, html};

use super::curves;
use crate::catalogue::Entry;
use crate::page::Page;
use crate::plot::{Dots, Map, Patch};
use crate::words::percent;

/// The most plans that are drawn, and the most algorithms that one of them tells apart.
const MAX_PLANS: usize = 16;
const MAX_ALGORITHMS: usize = 10;
/// The greatest regret of each kind of dot, with its name, its style and its radius.
const KINDS: [(f64, &str, usize, f64); 3] =
    [(0.01, "up to 1%", 0, 2.0), (0.03, "1 to 3%", 4, 3.25), (f64::INFINITY, "over 3%", 1, 4.5)];

pub(super) fn section(page: &mut Page, entry: &Entry) -> Markup {
    let planes = entry.run.plans.iter().filter(|plan| plan.widest > 1 && !plan.rows.is_empty());
    let planes = Vec::from_iter(planes.take(MAX_PLANS));
    html! {
        @if !planes.is_empty() {
            p { "The plan chooses an algorithm for each pair of lengths. Above the greatest ratio that is drawn, it keeps that ratio's choice. To the right, the thresholds choose." }
            .pair {
                @for plan in planes {
                    @let name = format!("{} {}", plan.op, plan.shapes);
                    (page.figure(&format!("{name} plan"), winners(entry, plan).draw()))
                    (page.figure(&format!("{name} regret"), regrets(entry, plan).draw()))
                }
            }
        }
    }
}

fn winners(entry: &Entry, plan: &Plan) -> Map {
    let mut names: Vec<&str> = Vec::new();
    for (_, name) in plan.rows.iter().flat_map(|row| &row.runs) {
        if names.len() < MAX_ALGORITHMS && !names.contains(&name.as_str()) {
            names.push(name);
        }
    }
    let (styles, widest, mut patches) = (curves::styles(names.iter().copied()), plan.widest as f64, Vec::new());
    for row in &plan.rows {
        // A run's edge is a sum of the lengths. It is drawn at the ratio that it has in the middle of the row.
        let lengths = [row.from as f64 - 0.5, row.to as f64 + 0.5];
        let ratio = |sum: usize| (2.0 * sum as f64 / (lengths[0] + lengths[1]) - 1.0).clamp(1.0, widest);
        for (index, (sum, name)) in row.runs.iter().enumerate() {
            let next = row.runs.get(index + 1).map_or(widest, |(sum, _)| ratio(*sum));
            let style = names.iter().position(|known| known == name).map_or(usize::MAX, |place| styles[place]);
            patches.push(Patch { lengths, ratios: [if index == 0 { 1.0 } else { ratio(*sum) }, next], style });
        }
    }
    let (shorter, ratio) = match (plan.op.as_str(), plan.shapes.as_str()) {
        ("div", "unequal") => ("divisor's length", "quotient's length over the divisor's"),
        ("div", "short quotient") => ("quotient's length", "divisor's length over the quotient's"),
        _ => ("shorter length", "longer length over the shorter"),
    };
    let edges = || patches.iter().flat_map(|patch| patch.lengths);
    Map {
        title: curves::titled("Which algorithm wins", &plan.op),
        x_label: curves::with_unit(shorter, entry.unit()),
        y_label: ratio.into(),
        lengths: [edges().fold(f64::MAX, f64::min), edges().fold(0.0, f64::max)],
        widest,
        names: styles.into_iter().zip(names.into_iter().map(String::from)).collect(),
        patches,
        dots: Vec::new(),
    }
}

/// The validated shapes, over the region in which the plan has left its first algorithm.
fn regrets(entry: &Entry, plan: &Plan) -> Map {
    let mut map = winners(entry, plan);
    let first = map.names.first().map(|(style, _)| *style);
    map.patches.retain(|patch| Some(patch.style) != first);
    let mut dots = KINDS.map(|(_, name, style, radius)| Dots { name: name.into(), style, radius, places: Vec::new() });
    let points = entry.run.validation.iter().flat_map(|validation| &validation.points);
    let is_here = |it: &&Regret| it.op == plan.op && it.shapes.as_ref().is_none_or(|shapes| *shapes == plan.shapes);
    for point in points.filter(is_here).filter(|point| point.size as f64 <= map.lengths[1]) {
        let (longer, Regret { size, chosen, rival, .. }) = (point.longer.unwrap_or(point.size), point);
        let text = format!("{} at {longer} × {size}: {chosen} against {rival}", percent(point.regret));
        if let Some(kind) = KINDS.iter().position(|kind| point.regret <= kind.0) {
            dots[kind].places.push((*size as f64, longer as f64 / (*size).max(1) as f64, text));
        }
    }
    Map { title: curves::titled("Regret", &plan.op), names: Vec::new(), dots: dots.into(), ..map }
}
