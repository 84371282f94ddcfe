//! The page of one run of the performance gate.

use limblab_harness::gate::formats;
use limblab_harness::result::Ratio;
use limblab_harness::result::gate::{Benchmark, Gate, Verdict};
use maud::{Markup, html};

use crate::catalogue::Entry;
use crate::page::{Files, Page, Tone, badge, notice, table};
use crate::run::conditions;
use crate::words::{change, count, figure, percent, plural};

pub(crate) fn page(entry: &Entry, gate: &Gate) -> Files {
    let mut page = Page::new(&entry.folder);
    page.section("Benchmarks", |_| benchmarks(gate));
    page.section("Conditions", |_| conditions::list(&entry.run));
    let summary = html! {
        (notice("Warnings", &entry.run.warnings))
        p {
            (verdict(gate.verdict)) " at a tolerance of " (percent(gate.tolerance)) ". The verdict is given with "
            (percent(gate.confidence)) " confidence."
        }
        @if let Some(commit) = &gate.first_slow { p { "The first slow commit is " code { (commit) } "." } }
        @for sentence in formats::unpaired(gate) { p { (sentence) } }
    };
    page.finish(&entry.job(), &format!("{} · {}", entry.machine(), entry.date()), summary)
}

pub(crate) fn verdict(verdict: Verdict) -> Markup {
    badge(tone(verdict), &verdict.to_string())
}

fn tone(verdict: Verdict) -> Tone {
    match verdict {
        Verdict::Pass => Tone::Good,
        Verdict::Undecided => Tone::Doubtful,
        Verdict::Slower => Tone::Bad,
    }
}

/// A benchmark's size in words. limblab's own benchmarks, which have an operation, count limbs.
pub(crate) fn size(benchmark: &Benchmark) -> String {
    match (benchmark.size, benchmark.op.is_empty()) {
        (0, _) => String::new(),
        (size, true) => format!("size {}", count(size)),
        (size, false) => plural(size, "limb"),
    }
}

fn benchmarks(gate: &Gate) -> Markup {
    let with_interval = |ratio: Ratio| {
        html! { (change(ratio.value)) small { (change(ratio.low)) " to " (change(ratio.high)) } }
    };
    let has_sizes = gate.benchmarks.iter().any(|benchmark| benchmark.size > 0);
    let unit = if gate.benchmarks.iter().any(|benchmark| benchmark.op.is_empty()) { "Size" } else { "Limbs" };
    let head = html! {
        th { "Benchmark" } @if has_sizes { th.n { (unit) } } th.n { "Head (ns)" } th.n { "Over base" } th { "Verdict" }
        @if gate.reference.is_some() { th.n { "Over reference" } }
    };
    let rows = html! {
        @for benchmark in &gate.benchmarks {
            tr {
                td { (benchmark.title()) }
                @if has_sizes { td.n { @if benchmark.size > 0 { (count(benchmark.size)) } } }
                td.n { (figure(benchmark.head_ns)) }
                td.n { (with_interval(benchmark.ratio)) }
                td { (badge(tone(benchmark.verdict), &formats::outcome(benchmark))) }
                @if let Some(ratio) = benchmark.over_reference { td.n { (with_interval(ratio)) } }
            }
        }
    };
    table(head, rows)
}
