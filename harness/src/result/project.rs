//! The findings of a tune of someone's project.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Ratio, number};

/// A value for each parameter, by name.
pub type Values = BTreeMap<String, i64>;

/// What a tune says of a parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Advice {
    /// The new value is better.
    Measured,
    /// Nothing is shown to beat the current value.
    Keep,
    /// The benchmarks do not feel it.
    NoEffect,
    /// The time ran out, or the noise was too great. Also what a later version's status reads as.
    #[default]
    #[serde(other)]
    Uncertain,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Advice::Measured => "measured",
            Advice::Keep => "keep",
            Advice::NoEffect => "no-effect",
            Advice::Uncertain => "uncertain",
        })
    }
}

/// A constant of a project.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Parameter {
    /// The value that the project had.
    pub current: i64,
    /// The value to use. Unless the status is `measured`, it is the current one.
    pub value: i64,
    /// The values around it, ends included, that are not shown to be more than 1% slower.
    pub zone: [i64; 2],
    /// What the tune found.
    pub status: Advice,
    /// The least and the greatest value that could be tried.
    pub range: [i64; 2],
    /// Its file and line, or its environment variable.
    pub place: String,
    /// What else a reader should know.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What each value that worked costs, in order of value.
    pub curve: Vec<Cost>,
}

/// The time with one value of a parameter over the time with the advised one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Cost {
    /// The value.
    pub value: i64,
    /// The geometric mean over the benchmarks.
    pub ratio: Ratio,
    /// The trials behind it.
    pub trials: usize,
    /// Whether it was measured while other parameters were far from their advised values.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub elsewhere: bool,
    /// The ratio for each of the [`Project::benchmarks`].
    pub benchmarks: Vec<f64>,
}

/// What a tune of a project did, and what its last race showed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Project {
    /// The values that met the current ones in the last race. They are the advised ones only if they won.
    pub raced: Values,
    /// The time with the current values over the time with those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raced_gain: Option<Ratio>,
    /// The same for each benchmark.
    pub benchmarks: Vec<Benchmark>,
    /// The trials of that race.
    pub trials: usize,
    /// The code layouts that they had.
    pub layouts: usize,
    /// The values that failed.
    pub rejected: Vec<Rejection>,
    /// How many sets of values were tried, the current one among them.
    pub tried: usize,
    /// How many builds that took, besides those that were cached.
    pub builds: usize,
    /// The seconds that were allowed, for building and measuring together.
    #[serde(with = "number")]
    pub budget: f64,
}

/// One benchmark at one size, in the last race.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Benchmark {
    /// Its name.
    pub name: String,
    /// Its size, or 0 if it takes none.
    pub size: usize,
    /// Whether its checksum or its output was compared with that of the current values.
    pub checked: bool,
    /// The median time with the current values.
    #[serde(with = "number")]
    pub current_ns: f64,
    /// The time with the current values over the time with the raced ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain: Option<Ratio>,
}

impl Benchmark {
    /// Its name and its size, as in `sort/1000`.
    pub fn label(&self) -> String {
        if self.size == 0 { self.name.clone() } else { format!("{}/{}", self.name, self.size) }
    }
}

/// Values that must not be used.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Rejection {
    /// The values.
    pub values: Values,
    /// `build`, `crash`, `hang`, `answer` or `check`.
    pub cause: String,
    /// What happened, in a line.
    pub message: String,
}

impl Rejection {
    /// What the values did, as in `crashed`.
    pub fn outcome(&self) -> &str {
        match self.cause.as_str() {
            "build" => "did not build",
            "crash" => "crashed",
            "hang" => "hung",
            "answer" => "changed an answer",
            "check" => "failed the check",
            other => other,
        }
    }
}

/// Values as in `BLOCK=64, CUTOFF=24`.
pub fn list(values: &Values) -> String {
    Vec::from_iter(values.iter().map(|(name, value)| format!("{name}={value}"))).join(", ")
}
