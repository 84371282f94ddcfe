//! Remembering which GMP each caller meant.
//!
//! A GMP that the whole process shares serves every caller. One that was loaded for a plug-in or a Python module serves
//! that module alone, and there may be several. Any of them can do a documented routine. An inner one must go back to
//! its caller's own, since the caller has sized its scratch by that build's thresholds.

use crate::loader::{self, Found};
use limblab_mpn::Routine;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

/// GMP's own routine, for one caller.
#[derive(Clone, Copy)]
pub struct Binding {
    pub function: usize,
    /// Whether its version is one that we may stand in for.
    pub is_known: bool,
    /// Whether it serves every other caller too.
    pub is_for_all: bool,
}

/// No code has an address with this bit, so it can mark a known version. Zero is no binding.
const KNOWN: usize = 1 << 63;
/// Callers on one page are in one library.
const PAGE: usize = 4096;

static FOR_ALL: [AtomicUsize; Routine::ALL.len()] = [const { AtomicUsize::new(0) }; _];
/// A hash table from a page and a routine to a binding. One GMP calls the inner routines from under a hundred places.
static FOR_ONE: [[AtomicUsize; 2]; 1024] = [const { [const { AtomicUsize::new(0) }; 2] }; _];

/// The binding for a call that will return to `caller`, unless the process has no GMP with that routine.
pub fn of(routine: Routine, caller: usize) -> Option<Binding> {
    let unpack = |word, is_for_all| Binding { function: word & !KNOWN, is_known: word & KNOWN != 0, is_for_all };
    let for_all = &FOR_ALL[routine as usize];
    if let word @ 1.. = for_all.load(Acquire) {
        return Some(unpack(word, true));
    }
    let place = place(caller / PAGE * PAGE + routine as usize + 1);
    if let Some(word @ 1..) = place.map(|place| place.load(Acquire)) {
        return Some(unpack(word, false));
    }
    let Found { function, is_known, is_shared } = loader::find(routine, caller)?;
    let word = function | if is_known { KNOWN } else { 0 };
    if is_shared || routine.is_documented() {
        // The first thread decides, so that a gate has one function and one version.
        return Some(unpack(for_all.compare_exchange(0, word, Release, Acquire).err().unwrap_or(word), true));
    }
    place.inspect(|place| place.store(word, Release));
    Some(unpack(word, false))
}

/// The place for a key that is not zero, unless the table is full.
fn place(key: usize) -> Option<&'static AtomicUsize> {
    let first = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (usize::BITS - FOR_ONE.len().ilog2());
    let is_for_key = |owner: &AtomicUsize| match owner.load(Relaxed) {
        0 => owner.compare_exchange(0, key, Relaxed, Relaxed).err().is_none_or(|other| other == key),
        other => other == key,
    };
    let mut entries = FOR_ONE[first..].iter().chain(&FOR_ONE[..first]);
    entries.find(|[owner, _]| is_for_key(owner)).map(|[_, binding]| binding)
}
