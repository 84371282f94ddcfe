//! Making the caches cold.

use std::hint::black_box;

use super::arch::Flusher;
use super::memory::{Memory, Region};
use super::os;

/// Evicts a subject's data and all code from the caches.
pub struct Evictor {
    flusher: Option<Flusher>,
    /// For displacing what cannot be flushed. It is allocated on first use.
    filler: Vec<u8>,
    filler_bytes: usize,
}

impl Evictor {
    /// `largest_cache` is in bytes.
    pub fn new(largest_cache: Option<usize>) -> Evictor {
        let filler_bytes = (2 * largest_cache.unwrap_or(32 << 20)).min(256 << 20);
        Evictor { flusher: Flusher::new(), filler: Vec::new(), filler_bytes }
    }

    pub fn evict(&mut self, borrowed: &[Memory], mut regions: Vec<Region>) {
        regions.retain(|region| region.bytes > 0);
        let code = os::code().filter(|_| regions.is_empty() || os::stay_readable(&regions));
        let (Some(flusher), Some(code)) = (self.flusher, code) else {
            self.filler.resize(self.filler_bytes, 0);
            self.filler.iter_mut().step_by(64).for_each(|byte| *byte = byte.wrapping_add(1));
            black_box(&mut self.filler);
            return;
        };
        // SAFETY: the system has vouched for the regions, and nothing has been allocated or freed since.
        unsafe { flusher.flush(&regions) };
        // An empty slice points nowhere.
        let borrowed = borrowed.iter().map(|memory| memory.0).filter(|region| region.bytes > 0);
        // SAFETY: each of these is borrowed, or came from the loader.
        unsafe { flusher.flush(&Vec::from_iter(borrowed.chain(code))) };
    }

    /// Whether eviction has had to displace lines, which may leave some behind, in place of flushing them.
    pub fn displaced(&self) -> bool {
        !self.filler.is_empty()
    }
}
