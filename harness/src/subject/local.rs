//! Subjects that run in the measuring process.

use crate::result::Cache;
use crate::system::memory::{Memory, Region};

/// Anything that can be timed, with its inputs prepared at one size.
pub trait Subject {
    /// Its name in results and messages.
    fn name(&self) -> &str;

    /// Does the work `calls` times. This call is the timed span.
    ///
    /// For a warm cache, it should draw each call's input at random from [`Cache::input_sets`] sets.
    fn run(&mut self, calls: usize);

    /// Checks the answer of the last call, and says what is wrong with it. It is never timed.
    fn check(&mut self) -> Result<(), String>;

    /// The memory that a cold run evicts: inputs, output and scratch. Code is evicted without being named.
    fn evict(&self) -> Vec<Memory<'_>> {
        Vec::new()
    }

    /// More memory to evict, which is not borrowed. Prefer [`Subject::evict`].
    fn memory(&self) -> Vec<Region> {
        Vec::new()
    }

    /// The cache state to time it in, if not the harness's.
    fn cache(&self) -> Option<Cache> {
        None
    }

    /// Whether it waits for other threads, so that time off the processor is part of its work.
    fn threaded(&self) -> bool {
        false
    }
}

impl Cache {
    /// How many sets of inputs a subject should rotate through, if one set takes `bytes`.
    ///
    /// Warm sets together are four times as large as a big first-level cache.
    pub fn input_sets(self, bytes: usize) -> usize {
        match self {
            Cache::Warm => (256_usize << 10).div_ceil(bytes.max(1)).clamp(2, 4096),
            Cache::Hot | Cache::Cold => 1,
        }
    }
}
