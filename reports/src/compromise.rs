//! The one value that serves several machines best, and what each loses by it.

use std::collections::{BTreeMap, BTreeSet};

use limblab_harness::export::compromises;
use limblab_harness::result::Kind;
use maud::{Markup, html};

use crate::catalogue::{Catalogue, Entry};
use crate::page::table;
use crate::words::{percent, printable};

/// The most results that one table combines, and the most tables and rows.
const MAX_RESULTS: usize = 16;
const MAX_TABLES: usize = 16;
const MAX_ROWS: usize = 64;

/// A table for each thing that has been tuned more than once.
pub(crate) fn section(catalogue: &Catalogue) -> Markup {
    // Copies of a project may lie in folders of different names, so they are known by their parameters.
    let mut groups = BTreeMap::<_, Vec<&Entry>>::new();
    for entry in catalogue.entries.iter().filter(|it| it.run.study.is_none() && it.run.gate.is_none()) {
        let names = Vec::from_iter(entry.run.parameters.keys());
        let job = if entry.run.kind == Kind::Project { String::new() } else { entry.job() };
        groups.entry((entry.run.kind != Kind::Tune, entry.run.kind.name(), job, names)).or_default().push(entry);
    }
    let tables = groups.into_values().filter(|group| group.len() > 1).take(MAX_TABLES).map(|mut group| {
        if BTreeSet::from_iter(group.iter().map(|entry| entry.machine())).len() > 1 {
            group.retain(|entry| entry.latest);
        }
        group.truncate(MAX_RESULTS);
        losses(&group)
    });
    let tables = html! { @for table in tables { (table) } };
    html! {
        @if !tables.0.is_empty() {
            p {
                "A library ships one value for all machines. This is the value whose worst loss is least, as "
                code { "limblab export" } " picks it from several results. Beside it is the time that each machine loses by it, "
                "and the value that it would choose alone."
            }
            (tables)
        }
    }
}

fn losses(entries: &[&Entry]) -> Markup {
    let found = compromises(&Vec::from_iter(entries.iter().map(|entry| &entry.run)));
    let value = |value: Option<i64>| value.map_or("never".into(), |value| value.to_string());
    let head = html! {
        th { (entries[0].job()) }
        th.n { "For all" }
        @for entry in entries { th.n { a href=(entry.link()) { (entry.machine()) } small { (entry.date()) } } }
    };
    let rows = html! {
        @for it in found.iter().take(MAX_ROWS) {
            tr {
                th { (printable(format!("{} {}", it.op, it.name).trim(), 120)) }
                td.n { b { (value(it.value)) } }
                @for (loss, own) in it.losses.iter().zip(&it.own) {
                    td.n { @if let Some(loss) = loss { (percent(*loss)) small { "alone: " (value(*own)) } } @else { "not measured" } }
                }
            }
        }
    };
    html! { @if !found.is_empty() { (table(head, rows)) } }
}
