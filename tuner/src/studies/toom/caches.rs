//! Cold and warm caches against hot. The article makes these claims without a table.

use limblab_harness::result::Ratio;
use limblab_harness::result::study::{Axis, Section};

use super::judge::{above, at_most, section, verdict};
use super::sheet::Sheet;
use super::timings::Timings;

/// The size at which a cache state costs most.
fn worst(timings: &Timings, state: &str) -> Option<(usize, Ratio)> {
    timings.ratios(state, "hot").into_iter().max_by(|a, b| a.1.value.total_cmp(&b.1.value))
}

pub(super) fn cold(timings: &Timings) -> Section {
    let judged = section(
        "Cold against hot",
        "A cold cache can make a multiplication much slower, even ten times.",
        || {
            let ((size, most), (largest, last)) = (worst(timings, "cold")?, timings.ratios("cold", "hot").pop()?);
            let finding = format!(
                "Here a cold schoolroom takes {:.1} times as long as a hot one at {size} limbs, and {:.2} times at {largest}. Twice counts as much slower.",
                most.value, last.value
            );
            Some((verdict([above(most, 2.0), above(most, 10.0)]), finding))
        },
    );
    let ratios = || {
        Sheet::new(timings.wanted()).ratio("cold over hot", timings, "cold", "hot").ratio(
            "warm over hot",
            timings,
            "warm",
            "hot",
        )
    };
    // The least of many cold calls is the one that was least cold, so these are medians.
    let table = ["hot", "warm", "cold"].iter().fold(ratios(), |sheet, state| {
        sheet.ours(&format!("{state} (ticks)"), 0, |size| timings.median_ticks(state, size))
    });
    timings
        .confess(judged, &timings.wanted())
        .plot(ratios().plot("The schoolroom with a colder cache", Axis::log("time over the hot time")).baseline(1.0))
        .table(table.table("The schoolroom's median time in each cache state"))
}

pub(super) fn warm(timings: &Timings) -> Section {
    section("Warm against hot", "Times with a warm cache lie close to the hot ones.", || {
        let ((size, most), ratios) = (worst(timings, "warm")?, timings.ratios("warm", "hot"));
        let close = ratios.iter().filter(|(_, ratio)| ratio.value <= 1.1).count();
        let finding = format!(
            "Here they are within 10% at {close} of {} sizes. The worst is {:.2} times, at {size} limbs.",
            ratios.len(),
            most.value
        );
        Some((verdict(ratios.iter().map(|&(_, ratio)| at_most(ratio, 1.1))), finding))
    })
}
