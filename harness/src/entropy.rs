//! Numbers that nobody chose.

use std::hash::{BuildHasher, RandomState};

/// A number that differs between calls and between processes. It is short enough for any JSON reader to keep whole.
pub fn entropy() -> u32 {
    RandomState::new().hash_one(std::process::id()) as u32
}
