//! The top of the transform: from digits to `m` blocks, and from those to coefficients.
//!
//! Write a polynomial as `p = Σ p_t x^tn`, in `2m` parts of `n` coefficients. Its residue modulo `x^n - ζ` is
//! `Σ p_t ζ^t`, where `ζ` is any of the `2m` roots of `ζ^2m = -1`. As `p` is real, conjugate roots give conjugate
//! residues, and `m` of them are enough:
//!
//! ```text
//! ζ_j = exp(iπ (2j + 1) / 2m)        block 2j = even + odd        even = Σ p_t ζ_j^t over even t
//!                                    block 2j + 1 = even - odd    odd = the same over odd t
//! ```
//!
//! The second is the residue at `-ζ_j`. If `m` is odd, the last `ζ_j` is `i`, and has only the first. On the way back,
//! `m p_t` is the real part of `Σ block ζ^-t` over the blocks.

use std::ops::Range;

use crate::circle::point;
use crate::digits::Parts;
use crate::engine::{Complex, Engine, LANES, Row};
use crate::length::{BLOCKS, Length, with_blocks, with_constant};
use crate::threads::{GRAIN, Shared, ranges};

const MAX_PAIRS: usize = BLOCKS.end().div_ceil(2);

/// `ζ^t` for each `t`.
type Powers = [[f64; 2]; 2 * *BLOCKS.end()];

struct Roots<const M: usize>;

impl<const M: usize> Roots<M> {
    const POWERS: &[Powers; MAX_PAIRS] = &{
        let (mut powers, mut at) = ([[[0.0; 2]; _]; _], 0);
        while at < M.div_ceil(2) * 2 * M {
            let (j, t) = (at / (2 * M), at % (2 * M));
            powers[j][t] = point(((2 * j + 1) * t) as u64, 4 * M as u64);
            at += 1;
        }
        powers
    };
}

