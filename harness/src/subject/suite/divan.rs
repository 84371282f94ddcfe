//! Divan. It is told to read the monotonic clock, which a preloaded library replaces, and it prints only a table.

use super::framework::{Ask, Call, Clock, Dialect, Reading, Request, nanoseconds};
use crate::Error;

/// Calls are made in this many samples, since divan keeps all the inputs and outputs of one sample in memory.
const SAMPLES: u64 = 20;

pub struct Divan;

impl Dialect for Divan {
    fn list(&mut self, ask: Ask) -> Result<Vec<String>, Error> {
        // It offers the plain list only to nextest.
        let listed = ask(Call::new(["--list", "--format", "terse"]).with("NEXTEST", "1"))?;
        Ok(listed.lines().filter_map(|line| line.strip_suffix(": benchmark")).map(str::to_owned).collect())
    }

    fn call(&self, request: &Request) -> Call {
        let size = request.calls().div_ceil(SAMPLES);
        let (count, size) = ((request.calls() / size).to_string(), size.to_string());
        let call = Call::new(["--bench", "--exact", request.id, "--timer", "os", "--color", "never"]);
        let call = call.and(["--min-time", "0", "--sample-count", &count, "--sample-size", &size]);
        Call { speed: (request.clock == Clock::Processor).then_some(1.0), ..call }
    }

    /// A benchmark that is run with several numbers of threads has a row for each, and their means are added.
    fn read(&self, _: &Request, output: &str) -> Result<Reading, String> {
        let row = |line: &str| {
            let [calls, _samples, mean] = line.rsplit('│').take(3).collect::<Vec<_>>()[..] else { return None };
            let (number, unit) = mean.trim().split_once(' ')?;
            Some((number.parse::<f64>().ok()? * nanoseconds(unit)?, calls.trim().parse::<f64>().ok()?))
        };
        let sum = output.lines().filter_map(row).reduce(|a, b| (a.0 + b.0, a.1.min(b.1)));
        sum.map(|(call_ns, calls)| Reading { call_ns, calls, habit: None }).ok_or("divan printed no mean".into())
    }

    fn counts_calls(&self) -> bool {
        true
    }
}
