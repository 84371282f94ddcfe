//! The verdicts, on made-up timings and on the article's own.

use limblab_harness::Samples;
use limblab_harness::result::Ratio;
use limblab_harness::result::study::{Block, Verdict};

use super::published::{self, CPUS, FIGURES};
use super::timings::{Timings, as_article};
use super::{caches, crossings, gains, judge};

/// The times that one of the article's tables gives for a machine, as if measured, and changed by `change`.
fn replay(table: &str, cpu: &str, change: impl Fn(&str, f64) -> f64) -> Timings {
    let mut samples = Samples::new();
    for figure in FIGURES.iter().filter(|figure| figure.table == table && figure.cpu == cpu && figure.unit == "ticks") {
        for name in [figure.series.clone(), as_article(&figure.series)] {
            samples.push(figure.limbs, &name, change(&figure.series, figure.value));
        }
    }
    Timings::new(samples, 1.0, Vec::new())
}

/// Timings in which each subject takes `time(size)`.
fn made_up(sizes: &[usize], subjects: &[(&str, &dyn Fn(f64) -> f64)]) -> Timings {
    let mut samples = Samples::new();
    for (&size, (name, time)) in sizes.iter().flat_map(|size| subjects.iter().map(move |subject| (size, subject))) {
        samples.push(size, name, time(size as f64));
    }
    Timings::new(samples, 1.0, Vec::new())
}

#[test]
fn the_article_s_own_times_bear_it_out_and_a_slower_algorithm_does_not() {
    let cases = [
        ("one-karatsuba", "karatsuba", crossings::karatsuba as fn(&Timings) -> _, Verdict::DoesNotHold),
        ("one-tc8", "tc8", crossings::tc8, Verdict::DoesNotHold),
        ("zuras4", "zuras4", gains::zuras4, Verdict::Partly),
    ];
    for (table, upper, section, otherwise) in cases {
        for (cpu, _) in CPUS {
            let same = section(&replay(table, cpu, |_, time| time));
            assert_eq!(same.verdict, Some(Verdict::Holds), "{table} on {cpu}: {}", same.finding);
            let slower = section(&replay(table, cpu, |name, time| if name == upper { 1.6 * time } else { time }));
            assert_eq!(slower.verdict, Some(otherwise), "{table} on {cpu}: {}", slower.finding);
        }
    }
}

#[test]
fn verdicts_follow_the_timings() {
    let sizes = [24, 64, 256, 1024, 4096];
    let schoolroom = |exponent| gains::schoolroom(&made_up(&sizes, &[("schoolroom", &|n| n.powf(exponent))])).verdict;
    assert_eq!([2.0, 1.8].map(schoolroom), [Verdict::Holds, Verdict::DoesNotHold].map(Some));

    let kstart = |time_of_32: f64| {
        gains::kstart(&made_up(
            &sizes,
            &[("16", &|_| 1.1), ("24", &|_| 1.0), ("32", &|_| time_of_32), ("own", &|_| 1.0)],
        ))
        .verdict
    };
    assert_eq!([0.99, 0.8].map(kstart), [Verdict::Holds, Verdict::DoesNotHold].map(Some));

    let four_way = |even: f64| gains::four_way(&made_up(&sizes, &[("zuras4", &|_| even), ("tc4", &|n| n)])).verdict;
    assert_eq!([1.0, 100.0, 1e6].map(four_way), [Verdict::Holds, Verdict::Partly, Verdict::DoesNotHold].map(Some));

    let cold = |factor: f64| caches::cold(&made_up(&sizes, &[("hot", &|n| n), ("cold", &|n| factor * n)])).verdict;
    assert_eq!([12.0, 3.0, 1.2].map(cold), [Verdict::Holds, Verdict::Partly, Verdict::DoesNotHold].map(Some));
}

#[test]
fn an_interval_across_the_bound_decides_nothing() {
    let across = judge::above(Ratio::new(1.05, 0.98, 1.1), 1.0);
    assert_eq!(judge::verdict([Some(true), across]), Verdict::Undecided);
}

#[test]
fn what_did_not_fit_is_named_and_not_judged() {
    let section = gains::tc8(&Timings::new(Samples::new(), 1.0, published::sizes("tc8")));
    assert_eq!(section.verdict, Some(Verdict::NotMeasured));
    assert!(matches!(&section.blocks[0], Block::LeftOut { text } if text.contains("2097152")));
}

#[test]
fn the_published_ratios_agree_with_the_published_times() {
    for ((cpu, _), size) in
        CPUS.iter().flat_map(|cpu| published::sizes("zuras4").into_iter().map(move |size| (cpu, size)))
    {
        let [over, under, ratio] = ["zuras4", "karatsuba", "zuras4/karatsuba"]
            .map(|series| published::figure("zuras4", series, cpu, size).unwrap());
        assert!((over / under - ratio).abs() < 0.01, "{cpu} at {size}");
    }
}
