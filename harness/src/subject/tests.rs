//! Programs made of shell commands. The workers report made-up times, so nothing here rests on a real one.

use std::time::Duration;

use super::command::{self, PARALLEL};
use crate::{Effort, Error, Harness, Options, Program, Visit};

fn visit(size: usize, programs: &mut [Program]) -> Result<(Visit, Harness), Error> {
    let mut harness = Harness::new(Options::default())?;
    let visit = harness.measure_at(size, &mut [], &mut Vec::from_iter(programs), &Effort::new(Duration::ZERO))?;
    Ok((visit, harness))
}

/// A worker that does `answer` for each request.
fn worker(name: &str, answer: &str) -> Program {
    Program::worker(&format!("while read size calls; do {answer}; done")).named(name)
}

fn failure(programs: &mut [Program]) -> String {
    visit(16, programs).err().expect("it should have failed").to_string()
}

fn judge(looks: &[usize]) -> Option<&'static str> {
    command::judge(looks, PARALLEL)
}

#[test]
fn a_worker_is_asked_for_batches_and_may_answer_in_any_usual_way() {
    let programs = &mut [
        worker("plain", "echo $((calls * size * 1000)) x$size"),
        worker("marked", r"printf '\357\273\277 %d.0\tx%d \r\n' $((calls * size * 1000)) $size"),
        worker("exponent", "echo $((calls * size))e3"),
    ];
    let (visit, harness) = visit(7, programs).unwrap();
    assert_eq!(visit.times, [[7000.0; 3]; 3]);
    assert_eq!(harness.conditions().timing["plain"], "by its own clock, in turns");
    let unchecked = visit.remarks.warnings.iter().filter(|warning| warning.contains("unchecked"));
    assert_eq!(Vec::from_iter(unchecked), ["Answers of `exponent` went unchecked: it prints no checksum."]);
}

#[test]
fn nonsense_is_quoted() {
    for line in ["", "fast", "-5", "nan", "inf", "1,5", "12 ns abc", "18446744073709551615"] {
        let message = failure(&mut [worker("w", &format!("echo '{line}'"))]);
        assert!(message.starts_with(&format!("`w` printed nonsense at size 16: `{line}` is not")), "{message}");
    }
    assert!(failure(&mut [worker("w", r"printf '\033[2J\n'")]).contains(r"`\u{1b}[2J`"));
    assert!(failure(&mut [worker("w", "echo 0")]).contains("optimised away"));
}

#[test]
fn the_checksum_that_most_give_is_the_right_one() {
    let sum = |name, sum: &str| worker(name, &format!("echo 2000000 {sum}"));
    let outvoted = failure(&mut [sum("a", "1"), sum("b", "2"), sum("c", "2")]);
    assert_eq!(outvoted, "`a` gave a wrong answer: at size 16, its checksum is `1`, but that of `b` is `2`");
    assert!(failure(&mut [sum("a", "1"), sum("b", "2")]).starts_with("`b` gave a wrong answer: at size 16"));
    assert!(failure(&mut [sum("a", "$((n += 1))")]).ends_with("at size 16, its checksum was `1` and then `2`"));
}

#[test]
fn commands_that_print_differently_get_a_warning_or_an_error() {
    let pair = || ["seq 1 {size}000", "seq 1 {size}000 | tr 5 6"].map(|text| Program::command(text).in_turns());
    let warnings = visit(16, &mut pair()).unwrap().0.remarks.warnings;
    assert!(
        warnings.len() == 2 && warnings.iter().all(|warning| warning.ends_with("no other program prints the same."))
    );
    assert!(failure(&mut pair().map(Program::same_output)).contains("tr 5 6` gave a wrong answer: at size 16"));
    let same = &mut ["echo {size}", "echo 16"].map(|text| Program::command(text).same_output());
    assert!(visit(16, same).unwrap().0.remarks.warnings.is_empty());
}

#[test]
fn a_command_that_waits_is_timed_by_the_wall_clock_and_so_are_its_rivals() {
    let (visit, harness) = visit(1, &mut ["true", "sleep 0.3"].map(Program::command)).unwrap();
    assert!(visit.min(1) >= 0.3e9);
    assert!(harness.conditions().timing.values().all(|way| way.starts_with("by the wall clock, in turns, because")));
}

#[test]
fn waiting_and_threads_are_told_from_the_runnable_threads() {
    let looks = |odd: usize, times: usize| judge(&[vec![1; 100 - times], vec![odd; times]].concat());
    assert_eq!([looks(0, 3), looks(2, 10), judge(&[]), judge(&[0])], [None; 4]);
    assert_eq!([looks(0, 4), looks(2, 11)], [Some("waits"), Some("uses several threads or processes")]);
}

#[test]
fn a_name_holds_no_absolute_path_and_no_control_character() {
    let name = |text| Program::command(text).name().to_owned();
    assert_eq!(
        name("/home/me/sort  -n {size}\n<'/home/me/in' --out=/tmp/x/ 2>/dev/null"),
        "sort -n {size} <'in' --out=x 2>/dev/null"
    );
    assert_eq!(name("./build/sort\u{1b}a"), "./build/sort a");
    assert_eq!(name(&"x".repeat(500)).len(), 83);
}
