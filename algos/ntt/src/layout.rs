//! Choosing the width of a digit and the length of the transforms, and the scratch that follows from them.

use limblab_limbs::Cpu;

use crate::arch::part_cost;
use crate::engine::LANES;
use crate::prime::{NODE_BITS, max_terms};
use crate::threads::GRAIN;
use crate::truncated::{Length, MAX_PARTS, parts};

/// The fewest rows in a transform: its top two layers need four.
pub(crate) const MIN_ROWS: usize = 4;
/// The narrowest digit that a row's loads and stores allow for.
const MIN_BITS: u32 = 57;
/// The most threads that share the windows of one long operand.
const MAX_GROUPS: usize = 64;

// The cost model, which the crate's `limblab.toml` tunes. Costs are for one prime, in about quarters of a cycle.

/// Of one row in one layer of a transform. It is the unit against which the others are tuned.
const LAYER_COST: usize = 7;
/// Of starting a transform.
const TRANSFORM_COST: usize = 500;
/// Of multiplying two rows.
const POINTWISE_COST: usize = 100;
/// Of each row in which the products of two pieces overlap, and which is therefore recombined twice and added.
const OVERLAP_COST: usize = 60;
/// Of joining low rows to the rest.
const LOW_COST: usize = 1000;
/// The most limb products that are worth making to save a longer transform.
const SURPLUS_AREA: usize = 1200;

/// The widest digit for which a product with an operand of `short` limbs is exact.
///
/// This is the coefficient bound. A coefficient sums at most one product of two digits for each digit of the shorter
/// operand. While `max_terms` allows that many, the coefficient is less than the product of the three primes, and so
/// is the one number that its residues determine.
pub(crate) fn digit_bits(short: usize) -> u32 {
    let exact = |&bits: &u32| short as u128 * 64 <= max_terms(bits) as u128 * u128::from(bits);
    (MIN_BITS..=64).rev().find(exact).expect("the operands are too long for an exact transform")
}

/// The rows that hold `limbs` limbs.
pub(crate) fn rows_of(limbs: usize, bits: u32) -> usize {
    (limbs * 8).div_ceil(bits as usize)
}

/// The limbs by which a small product passes a power of two, if one `addmul_1` each costs less than another transform.
pub(crate) fn surplus(long: usize, short: usize) -> usize {
    let surplus = long + short - (1 << (long + short).ilog2());
    if long < 2 * short && surplus <= short / 8 && surplus.saturating_mul(short) <= SURPLUS_AREA { surplus } else { 0 }
}

/// How a product is laid out in digits and transforms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    pub bits: u32,
    pub length: Length,
    pub operands: Operands,
    pub threaded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operands {
    Square,
    /// One product of the two operands.
    Whole,
    /// The long operand a window at a time. Each window gives `step` rows, and `groups` of them run at once.
    Windows {
        step: usize,
        groups: usize,
    },
    /// The long operand in pieces of `step` rows, whose products are added up. There may be one fewer than of windows.
    Pieces {
        step: usize,
    },
}

impl Layout {
    pub fn square(cpu: Cpu, n: usize, threaded: bool) -> Self {
        Self { operands: Operands::Square, ..Self::whole(cpu, n, n, threaded) }
    }

    pub fn product(cpu: Cpu, long: usize, short: usize, threaded: bool) -> Self {
        let mut best = Self::whole(cpu, long, short, threaded);
        if long < 2 * short {
            return best;
        }
        let (total, overlap) = (rows_of(long + short, best.bits), rows_of(short, best.bits));
        let mut least = cost(cpu, best.length);
        for doublings in 0..6 {
            let rows = (overlap + overlap / 4).next_power_of_two().max(16) << doublings;
            // Six transforms are held at once, which must stay within the bound on memory.
            if rows > total {
                break;
            }
            // Eight rows are a whole number of limbs.
            let step = if best.bits == 64 { rows - overlap } else { (rows - overlap) / 8 * 8 };
            let windows = total.div_ceil(step);
            let each = 2 * transform_cost(rows) + pointwise_cost(rows);
            let pieces = rows_of(long, best.bits).div_ceil(step);
            let by_pieces = transform_cost(rows) + pieces * (each + OVERLAP_COST * overlap);
            if by_pieces < least && pieces > 1 && !threaded {
                let operands = Operands::Pieces { step };
                (least, best) = (by_pieces, Self { length: Length::of_parts(rows), operands, ..best });
            }
            let cost = transform_cost(rows) + windows * each;
            if cost < least {
                let share = best.threaded && rows < 4 * GRAIN;
                let groups = if share { (total / rows).min(total * 2 / GRAIN).clamp(1, MAX_GROUPS) } else { 1 };
                let operands = Operands::Windows { step, groups };
                (least, best) = (cost, Self { length: Length::of_parts(rows), operands, ..best });
            }
        }
        best
    }

