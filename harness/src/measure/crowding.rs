//! Telling when another thread shares the physical core.
//!
//! Such a neighbour slows scalar and vector code by different amounts, so it does not cancel in a ratio, and in a
//! virtual machine it comes and goes for seconds at a time. It does show in the *crowding*: the time of a loop that
//! needs the whole width of the core, over that of one which only waits for its own results. What value means "alone"
//! depends on the processor, so it is learnt from the run. A crowding of 0 is unknown.

/// A neighbour raises the crowding by a quarter or more. Alone, it strays by a few percent.
const RISE: f64 = 1.17;

/// The crowding above which a visit had a neighbour.
///
/// A core that is alone for under a tenth of the visits would give too few samples, so its usual state counts then.
pub(crate) fn limit(of_visits: impl Iterator<Item = f64>) -> f64 {
    let known = Vec::from_iter(of_visits.filter(|&crowding| crowding > 0.0));
    let tenth = known.len() / 10;
    above(known, tenth)
}

/// The limit if the value at `rank` in order of size is from a core that is alone.
pub(super) fn above(mut values: Vec<f64>, rank: usize) -> f64 {
    if rank < values.len() { RISE * *values.select_nth_unstable_by(rank, f64::total_cmp).1 } else { f64::INFINITY }
}
