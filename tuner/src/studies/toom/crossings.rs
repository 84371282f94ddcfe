//! Where one level of each algorithm overtakes the one before.

use limblab_harness::result::study::{Axis, Cell, Section, Table, Verdict};
use limblab_harness::result::{Status, Threshold};

use super::experiments::Measured;
use super::judge::{section, verdict};
use super::published;
use super::sheet::Sheet;
use super::timings::{Timings, as_article};

/// Judges the claim that `upper` takes over within `range`, by whether the zone reaches into it.
fn crossing(title: &str, claim: &str, timings: &Timings, [lower, upper]: [&str; 2], range: [usize; 2]) -> Section {
    section(title, claim, || {
        let threshold = timings.threshold(lower, upper)?;
        let Some(value) = threshold.value else {
            let verdict = if threshold.status == Status::Never { Verdict::DoesNotHold } else { Verdict::Undecided };
            return Some((verdict, format!("Here it has not taken over by {} limbs.", timings.sizes().last()?)));
        };
        let [from, to] = threshold.zone.unwrap_or([value; 2]);
        let verdict = match (from <= range[1] && to >= range[0], threshold.status) {
            (false, _) => Verdict::DoesNotHold,
            (true, Status::Uncertain) => Verdict::Undecided,
            (true, _) => Verdict::Holds,
        };
        let finding = match threshold.status {
            Status::Always => format!("Here it wins from the smallest size timed, {value} limbs."),
            _ => format!("Here it takes over at {value} limbs, in a zone from {from} to {to}."),
        };
        Some((verdict, finding))
    })
}

/// Adds the plot of all the sizes, and the table of the article's.
fn evidence(section: Section, timings: &Timings, ratios: &Sheet, title: &str, table: &str) -> Section {
    let plot = ratios.plot(title, Axis::linear("time ratio: below 1, the new level wins")).baseline(1.0);
    let sizes = published::sizes(table);
    timings.confess(section, &timings.wanted()).plot(plot).table(ratios.table_of(title, |size| sizes.contains(size)))
}

pub(super) fn karatsuba(timings: &Timings) -> Section {
    let claim = "One level of Karatsuba overtakes the schoolroom between 16 limbs (A8) and 30 (i3).";
    let section = crossing("Schoolroom against Karatsuba", claim, timings, ["schoolroom", "karatsuba"], [16, 30]);
    let ratios = Sheet::new(timings.wanted()).ratio("here", timings, "karatsuba", "schoolroom").theirs(
        "",
        "one-karatsuba",
        "karatsuba/schoolroom",
        2,
    );
    let times = [("schoolroom", "schoolroom"), ("Karatsuba", "karatsuba")].iter().fold(
        Sheet::new(published::sizes("one-karatsuba")),
        |sheet, (name, subject)| {
            sheet.ticks(&format!("{name} here"), timings, subject).theirs(name, "one-karatsuba", subject, 0)
        },
    );
    evidence(section, timings, &ratios, "One level of Karatsuba over the schoolroom", "one-karatsuba")
        .table(times.table("Times of the schoolroom and of one level of Karatsuba (ticks)"))
}

pub(super) fn zuras4(timings: &Timings) -> Section {
    let claim = "One level of Zuras_4 overtakes Karatsuba between 1024 limbs (A8) and 2048 (i3).";
    let section = crossing("Karatsuba against Zuras_4", claim, timings, ["karatsuba", "zuras4"], [0x400, 0x800]);
    let ratios = Sheet::new(timings.wanted()).ratios(timings, "zuras4", "karatsuba", "one-zuras4");
    evidence(section, timings, &ratios, "One level of Zuras_4 over Karatsuba", "one-zuras4")
}

pub(super) fn tc8(timings: &Timings) -> Section {
    let claim = "One level of TC_8 overtakes Zuras_4 between 4864 limbs (A8) and 11776 (i3).";
    let section = crossing("Zuras_4 against TC_8", claim, timings, ["zuras4", "tc8"], [0x1300, 0x2E00]);
    let ratios = Sheet::new(timings.wanted()).ratios(timings, "tc8", "zuras4", "one-tc8");
    let times = [("Zuras_4", "zuras4"), ("TC_8", "tc8")].iter().fold(
        Sheet::new(published::sizes("one-tc8")),
        |sheet, (name, subject)| {
            sheet
                .ticks(&format!("{name} here, as article"), timings, &as_article(subject))
                .theirs(name, "one-tc8", subject, 0)
        },
    );
    evidence(section, timings, &ratios, "One level of TC_8 over Zuras_4", "one-tc8")
        .table(times.table("Times of Zuras_4 and of one level of TC_8 (ticks)"))
}

pub(super) fn angles(measured: &Measured) -> Section {
    let crossings = [
        ("Karatsuba", measured.one_karatsuba.threshold("schoolroom", "karatsuba")),
        ("Zuras_4", measured.one_zuras4.threshold("karatsuba", "zuras4")),
        ("TC_8", measured.one_tc8.threshold("zuras4", "tc8")),
    ];
    let mut table = Table::new(
        "From the crossover to a gain of 10% (limbs)",
        ["one level of", "takes over at", "10% faster from", "timed up to"],
    );
    let size = |size: Option<usize>| size.map_or(Cell::Empty, Cell::count);
    let end = |threshold: &Threshold| threshold.searched.map(|[_, end]| end);
    let mut answers = Vec::new();
    for (name, threshold) in &crossings {
        let Some(threshold) = threshold else { continue };
        table.row([Cell::text(*name), size(threshold.value), size(threshold.gain_10_percent), size(end(threshold))]);
        answers.extend(threshold.value.map(|value| match threshold.gain_10_percent {
            Some(gain) => Some(2 * gain >= 3 * value),
            None => end(threshold).filter(|end| 2 * end >= 3 * value).map(|_| true),
        }));
    }
    let claim = "The curves cross at so fine an angle that a gain of 10% comes only well past the crossover.";
    let judged = section("Fine angles", claim, || {
        let fine = answers.iter().filter(|&&answer| answer == Some(true)).count();
        let finding = format!(
            "At {fine} of the {} crossovers found here, a gain of 10% needs at least 1.5 times the size.",
            answers.len()
        );
        (!answers.is_empty()).then(|| (verdict(answers.iter().copied()), finding))
    });
    judged.table(table)
}
