//! What the caller of a gate decides, and what it is told on the way.

use std::time::Duration;

use regex::Regex;

/// How two versions are compared.
#[derive(Clone)]
pub struct Terms {
    /// The slowdown that is allowed, as a fraction.
    pub tolerance: f64,
    /// The time for measuring, if not the usual one.
    pub budget: Option<Duration>,
    /// The longest that one run or call may take, if not the usual time.
    pub timeout: Option<Duration>,
    pub filter: Option<Regex>,
    /// The names of the only benchmarks to run.
    pub only: Option<Vec<String>>,
    /// Whether a pass waits for rare slow runs to show.
    pub is_patient: bool,
    /// Whether the versions must never run at once.
    pub in_turns: bool,
}

impl Terms {
    /// Whether a benchmark is to be run. The filter may also match the `id` that its own suite gives it.
    pub fn admit(&self, name: &str, id: &str) -> bool {
        let matches = |filter: &Regex| filter.is_match(name) || (!id.is_empty() && filter.is_match(id));
        self.filter.as_ref().is_none_or(matches)
            && self.only.as_ref().is_none_or(|only| only.iter().any(|it| it == name))
    }
}

/// Something for the user to see.
pub enum Event<'a> {
    /// A line that stays.
    Note(&'a str),
    /// What is being done, and the share of the budget that has gone.
    Progress(&'a str, f64),
}

pub type Observer<'a> = &'a dyn Fn(Event);
