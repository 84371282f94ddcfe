//! What every study works with.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use limblab::{Cpu, Ladder, Multiplier};
use limblab_harness::Harness;
use limblab_harness::result::{Kind, Run};

use crate::options;
use crate::progress::Progress;

/// The time for measuring that leaves a study, with its report, inside two minutes.
pub const BUDGET: Duration = Duration::from_secs(110);

/// The kernels, the harness and the time that a study has.
pub struct Lab {
    /// Whether to measure every size, however long it takes.
    pub full: bool,
    pub cpu: Cpu,
    pub ladder: Ladder,
    pub harness: Harness,
    /// The version and build of each peer that the study timed, for the result.
    pub peers: BTreeMap<String, String>,
    budget: f64,
    started: Instant,
    progress: Progress,
}

impl Lab {
    /// Starts the clock on a budget, or on none.
    pub fn new(ladder: Ladder, harness: Harness, budget: Option<Duration>) -> Self {
        Self {
            full: budget.is_none(),
            cpu: ladder.cpu(),
            ladder,
            progress: Progress::new(None, harness.conditions().rank),
            harness,
            peers: BTreeMap::new(),
            budget: budget.map_or(f64::INFINITY, |budget| budget.as_secs_f64()),
            started: Instant::now(),
        }
    }

    /// The time still allowed, which is infinite for a full study.
    pub fn seconds_left(&self) -> f64 {
        (self.budget - self.started.elapsed().as_secs_f64()).max(0.0)
    }

    /// The factor for the time given to each size: 1, or less under a short budget.
    pub fn pace(&self) -> f64 {
        (self.budget / BUDGET.as_secs_f64()).min(1.0)
    }

    /// Says what is being measured.
    pub fn progress(&self, text: &str) {
        self.progress.show(text);
    }

    /// Ends the study, and gives a result that lacks only its findings. The thread is no longer pinned.
    pub fn finish(self) -> Run {
        let mut run = Run::new(Kind::Study);
        options::finish(&self.harness, Some(self.cpu.backend()), &mut run);
        run.conditions.get_or_insert_default().peers = self.peers;
        run
    }
}
