//! What each algorithm and each threshold is worth as sizes grow.

use limblab_harness::result::Ratio;
use limblab_harness::result::study::{Axis, Section};

use super::judge::{above, at_most, falls, section, verdict};
use super::published::{self, CPUS};
use super::sheet::Sheet;
use super::timings::{Timings, as_article};

/// The article counts a difference of less than this ratio as insignificant.
const SIGNIFICANT: f64 = 1.1;

/// The first and the last of the ratios, if the last is at `reach` limbs or more.
fn ends(ratios: &[(usize, Ratio)], reach: usize) -> Option<[(usize, Ratio); 2]> {
    Some([*ratios.first()?, *ratios.last().filter(|last| last.0 >= reach)?])
}

pub(super) fn schoolroom(timings: &Timings) -> Section {
    let each = |size: usize| Some(timings.ticks("schoolroom", size)? / (size * size) as f64);
    let claim = "The schoolroom takes a nearly constant time for each product of two limbs: 5.03 ticks on the A8 and 3.33 on the i3.";
    let judged = section("Ticks per multiply", claim, || {
        let (small, large) = (each(24)?, each(1024)?);
        let finding = format!(
            "Here it takes {small:.2} ticks at the article's 24 limbs, and {large:.2} at 1024. Within 25% counts as constant."
        );
        Some((verdict([Some(small.max(large) <= 1.25 * small.min(large))]), finding))
    });
    let sheet = || {
        Sheet::new(timings.wanted()).ours("per product here", 2, each).theirs(
            "per product",
            "schoolroom",
            "per-multiply",
            2,
        )
    };
    let table = sheet().ticks("whole call here", timings, "schoolroom").theirs("whole call", "schoolroom", "time", 0);
    timings
        .confess(judged, &timings.wanted())
        .plot(
            sheet()
                .plot("The schoolroom's time for each product of two limbs", Axis::linear("time (ticks)"))
                .baseline(0.0),
        )
        .table(table.table("The schoolroom's times (ticks)"))
}

pub(super) fn kstart(timings: &Timings) -> Section {
    let judged = section(
        "KSTART at 16, 24 and 32",
        "KSTART 24 is as good as 16 and 32, or better, for large operands.",
        || {
            let size = *timings.sizes().last().filter(|&&size| size >= 0x400)?;
            let [low, high, own] = ["16", "32", "own"].map(|other| timings.ratio(other, "24", size));
            let (low, high, own) = (low?, high?, own?);
            let finding = format!(
                "At {size} limbs, KSTART 16 takes {:.2} times as long as 24, 32 takes {:.2} times, and this machine's own takes {:.2} times. Within 3% counts as equal.",
                low.value, high.value, own.value
            );
            let answers = [above(low, 0.97), above(high, 0.97)];
            // One better value is enough to refute it.
            Some((verdict(if answers.contains(&Some(false)) { vec![Some(false)] } else { answers.to_vec() }), finding))
        },
    );
    let sizes = || Sheet::new(timings.wanted());
    let ratios = sizes().ratio("16 here", timings, "16", "24").ratio("32 here", timings, "32", "24").ratio(
        "this machine's own",
        timings,
        "own",
        "24",
    );
    let plot = ratios
        .theirs("32", "kstart", "32/24", 2)
        .plot("Karatsuba with another KSTART", Axis::linear("time over that with KSTART 24"));
    ["16", "24", "32"].iter().fold(
        timings.confess(judged, &timings.wanted()).plot(plot.baseline(1.0)),
        |section, value| {
            let times = sizes().ticks("here", timings, value).theirs("", "kstart", value, 0);
            section.table(times.table(&format!("Karatsuba's time with KSTART {value} (ticks)")))
        },
    )
}

pub(super) fn lead(schoolroom: &Timings, kstart: &Timings) -> Section {
    let claim = "A CPU's lead in the schoolroom does not carry over to large operands: the i3 leads the A8 at 24 limbs, and trails it at 65536.";
    section("Small sizes do not predict large", claim, || {
        let (a8, size) = (CPUS[0].0, *kstart.sizes().last().filter(|&&size| size >= 0x1000)?);
        let small = published::figure("schoolroom", "time", a8, 24)? / schoolroom.ticks("schoolroom", 24)?;
        let large = published::figure("kstart", "24", a8, size)? / kstart.ticks("24", size)?;
        let finding = format!(
            "The A8 takes {small:.1} times this machine's ticks at 24 limbs, and {large:.1} times at {size} with the article's KSTART. A change of over 10% bears it out."
        );
        Some((verdict([Some(small.max(large) > SIGNIFICANT * small.min(large))]), finding))
    })
}

