use std::cell::Cell;
use std::time::Duration;

use crate::result::{Kind, Run};
use crate::{Cache, Error, Memory, Region, Tuning};

/// Its lifetime is longer than that of the closures that are added to it, as a caller's may be.
fn quick<O: PartialEq>() -> Tuning<'static, usize, O> {
    Tuning::new("test", 4..=16, |size, _| size).budget(Duration::from_millis(20))
}

#[test]
fn each_neighbouring_pair_gets_a_crossover_in_a_result_that_reads_back() {
    let run = quick().algorithm("a", |n| *n).algorithm("b", |n| *n).algorithm("c", |n| *n).run().unwrap();
    let run = Run::from_json(&run.to_json()).unwrap();
    assert_eq!(run.thresholds["test"].keys().collect::<Vec<_>>(), ["b over a", "c over b"]);
    assert!(run.kind == Kind::Custom && run.conditions.is_some());
    let raced = run.validation.unwrap().points;
    assert!(!raced.is_empty() && raced.iter().all(|it| (4..=16).contains(&it.size) && it.chosen != it.rival));
}

#[test]
fn a_wrong_output_names_the_algorithm_and_the_size() {
    let differing = quick().algorithm("a", |n| *n).algorithm("b", |n| n + 1).run().unwrap_err();
    assert_eq!(differing.to_string(), "`b` gave a wrong answer: at size 4, its output differs from that of `a`");
    let both_wrong = quick().algorithm("a", |_| 0).algorithm("b", |_| 0).check(|n, output| n == output);
    assert!(both_wrong.run().unwrap_err().to_string().starts_with("`a` gave a wrong answer: at size 4"));
}

#[test]
fn an_output_that_goes_wrong_while_timed_is_caught() {
    let mut calls = 0;
    let tiring = quick().algorithm("a", |_| false).algorithm("b", |_| {
        calls += 1;
        calls > 1
    });
    assert!(matches!(tiring.run(), Err(Error::WrongAnswer { subject, .. }) if subject == "b"));
}

#[test]
fn a_recursive_algorithm_is_timed_with_and_without_one_split() {
    let mut offsets = std::collections::BTreeSet::new();
    quick().recursive("split", |&size, threshold| offsets.extend(threshold.checked_sub(size))).run().unwrap();
    assert_eq!(Vec::from_iter(offsets), [0, 1]);
}

#[test]
fn a_cold_run_asks_for_the_memory_or_warns() {
    let cold = || quick().algorithm("a", |n| *n).algorithm("b", |n| *n).cache(Cache::Cold);
    let unnamed = |run: Run| run.warnings.iter().any(|warning| warning.starts_with("No memory was named"));
    let asked = Cell::new(false);
    let named = cold().memory(|input| {
        asked.set(true);
        vec![Region::of(input)]
    });
    let table = [0_u8; 100];
    let borrowed = cold().evict(|input| vec![Memory::of(input)]).evict_shared(Memory::of(&table));
    assert!(!unnamed(borrowed.run().unwrap()));
    assert!(!unnamed(named.run().unwrap()) && asked.get() && unnamed(cold().run().unwrap()));
}

#[test]
fn a_setup_that_cannot_work_is_refused() {
    let message = |tuning: Tuning<usize, ()>| tuning.run().unwrap_err().to_string();
    assert!(message(quick().algorithm("a", |_| ())).contains("needs two"));
    assert!(message(quick().algorithm("a", |_| ()).algorithm("a", |_| ())).contains("named `a`"));
    assert!(message(Tuning::new("test", 0..=9, |size, _| size).recursive("a", |_, _| ())).contains("0..=9"));
}

#[test]
fn each_rung_of_a_ladder_is_run_on_top_with_ascending_thresholds() {
    let mut seen = Vec::new();
    let run = quick().ladder("a", ["b", "c"], |&size, thresholds| seen.push((size, thresholds))).run().unwrap();
    assert_eq!(run.thresholds["test"].keys().collect::<Vec<_>>(), ["b over a", "c over b"]);
    assert!(seen.iter().all(|(_, [b, c])| b <= c));
    assert!(seen.contains(&(4, [4, 5])) && seen.contains(&(4, [4, 4])) && seen.contains(&(4, [5, 5])));
}
