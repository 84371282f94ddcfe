//! From limbs to words, down the tree, by Bernstein's "Scaled remainder trees" (2004).
//!
//! A node stands for a fraction modulo 1. If it ends e words into its part a, that is x = a / W^e, whose first words
//! after the point are the node's. So the halves of a node of 2h words need no division:
//!
//! ```text
//! high half: x        low half: x·W^h modulo 1
//! ```
//!
//! # Why it is exact
//!
//! A node of h words holds its fraction in `limbs(h) + 1` limbs, so its last place is less than 1/B of its last word.
//! Measure the error, modulo 1, in units of the last word. Both halves inherit at most that of their node. Each adds
//! less than 3/B, for its [product](Factor::middle) and for the limbs that it drops. The top starts with 3/B from
//! [`parts`], and a leaf adds 1/B for each word. So the whole stays far below 2^-20.
//!
//! That alone does not settle a word, since a run of zeros or of top digits may follow it. But let a leaf of h words have
//! the true value D, and let the leaf below it have the true fraction x' in [0, 1). Then x·W^h = D + x' modulo W^h. The
//! leaf finds D' + f, with f in [0, 1), within 2^-20 of that. So, modulo W^h,
//!
//! ```text
//! D = D' + round(f - x')
//! ```
//!
//! and this needs x' only to within a quarter. The top word of the leaf below, over W, is that close, once that leaf has
//! been mended in its turn. The lowest leaf of each part has x' = 0, since the parts are exact.

use crate::factor::Factor;
use crate::tree::{Level, Tree};
use crate::{KeepingMultiplier, leaf, parts};
use limblab_limbs::Limb;

/// The limbs of memory that [`descend`] needs.
pub(crate) fn memory(by: &impl KeepingMultiplier, tree: Tree) -> usize {
    let top = parts::scratch(by, tree.top()).max(tree.raise_scratch(by));
    let below = steps(tree).map(|(node, half)| room(tree) + factor(by, node, half).scratch);
    tree.powers_len() + room(tree) + below.fold(top.max(room(tree)), usize::max)
}

/// The words of `a`, which has at most as many as the tree.
pub(crate) fn descend<'m>(by: &impl KeepingMultiplier, tree: Tree, a: &[Limb], memory: &'m mut [Limb]) -> &'m [Limb] {
    let (powers, scratch) = memory.split_at_mut(tree.powers_len());
    let (mut nodes, scratch) = scratch.split_at_mut(room(tree));
    tree.raise(by, powers, scratch);
    let top = tree.top();
    parts::fractions(by, top, nodes, a, top.factor(powers), scratch);

    let (mut next, scratch) = scratch.split_at_mut(room(tree));
    for (node, half) in steps(tree) {
        let (p, factor, len) = (half.factor(powers), factor(by, node, half), half.limbs + 1);
        factor.keep(p, scratch);
        let pairs = nodes.chunks_exact(node.limbs + 1).zip(next.chunks_exact_mut(2 * len));
        for (y, halves) in pairs.take(node.nodes) {
            // The limbs that the zeros of the power lift past the point do not count.
            let below_point = &y[..y.len() - half.zeros];
            let product = &factor.mul(below_point, p, scratch)[..below_point.len()];
            halves[..len].copy_from_slice(&product[product.len() - len..]);
            halves[len..].copy_from_slice(&y[y.len() - len..]);
        }
        (nodes, next) = (next, nodes);
    }

    let leaves = tree.level(0);
    let (words, mut below) = (&mut next[..leaves.nodes * leaves.words], 0);
    for (i, (words, y)) in words.chunks_mut(leaves.words).zip(nodes.chunks_mut(leaves.limbs + 1)).enumerate() {
        let f = leaf::multiply_out(tree.radix, words, y);
        mend(tree.radix.word, words, f, if i.trailing_zeros() >= tree.levels - 1 { 0 } else { below });
        below = tree.radix.fraction(words[leaves.words - 1]);
    }
    words
}

/// Adds round((f - below) / B) to `words`, modulo their power of W.
#[inline]
fn mend(word: Limb, words: &mut [Limb], f: Limb, below: Limb) {
    if f.abs_diff(below) >> 63 == 0 {
        return;
    }
    let (end, restart, step) = if f > below { (word - 1, 0, 1) } else { (0, word - 1, -1) };
    for word in words {
        if *word != end {
            *word = word.wrapping_add_signed(step);
            return;
        }
        *word = restart;
    }
}

/// The limbs that hold the fractions of any level, and one to spare.
fn room(tree: Tree) -> usize {
    tree.span() + tree.leaves() + 1
}

/// Each level but the leaves, from the top, with the one below it.
fn steps(tree: Tree) -> impl Iterator<Item = (Level, Level)> {
    (1..tree.levels).rev().map(move |level| (tree.level(level), tree.level(level - 1)))
}

/// The products that give the low halves.
fn factor<M: KeepingMultiplier>(by: &M, node: Level, half: Level) -> Factor<'_, M> {
    let an = node.limbs + 1 - half.zeros;
    Factor::middle(by, an, half.factor_len(), an - (half.limbs + 1))
}
