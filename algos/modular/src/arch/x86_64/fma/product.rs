//! Columns of a product of signed digits, on AVX2's fused multiply-add.
//!
//! A number has k digits to the base D = 2^b, held in doubles. Each is at most D/2 + 2^53/D in magnitude. For each
//! product `p = x y` in a column:
//!
//! ```text
//! next = fma(x, y, high)          low += fma(x, y, high - next)          high = next
//! ```
//!
//! # Why it is exact
//!
//! Let k >= 8, b >= 40 and (3k + 5)·D <= 2^55. Rounding is to nearest.
//!
//! - Even and odd rows have a run each, which starts from `high` = ±1.5·2^52·D. A run adds at most k/2 + 1 products of
//!   about D²/4, which is less than 2^51·D. So `high` stays where doubles are the multiples of D.
//! - So `high - next` is exact, and `p + high - next` is the first step's rounding error. That is an integer of
//!   magnitude at most D/2, which the second `fma` gives exactly.
//! - A column's `low`, the `high` of the column below over D, and a digit that is added come to at most
//!   (k + 1)·D/2 + k·D/4 + D/2, and a little for the digits' excess. That is below 2^53, so every sum is exact.
//! - Taking the nearest multiple of D from that sum leaves at most D/2, and carries at most 2^53/D to the next digit.
//!
//! A square sums half of its products, with half of each digit's own square, and doubles the sum. All of the above
//! holds in units of a half.

use std::arch::{asm, x86_64::*};

/// The columns that are summed together, in two vectors. It is also the margin of zeros on each side of a number.
pub(super) const TILE: usize = 8;

type Tile = [__m256d; 2];

/// Whether products of `count` digits of `bits` bits are exact.
pub(super) fn is_exact(count: usize, bits: usize) -> bool {
    count >= 8 && (40..55).contains(&bits) && 3 * count + 5 <= 1 << (55 - bits)
}

/// The sums of a tile, for even and for odd rows. Two runs hide the latency of `fma`.
pub(super) struct Sums {
    high: [Tile; 2],
    low: [Tile; 2],
}

impl Sums {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn add(&mut self, run: usize, vector: usize, x: __m256d, y: __m256d) {
        // SAFETY: it touches only these registers. From intrinsics, the compiler makes two copies in place of one.
        unsafe {
            asm!(
                "vmovapd {lost}, {high}",
                "vfmadd231pd {high}, {x}, {y}",
                "vsubpd {lost}, {lost}, {high}",
                "vfmadd231pd {lost}, {x}, {y}",
                "vaddpd {low}, {low}, {lost}",
                high = inout(ymm_reg) self.high[run][vector], low = inout(ymm_reg) self.low[run][vector],
                lost = out(ymm_reg) _, x = in(ymm_reg) x, y = in(ymm_reg) y, options(nomem, nostack, preserves_flags),
            );
        }
    }
}

/// Works through the tiles of one product from the lowest up, and keeps what each carries to the next.
pub(super) struct Columns {
    count: isize,
    /// 1.5·2^52·D. Adding it to a sum rounds that to a multiple of D.
    start: __m256d,
    /// 1/D.
    scale: __m256d,
    last_high: __m256d,
    last_carry: __m256d,
}

