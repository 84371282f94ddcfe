//! A run of the performance gate: two versions of a library, compared benchmark by benchmark.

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
    /// The confidence with which all the intervals of head over base hold together.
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
    /// The comparisons, simplest algorithm first.
    pub benchmarks: Vec<Benchmark>,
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
    /// It is shown, twice over, to be slower by more than the tolerance.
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

/// One algorithm at one size.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Benchmark {
    /// The algorithm, or a library's symbol.
    pub algorithm: String,
    /// The operation, such as `mul`.
    pub op: String,
    /// The size.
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
}
