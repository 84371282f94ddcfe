//! A run of the performance gate: two versions of some code, compared benchmark by benchmark.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Ratio, number};

/// What a run of the gate found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Gate {
    /// The worst verdict of any benchmark.
    pub verdict: Verdict,
    /// The slowdown that is allowed, as a fraction.
    #[serde(with = "number")]
    pub tolerance: f64,
    /// The confidence with which the lower ends of all the intervals hold together, and each upper end holds.
    #[serde(with = "number")]
    pub confidence: f64,
    /// The old version.
    pub base: Version,
    /// The new version.
    pub head: Version,
    /// The fixed version that the history is measured against, if one was timed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<Version>,
    /// The thresholds that base and head were given, by operation and name. `None` switches a rung off.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub thresholds: BTreeMap<String, BTreeMap<String, Option<usize>>>,
    /// The comparisons, in the order of their suite. limblab's own have the simplest algorithm first.
    pub benchmarks: Vec<Benchmark>,
    /// The names of the benchmarks that only the head has.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<String>,
    /// The names of those that only the base has.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removed: Vec<String>,
    /// The seconds that were allowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget: Option<f64>,
    /// The seconds that went on linking code layouts between the trials. They do not count against the budget.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub linking: Option<f64>,
    /// The full hash of the first slow commit, if that was looked for and found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_slow: Option<String>,
}

/// How the head compares with the base. A worse verdict is the greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It is shown to be within the tolerance, or faster.
    Pass,
    /// The data shows neither.
    #[default]
    Undecided,
    /// It is shown to be slower by more than the tolerance.
    Slower,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Pass => "pass",
            Verdict::Undecided => "undecided",
            Verdict::Slower => "slower",
        })
    }
}

/// One version of the code: a commit, a working tree or a library file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Version {
    /// The ref as it was given, `working tree`, or a library's `FILE:SYMBOL`.
    pub name: String,
    /// The commit's hash. For a working tree that differs from its commit, and for a library, a hash of the contents.
    pub id: String,
    /// The commit, or the one that the working tree started from. A library has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commit: Option<String>,
    /// The number of commits that lead up to that one, which orders a history.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<u64>,
}

impl Version {
    /// Whether it is exactly a commit, so that it can be built again.
    pub fn is_commit(&self) -> bool {
        self.commit.as_ref() == Some(&self.id)
    }

    /// Its commit or its hash in 12 digits, with `-dirty` after a commit that it differs from.
    pub fn short_id(&self) -> String {
        let digits: String = self.commit.as_ref().unwrap_or(&self.id).chars().take(12).collect();
        if self.commit.is_none() || self.is_commit() { digits } else { digits + "-dirty" }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.id.starts_with(&self.name) {
            f.write_str(&self.short_id())
        } else {
            write!(f, "{} ({})", self.name, self.short_id())
        }
    }
}

/// One algorithm at one size, or one benchmark of a project.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Benchmark {
    /// The algorithm, a library's symbol, or the name of a project's benchmark.
    pub algorithm: String,
    /// The operation, such as `mul`. A project's benchmark has none.
    pub op: String,
    /// The size, or 0 if it was given none.
    pub size: usize,
    /// Its verdict.
    pub verdict: Verdict,
    /// The base's median time for one call.
    #[serde(with = "number")]
    pub base_ns: f64,
    /// The head's median time for one call.
    #[serde(with = "number")]
    pub head_ns: f64,
    /// The head's time over the base's. Its interval has the gate's confidence, not the usual 95%.
    pub ratio: Ratio,
    /// The head's time over the reference's, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub over_reference: Option<Ratio>,
    /// How many processes timed it.
    pub trials: usize,
    /// In how many code layouts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layouts: Option<usize>,
    /// Whether the head is shown to be faster by more than the tolerance.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub faster: bool,
    /// Whether only some calls or runs are slower. The times and `ratio` are then those of the means.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub sporadic: bool,
}

impl Benchmark {
    /// Its algorithm, operation and size, as far as it has them, with slashes between.
    pub fn name(&self) -> String {
        let size = if self.size == 0 { String::new() } else { self.size.to_string() };
        let parts = [&self.algorithm, &self.op, &size].into_iter().filter(|part| !part.is_empty());
        parts.map(String::as_str).collect::<Vec<_>>().join("/")
    }

    /// Its algorithm and operation, for people.
    pub fn title(&self) -> String {
        if self.op.is_empty() { self.algorithm.clone() } else { format!("{} {}", self.algorithm, self.op) }
    }
}
