//! Sharing time among steps.

use std::time::{Duration, Instant};

use crate::Effort;

/// Time to be shared by weight. What one step saves or overruns is spread over those after it.
pub struct Budget {
    start: Instant,
    total: Duration,
    weight_left: f64,
}

impl Budget {
    /// `total`, for steps whose weights add up to `weight`.
    pub fn new(total: Duration, weight: f64) -> Budget {
        Budget { start: Instant::now(), total, weight_left: weight }
    }

    /// The time that has not passed.
    pub fn left(&self) -> Duration {
        self.total.saturating_sub(self.start.elapsed())
    }

    /// The time for the next step.
    pub fn take(&mut self, weight: f64) -> Duration {
        let share = weight / self.weight_left.max(weight);
        self.weight_left -= weight;
        Duration::try_from_secs_f64(self.left().as_secs_f64() * share).unwrap_or(Duration::MAX)
    }

    /// The effort for the next of `visits` visits that share what is left.
    pub fn share(&self, visits: usize) -> Effort {
        Effort::new(self.left() / u32::try_from(visits.max(1)).unwrap_or(u32::MAX))
    }
}
