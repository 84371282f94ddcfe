//! A processor whose counter and cache flush the harness does not use.

use super::memory::Region;
use crate::result::Machine;

#[derive(Clone, Copy)]
pub enum Counter {}

impl Counter {
    pub const NAME: &str = "none";

    pub fn new() -> Result<Counter, String> {
        Err("this build reads no processor counter".into())
    }

    pub fn read(self) -> u64 {
        match self {}
    }
}

pub const PROBES: Option<[fn(); 2]> = None;

#[derive(Clone, Copy)]
pub enum Flusher {}

impl Flusher {
    pub fn new() -> Option<Flusher> {
        None
    }

    /// # Safety
    /// There is no value to call it on.
    pub unsafe fn flush(self, _: &[Region]) {
        match self {}
    }
}

pub fn describe(_: &mut Machine) {}

pub fn emulated() -> bool {
    false
}
