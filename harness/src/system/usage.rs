//! What the scheduler has done with a thread.

/// The calling thread's account so far.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Its time on a processor.
    pub running_ns: f64,
    /// How often it gave up the processor of its own accord, to sleep or to wait.
    pub waits: u64,
}