    fn whole(cpu: Cpu, long: usize, short: usize, threaded: bool) -> Self {
        let bits = digit_bits(short);
        // The digits of both, and not one fewer, so that the last carry has a place.
        let digits = |limbs: usize| (limbs * 64).div_ceil(bits as usize);
        let needed = (digits(long) + digits(short)).div_ceil(LANES);
        Self::new(bits, cheapest_length(cpu, needed), threaded)
    }

    /// One product of two operands.
    pub fn new(bits: u32, length: Length, threaded: bool) -> Self {
        // The last layer of x^n + 1 over r rows has nodes up to r - 1.
        assert!(length.parts.ilog2() as usize <= NODE_BITS, "the operands are too long for the roots of unity");
        Self { bits, length, operands: Operands::Whole, threaded: threaded && length.parts >= GRAIN / 8 }
    }

    /// In limbs, with room to align the rows.
    ///
    /// A limb of the product takes at most 64/58 coefficients, and lengths round up by under 1/7. So one thread needs
    /// under 5.1 times the product, and threads, which give each prime its own spare rows, under 7.6 times.
    pub fn scratch(&self) -> usize {
        let (rows, spare) = (self.length.rows(), self.length.spare(self.operands == Operands::Square));
        let rows = match self.operands {
            Operands::Windows { groups, .. } => 3 * rows * (1 + groups),
            Operands::Pieces { step } => 6 * rows + (rows - step),
            _ => 3 * rows + if self.threaded { 3 * spare } else { spare },
        };
        rows * LANES + LANES - 1
    }
}

/// The sizes to which a length near `needed` is worth rounding.
fn units(needed: usize) -> impl Iterator<Item = usize> {
    let top = needed.next_power_of_two();
    (0..6).map(move |shift| top >> shift).filter(|&unit| unit >= MIN_ROWS)
}

/// The cheapest sum of parts that has at least `needed` rows.
fn cheapest_parts(cpu: Cpu, needed: usize) -> usize {
    let sums = units(needed).map(|unit| (needed + unit - 1) & !(unit - 1));
    sums.filter(|sum| sum.count_ones() <= MAX_PARTS).min_by_key(|&sum| parts_cost(cpu, sum)).unwrap_or(MIN_ROWS)
}

/// Rounds `needed` up to whole parts, or down with low rows to make up the rest, whichever costs least.
fn cheapest_length(cpu: Cpu, needed: usize) -> Length {
    if needed.is_power_of_two() {
        return Length::of_parts(needed.max(MIN_ROWS));
    }
    let splits = units(needed).map(|unit| (needed & !(unit - 1), needed & (unit - 1)));
    let down = splits
        .filter(|&(parts, low)| parts.count_ones() <= MAX_PARTS && low > 0 && low <= parts / 8)
        .min_by_key(|&(parts, low)| parts_cost(cpu, parts) + product_cost(2 * low))
        .map(|(parts, low)| Length { parts, low, low_parts: cheapest_parts(cpu, 2 * low) });
    let up = Length::of_parts(cheapest_parts(cpu, needed));
    down.filter(|&down| cost(cpu, down) < cost(cpu, up)).unwrap_or(up)
}

fn transform_cost(rows: usize) -> usize {
    rows * LAYER_COST * rows.ilog2() as usize + TRANSFORM_COST
}

fn pointwise_cost(rows: usize) -> usize {
    rows * POINTWISE_COST
}

fn product_cost(rows: usize) -> usize {
    3 * transform_cost(rows) + pointwise_cost(rows)
}

fn parts_cost(cpu: Cpu, sum: usize) -> usize {
    parts(sum).map(|(start, rows)| product_cost(rows) + if start > 0 { part_cost(cpu) * sum } else { 0 }).sum()
}

fn cost(cpu: Cpu, length: Length) -> usize {
    parts_cost(cpu, length.parts) + if length.low > 0 { parts_cost(cpu, length.low_parts) + LOW_COST } else { 0 }
}