pub(super) fn karatsuba(timings: &Timings) -> Section {
    let judged = section(
        "The gain of Karatsuba",
        "Karatsuba pays above 100 limbs, and its gain over the schoolroom keeps growing.",
        || {
            let ratios = timings.ratios("schoolroom", "karatsuba");
            let (early, [_, (size, late)]) = (timings.ratio("schoolroom", "karatsuba", 256)?, ends(&ratios, 0x1000)?);
            let finding = format!(
                "Here it is {:.2} times as fast at 256 limbs, and {:.1} times at {size}. A gain of 10% counts as paying.",
                early.value, late.value
            );
            Some((verdict([above(early, SIGNIFICANT), falls(late, early)]), finding))
        },
    );
    let sheet = Sheet::new(timings.wanted()).ratios(timings, "schoolroom", "karatsuba", "karatsuba-gain");
    let title = "Karatsuba's speed over the schoolroom";
    timings
        .confess(judged, &timings.wanted())
        .plot(sheet.plot(title, Axis::log("schoolroom's time over Karatsuba's")).baseline(1.0))
        .table(sheet.table(title))
}

pub(super) fn schoolroom_alone(timings: &Timings) -> Section {
    section("The schoolroom alone", "Below 100 limbs, a project loses little if it has only the schoolroom.", || {
        let (ours, theirs) = (
            timings.ratio("schoolroom", "karatsuba", 64)?,
            published::figure("karatsuba-gain", "schoolroom/karatsuba", CPUS[0].0, 64)?,
        );
        let finding = format!(
            "At 64 limbs the schoolroom takes {:.2} times as long as Karatsuba here. The article accepts {theirs} on the A8.",
            ours.value
        );
        Some((verdict([at_most(ours, theirs)]), finding))
    })
}

pub(super) fn four_way(timings: &Timings) -> Section {
    let judged = section(
        "TC_4 against Zuras_4",
        "Zuras_4 is faster than TC_4 at every size, by several percent.",
        || {
            let ratios = timings.ratios("tc4", "zuras4");
            let [(from, first), (to, last)] = ends(&ratios, 0x1000)?;
            let wins = ratios.iter().filter(|(_, ratio)| ratio.low > 1.0).count();
            let finding = format!(
                "Here Zuras_4 is clearly faster at {wins} of {} sizes. TC_4 takes {:.2} times as long at {from} limbs, and {:.2} times at {to}.",
                ratios.len(),
                first.value,
                last.value
            );
            Some((verdict(ratios.iter().map(|&(_, ratio)| above(ratio, 1.0))), finding))
        },
    );
    let ratio = || Sheet::new(timings.wanted()).ratio("TC_4 over Zuras_4", timings, "tc4", "zuras4");
    let times = ratio().ticks("TC_4 (ticks)", timings, "tc4").ticks("Zuras_4 (ticks)", timings, "zuras4");
    timings.confess(judged, &timings.wanted())
        .text("Each makes one split and hands the parts to Karatsuba. The article prints no figures for this, and our Zuras_4 is a reconstruction of its method.")
        .plot(ratio().plot("One level of TC_4 over one of Zuras_4", Axis::linear("time ratio: above 1, Zuras_4 wins")).baseline(1.0))
        .table(times.table("The two four-way splits"))
}

pub(super) fn z4start(timings: &Timings) -> Section {
    let judged = section("Z4START hardly matters", "Far above Z4START, the time hardly depends on its value.", || {
        let ratios = [timings.ratios("768", "1536"), timings.ratios("3072", "1536")].concat();
        let worst = ratios.iter().map(|(_, ratio)| (ratio.value - 1.0).abs()).reduce(f64::max)?;
        let within = |&(_, ratio): &(usize, Ratio)| {
            at_most(if ratio.value < 1.0 { ratio.inverse() } else { ratio }, SIGNIFICANT)
        };
        let finding = format!(
            "Halving or doubling the article's 1536 changes the time by at most {:.1}% here. Under 10% counts as hardly.",
            100.0 * worst
        );
        Some((verdict(ratios.iter().map(within)), finding))
    });
    let sheet = Sheet::new(timings.wanted()).ratio("Z4START 768", timings, "768", "1536").ratio(
        "Z4START 3072",
        timings,
        "3072",
        "1536",
    );
    timings.confess(judged, &timings.wanted()).table(sheet.table("Zuras_4's time over that with Z4START 1536"))
}

