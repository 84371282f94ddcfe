//! The page of a project's tune: what to change, what it gains, and what each value costs.

use limblab_harness::result::project::{Advice, Cost, Parameter, Project, list};
use limblab_harness::result::study::HeatMap;
use limblab_harness::result::{Ratio, Run};
use maud::{Markup, html};

use crate::catalogue::Entry;
use crate::data;
use crate::page::{Files, Page, Tone, badge, notice, table};
use crate::plot::{Axis, Chart, Line, heat_map_up_to};
use crate::run::conditions;
use crate::words::{count, figure, fixed, plural, printable};

/// In a heat map, a time this many times the best has the darkest shade. Worse ones would wash out the rest.
const DARKEST: f64 = 1.3;
/// The most parameters that are drawn, and the most rows in a table.
const MAX_DRAWN: usize = 32;
const MAX_ROWS: usize = 500;

pub(crate) fn page(entry: &Entry) -> Files {
    let (run, mut page) = (&entry.run, Page::new(&entry.folder));
    let project = run.project.clone().unwrap_or_default();
    page.section("Parameters", |_| parameters(run));
    page.section("The last race", |_| race(run, &project));
    for (name, parameter) in run.parameters.iter().filter(|(_, it)| it.curve.len() > 1).take(MAX_DRAWN) {
        page.section(&printable(name, 60), |page| plots(page, name, parameter, &project));
    }
    page.section("Values that failed", |_| rejected(&project));
    page.section("Conditions", |_| conditions::list(run));
    page.section("Data", |page| {
        let file = page.attach("costs", "csv", data::costs(run));
        html! { ul { li { a href=(file) { (file) } ": the cost of each value, overall and in each benchmark" } } }
    });
    let tile = |figure: &str, meaning: &str| html! { .tile { b { (figure) } small { (meaning) } } };
    let summary = html! {
        (notice("Warnings", &run.warnings))
        .tiles {
            @if let Some(gain) = run.gain.filter(|_| changes(run) > 0) {
                (tile(&format!("{}×", fixed(gain.value, 3)), &format!("as fast as with the current values ({})", interval(gain))))
            }
            (tile(&format!("{} of {}", changes(run), run.parameters.len()), "parameters should change"))
            (tile(&count(project.tried), &format!("sets of values tried, of which {} failed", count(project.rejected.len()))))
        }
    };
    page.finish(&entry.job(), &format!("{} · {}", entry.machine(), entry.date()), summary)
}

/// The finding, for the front page.
pub(crate) fn in_brief(run: &Run) -> Markup {
    let moved = run.parameters.iter().filter(|(_, it)| it.status == Advice::Measured);
    html! {
        @for (name, it) in moved.take(8) { div { (printable(name, 60)) " from " (it.current) " to " b { (it.value) } } }
        @match run.gain.filter(|_| changes(run) > 0) {
            Some(gain) => small { "gain " (fixed(gain.value, 3)) " (" (interval(gain)) ")" },
            None => div { "No change is advised." },
        }
    }
}

fn changes(run: &Run) -> usize {
    run.parameters.values().filter(|parameter| parameter.status == Advice::Measured).count()
}

fn interval(ratio: Ratio) -> String {
    format!("{}–{}", fixed(ratio.low, 3), fixed(ratio.high, 3))
}

fn parameters(run: &Run) -> Markup {
    let head = html! { th { "Parameter" } th.n { "Current" } th.n { "Value" } th.n { "Zone" } th { "Status" } };
    let tone = |status| match status {
        Advice::Measured => Tone::Good,
        Advice::Uncertain => Tone::Doubtful,
        _ => Tone::Plain,
    };
    let rows = html! {
        @for (name, it) in run.parameters.iter().take(MAX_ROWS) {
            tr {
                th { (printable(name, 60)) small { (printable(&it.place, 120)) } }
                td.n { (it.current) }
                td.n { b { (it.value) } }
                td.n { (it.zone[0]) " to " (it.zone[1]) }
                td { (badge(tone(it.status), &it.status.to_string())) @for note in &it.notes { small { (printable(note, 300)) } } }
            }
        }
    };
    html! { p { "The zone holds the values that are not shown to be more than 1% slower than the advised one." } (table(head, rows)) }
}

