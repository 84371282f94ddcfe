//! What is asked of a benchmark framework, and what it answers.

use std::ffi::OsString;
use std::path::Path;

use crate::Error;

/// Runs the suite's program, and returns its standard output.
pub type Ask<'a> = &'a mut dyn FnMut(Call) -> Result<String, Error>;

/// How one framework's programs are told to run one benchmark briefly.
pub trait Dialect {
    /// The names of the benchmarks.
    fn list(&mut self, ask: Ask) -> Result<Vec<String>, Error>;
    fn call(&self, request: &Request) -> Call;
    /// What that call measured, or why it cannot be read.
    fn read(&self, request: &Request, output: &str) -> Result<Reading, String>;
    /// Whether it is told how many calls to make, and not for how long.
    fn counts_calls(&self) -> bool {
        false
    }
}

/// The clock that a run is timed by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// The wall clock, in a run that only shows how the benchmark behaves.
    Probe,
    Wall,
    Processor,
}

/// One run of one benchmark.
pub struct Request<'a> {
    pub id: &'a str,
    /// An empty folder for what the program writes.
    pub scratch: &'a Path,
    pub clock: Clock,
    /// How long it should measure.
    pub target_ns: f64,
    /// About what one call takes, once that is known.
    pub call_ns: Option<f64>,
    /// By what factor the benchmark's own settings make it measure longer than it is told to.
    pub overrun: f64,
}

impl Request<'_> {
    /// How many calls fill the time.
    pub fn calls(&self) -> u64 {
        self.call_ns.map_or(1.0, |call_ns| (self.target_ns / call_ns).round().clamp(1.0, 1e9)) as u64
    }
}

/// The arguments and the environment of one run.
#[derive(Default)]
pub struct Call {
    pub arguments: Vec<OsString>,
    pub variables: Vec<(String, OsString)>,
    /// If the program's clock is to be replaced, how many times too fast the new one runs.
    pub speed: Option<f64>,
}

impl Call {
    pub fn new<T: Into<OsString>>(arguments: impl IntoIterator<Item = T>) -> Call {
        Call::default().and(arguments)
    }

    pub fn and<T: Into<OsString>>(mut self, arguments: impl IntoIterator<Item = T>) -> Call {
        self.arguments.extend(arguments.into_iter().map(T::into));
        self
    }

    pub fn with(mut self, name: &str, value: impl Into<OsString>) -> Call {
        self.variables.push((name.into(), value.into()));
        self
    }
}

/// What one run measured.
#[derive(Debug, PartialEq)]
pub struct Reading {
    /// The mean time of a call.
    pub call_ns: f64,
    pub calls: f64,
    /// Why processor time would misjudge the benchmark, if the framework can tell.
    pub habit: Option<&'static str>,
}

/// A regular expression for just this text, in the syntax that Rust, Go and POSIX share.
pub fn literal(text: &str) -> String {
    let escaped = |c| match c {
        '\\' | '^' | '[' => format!("\\{c}"),
        '.' | '+' | '*' | '?' | '(' | ')' | '|' | '{' | '}' | '$' => format!("[{c}]"),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// The nanoseconds in a unit of time.
pub fn nanoseconds(unit: &str) -> Option<f64> {
    let units = [("ps", 1e-3), ("ns", 1.0), ("us", 1e3), ("µs", 1e3), ("ms", 1e6), ("s", 1e9), ("m", 6e10)];
    units.into_iter().find_map(|(name, ns)| (name == unit).then_some(ns))
}
