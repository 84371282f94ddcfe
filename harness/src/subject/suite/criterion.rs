//! Criterion, from version 0.3 on.
//!
//! It reads the monotonic clock, which a preloaded library replaces. A group's own settings win over the command line,
//! and version 0.3 takes only whole seconds. In those two cases the new clock runs fast, which keeps the run short.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::framework::{Ask, Call, Clock, Dialect, Reading, Request, literal};
use crate::Error;

#[derive(Clone, Copy, Default)]
pub enum Criterion {
    /// Version 0.3.
    #[default]
    WholeSeconds,
    /// Version 0.4, whose `--quick` makes up the time of a slow call.
    Sampling,
    /// Later ones. With `--quick` they double the calls until the time is up.
    Quick,
}

#[derive(Deserialize)]
struct Samples {
    iters: Vec<f64>,
    times: Vec<f64>,
}

impl Criterion {
    /// The seconds of warming up and of measuring that it is told, and the speed of its clock.
    fn plan(self, request: &Request) -> (f64, f64, f64) {
        let target = request.target_ns / 1e9;
        let speed = if request.clock == Clock::Wall { 1.0 } else { request.overrun };
        match self {
            Criterion::WholeSeconds if request.clock == Clock::Wall => (1.0, 1.0, 1.0),
            Criterion::WholeSeconds => (speed.ceil(), 3.0 * speed.ceil(), 3.0 * speed.ceil() / target),
            Criterion::Sampling => (speed * target / 6.0, speed * target, speed),
            Criterion::Quick => {
                // The time is up midway between two doublings, so that all the versions stop after the same one.
                let midway = |call: f64| call * ((target / call / 2.0).log2().round() + 0.5).exp2();
                (1.0, speed * request.call_ns.map_or(target * 0.7, |call_ns| midway(call_ns / 1e9)), speed)
            }
        }
    }
}

impl Dialect for Criterion {
    fn list(&mut self, ask: Ask) -> Result<Vec<String>, Error> {
        let mut list = |options: &[&str]| {
            ask(Call::new(["--bench", "--list"]).and(options).with("CRITERION_HOME", "target/criterion"))
        };
        let listed = list(&[])?;
        // Some versions have no --help, so they are told apart by the options that they refuse.
        *self = match () {
            () if list(&["--quick", "--exact"]).is_ok() => Criterion::Quick,
            () if list(&["--quick"]).is_ok() => Criterion::Sampling,
            _ => Criterion::WholeSeconds,
        };
        let ids = listed.lines().filter_map(|line| line.strip_suffix(": benchmark").or(line.strip_suffix(": bench")));
        Ok(ids.map(str::to_owned).collect())
    }

    fn call(&self, request: &Request) -> Call {
        let (warming, measuring, speed) = self.plan(request);
        let mut call = Call::new(["--bench", "--noplot", "--nresamples", "2"]);
        call = call.and(["--measurement-time".into(), measuring.to_string()]);
        call = match self {
            Criterion::Quick => call.and(["--quick", "--significance-level", "0.99"]),
            _ => call.and(["--sample-size", "10", "--warm-up-time", &warming.to_string()]),
        };
        call.speed = (request.clock == Clock::Processor || speed != 1.0).then_some(speed);
        // It meets errors as a matter of course, and each would take a backtrace.
        call.and([pattern(request.id)]).with("CRITERION_HOME", request.scratch).with("RUST_LIB_BACKTRACE", "0")
    }

    fn read(&self, request: &Request, _: &str) -> Result<Reading, String> {
        let folder = find(request.scratch, request.id).ok_or("criterion saved no samples")?;
        let text = fs::read(folder.join("sample.json")).map_err(|error| format!("sample.json: {error}"))?;
        let samples: Samples = serde_json::from_slice(&text).map_err(|error| format!("sample.json: {error}"))?;
        let calls: f64 = samples.iters.iter().sum();
        Ok(Reading { call_ns: samples.times.iter().sum::<f64>() / self.plan(request).2 / calls, calls, habit: None })
    }
}

/// Criterion lists titles but filters on names. A title is a name that may be cut short, and numbered if it repeats.
pub fn pattern(title: &str) -> String {
    let numbered = title.rsplit_once(" #").filter(|(_, number)| number.parse::<usize>().is_ok());
    let names = [Some(title), numbered.map(|(name, _)| name)].into_iter().flatten();
    let each = names.map(|name| match name.strip_suffix("...") {
        Some(start) => format!("^{}", literal(start)),
        None => format!("^{}$", literal(name)),
    });
    each.collect::<Vec<_>>().join("|")
}

/// The folder with the samples of the benchmark that has this title.
fn find(folder: &Path, title: &str) -> Option<PathBuf> {
    let about = fs::read(folder.join("benchmark.json")).ok().and_then(|text| serde_json::from_slice(&text).ok());
    if about.is_some_and(|about: Value| about["title"] == title) {
        return Some(folder.into());
    }
    fs::read_dir(folder).ok()?.flatten().find_map(|entry| find(&entry.path(), title))
}
