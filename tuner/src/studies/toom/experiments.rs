//! What is timed, at which sizes, and within what time.

use std::time::{Duration, Instant};

use limblab::{Algorithm, Op, Profile, Threshold};
use limblab_harness::result::Cache;
use limblab_harness::search::ladder::{Contender, Spot, Stopwatch};
use limblab_harness::{Effort, Samples, sizes};

use super::published;
use super::timings::{Timings, as_article};
use crate::arithmetic::profiles::values;
use crate::studies::lab::Lab;
use crate::tune::Machine;

/// The article splits what is longer than its KSTART, and our threshold is the first size that is split.
const ARTICLE: [Option<usize>; 3] = [Some(24 + 1), Some(0x600), Some(0x1A00)];
/// The place of multiplication among the ladders.
const PRODUCTS: usize = 0;
/// The fewest rounds at a size.
const ROUNDS: usize = 6;
/// The time for one visit to a size, unless its fewest rounds take longer.
const SECONDS: f64 = 0.03;
/// How often a size is visited if a visit takes less than `QUICK` seconds. Samples of one visit share a memory layout.
const VISITS: usize = 4;
const QUICK: f64 = 0.1;

/// The timings of every experiment.
pub(super) struct Measured {
    pub(super) schoolroom: Timings,
    pub(super) one_karatsuba: Timings,
    pub(super) one_zuras4: Timings,
    pub(super) one_tc8: Timings,
    pub(super) four_way: Timings,
    pub(super) caches: Timings,
    pub(super) z4start: Timings,
    pub(super) kstart: Timings,
    pub(super) karatsuba: Timings,
    pub(super) large: Timings,
}

/// Runs the cheap experiments first, so that a short budget costs only the largest sizes.
pub(super) fn run(lab: &mut Lab) -> anyhow::Result<Measured> {
    use Algorithm::{Karatsuba, Schoolroom, Tc4, Tc8, Zuras4};
    const RUNGS: [Threshold; 3] = [Threshold::Karatsuba, Threshold::Zuras4, Threshold::Tc8];
    let own = RUNGS.map(|rung| lab.ladder.profile().get(Op::Mul, rung));
    // One level of `top`, whose parts go to a ladder that has these thresholds and no higher rung.
    let method = |name: &str, top: Algorithm, below: &[Option<usize>]| -> anyhow::Result<Contender> {
        let profile = RUNGS
            .iter()
            .zip(below)
            .try_fold(Profile::OFF, |profile, (&rung, &value)| profile.with(Op::Mul, rung, value))?;
        Ok(Contender { name: name.into(), ..Contender::level(top.name(), &values(profile)) })
    };
    // Each algorithm over so many rungs, with this machine's thresholds and with the article's.
    let both = |list: &[(Algorithm, usize)]| -> anyhow::Result<Vec<Contender>> {
        let pair = |&(top, rungs): &(Algorithm, usize)| {
            [method(top.name(), top, &own[..rungs]), method(&as_article(top.name()), top, &ARTICLE[..rungs])]
        };
        list.iter().flat_map(pair).collect()
    };
    let schoolroom = || method("schoolroom", Schoolroom, &[]);
    let in_cache =
        |&cache: &Cache| anyhow::Ok(Contender { cache: Some(cache), ..method(cache.name(), Schoolroom, &[])? });
    let kstart = |limbs: usize| method(&limbs.to_string(), Karatsuba, &[Some(limbs + 1)]);
    let z4start = |limbs: usize| method(&limbs.to_string(), Zuras4, &[own[0], Some(limbs)]);
    // A crossover may lie outside the article's table on this machine, so its sizes are part of a wider range.
    let around = |table, from, to| [published::sizes(table), sizes::geometric(from, to, 3)].concat();
    let mut time = |title, sizes, growth, methods: Vec<Contender>| sweep(lab, title, sizes, growth, &methods);

    Ok(Measured {
        schoolroom: time("schoolroom", vec![4, 8, 16, 24, 32, 64, 128, 256, 512, 1024], 2.0, vec![schoolroom()?])?,
        one_karatsuba: time(
            "one level of Karatsuba",
            around("one-karatsuba", 32, 1024),
            2.0,
            vec![schoolroom()?, method("karatsuba", Karatsuba, &[])?],
        )?,
        caches: time(
            "cold against hot",
            vec![4, 8, 16, 24, 32, 64, 128, 256, 1024],
            2.0,
            Cache::ALL.iter().map(in_cache).collect::<Result<_, _>>()?,
        )?,
        one_zuras4: time(
            "one level of Zuras_4",
            around("one-zuras4", 64, 16384),
            1.6,
            both(&[(Karatsuba, 1), (Zuras4, 1)])?,
        )?,
        four_way: time(
            "TC_4 against Zuras_4",
            sizes::geometric(512, 16384, 1),
            1.6,
            vec![method("zuras4", Zuras4, &own[..1])?, method("tc4", Tc4, &own[..1])?],
        )?,
        one_tc8: time("one level of TC_8", around("one-tc8", 256, 65536), 1.5, both(&[(Zuras4, 2), (Tc8, 2)])?)?,
        z4start: time(
            "Z4START",
            vec![0x3000, 0x8000, 0x14000],
            1.5,
            vec![z4start(0x600)?, z4start(0x300)?, z4start(0xC00)?],
        )?,
        kstart: time(
            "KSTART",
            published::sizes("kstart"),
            1.6,
            vec![kstart(24)?, kstart(16)?, kstart(32)?, method("own", Karatsuba, &own[..1])?],
        )?,
        karatsuba: time(
            "the gain of Karatsuba",
            published::sizes("karatsuba-gain"),
            2.0,
            [schoolroom()?].into_iter().chain(both(&[(Karatsuba, 1)])?).collect(),
        )?,
        large: time(
            "the gains of Zuras_4 and TC_8",
            [published::sizes("zuras4"), published::sizes("tc8")].concat(),
            1.6,
            both(&[(Karatsuba, 1), (Zuras4, 2), (Tc8, 3)])?,
        )?,
    })
}

