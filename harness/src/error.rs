//! Why measuring could not start or go on.

use serde::{Deserialize, Serialize};

/// Why measuring could not start or go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// The chosen core is not one that this process may use.
    #[error("core {core} is outside this process's affinity mask, which allows {allowed}")]
    CoreOutsideMask {
        /// The chosen core.
        core: usize,
        /// The allowed cores, as `taskset` lists them.
        allowed: String,
    },
    /// The clock stands still, or keeps jumping.
    #[error("the clock {0}, so nothing can be timed")]
    Clock(String),
    /// What was asked for cannot work, or needs something that is missing.
    #[error("{0}")]
    Setup(String),
    /// A subject's answer failed its check.
    #[error("`{subject}` gave a wrong answer: {cause}")]
    WrongAnswer {
        /// The subject's name.
        subject: String,
        /// What its check said.
        cause: String,
    },
    /// A subject in another process crashed, hung, flooded its output or printed nonsense.
    #[error("{0}")]
    Fault(String),
    /// This signal asked the run to stop. See [`crate::isolate::catch_interrupts`].
    #[error("interrupted by signal {0}")]
    Interrupted(i32),
}
