//! From words to limbs, up the tree. Two neighbouring nodes of h words become one:
//!
//! ```text
//! node = high·W^h + low = high·p·B^zeros + low
//! ```
//!
//! The parts at the top are joined by Horner's rule with that same step, on h limbs of the sum so far at a time.
//!
//! As W < B, a node's limbs fit where its words were. Every product is exact.

use crate::factor::Factor;
use crate::tree::{Level, Tree};
use crate::{KeepingMultiplier, Radix, leaf};
use limblab_limbs::{Limb, trim};

/// From this many words on, a number is joined by a tree.
pub const JOIN_FROM: usize = 36;
/// The most words of a leaf.
const JOIN_LEAF: usize = 16;
/// The parts at the top of the tree.
const JOIN_PARTS: usize = 4;

/// The limbs of memory that [`join`] needs for so many words.
#[inline]
pub fn memory(by: &impl KeepingMultiplier, radix: &Radix, words: usize) -> usize {
    if words < JOIN_FROM {
        return words;
    }
    tree_memory(by, Tree::new(radix, words, JOIN_LEAF, JOIN_PARTS))
}

pub(crate) fn tree_memory(by: &impl KeepingMultiplier, tree: Tree) -> usize {
    let products = tree.all_levels().map(|level| factor(by, tree, level).0.scratch);
    tree.span() + tree.powers_len() + products.fold(tree.raise_scratch(by), usize::max)
}

/// The limbs, with no high zero ones, of the number whose `words` words are at the start of `memory`.
#[inline]
pub fn join<'m>(by: &impl KeepingMultiplier, radix: &Radix, words: usize, memory: &'m mut [Limb]) -> &'m [Limb] {
    if words < JOIN_FROM {
        leaf::join(radix, &mut memory[..words]);
    } else {
        climb(by, Tree::new(radix, words, JOIN_LEAF, JOIN_PARTS), memory);
    }
    trim(&memory[..words])
}

pub(crate) fn climb(by: &impl KeepingMultiplier, tree: Tree, memory: &mut [Limb]) {
    let (x, scratch) = memory.split_at_mut(tree.span());
    let (powers, scratch) = scratch.split_at_mut(tree.powers_len());
    tree.raise(by, powers, scratch);
    x[..tree.words].chunks_mut(tree.leaf).for_each(|words| leaf::join(tree.radix, words));
    x[tree.words..].fill(0);
    for level in tree.all_levels() {
        let (p, (factor, high_len)) = (level.factor(powers), factor(by, tree, level));
        factor.keep(p, scratch);
        // Moves what lies in the place of a node down to the place below, times the power. The sum so far stays below
        // the power times B^h for each place that has moved, so nothing is carried into the place above.
        let lower = |place: usize| {
            let pair = &mut x[(place - 1) * level.words..][..2 * level.words];
            let high = &mut pair[level.words..][..high_len];
            let product = factor.mul(high, p, scratch);
            high.fill(0);
            by.cpu().add_assign(&mut pair[level.zeros..], product);
        };
        if level.words == tree.top().words {
            (1..level.nodes).rev().flat_map(|lowest| lowest..level.nodes).for_each(lower);
        } else {
            (1..level.nodes).step_by(2).for_each(lower);
        }
    }
}

/// The products of a level, and the limbs of their high operands.
fn factor<'m, M: KeepingMultiplier>(by: &'m M, tree: Tree, level: Level) -> (Factor<'m, M>, usize) {
    let (high_len, count) = match level.nodes {
        nodes if level.words == tree.top().words => (level.words, nodes * (nodes - 1) / 2),
        nodes => (level.limbs, nodes / 2),
    };
    (Factor::whole(by, high_len, level.factor_len(), count), high_len)
}
