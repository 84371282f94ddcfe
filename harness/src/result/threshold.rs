//! A threshold, and the check of a set of them.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Ratio, number};

/// How a search for a threshold ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The lower algorithm wins below the zone, and the upper one above it.
    #[default]
    #[serde(alias = "Measured", alias = "MEASURED")]
    Measured,
    /// The upper algorithm wins from the smallest size searched.
    #[serde(alias = "Always", alias = "ALWAYS")]
    Always,
    /// The upper algorithm has not taken over by the largest size searched.
    #[serde(alias = "Never", alias = "NEVER")]
    Never,
    /// The time or the data ran out before each algorithm had clearly won on its side.
    /// Also what a later version's status reads as.
    #[serde(other)]
    Uncertain,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Status::Measured => "measured",
            Status::Always => "always",
            Status::Never => "never",
            Status::Uncertain => "uncertain",
        })
    }
}

/// The size from which one algorithm should replace another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Threshold {
    /// The first size that uses the upper algorithm; none if it is never used.
    pub value: Option<usize>,
    /// The sizes, ends included, between which the data cannot place the threshold more exactly.
    pub zone: Option<[usize; 2]>,
    /// How the search ended.
    pub status: Status,
    /// The size from which the upper algorithm is at least 10% faster, if the search got there.
    pub gain_10_percent: Option<usize>,
    /// The smallest and the largest size searched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub searched: Option<[usize; 2]>,
    /// The threshold of a higher rung that starts no later, so that this rung never runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub superseded_by: Option<String>,
    /// What else a reader should know, such as that the curves cross several times.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// How tuned thresholds fared at sizes that did not choose them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Validation {
    /// The largest regret, as a fraction.
    #[serde(with = "number")]
    pub max_regret: f64,
    /// The mean regret, as a fraction.
    #[serde(with = "number")]
    pub mean_regret: f64,
    /// Thresholds that a first pass moved. The regrets were measured afterwards, at other sizes.
    pub corrections: Vec<Correction>,
    /// The regret at each shape.
    pub points: Vec<Regret>,
    /// The shapes that could be timed only while a neighbour shared the physical core. They are not among the points.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub crowded: Vec<Regret>,
}

impl Validation {
    /// The point with the largest regret, if any has some.
    pub fn worst(&self) -> Option<&Regret> {
        self.points.iter().filter(|point| point.regret > 0.0).max_by(|a, b| a.regret.total_cmp(&b.regret))
    }
}

/// Time with the tuned choice over time with the best choice at one size, less 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Regret {
    /// The operation.
    pub op: String,
    /// The size, or the shorter of two lengths.
    pub size: usize,
    /// The longer length, if they differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longer: Option<usize>,
    /// The kind of shape then, as in a [`Plan`](super::Plan).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shapes: Option<String>,
    /// The algorithm that the plan or the thresholds choose.
    pub chosen: String,
    /// The fastest other algorithm.
    pub rival: String,
    /// The chosen algorithm's time over the rival's, from samples that did not select the rival.
    pub ratio: Ratio,
    /// That ratio less 1, or 0 if the chosen algorithm is the faster.
    #[serde(with = "number")]
    pub regret: f64,
}

/// Where it is, and what wins there.
impl fmt::Display for Regret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Regret { op, size, chosen, rival, .. } = self;
        let longer = self.longer.map(|longer| format!("{longer} x ")).unwrap_or_default();
        let kind = self.shapes.as_ref().filter(|it| *it != "unequal").map(|it| format!(" with a {it}"));
        write!(f, "{op} at {longer}{size}{}, where {rival} beats {chosen}", kind.unwrap_or_default())
    }
}

/// A threshold that validation moved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Correction {
    /// The operation.
    pub op: String,
    /// The threshold's name.
    pub name: String,
    /// The value that the sweep gave.
    pub from: Option<usize>,
    /// The value in the result.
    pub to: Option<usize>,
}
