//! The page of a tune, a benchmark, a user's tuning or a table. Each section shows if the result has its data.

pub(crate) mod conditions;
mod crossovers;
pub(crate) mod curves;
pub(crate) mod ladder;
pub(crate) mod peers;
mod plans;
mod sweeps;
pub(crate) mod thresholds;
mod validation;

use limblab_harness::export;
use limblab_harness::result::{Kind, Run, Status};
use maud::{Markup, html};

use crate::catalogue::{Catalogue, Entry};
use crate::data;
use crate::page::{Files, Page, notice};
use crate::words::percent;

pub(crate) fn page(entry: &Entry, catalogue: &Catalogue) -> Files {
    let run = &entry.run;
    let mut page = Page::new(&entry.folder);
    page.section("Thresholds", |page| thresholds::section(page, entry));
    page.section("Unequal lengths", |page| plans::section(page, entry));
    page.section("Crossovers", |page| crossovers::section(page, entry));
    page.section("Times", |page| sweeps::comparisons(page, entry));
    page.section("All algorithms", |page| sweeps::algorithms(page, entry));
    page.section("How much it matters", |page| crossovers::sensitivity(page, entry));
    page.section("Hot, warm and cold", |page| sweeps::caches(page, entry));
    page.section("Peers", |page| peers::section(page, entry));
    page.section("Validation", |page| validation::section(page, entry));
    page.section("Repeated runs", |_| thresholds::repeats(entry, catalogue.repeats(entry)));
    page.section("Conditions", |_| conditions::list(run));
    page.section("Code and data", |page| html! { (code(run)) (files(page, run)) });

    let newest = &catalogue.repeats(entry)[0];
    let summary = html! {
        @if !entry.latest { p { "There is " a href={ "../" (newest.link()) } { "a newer run" } " of this." } }
        (notice("Warnings", &run.warnings))
        @if run.kind == Kind::Tune { (tiles(run)) }
    };
    let (heading, under) =
        if run.kind == Kind::Tune { (entry.machine(), entry.job()) } else { (entry.job(), entry.machine()) };
    page.finish(&heading, &format!("{under} · {}", entry.date()), summary)
}

/// How sure and how fast, in a few large figures.
fn tiles(run: &Run) -> Markup {
    let all = || run.thresholds.values().flat_map(|of_op| of_op.values());
    let settled = all().filter(|threshold| threshold.status != Status::Uncertain).count();
    let tile = |figure: &str, meaning: &str| html! { .tile { b { (figure) } small { (meaning) } } };
    html! {
        @if !run.crossovers.is_empty() || run.validation.is_some() {
            .tiles {
                (tile(&format!("{settled} of {}", all().count()), "thresholds settled"))
                @if let Some(checked) = &run.validation {
                    (tile(&percent(checked.max_regret), "lost to the best choice, at worst"))
                    (tile(&percent(checked.mean_regret), "lost on average"))
                }
                @for (peer, range) in peers::speeds(run) { (tile(&range, &format!("the speed of {peer}"))) }
            }
        }
    }
}

fn code(run: &Run) -> Markup {
    html! {
        @if run.thresholds.values().any(|of_op| !of_op.is_empty()) {
            p { "The thresholds, to paste as Rust or as C. One click selects a block." }
            .pair { pre aria-label="Rust" { (export::rust(run)) } pre aria-label="C" { (export::c(run)) } }
        }
    }
}

fn files(page: &mut Page, run: &Run) -> Markup {
    let files = [
        ("thresholds", data::thresholds(run), "each threshold, its zone and its status"),
        ("timings", data::timings(run), "the least and the median time, and the paired ratio, of every plotted point"),
        ("regret", data::regret(run), "the validation, shape by shape"),
    ];
    let with_rows = files.into_iter().filter(|(_, csv, _)| csv.lines().nth(1).is_some());
    let links: Vec<_> = with_rows.map(|(name, csv, about)| (page.attach(name, "csv", csv), about)).collect();
    html! { @if !links.is_empty() { ul { @for (file, about) in links { li { a href=(file) { (file) } ": " (about) } } } } }
}
