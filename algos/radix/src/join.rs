//! From words to limbs, up the tree. Two neighbouring nodes of h words become one:
//!
//! ```text
//! node = high·W^h + low = high·p·B^zeros + low
//! ```
//!
//! As W < B, a node's limbs fit where its words were. Every product is exact.

use crate::factor::Factor;
use crate::tree::{Level, Tree};
use crate::{KeepingMultiplier, Radix, leaf};
use limblab_limbs::{Limb, trim};

/// From this many words on, a number is joined by a tree.
const JOIN_FROM: usize = 36;
/// The most words of a leaf.
const JOIN_LEAF: usize = 16;

/// The limbs of memory that [`join`] needs for so many words.
#[inline]
pub fn memory(by: &impl KeepingMultiplier, radix: &Radix, words: usize) -> usize {
    if words < JOIN_FROM {
        return words;
    }
    let tree = Tree::new(radix, words, JOIN_LEAF);
    let products = tree.all_levels().map(|level| factor(by, tree, level).0.scratch);
    2 * tree.span() + products.fold(tree.raise_scratch(by), usize::max)
}

/// The limbs, with no high zero ones, of the number whose `words` words are at the start of `memory`.
#[inline]
pub fn join<'m>(by: &impl KeepingMultiplier, radix: &Radix, words: usize, memory: &'m mut [Limb]) -> &'m [Limb] {
    if words < JOIN_FROM {
        leaf::join(radix, &mut memory[..words]);
    } else {
        climb(by, Tree::new(radix, words, JOIN_LEAF), memory);
    }
    trim(&memory[..words])
}

fn climb(by: &impl KeepingMultiplier, tree: Tree, memory: &mut [Limb]) {
    let (x, scratch) = memory.split_at_mut(tree.span());
    let (powers, scratch) = scratch.split_at_mut(tree.span());
    tree.raise(by, powers, scratch);
    x[..tree.words].chunks_mut(tree.leaf).for_each(|words| leaf::join(tree.radix, words));
    x[tree.words..].fill(0);
    for level in tree.all_levels() {
        let (p, (factor, high_len)) = (level.factor(powers), factor(by, tree, level));
        factor.keep(p, scratch);
        for node in x.chunks_mut(2 * level.words).take(level.nodes / 2) {
            let high = &mut node[level.words..][..high_len];
            let product = factor.mul(high, p, scratch);
            high.fill(0);
            by.cpu().add_assign(&mut node[level.zeros..], product);
        }
    }
}

/// The products of a level, and the limbs of their high nodes.
fn factor<'m, M: KeepingMultiplier>(by: &'m M, tree: Tree, level: Level) -> (Factor<'m, M>, usize) {
    let high_len = tree.radix.limbs(level.words.min(tree.words - level.words));
    (Factor::whole(by, high_len, level.factor_len(), level.nodes / 2), high_len)
}
