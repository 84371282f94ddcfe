//! From limbs to words: the choice of a method.

use crate::tree::Tree;
use crate::{KeepingMultiplier, Radix, fractions, leaf, remainders};
use limblab_divide::Divider;
use limblab_limbs::{Limb, trim};

/// From this many limbs on, a number is split by a tree of remainders. It is at least 4.
pub const REMAINDERS_FROM: usize = 15;
/// The most words of a leaf of that tree. It is at least 4.
const REMAINDERS_LEAF: usize = 12;
/// From this many limbs on, the tree is one of fractions.
pub const FRACTIONS_FROM: usize = 600;
/// The most words of a leaf of that tree. It is at least 4.
const FRACTIONS_LEAF: usize = 20;
/// The parts at the top of that tree.
const FRACTIONS_PARTS: usize = 4;

enum Method<'r> {
    Leaf,
    Remainders(Tree<'r>),
    Fractions(Tree<'r>),
}

#[inline]
fn method(radix: &Radix, n: usize) -> Method<'_> {
    let tree = |leaf, parts| Tree::new(radix, radix.max_words(n), leaf, parts);
    if n < REMAINDERS_FROM {
        Method::Leaf
    } else if n < FRACTIONS_FROM {
        Method::Remainders(tree(REMAINDERS_LEAF, 2))
    } else {
        Method::Fractions(tree(FRACTIONS_LEAF, FRACTIONS_PARTS))
    }
}

/// The limbs of memory that [`split`] needs for a number of `n` limbs.
#[inline]
pub fn memory(by: &(impl KeepingMultiplier + Divider), radix: &Radix, n: usize) -> usize {
    match method(radix, n) {
        Method::Leaf => leaf_words(n),
        Method::Remainders(tree) => remainders::memory(by, tree),
        Method::Fractions(tree) => fractions::memory(by, tree),
    }
}

/// The words of `a`, with no high zero ones.
#[inline]
pub fn split<'m>(
    by: &(impl KeepingMultiplier + Divider),
    radix: &Radix,
    a: &[Limb],
    memory: &'m mut [Limb],
) -> &'m [Limb] {
    trim(match method(radix, a.len()) {
        Method::Leaf => {
            let words = &mut memory[..leaf_words(a.len())];
            words.iter_mut().enumerate().for_each(|(i, limb)| *limb = a.get(i).copied().unwrap_or(0));
            leaf::divide_out(radix, words);
            words
        }
        Method::Remainders(tree) => remainders::descend(by, tree, a, memory),
        Method::Fractions(tree) => fractions::descend(by, tree, a, memory),
    })
}

/// A word has more than 56 bits.
#[inline]
fn leaf_words(n: usize) -> usize {
    n + n.div_ceil(7)
}
