//! Google Benchmark, which measures processor time itself.

use std::ffi::OsString;
use std::fs;

use regex::Regex;
use serde_json::Value;

use super::framework::{Ask, Call, Clock, Dialect, Reading, Request, literal, nanoseconds};
use crate::Error;

/// Its tries at the number of calls and its margin bring a run to about the target.
const LEAST_TIME: f64 = 0.6;
const FILE: &str = "times.json";

pub struct Google;

impl Dialect for Google {
    fn list(&mut self, ask: Ask) -> Result<Vec<String>, Error> {
        let listed = ask(Call::new(["--benchmark_list_tests=true"]))?;
        // A program may print something of its own first. That shows when nothing is listed.
        let other = ask(Call::new(["--benchmark_list_tests=true", "--benchmark_filter=^$"]))?;
        let ids = listed.lines().filter(|line| !line.is_empty() && !other.lines().any(|other| other == *line));
        Ok(ids.filter(|id| !id.starts_with("DISABLED_")).map(str::to_owned).collect())
    }

    fn call(&self, request: &Request) -> Call {
        let mut out = OsString::from("--benchmark_out=");
        out.push(request.scratch.join(FILE));
        // Older versions refuse a unit on the time, and newer ones only warn of its lack.
        let time = format!("--benchmark_min_time={:.6}", LEAST_TIME * request.target_ns / 1e9);
        let filter = format!("--benchmark_filter=^{}$", literal(request.id));
        Call::new([filter, time, "--benchmark_out_format=json".into(), "--benchmark_repetitions=1".into()]).and([out])
    }

    fn read(&self, request: &Request, _: &str) -> Result<Reading, String> {
        let text = fs::read(request.scratch.join(FILE)).map_err(|_| "Google Benchmark wrote no result")?;
        // It writes numbers that JSON does not have.
        let numbers = Regex::new(r"(?mi): -?(nan|inf|infinity)(,?)$").expect("the pattern is valid");
        let text = numbers.replace_all(&String::from_utf8_lossy(&text), ": null$2").into_owned();
        let file: Value = serde_json::from_str(&text).map_err(|error| format!("its result is not JSON: {error}"))?;
        let runs = file["benchmarks"].as_array().map_or(&[][..], Vec::as_slice);
        if let Some(cause) = runs.iter().find_map(|run| run["error_message"].as_str().or(run["skip_message"].as_str()))
        {
            return Err(format!("it stopped with `{}`", cause.escape_debug()));
        }
        // The mean of repetitions comes after them.
        let run = runs.iter().find(|run| run["aggregate_name"] == "mean").or(runs.first());
        let run = run.ok_or("Google Benchmark ran nothing")?;
        let unit = run["time_unit"].as_str().and_then(nanoseconds).ok_or("its result has no unit of time")?;
        let number = |name: &str| run[name].as_f64().ok_or(format!("its result has no {name}"));
        let (wall, processor, calls) = (unit * number("real_time")?, unit * number("cpu_time")?, number("iterations")?);
        // Its processor time is that of one thread. It stops short of the least time if the wall clock races ahead.
        let is_elsewhere = wall > 4.0 * processor && processor * calls < LEAST_TIME * request.target_ns;
        let habit = request.id.contains("/manual_time").then_some("keeps its own time");
        let habit = habit.or(is_elsewhere.then_some("waits"));
        Ok(Reading { call_ns: if request.clock == Clock::Processor { processor } else { wall }, calls, habit })
    }
}
