//! Reading each framework's output. The tests of the `limblab` command run the frameworks themselves.

use std::path::Path;

use regex::Regex;

use super::criterion::pattern;
use super::divan::Divan;
use super::framework::{Clock, Dialect, Request, literal};
use super::go::Go;
use super::google::Google;

fn request<'a>(id: &'a str, scratch: &'a Path) -> Request<'a> {
    Request { id, scratch, clock: Clock::Processor, target_ns: 20e6, call_ns: Some(1e3), overrun: 1.0 }
}

#[test]
fn a_name_matches_only_itself() {
    let name = r"a.b+(c|d)*[e]{1}^$\? #&-~";
    let exact = Regex::new(&format!("^{}$", literal(name))).unwrap();
    assert!(exact.is_match(name) && !exact.is_match(&name.replace('.', "x")));
}

#[test]
fn criterions_titles_lead_to_their_names() {
    let matches = |title: &str, name: &str| Regex::new(&pattern(title)).unwrap().is_match(name);
    assert!(matches("mul/8", "mul/8") && !matches("mul/8", "mul/80"));
    assert!(matches("mul #2", "mul") && matches("mul #2", "mul #2"));
    assert!(matches("very long...", "very long indeed") && matches("very long... #3", "very long too"));
}

#[test]
fn go_is_read_past_what_the_benchmark_prints() {
    let output =
        "goos: linux\nBenchmarkA/x/y \t 5\t 9 ns/op\nBenchmarkA/x \tchatter 7\n  20000\t 61.25 ns/op\t 3 B/op\nPASS\n";
    let read = |id| Go.read(&request(id, Path::new("")), output).map(|reading| reading.call_ns);
    assert_eq!(read("BenchmarkA/x"), Ok(61.25));
    assert!(read("BenchmarkB").is_err());
}

#[test]
fn divan_gives_its_mean() {
    let output =
        "sum   fastest │ slowest │ median │ mean │ samples │ iters\n╰─ a│b  1 ns │ 9 µs │ 2 µs │ 2.5 µs │ 20 │ 400\n";
    let reading = Divan.read(&request("sum::a", Path::new("")), output).unwrap();
    assert_eq!((reading.call_ns, reading.calls), (2500.0, 400.0));
}

#[test]
fn google_is_read_despite_numbers_that_json_lacks_and_its_errors_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let read = |fields: &str| {
        let times = r#""iterations": 9000, "real_time": 3.0, "cpu_time": 2.0, "time_unit": "us""#;
        std::fs::write(folder.path().join("times.json"), format!("{{\"benchmarks\": [{{{fields},\n{times}}}]}}"))
            .unwrap();
        Google.read(&request("a", folder.path()), "").map(|reading| reading.call_ns)
    };
    assert_eq!(read(r#""rate": -NaN"#), Ok(2000.0));
    assert_eq!(read(r#""error_message": "no file""#), Err("it stopped with `no file`".into()));
}
