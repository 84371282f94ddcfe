//! A ratio of two times.

use serde::{Deserialize, Serialize};

use super::number;

/// A ratio of two times, with its 95% interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Ratio {
    /// The estimate.
    #[serde(with = "number")]
    pub value: f64,
    /// The lower end of the interval.
    #[serde(with = "number")]
    pub low: f64,
    /// The upper end of the interval.
    #[serde(with = "number")]
    pub high: f64,
}

impl Ratio {
    /// A ratio and its interval.
    pub fn new(value: f64, low: f64, high: f64) -> Ratio {
        Ratio { value, low, high }
    }

    /// The same comparison, the other way round.
    pub fn inverse(self) -> Ratio {
        Ratio::new(1.0 / self.value, 1.0 / self.high, 1.0 / self.low)
    }
}