impl Columns {
    /// For factors of `count` digits to the `base`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub(super) fn new(count: isize, base: f64) -> Columns {
        let (start, scale) = (_mm256_set1_pd((3u64 << 51) as f64 * base), _mm256_set1_pd(1.0 / base));
        Columns { count, start, scale, last_high: _mm256_setzero_pd(), last_carry: _mm256_setzero_pd() }
    }

    /// The digits of a·b + `added` from `column` on, where `-TILE < column < 2 * count`.
    ///
    /// # Safety
    /// `a` and `b` are the first digits of numbers with their margins. A digit of `b` past `count` need not be zero if
    /// it is above the tile.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub(super) unsafe fn of_product(
        &mut self,
        column: isize,
        a: *const f64,
        b: *const f64,
        added: Option<Tile>,
    ) -> Tile {
        // SAFETY: see the function.
        let sums = unsafe { self.rows(column, self.count.min(column + TILE as isize), a, b) };
        self.carry(sums, |vector, sum| added.map_or(sum, |added| _mm256_add_pd(sum, added[vector])))
    }

    /// The digits of a² from `column` on, which is a multiple of `TILE` below `2 * count`.
    ///
    /// # Safety
    /// `a` is the first digit of a number with its margins.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub(super) unsafe fn of_square(&mut self, column: isize, a: *const f64) -> Tile {
        let middle = column / 2;
        // SAFETY: see the function. The digits read below are from `middle < count` to 7 above it.
        unsafe {
            let mut sums = self.rows(column, middle, a, a);
            // Row `middle + r` meets its own digit in lane 2r, and has only the lanes from there up.
            let weights = [_mm256_setr_pd(0.5, 1.0, 1.0, 1.0), _mm256_setr_pd(0.0, 0.0, 0.5, 1.0)];
            let a = a.offset(middle);
            for (run, weights) in weights.into_iter().enumerate() {
                let [lower, upper] = load(a.sub(run));
                sums.add(run, 0, _mm256_mul_pd(lower, weights), _mm256_set1_pd(*a.add(run)));
                sums.add(run, 1, upper, _mm256_set1_pd(*a.add(run)));
                sums.add(
                    run,
                    1,
                    _mm256_mul_pd(_mm256_loadu_pd(a.add(2 - run)), weights),
                    _mm256_set1_pd(*a.add(2 + run)),
                );
            }
            self.carry(sums, |_, half| _mm256_add_pd(half, half))
        }
    }

    /// The sums of `a[c - j]·b[j]` for each column c of the tile, over the rows j below `end`, and over row `end` too if
    /// that is odd.
    ///
    /// # Safety
    /// As for [`of_product`](Self::of_product), and `end` is at most `count` and `column + TILE`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn rows(&self, column: isize, end: isize, a: *const f64, b: *const f64) -> Sums {
        let zero = _mm256_setzero_pd();
        let mut sums = Sums { high: [[self.start; 2], [_mm256_sub_pd(zero, self.start); 2]], low: [[zero; 2]; 2] };
        let mut row = (column + 1 - self.count).max(0) & !1;
        while row < end {
            for run in 0..2 {
                // SAFETY: the row is from `column - count` to `column + TILE`, so these digits are within the margins.
                let (tile, digit) = unsafe { (load(a.offset(column - row)), _mm256_set1_pd(*b.offset(row))) };
                sums.add(run, 0, tile[0], digit);
                sums.add(run, 1, tile[1], digit);
                row += 1;
            }
        }
        sums
    }

    /// The digits of a tile. `finish` sees each vector's sums before they are carried.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn carry(&mut self, Sums { high, low }: Sums, finish: impl Fn(usize, __m256d) -> __m256d) -> Tile {
        let mut digits = [self.start; 2];
        for (v, digits) in digits.iter_mut().enumerate() {
            let (high, low) = (_mm256_add_pd(high[0][v], high[1][v]), _mm256_add_pd(low[0][v], low[1][v]));
            let sum = finish(v, _mm256_fmadd_pd(moved_up(high, &mut self.last_high), self.scale, low));
            let carry = _mm256_sub_pd(_mm256_add_pd(sum, self.start), self.start);
            *digits = _mm256_fmadd_pd(moved_up(carry, &mut self.last_carry), self.scale, _mm256_sub_pd(sum, carry));
        }
        digits
    }
}

/// `vector` a lane higher, with the top lane of the `last` one below. It then becomes the last.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn moved_up(vector: __m256d, last: &mut __m256d) -> __m256d {
    _mm256_shuffle_pd::<0b0101>(_mm256_permute2f128_pd::<0x21>(std::mem::replace(last, vector), vector), vector)
}

/// # Safety
/// `digits` covers a tile.
#[inline]
#[target_feature(enable = "avx2,fma")]
pub(super) unsafe fn load(digits: *const f64) -> Tile {
    // SAFETY: see the function.
    unsafe { digits.cast::<Tile>().read_unaligned() }
}

/// # Safety
/// `digits` covers a tile.
#[inline]
#[target_feature(enable = "avx2,fma")]
pub(super) unsafe fn store(digits: *mut f64, tile: Tile) {
    // SAFETY: see the function.
    unsafe { digits.cast::<Tile>().write_unaligned(tile) }
}