fn race(run: &Run, project: &Project) -> Markup {
    let Some(gain) = project.raced_gain else { return html! {} };
    let head =
        html! { th { "Benchmark" } th.n { "Current ns" } th.n { "Gain" } th.n { "95% interval" } th { "Answers" } };
    let rows = html! {
        @for (it, gain) in project.benchmarks.iter().filter_map(|it| Some((it, it.gain?))).take(MAX_ROWS) {
            tr {
                th { (printable(&it.label(), 120)) }
                td.n { (figure(it.current_ns)) }
                td.n { (fixed(gain.value, 3)) }
                td.n { (interval(gain)) }
                td { @if it.checked { "compared" } @else { "not compared" } }
            }
        }
    };
    html! {
        p {
            (printable(&list(&project.raced), 400)) " met the current values in " (plural(project.trials, "fresh trial"))
            " over " (plural(project.layouts, "code layout")) ". The gain is the time with the current values over the time with these. "
            "Over all the benchmarks it is " b { (fixed(gain.value, 3)) } " (" (interval(gain)) ")."
            @if changes(run) == 0 { " That does not show a change to be worth making." }
        }
        (table(head, rows))
    }
}

fn plots(page: &mut Page, name: &str, parameter: &Parameter, project: &Project) -> Markup {
    let (name, curve) = (printable(name, 60), &parameter.curve);
    let line = |label: &str, elsewhere: bool| {
        let costs = curve.iter().filter(move |cost| cost.elsewhere == elsewhere);
        let band = costs.clone().filter(|_| !elsewhere).map(|it| (it.value as f64, it.ratio.low, it.ratio.high));
        let line = Line::new(label, costs.clone().map(|it| (it.value as f64, it.ratio.value))).band(band);
        (costs.count() > 0).then(|| if elsewhere { line.scatter() } else { line })
    };
    let chart = |width| {
        let is_wide = curve[0].value > 0 && curve[curve.len() - 1].value / curve[0].value >= 8;
        let x = if is_wide { Axis::size(&name) } else { Axis::linear(&name) };
        let is_steep = curve.iter().any(|cost| cost.ratio.value > 3.0);
        let y = if is_steep { Axis::log } else { Axis::linear }("time over that with the advised value").suffix("×");
        let lines = [line("all benchmarks", false), line("with other parameters elsewhere", true)];
        let [low, high] = parameter.zone;
        let mut chart = Chart::new(format!("Cost of each value of {name}"), x, y)
            .lines(lines.into_iter().flatten())
            .baseline(1.0)
            .reach(1.05)
            .zone(low as f64, high as f64, format!("zone {low} to {high}"))
            .mark(parameter.value as f64, format!("advised: {}", parameter.value), false);
        if parameter.value != parameter.current {
            chart = chart.mark(parameter.current as f64, format!("current: {}", parameter.current), true);
        }
        chart.draw(width)
    };
    let title = format!("Time with each value of {name}, over the best at that size");
    let mut map = HeatMap::new(&title, &name, "benchmark and size", curve.iter().map(|cost| cost.value));
    for (index, benchmark) in project.benchmarks.iter().enumerate() {
        let ratio = |cost: &Cost| cost.benchmarks.get(index).copied();
        let best = curve.iter().filter_map(ratio).fold(f64::INFINITY, f64::min);
        map.row(benchmark.label(), curve.iter().map(|cost| Some(ratio(cost)? / best)));
    }
    html! {
        (page.wide_figure(&format!("cost of {name}"), chart))
        (page.wide_figure(&format!("{name} by size"), |width| heat_map_up_to(&map, DARKEST, width)))
    }
}

fn rejected(project: &Project) -> Markup {
    let rows = html! {
        @for it in project.rejected.iter().take(MAX_ROWS) {
            tr { th { (printable(&list(&it.values), 200)) } td { (badge(Tone::Bad, &printable(it.outcome(), 40))) small { (printable(&it.message, 300)) } } }
        }
    };
    html! { @if !rows.0.is_empty() { (table(html! { th { "Values" } th { "What happened" } }, rows)) } }
}
