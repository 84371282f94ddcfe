//! The front page: which thresholds on which CPU, how sure, and how fast.

use std::collections::HashSet;

use limblab_harness::result::Kind;
use maud::{Markup, html};

use crate::catalogue::{Catalogue, Entry};
use crate::history::History;
use crate::page::{Files, Page, Tone, badge, notice, table};
use crate::plot::{Axis, Chart, Strip};
use crate::run::{curves, ladder, peers, thresholds};
use crate::sources::Skipped;
use crate::words::{count, percent, plural};
use crate::{compromise, project, study};

pub(crate) fn page(catalogue: &Catalogue, histories: &[History], skipped: &[Skipped]) -> Files {
    let entries = &catalogue.entries;
    let is_tune = |entry: &&Entry| entry.run.kind == Kind::Tune && entry.run.study.is_none();
    let tunes: Vec<_> = entries.iter().filter(is_tune).filter(|entry| entry.latest).collect();
    let mut page = Page::new("");
    // GitHub Pages then serves the files as they are.
    page.attach_verbatim(".nojekyll", "");
    if !tunes.is_empty() {
        page.section("Thresholds", |page| html! { (comparison(&tunes, catalogue)) (strips(page, &tunes)) });
        page.section("Speed over peers", |page| speed(page, &tunes));
    }
    let is_project = |entry: &&Entry| !entry.run.parameters.is_empty() && entry.run.study.is_none();
    page.section("Projects", |_| list(entries.iter().filter(is_project).filter(|entry| !is_tune(entry))));
    page.section("One value for all machines", |_| compromise::section(catalogue));
    page.section("History", |_| History::list(histories));
    let others = || entries.iter().filter(|entry| !is_tune(entry) && !is_project(entry) && !History::holds(entry));
    page.section("Studies", |_| list(others().filter(|entry| entry.run.study.is_some())));
    page.section("Benchmarks and other results", |_| list(others().filter(|entry| entry.run.study.is_none())));

    let cpus: HashSet<_> = entries.iter().flat_map(|entry| &entry.run.conditions).map(|c| c.cpu.label()).collect();
    let from = if cpus.is_empty() { String::new() } else { format!(" from {}", plural(cpus.len(), "CPU")) };
    let skipped: Vec<_> = skipped.iter().map(|file| format!("{}: {}", file.name(), file.cause)).collect();
    let summary = notice(&format!("Skipped {} that could not be read", plural(skipped.len(), "file")), &skipped);
    page.finish("Crossovers and speed", &(plural(entries.len(), "result") + &from), summary)
}

/// One table of every CPU's newest thresholds.
fn comparison(tunes: &[&Entry], catalogue: &Catalogue) -> Markup {
    let names = ladder::names(tunes.iter().map(|entry| &entry.run));
    let head = html! {
        th { "Operation" }
        @for name in &names { th.n { (name) @if let Some(rung) = ladder::algorithm(name) { small { (rung) } } } }
    };
    let rows = html! {
        @for entry in tunes {
            tr.group { th colspan=(names.len() + 1) { div { (heading(entry, catalogue.repeats(entry).len())) } } }
            @for op in ladder::operations(&entry.run) {
                tr { td { (curves::operation(op)) } @for name in &names { (thresholds::cell(entry.run.threshold(op, name))) } }
            }
        }
    };
    html! {
        p {
            "The size in limbs from which each algorithm runs, from the newest tune of each CPU. Under it is its zone: "
            "the sizes at which the data cannot tell the two algorithms apart."
        }
        (table(head, rows))
    }
}

/// A CPU's name and link, how sure its tune is, and how fast.
fn heading(entry: &Entry, runs: usize) -> Markup {
    let run = &entry.run;
    let regret = run.validation.iter().map(|checked| {
        format!("regret {} at worst, {} on average", percent(checked.max_regret), percent(checked.mean_regret))
    });
    let speeds = peers::speeds(run).into_iter().map(|(peer, range)| format!("{range} the speed of {peer}"));
    let newest = if runs > 1 { format!("newest of {} tunes, {}", count(runs), entry.date()) } else { entry.date() };
    html! {
        a href=(entry.link()) { (entry.machine()) }
        @if !run.warnings.is_empty() { " " (badge(Tone::Doubtful, &plural(run.warnings.len(), "warning"))) }
        small { (regret.chain(speeds).chain([newest]).collect::<Vec<_>>().join(" · ")) }
    }
}

fn strips(page: &mut Page, tunes: &[&Entry]) -> Markup {
    let strips = ladder::strips(tunes.iter().map(|entry| (entry.machine(), &entry.run, "mul")));
    let title = "Which algorithm multiplies at which size";
    html! { @if !strips.is_empty() { (page.wide_figure("ladders", |width| Strip::draw(title, "size (limbs)", &strips, width))) } }
}

fn speed(page: &mut Page, tunes: &[&Entry]) -> Markup {
    // Several tunes are each shown against their first peer, which is GMP if it was there. Their own pages have the rest.
    let most_peers = if tunes.len() > 1 { 1 } else { usize::MAX };
    let cpus: HashSet<_> = tunes.iter().flat_map(|entry| &entry.run.conditions).map(|c| c.cpu.label()).collect();
    let mut lines = Vec::new();
    for entry in tunes {
        // With one CPU, the back end is enough to tell the curves apart.
        let who = if cpus.len() == 1 { entry.settings() } else { entry.machine() };
        let measured = peers::sweep(&entry.run)
            .into_iter()
            .flat_map(|sweep| sweep.series[1..].iter().take(most_peers).map(move |peer| (sweep, peer)));
        lines.extend(
            measured.map(|(sweep, peer)| curves::ratio_line(&format!("{who} over {}", peer.name), sweep, peer)),
        );
    }
    if lines.is_empty() {
        return html! { p.note { "No peer was timed. A tune times GMP when it finds the library." } };
    }
    let chart = |width| {
        let y = Axis::linear("peer's time over ours: above 1, limblab is faster").suffix("×");
        Chart::new("Speed of multiplication", Axis::size("size (limbs)"), y)
            .lines(lines.clone())
            .baseline(1.0)
            .reach(0.0)
            .draw(width)
    };
    html! { (page.wide_figure("speed", chart)) (peers::builds(tunes.iter().map(|entry| &entry.run))) }
}

fn list<'a>(entries: impl Iterator<Item = &'a Entry>) -> Markup {
    let rows = html! {
        @for entry in entries {
            tr {
                td { a href=(entry.link()) { (entry.job()) } small { (entry.machine()) " · " (entry.date()) } }
                td {
                    @if let Some(findings) = &entry.run.study { (study::tally(findings)) }
                    @else if entry.run.parameters.is_empty() { (thresholds::in_brief(entry)) }
                    @else { (project::in_brief(&entry.run)) }
                }
            }
        }
    };
    html! { @if !rows.0.is_empty() { (table(html! { th { "Result" } th { "Finding" } }, rows)) } }
}
