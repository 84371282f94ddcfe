//! The Toom-Cook article's tables, repeated on this machine.
//!
//! `experiments` times them. The other modules set the figures beside the article's and judge its conclusions, and
//! are pure functions of the timings.

mod caches;
mod crossings;
mod experiments;
mod gains;
mod judge;
mod published;
mod sheet;
#[cfg(test)]
mod tests;
mod timings;

use limblab::{Op, Threshold};
use limblab_harness::result::study::Study;

use super::lab::Lab;
use experiments::Measured;

pub fn run(lab: &mut Lab) -> anyhow::Result<Study> {
    let profile = lab.ladder.profile();
    let own = [Threshold::Karatsuba, Threshold::Zuras4, Threshold::Tc8].map(|threshold| {
        format!(
            "{} {}",
            threshold.name(),
            profile.get(Op::Mul, threshold).map_or("off".into(), |value| value.to_string())
        )
    });
    let intro = format!(
        "Every table of the article, repeated on this machine with no transform. “Here” has this machine's thresholds ({}), \
         and “here, as article” has the article's (KSTART 24, Z4START 1536, TC8START 6656). Verdicts rest on the first \
         unless they say otherwise, since the article chose its thresholds for its own machine. As in the article, a \
         time is the least of its samples, in ticks of the time-stamp counter, which are not core cycles. A ratio comes \
         from interleaved pairs of samples. Every product was checked.",
        own.join(", ")
    );
    Ok(study(&experiments::run(lab)?).intro(intro))
}

fn study(measured: &Measured) -> Study {
    let sections = [
        gains::schoolroom(&measured.schoolroom),
        crossings::karatsuba(&measured.one_karatsuba),
        gains::kstart(&measured.kstart),
        gains::lead(&measured.schoolroom, &measured.kstart),
        gains::karatsuba(&measured.karatsuba),
        gains::schoolroom_alone(&measured.karatsuba),
        gains::four_way(&measured.four_way),
        crossings::zuras4(&measured.one_zuras4),
        gains::z4start(&measured.z4start),
        gains::zuras4(&measured.large),
        crossings::tc8(&measured.one_tc8),
        gains::tc8(&measured.large),
        gains::transition(&measured.large),
        crossings::angles(measured),
        caches::cold(&measured.caches),
        caches::warm(&measured.caches),
    ];
    let study = Study::new("toom", "The Toom-Cook article, repeated").source(published::SOURCE);
    sections.into_iter().fold(study, Study::section)
}