/// Times the methods side by side at each size, until the next would not fit. Their time grows no faster than the
/// size to the power `growth`.
fn sweep(
    lab: &mut Lab,
    title: &str,
    mut sizes: Vec<usize>,
    growth: f64,
    methods: &[Contender],
) -> anyhow::Result<Timings> {
    sizes.sort_unstable();
    sizes.dedup();
    let seconds = SECONDS * lab.pace();
    let effort = Effort::new(Duration::from_secs_f64(seconds)).precision(0.002).rounds(ROUNDS, 400);
    let (mut samples, mut left_out) = (Samples::new(), Vec::new());
    // The last size, and the seconds that its visit would have taken with the fewest rounds.
    let mut last: Option<(usize, f64)> = None;
    for size in sizes {
        let least = last.map_or(0.0, |(before, least)| least * (size as f64 / before as f64).powf(growth));
        let visits = if least < QUICK * lab.pace() { VISITS } else { 1 };
        if !left_out.is_empty() || 1.2 * visits as f64 * seconds.max(least) > lab.seconds_left() {
            left_out.push(size);
            continue;
        }
        lab.progress(&format!("{title}, {size} limbs"));
        for _ in 0..visits {
            // The clock on the wall, which also counts the checks and what other processes take.
            let started = Instant::now();
            let visit =
                Machine::new(&mut lab.harness, lab.cpu, 1)?.visit(Spot::equal(PRODUCTS, size), methods, &effort)?;
            let rounds = visit.times.first().map_or(0, Vec::len).max(ROUNDS);
            // Two rounds' worth goes on checking each method and on finding how many calls fill a sample.
            last = Some((size, started.elapsed().as_secs_f64() * (ROUNDS + 2) as f64 / (rounds + 2) as f64));
            samples.add(size, visit);
        }
    }
    Ok(Timings::new(samples, lab.harness.conditions().clock.ticks_per_ns, left_out))
}
