//! The lengths of transforms, and where their rows lie in memory.

use std::ops::RangeInclusive;

use limblab_limbs::Limb;

use crate::engine::{LANES, Row};

pub(crate) const ROW_LIMBS: usize = size_of::<Row>() / size_of::<Limb>();

/// The numbers of blocks. The work at the top grows with their square, so that 9 are no faster than twice 5.
pub(crate) const BLOCKS: RangeInclusive<usize> = 4..=7;
/// The most rows in a transform.
pub(crate) const MAX_ROWS: usize = 4 << 17;
/// A block has at least four rows, since each half of it is carried eight digits at a time.
const MIN_DEPTH: u32 = 2;

/// Evaluates an expression in which `$name` is a constant with the value of `$blocks`.
macro_rules! with_blocks {
    ($blocks:expr, $name:ident => $work:expr) => {
        $crate::length::with_constant!($blocks, [4 5 6 7], $name => $work)
    };
}

macro_rules! with_constant {
    ($value:expr, [$($each:literal)*], $name:ident => $work:expr) => {
        match $value {
            $($each => {
                const $name: usize = $each;
                $work
            })*
            _ => unreachable!("a layout has only those"),
        }
    };
}
pub(crate) use {with_blocks, with_constant};

/// A transform of `blocks` blocks, each of `2^depth` rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length {
    pub blocks: usize,
    pub depth: u32,
}

impl Length {
    /// The shortest one that holds a product of so many digits.
    #[inline]
    pub fn holding(digits: usize) -> Length {
        let rows = digits.div_ceil(2 * LANES).max(4 << MIN_DEPTH);
        let depth = rows.ilog2() - 2;
        match (rows + (1 << depth) - 1) >> depth {
            8 => Length { blocks: 4, depth: depth + 1 },
            blocks => Length { blocks, depth },
        }
    }

    /// The one before it, if that holds a whole number of limbs.
    #[inline]
    pub fn shorter(self) -> Option<Length> {
        let shorter = match self.blocks {
            4 => Length { blocks: 7, depth: self.depth - 1 },
            blocks => Length { blocks: blocks - 1, ..self },
        };
        (shorter.depth >= MIN_DEPTH && shorter.rows().is_multiple_of(8)).then_some(shorter)
    }

    #[inline]
    pub fn block_rows(self) -> usize {
        1 << self.depth
    }

    #[inline]
    pub fn rows(self) -> usize {
        self.blocks << self.depth
    }

    /// The digits of a product that it holds.
    #[inline]
    pub fn digits(self) -> usize {
        2 * LANES * self.rows()
    }

    /// The whole limbs that those make.
    #[inline]
    pub fn limbs(self, bits: usize) -> usize {
        self.digits() * bits / 64
    }

    /// Whether its blocks are so long that a column of them would crowd one set of the cache, but for gaps.
    #[inline]
    pub fn has_gaps(self) -> bool {
        self.depth >= 6
    }

    /// The first row of a block.
    #[inline]
    pub fn start(self, block: usize) -> usize {
        block * (self.block_rows() + usize::from(self.has_gaps()))
    }

    /// The rows that it takes in memory, with the gaps.
    #[inline]
    pub fn span(self) -> usize {
        self.start(self.blocks)
    }
}
