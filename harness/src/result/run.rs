//! The top level of a result.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Conditions, Crossover, Plan, Ratio, Sensitivity, Sweep, Threshold, Validation, gate, project, study};

/// The format that this version writes, and the newest that it reads.
pub const FORMAT: u64 = 1;

/// What produced a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A tune of limblab's own ladder, or a profile written by hand.
    #[default]
    Tune,
    /// Subjects timed side by side.
    Bench,
    /// A user's own algorithms, tuned through this crate.
    Custom,
    /// A table of timings from another tool.
    Table,
    /// A study.
    Study,
    /// A run of the performance gate.
    Gate,
    /// A tune of a project's constants.
    Project = 7,
    /// A kind that a later version added.
    #[serde(other)]
    Unknown = 6,
}

impl Kind {
    /// The name in a result and in its file's name.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Tune => "tune",
            Kind::Bench => "bench",
            Kind::Custom => "custom",
            Kind::Table => "table",
            Kind::Study => "study",
            Kind::Gate => "gate",
            Kind::Project => "project",
            Kind::Unknown => "unknown",
        }
    }
}

/// One run's result. It holds no host name, user name or absolute path, because people share results.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Run {
    /// The version of the file format.
    pub format: u64,
    /// What produced it.
    pub kind: Kind,
    /// What was measured, in a few words.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub title: String,
    /// When the run was made, as RFC 3339 in UTC, so that the text sorts by time.
    pub created: String,
    /// What a size counts, such as `limbs`.
    pub size_unit: String,
    /// The thresholds, by operation (`mul`) and then by name (`KSTART`).
    pub thresholds: BTreeMap<String, BTreeMap<String, Threshold>>,
    /// The algorithm for each pair of lengths, where the tune searched those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub plans: Vec<Plan>,
    /// For each routine of GMP, such as `mpn_mul`, the size from which `limblab-gmp` takes it over.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub takeover: BTreeMap<String, Threshold>,
    /// The constants of a project, by name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, project::Parameter>,
    /// The time with their current values over the time with the advised ones. It is exactly 1 if those are the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain: Option<Ratio>,
    /// How the thresholds fared at sizes that did not choose them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validation: Option<Validation>,
    /// The machine and the settings; absent if limblab did not take the timings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Conditions>,
    /// Reasons to trust the run less, each a sentence.
    pub warnings: Vec<String>,
    /// Each pair of curves that was searched for a crossover, lowest rung first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub crossovers: Vec<Crossover>,
    /// Other timings over sizes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sweeps: Vec<Sweep>,
    /// Total time against the value of each threshold.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sensitivity: Vec<Sensitivity>,
    /// The findings of a study.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub study: Option<study::Study>,
    /// The findings of the performance gate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gate: Option<gate::Gate>,
    /// The rest of the findings of a project's tune.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub project: Option<project::Project>,
}

impl Run {
    /// An empty result, dated now, whose sizes are in limbs.
    pub fn new(kind: Kind) -> Run {
        let created = humantime::format_rfc3339_seconds(std::time::SystemTime::now().max(std::time::UNIX_EPOCH));
        Run { format: FORMAT, kind, created: created.to_string(), size_unit: "limbs".into(), ..Run::default() }
    }

    /// The threshold `name` of the operation `op`.
    pub fn threshold(&self, op: &str, name: &str) -> Option<&Threshold> {
        self.thresholds.get(op)?.get(name)
    }

    /// Records a crossover, and lists its threshold under its operation and name.
    pub fn add_threshold(&mut self, crossover: Crossover) {
        let of_op = self.thresholds.entry(crossover.sweep.op.clone()).or_default();
        of_op.insert(crossover.name.clone(), crossover.threshold.clone());
        self.crossovers.push(crossover);
    }
}
