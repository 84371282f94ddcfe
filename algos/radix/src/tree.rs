//! The tree that both directions share, and its powers of W.
//!
//! Level 0 cuts the words into leaves of equal length, from the least significant on. Each level above has nodes twice
//! as long. Only the most significant node of a level may be short.
//!
//! The last level has a few nodes, the *parts*. With more than two, the longest product is shorter. That saves memory
//! and tables of roots, which a process pays for when it first touches them.

use crate::{Radix, leaf};
use limblab_limbs::{Limb, Multiplier};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) struct Tree<'r> {
    pub radix: &'r Radix,
    pub words: usize,
    /// The words of a leaf.
    pub leaf: usize,
    pub levels: u32,
    /// The nodes of the last level, of which the highest may be empty.
    parts: usize,
}

/// The nodes of `words` words, and their power W^words = p·B^zeros.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub words: usize,
    pub nodes: usize,
    /// The power is below B^limbs.
    pub limbs: usize,
    pub zeros: usize,
}

impl Level {
    /// The limbs of p, of which the last may be zero.
    pub fn factor_len(self) -> usize {
        self.limbs - self.zeros
    }

    /// p, from what [`Tree::raise`] has left. Each level has as many limbs of room as words, after those of the one below.
    pub fn factor(self, powers: &[Limb]) -> &[Limb] {
        &powers[self.place()]
    }

    fn place(self) -> Range<usize> {
        self.words..self.words + self.factor_len()
    }
}

impl<'r> Tree<'r> {
    /// The tree with the longest leaves up to `max_leaf` words.
    pub fn new(radix: &'r Radix, words: usize, max_leaf: usize, parts: usize) -> Self {
        let halvings = words.div_ceil(parts * max_leaf).next_power_of_two().ilog2();
        Tree { radix, words, leaf: words.div_ceil(parts << halvings), levels: halvings + 1, parts }
    }

    /// The level of the parts.
    pub fn top(self) -> Level {
        self.level(self.levels - 1)
    }

    pub fn level(self, level: u32) -> Level {
        let words = self.leaf << level;
        Level {
            words,
            nodes: self.words.div_ceil(words),
            limbs: self.radix.limbs(words),
            zeros: self.radix.zeros(words),
        }
    }

    /// From the leaves up.
    pub fn all_levels(self) -> impl DoubleEndedIterator<Item = Level> {
        (0..self.levels).map(move |level| self.level(level))
    }

    /// The leaves of a tree with no short node.
    pub fn leaves(self) -> usize {
        self.parts << (self.levels - 1)
    }

    /// The words of those leaves.
    pub fn span(self) -> usize {
        self.leaf * self.leaves()
    }

    /// The limbs that hold the powers.
    pub fn powers_len(self) -> usize {
        self.leaf << self.levels
    }

    pub fn raise_scratch(self, by: &impl Multiplier) -> usize {
        self.all_levels().rev().skip(1).map(|level| by.sqr_scratch(level.factor_len())).max().unwrap_or(0)
    }

    /// Finds the power of each level, as the square of the one below.
    pub fn raise(self, by: &impl Multiplier, powers: &mut [Limb], scratch: &mut [Limb]) {
        let mut below = self.level(0);
        let first = &mut powers[self.leaf..2 * self.leaf];
        leaf::power(self.radix, first);
        first.copy_within(below.zeros..below.limbs, 0);
        for level in self.all_levels().skip(1) {
            let (lower, square) = powers.split_at_mut(level.words);
            let square = &mut square[..2 * below.factor_len()];
            by.sqr(square, below.factor(lower), scratch);
            if level.zeros > 2 * below.zeros {
                square.copy_within(1.., 0);
            }
            below = level;
        }
    }
}
