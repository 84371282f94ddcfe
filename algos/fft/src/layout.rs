//! Choosing the width of a digit, the length of the transform, and the pieces of a long operand.

use crate::bound;
use crate::digits::{self, Parts, WIDTHS};
use crate::length::{Length, MAX_ROWS, ROW_LIMBS};

/// The most limbs that one transform multiplies, both operands together.
pub(crate) const MAX_PRODUCT: usize = 3 << 18;
/// Working memory is at most this many times the product.
pub(crate) const MEMORY: usize = 8;

// The cost model, which the crate's `limblab.toml` tunes.

/// From this ratio of the lengths on, pieces that share a transform are less work than one product.
const PIECES_FROM: usize = 7;
/// A row costs as much as this many more levels of radix 2, for its digits and its leaf.
const ROW_LEVELS: usize = 5;
/// A row of a small transform costs as much as this many limb products in a low product.
const ROW_AREA: usize = 44;
/// Starting a low product by a transform costs as much as this many rows.
const LOW_ROWS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operands {
    Square,
    /// One product of the two operands. The short one is transformed so many blocks at a time.
    Whole {
        batch: usize,
    },
    /// The long operand in pieces of so many limbs, which share the short one's transform.
    Pieces {
        limbs: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    pub bits: usize,
    pub length: Length,
    pub operands: Operands,
    /// The limbs of the low product that [`crate::unwrap`] needs, or zero if nothing wraps around.
    pub low: usize,
    /// The limbs of scratch, as [`crate::product`] lays it out, with room to align the rows.
    pub scratch: usize,
}

impl Layout {
    /// For `long >= short`. If they have more than `MAX_PRODUCT` limbs together, `short` has at most an eighth of that.
    #[inline]
    pub fn new(fused: bool, long: usize, short: usize, square: bool) -> Layout {
        let shape = Shape { fused, long, short };
        let layout = if long < PIECES_FROM * short && long + short <= MAX_PRODUCT {
            widths(long, short).find_map(|bits| shape.whole(bits, square))
        } else {
            shape.pieces()
        };
        layout.expect("the operands are too long for an exact transform")
    }

    /// For a product modulo `B^k + 1`, with the least `k` from `limbs >= long` on, if one transform can do that.
    pub fn wrapped(fused: bool, long: usize, short: usize, limbs: usize) -> Option<Layout> {
        let layout = |bits| {
            let (length, digits) =
                (Length::holding(digits::count(limbs, bits)), [long, short].map(|it| digits::count(it, bits)));
            let (operands, scratch) = Shape { fused, long, short }.whole_scratch(length, digits, false);
            let is_whole = length.rows().is_multiple_of(8) && length.rows() <= MAX_ROWS;
            (is_whole && bound::allows(length, fused, bits, digits)).then_some(Layout {
                bits,
                length,
                operands,
                low: 0,
                scratch,
            })
        };
        if limbs > MAX_PRODUCT { None } else { widths(long, short).find_map(layout) }
    }
}

/// The widths that the bound may allow for a shape, widest first.
///
/// The bound needs `E² 2^(4b - 4) (64 long / b) (64 short / b) < 2^104`, where `E > 2^5` and `64 / b > 3`.
#[inline]
fn widths(long: usize, short: usize) -> impl Iterator<Item = usize> {
    let widest = (94 - (long as u64 * short as u64).ilog2() as usize) / 4;
    (*WIDTHS.start()..widest.min(*WIDTHS.end()) + 1).rev()
}

/// The rows that a low product of so many limbs is worth, and whether a transform is the way to make it.
#[inline]
pub(crate) fn low_cost(limbs: usize) -> (usize, bool) {
    let (by_rows, by_transform) = (1 + limbs * (limbs + 8) / (2 * ROW_AREA), limbs * 7 / 8 + LOW_ROWS);
    (by_rows.min(by_transform), by_transform < by_rows)
}

#[derive(Clone, Copy)]
struct Shape {
    fused: bool,
    long: usize,
    short: usize,
}

impl Shape {
    #[inline]
    fn memory(self) -> usize {
        MEMORY * (self.long + self.short)
    }

    /// The cheaper of the length that holds the product and the one before it, if the bound allows that.
    #[inline]
    fn whole(self, bits: usize, square: bool) -> Option<Layout> {
        let digits = [digits::count(self.long, bits), digits::count(self.short, bits)];
        let mut length = Length::holding(digits[0] + digits[1]);
        // A wrapped product has a limb for its sign.
        let low_of = |length: Length| (self.long + self.short).saturating_sub(length.limbs(bits)) + 1;
        let shorter = |length: Length| length.shorter().filter(|shorter| digits[0] <= shorter.digits());
        let (mut low, mut fits) = (0, length.rows() <= MAX_ROWS);
        loop {
            if let Some(shorter) = shorter(length)
                && (!fits || low == 0 && shorter.rows() + low_cost(low_of(shorter)).0 < length.rows())
            {
                (length, low) = (shorter, low_of(shorter));
            }
            if !bound::allows(length, self.fused, bits, digits) {
                return None;
            }
            let (operands, scratch) = self.whole_scratch(length, digits, square);
            fits = scratch <= self.memory() && length.rows() <= MAX_ROWS;
            if fits || shorter(length).is_none() {
                return Some(Layout { bits, length, operands, low, scratch: scratch.max(2 * (MEMORY + 1) * low) });
            }
        }
    }

    #[inline]
    fn whole_scratch(self, length: Length, digits: [usize; 2], square: bool) -> (Operands, usize) {
        let [long_room, short_room] = digits.map(|count| Parts::room(length, count));
        let (held, block) = ((length.span() + 1) * ROW_LIMBS - 1, length.start(1) * ROW_LIMBS);
        if square {
            return (Operands::Square, held + short_room);
        }
        let mut batch = length.blocks;
        while batch > 1 && held + batch * block + short_room > self.memory() {
            // The two blocks of a pair share their sums, so a batch parts them only if it must.
            batch = ((batch - 1) & !1).max(1);
        }
        (Operands::Whole { batch }, held + long_room.max(batch * block + short_room))
    }

    /// The short operand's transform is a third of the work of a piece. So `k` pieces cost `3k + 1` times the length,
    /// which is least near `k² = long / 3 short`, and the cache soon takes back what longer pieces would save.
    fn pieces(self) -> Option<Layout> {
        let Shape { long, short, .. } = self;
        let piece = (long / (long / (3 * short)).isqrt().max(2)).min(8 * short).min(MAX_PRODUCT - short);
        let bits = widths(piece, short).next()?.saturating_sub(1);
        let longest = Length::holding(digits::count(piece + short, bits) * 5 / 4);
        let lengths = std::iter::successors(Some(longest), |length| length.shorter());
        let layouts = lengths.filter(|length| length.rows() <= MAX_ROWS).map_while(|length| self.in_pieces(length));
        let best = layouts.filter(|(layout, _)| layout.scratch <= self.memory()).take(5).min_by_key(|&(_, cost)| cost);
        best.map(|(layout, _)| layout)
    }

    /// Pieces that fill `length`, with the widest digit that the bound allows, and their cost.
    fn in_pieces(self, length: Length) -> Option<(Layout, usize)> {
        widths(self.short, self.short).find_map(|bits| {
            let short_digits = digits::count(self.short, bits);
            let limbs = length.digits().saturating_sub(short_digits) * bits / 64;
            let digits = [digits::count(limbs, bits), short_digits];
            if limbs < self.short || !bound::allows(length, self.fused, bits, digits) {
                return None;
            }
            let scratch = (2 * length.span() + 1) * ROW_LIMBS - 1 + Parts::room(length, digits[0]) + self.short;
            let each = length.rows() * (length.rows().ilog2() as usize + ROW_LEVELS);
            let layout = Layout { bits, length, operands: Operands::Pieces { limbs }, low: 0, scratch };
            Some((layout, each * (3 * self.long.div_ceil(limbs) + 1)))
        })
    }
}