/// Sets `rows` to some `blocks`.
#[inline]
pub(crate) fn enter<E: Engine>(
    e: E,
    threaded: bool,
    length: Length,
    blocks: Range<usize>,
    rows: &mut [Row],
    of: Parts,
) {
    let powers = &with_blocks!(length.blocks, M => Roots::<M>::POWERS)[blocks.start / 2..blocks.end.div_ceil(2)];
    let (rows, blocks) = (Shared::new(&mut rows[..length.start(blocks.len())]), &blocks);
    ranges(threaded, length.block_rows(), GRAIN / blocks.len(), |columns| {
        with_constant!(of.count, [2 3 4 5 6 7 8 9 10 11 12 13 14], T => {
            // SAFETY: the rows hold the blocks, and each task has columns of its own.
            e.run(#[inline(always)] move || unsafe { enter_columns::<E, T>(e, length, rows, blocks, powers, of, columns) })
        })
    });
}

/// `powers` are those of each pair that has one of the `blocks`.
///
/// # Safety
///
/// `rows` holds so many blocks, and nothing else is using these `columns` of them.
#[inline(always)]
unsafe fn enter_columns<E: Engine, const T: usize>(
    e: E,
    length: Length,
    rows: Shared<Row>,
    blocks: &Range<usize>,
    powers: &[Powers],
    of: Parts,
    columns: Range<usize>,
) {
    let (digits, stride) = (of.digits.as_chunks::<LANES>().0, Parts::stride(length) / LANES);
    assert!((T - 1) * stride + columns.end <= digits.len() && columns.end <= length.block_rows());
    let (skipped, count) = (blocks.start % 2, blocks.len());
    for column in columns {
        let mut parts = [e.splat(0.0); T];
        for (t, part) in parts.iter_mut().enumerate() {
            // SAFETY: the assertion covers it.
            *part = e.widen(unsafe { digits.get_unchecked(t * stride + column) });
        }
        for (pair, powers) in powers.iter().enumerate() {
            let mut sums = [Complex::new(e, parts[0], e.splat(0.0)); 2];
            for t in 1..T {
                let (w, sum) = (Complex::splat(e, powers[t]), &mut sums[t % 2]);
                sum.re = if t == 1 { e.mul(parts[t], w.re) } else { e.mul_add(parts[t], w.re, sum.re) };
                sum.im = if t <= 2 { e.mul(parts[t], w.im) } else { e.mul_add(parts[t], w.im, sum.im) };
            }
            for (sign, block) in sums[0].sum_and_difference(sums[1]).into_iter().enumerate() {
                let place = (2 * pair + sign).wrapping_sub(skipped);
                if place < count {
                    // SAFETY: the caller's promise.
                    unsafe { *rows.at(length.start(place) + column) = block.row() };
                }
            }
        }
    }
}

/// Turns the blocks in `rows` into coefficients, each plus `offset`. Part `t < m` replaces the real halves of the rows
/// of block `t`, and part `m + t` their imaginary halves.
pub(crate) fn leave<E: Engine>(e: E, threaded: bool, length: Length, rows: &mut [Row], offset: f64) {
    let rows = Shared::new(&mut rows[..length.span()]);
    ranges(threaded, length.block_rows(), GRAIN / length.blocks, |columns| {
        with_blocks!(length.blocks, M => {
            // SAFETY: the rows hold the blocks, and each task has columns of its own.
            e.run(#[inline(always)] move || unsafe { leave_columns::<E, M>(e, length, rows, offset, columns) })
        })
    });
}

/// Calls a function for each of the first `$count` constants. A loop would not always be unrolled.
macro_rules! unrolled {
    ($count:expr, $name:ident => $work:expr) => { unrolled!($count, $name => $work; 0 1 2 3 4 5 6 7) };
    ($count:expr, $name:ident => $work:expr; $($each:literal)*) => {$(
        if const { $each < $count } {
            let $name: usize = $each;
            $work;
        }
    )*};
}

/// Parts `t` and `2m - t` share their sums, since `ζ^(t - 2m) = -ζ^t`.
///
/// # Safety
///
/// `rows` holds `M` blocks, and nothing else is using these `columns` of them.
#[inline(always)]
unsafe fn leave_columns<E: Engine, const M: usize>(
    e: E,
    length: Length,
    rows: Shared<Row>,
    offset: f64,
    columns: Range<usize>,
) {
    // Each inverse butterfly has left a factor of its radix.
    let (zero, scale, offset) = (e.splat(0.0), e.splat(1.0 / length.rows() as f64), e.splat(offset));
    for column in columns {
        // SAFETY: the caller's promise. `k < M`, and no row is borrowed twice at once.
        let block = |k: usize| unsafe { &mut *rows.at(length.start(k) + column) };
        let mut by_parity = [[Complex::new(e, zero, zero); 2]; MAX_PAIRS];
        for (j, pair) in by_parity.iter_mut().enumerate().take(M.div_ceil(2)) {
            let plus = Complex::load(e, block(2 * j));
            *pair = if 2 * j + 1 < M { plus.sum_and_difference(Complex::load(e, block(2 * j + 1))) } else { [plus; 2] };
        }
        unrolled!(M + 1, t => {
            let (mut cosines, mut sines) = (None, None);
            for (z, powers) in by_parity.iter().zip(Roots::<M>::POWERS).take(M.div_ceil(2)) {
                cosines = add_term(e, cosines, z[t % 2].re, powers[t][0]);
                sines = add_term(e, sines, z[t % 2].im, powers[t][1]);
            }
            let (cosines, sines) = (cosines.unwrap_or(zero), sines.unwrap_or(zero));
            if t == 0 {
                block(0)[0] = e.lanes(e.mul_add(cosines, scale, offset));
            } else if t == M {
                block(0)[1] = e.lanes(e.mul_add(sines, scale, offset));
            } else {
                block(t)[0] = e.lanes(e.mul_add(e.add(sines, cosines), scale, offset));
                block(M - t)[1] = e.lanes(e.mul_add(e.sub(sines, cosines), scale, offset));
            }
        });
    }
}

/// `sum + x factor`, where the factor is known when this is compiled.
#[inline(always)]
fn add_term<E: Engine>(e: E, sum: Option<E::Vector>, x: E::Vector, factor: f64) -> Option<E::Vector> {
    Some(match (sum, factor) {
        (_, 0.0) => return sum,
        (None, 1.0) => x,
        (None, _) => e.mul(x, e.splat(factor)),
        (Some(sum), 1.0) => e.add(sum, x),
        (Some(sum), -1.0) => e.sub(sum, x),
        (Some(sum), _) => e.mul_add(x, e.splat(factor), sum),
    })
}
