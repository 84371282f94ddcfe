//! An operating system that the harness asks nothing of.

use super::memory::Region;
use super::usage::Usage;

pub fn current_core() -> Option<usize> {
    None
}

pub fn allow(_: &[usize]) {}

pub fn usage() -> Option<Usage> {
    None
}

pub fn code() -> Option<Vec<Region>> {
    None
}

pub fn stay_readable(_: &[Region]) -> bool {
    false
}

pub fn runnable(_: u32) -> Option<usize> {
    None
}

pub fn is_idle(_: u32) -> bool {
    false
}
