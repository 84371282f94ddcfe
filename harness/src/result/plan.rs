//! A plan: the algorithm for each pair of lengths.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The choice of algorithm for one operation and one kind of shape. The thresholds decide where it has no row.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plan {
    /// The operation.
    pub op: String,
    /// The kind of shape, such as `equal` or `unequal`.
    pub shapes: String,
    /// The thresholds that it was made with. If one of them is edited, the plan no longer applies.
    pub thresholds: BTreeMap<String, Option<usize>>,
    /// The greatest ratio of the two lengths that was searched.
    pub widest: usize,
    /// How many visits it rests on.
    pub visits: usize,
    /// The rows, in order.
    pub rows: Vec<PlanRow>,
}

/// The choices for a range of the shorter length.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PlanRow {
    /// The first shorter length.
    pub from: usize,
    /// The last one.
    pub to: usize,
    /// A sum of both lengths, and the algorithm from that sum on, in order. The first also has all smaller sums.
    pub runs: Vec<(usize, String)>,
}

impl Plan {
    /// The algorithm for a shape, if a row has its shorter length.
    pub fn choice(&self, long: usize, short: usize) -> Option<&str> {
        let row = self.rows.get(self.rows.partition_point(|row| row.to < short)).filter(|row| row.from <= short)?;
        let passed = row.runs.partition_point(|&(sum, _)| sum <= long.saturating_add(short));
        row.runs.get(passed.saturating_sub(1)).map(|(_, algorithm)| algorithm.as_str())
    }
}
