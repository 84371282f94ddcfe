//! From limbs to words, down the tree, by division. The halves of a node of 2h words are its quotient and its remainder
//! by W^h = p·B^zeros. The low limbs of the node pass into the remainder as they are.
//!
//! A node's limbs lie where its words will be. Every division is exact.

use crate::leaf;
use crate::tree::{Level, Tree};
use limblab_divide::{Divider, div_rem, div_rem_scratch, short};
use limblab_limbs::{Limb, Multiplier, trim};

/// The limbs of memory that [`descend`] needs.
pub(crate) fn memory(by: &(impl Multiplier + Divider), tree: Tree) -> usize {
    // Only the value of p tells whether its top limb is zero.
    let shapes =
        tree.all_levels().flat_map(|level| [0, 1].map(|less| (dividend_len(level), level.factor_len() - less)));
    let divisions = shapes.map(|(an, dn)| an + 1 + div_rem_scratch(by, an, dn.max(1)));
    tree.span() + tree.powers_len() + divisions.fold(tree.raise_scratch(by), usize::max)
}

/// The words of `a`, which has at most as many as the tree. The tree has two parts.
pub(crate) fn descend<'m>(
    by: &(impl Multiplier + Divider),
    tree: Tree,
    a: &[Limb],
    memory: &'m mut [Limb],
) -> &'m [Limb] {
    let (x, scratch) = memory.split_at_mut(tree.span());
    let (powers, scratch) = scratch.split_at_mut(tree.powers_len());
    tree.raise(by, powers, scratch);
    x[..a.len()].copy_from_slice(a);
    x[a.len()..].fill(0);

    for level in tree.all_levels().rev() {
        let (p, an) = (trim(level.factor(powers)), dividend_len(level));
        let (answer, scratch) = scratch.split_at_mut(an + 1);
        let (r, q) = answer.split_at_mut(p.len());
        for node in x.chunks_mut(2 * level.words).take(level.nodes / 2) {
            let dividend = &mut node[level.zeros..][..an];
            if !short::try_div_rem(by.cpu(), q, r, dividend, p) {
                div_rem(by.cpu(), by, q, r, dividend, p, scratch);
            }
            dividend[..r.len()].copy_from_slice(r);
            dividend[r.len()..].fill(0);
            node[level.words..][..level.limbs].copy_from_slice(&q[..level.limbs]);
        }
    }

    x.chunks_mut(tree.leaf).for_each(|words| leaf::divide_out(tree.radix, words));
    x
}

/// The limbs of a node above `level`, without those that pass into the remainder.
fn dividend_len(level: Level) -> usize {
    2 * level.limbs - level.zeros
}