pub(super) fn zuras4(timings: &Timings) -> Section {
    let claim = "Zuras_4 keeps pulling away from Karatsuba, to about half its time at 262144 limbs.";
    let sizes = published::sizes("zuras4");
    let judged = section("The gain of Zuras_4", claim, || {
        let mut ratios = timings.ratios("zuras4", "karatsuba");
        ratios.retain(|(size, _)| sizes.contains(size));
        let [(from, first), (to, last)] = ends(&ratios, 0x8000)?;
        let theirs = published::figure("zuras4", "zuras4/karatsuba", CPUS[1].0, to)?;
        let finding = format!(
            "Here it takes {:.2} of Karatsuba's time at {from} limbs, and {:.2} at {to}, where the i3 takes {theirs}. Up to 10% above that counts as the same.",
            first.value, last.value
        );
        Some((verdict([falls(first, last), at_most(last, SIGNIFICANT * theirs)]), finding))
    });
    let ratios = Sheet::new(sizes.clone()).ratios(timings, "zuras4", "karatsuba", "zuras4");
    let times = [("Karatsuba", "karatsuba"), ("Zuras_4", "zuras4")].iter().fold(
        Sheet::new(sizes.clone()),
        |sheet, (name, subject)| {
            sheet
                .ticks(&format!("{name} here, as article"), timings, &as_article(subject))
                .theirs(name, "zuras4", subject, 0)
        },
    );
    let title = "Zuras_4's time over Karatsuba's";
    timings
        .confess(judged, &sizes)
        .plot(ratios.plot(title, Axis::linear("time ratio")).baseline(1.0))
        .table(ratios.table(title))
        .table(times.table("Times of Karatsuba and Zuras_4 (ticks)"))
}

pub(super) fn tc8(timings: &Timings) -> Section {
    let claim = "TC_8 gains under 10% on Zuras_4 at 32768 limbs, and more only when operands are very large.";
    let sizes = published::sizes("tc8");
    let judged = section("The gain of TC_8", claim, || {
        let (early, [_, (size, late)]) =
            (timings.ratio("tc8", "zuras4", 0x8000)?, ends(&timings.ratios("tc8", "zuras4"), 0x20000)?);
        let finding = format!(
            "Here it takes {:.2} of Zuras_4's time at 32768 limbs, and {:.2} at {size}.",
            early.value, late.value
        );
        Some((verdict([above(early, 0.9), falls(early, late)]), finding))
    });
    // The sizes that only Zuras_4's table has are measured for TC_8 too, and fill in its curve.
    let mut judged = timings.confess(judged, &timings.wanted());
    let sheets = [("Zuras_4", "zuras4"), ("Karatsuba", "karatsuba")].map(|(name, under)| {
        (format!("TC_8's time over {name}'s"), Sheet::new(timings.wanted()).ratios(timings, "tc8", under, "tc8"))
    });
    for (title, sheet) in &sheets {
        judged = judged.plot(sheet.plot(title, Axis::linear("time ratio")).baseline(1.0));
    }
    for (title, sheet) in &sheets {
        judged = judged.table(sheet.table_of(title, |size| sizes.contains(size)));
    }
    let times = Sheet::new(sizes).ticks("here", timings, "tc8").ticks("here, as article", timings, &as_article("tc8"));
    judged.table(times.theirs("", "tc8", "tc8", 0).table("TC_8's time (ticks)"))
}

pub(super) fn transition(timings: &Timings) -> Section {
    let claim = "At 8192 limbs, just past the article's TC8START, TC_8 is slower than Zuras_4.";
    section("A bad transition", claim, || {
        let ratio = timings.ratio(&as_article("tc8"), &as_article("zuras4"), 0x2000)?;
        let finding = format!(
            "With the article's thresholds, TC_8 takes {:.3} times as long as Zuras_4 here (95% interval {:.3} to {:.3}).",
            ratio.value, ratio.low, ratio.high
        );
        Some((verdict([above(ratio, 1.0)]), finding))
    })
}
