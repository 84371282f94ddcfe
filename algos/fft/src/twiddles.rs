//! The constants of the tree of butterflies.
//!
//! With `m` blocks, nodes 0 to `m - 1` are the blocks, and the children of node `i` are `4i + m` to `4i + m + 3`. No
//! node's constants depend on the length of its block, so a longer transform only adds levels to the table.
//!
//! The tables are static, so that a product allocates nothing. Each level is filled by the first product that needs it,
//! and takes no memory until then.

use std::{cell::UnsafeCell, slice, sync::Once};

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
const MAX_LEVELS: usize = levels((MAX_ROWS / *BLOCKS.start()).ilog2());

/// Where the table for each number of blocks starts, and last, where they all end.
const STARTS: [usize; TABLES + 1] = {
    let (mut starts, mut blocks) = ([0; TABLES + 1], *BLOCKS.start());
    while blocks < TABLES {
        starts[blocks + 1] = starts[blocks] + nodes(blocks, levels((MAX_ROWS / blocks).ilog2()));
        blocks += 1;
    }
    starts
};

struct Nodes(UnsafeCell<[Node; STARTS[TABLES]]>);

// SAFETY: a level is written only inside its `Once`, and read only after that.
unsafe impl Sync for Nodes {}

static NODES: Nodes = Nodes(UnsafeCell::new([[[0.0; 2]; 3]; STARTS[TABLES]]));
static FILLED: [[Once; MAX_LEVELS]; TABLES] = [const { [const { Once::new() }; MAX_LEVELS] }; TABLES];

/// Every node of a transform. It needs rounding to nearest.
#[inline]
pub(crate) fn of(length: Length) -> &'static [Node] {
    assert!(BLOCKS.contains(&length.blocks) && length.rows() <= MAX_ROWS);
    let (blocks, levels) = (length.blocks, levels(length.depth));
    if !FILLED[blocks][levels - 1].is_completed() {
        (0..levels).for_each(|level| FILLED[blocks][level].call_once(|| fill(blocks, level)));
    }
    // SAFETY: levels are filled from the top, so these all are, and nothing writes them again. They lie in their table.
    unsafe { slice::from_raw_parts(NODES.0.get().cast::<Node>().add(STARTS[blocks]), nodes(blocks, levels)) }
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
        // SAFETY: `of` has checked that the level lies in its table, and holds its `Once`.
        unsafe { NODES.0.get().cast::<Node>().add(first + place).write(node) };
    }
}
