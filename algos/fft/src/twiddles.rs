//! The constants of the tree of butterflies.
//!
//! With `m` blocks, nodes 0 to `m - 1` are the blocks, and the children of node `i` are `4i + m` to `4i + m + 3`. No
//! node's constants depend on the length of its block, so a longer transform only adds levels to the table.
//!
//! The tables are static, so that a product allocates nothing. Each level is filled by the first product that needs it,
//! and takes no memory until then. No product waits for another: each that finds a level unfinished fills it too. So a
//! `fork`, or a jump out of a signal handler, cannot leave a table locked.

use std::slice;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};

use crate::circle::point;
use crate::length::{BLOCKS, Length, MAX_ROWS};

/// For a residue modulo `x^4q - w^4`: `w`, `w^2` and `w^3`.
pub(crate) type Node = [[f64; 2]; 3];

/// The levels of nodes in a block of `2^depth` rows. With an odd depth, the last is of radix 2.
const fn levels(depth: u32) -> usize {
    depth.div_ceil(2) as usize
}

/// The nodes above a level.
const fn nodes(blocks: usize, level: usize) -> usize {
    blocks * ((1 << (2 * level)) / 3)
}

const TABLES: usize = *BLOCKS.end() + 1;

/// Where the table for each number of blocks starts, and last, where they all end.
const STARTS: [usize; TABLES + 1] = {
    let (mut starts, mut blocks) = ([0; TABLES + 1], *BLOCKS.start());
    while blocks < TABLES {
        starts[blocks + 1] = starts[blocks] + nodes(blocks, levels((MAX_ROWS / blocks).ilog2()));
        blocks += 1;
    }
    starts
};

/// The bits of a [`Node`]. A word is written at most once.
type Words = [AtomicU64; 6];

static NODES: [Words; STARTS[TABLES]] = [const { [const { AtomicU64::new(0) }; _] }; _];
/// The levels of each table that are full.
static FILLED: [AtomicUsize; TABLES] = [const { AtomicUsize::new(0) }; _];

/// Every node of a transform. It needs rounding to nearest.
#[inline]
pub(crate) fn of(length: Length) -> &'static [Node] {
    assert!(BLOCKS.contains(&length.blocks) && length.rows() <= MAX_ROWS);
    let (blocks, levels) = (length.blocks, levels(length.depth));
    for level in FILLED[blocks].load(Acquire)..levels {
        fill(blocks, level);
    }
    let words = &NODES[STARTS[blocks]..][..nodes(blocks, levels)];
    // SAFETY: the layouts are the same. Levels are filled from the top, so these all are, and nothing writes them again.
    unsafe { slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
}

/// Block `k` is modulo `x^n - ζ` for the `ζ` of [`crate::top`]. Each halving takes a square root of that constant:
/// first the one at half the angle, then its negative. So the bits of a node's place, reversed, count whole turns.
#[cold]
fn fill(blocks: usize, level: usize) {
    let (first, turn) = (STARTS[blocks] + nodes(blocks, level), 4 * blocks as u64);
    for place in 0..blocks << (2 * level) {
        let (block, bits) = ((place >> (2 * level)) as u64, 2 * level as u32);
        let turns = (place as u64).reverse_bits().unbounded_shr(u64::BITS - bits);
        let angle = (block | 1) + block % 2 * turn / 2 + turns * turn;
        let node = [1, 2, 3].map(|power| point(power * angle, turn << (bits + 2)));
        for (word, part) in NODES[first + place].iter().zip(node.as_flattened()).filter(|(_, part)| part.to_bits() != 0)
        {
            // An exchange that fails only reads, so it does not race with a product that already uses the word.
            _ = word.compare_exchange(0, part.to_bits(), Release, Acquire);
        }
    }
    FILLED[blocks].fetch_max(level + 1, Release);
}
