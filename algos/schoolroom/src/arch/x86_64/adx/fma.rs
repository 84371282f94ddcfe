//! The base case on AVX2's fused multiply-add. Its inner loop does twice the work a cycle that `mulx` does.
//!
//! Operands become 48-bit digits in doubles. For each product `p = x y` in a column:
//!
//! ```text
//! next = fma(x, y, high)          low += fma(x, y, high - next)          high = next
//! ```
//!
//! # Why it is exact
//!
//! A run of at most 16 products starts from `high = 2^100` and `low = 1.5 * 2^52`.
//!
//! - Each `p < 2^96 - 2^48`, so `high` stays in `[2^100, 2^101)`, where doubles are the multiples of 2^48. So
//!   `high - next` is exact, and `p + high - next` is the first step's rounding error: an integer of magnitude at
//!   most 2^47, which the second `fma` gives exactly.
//! - Sixteen of those keep `low` in `[2^52, 2^53]`, where doubles are the integers. So its sums are exact.
//! - In both ranges the bit pattern of a double counts its steps. So after a run the patterns, less those at the
//!   start, are integers `H` and `L` with `H 2^48 + L` equal to the sum of the products.
//!
//! That needs rounding to nearest, which the caller ensures.

use crate::arch::x86_64::blocks::BLOCK;
use limblab_limbs::Limb;
use std::{
    arch::{asm, x86_64::*},
    mem::MaybeUninit,
    ops::Range,
};

const RUN: usize = 16;
const HIGH: f64 = (1u128 << 100) as f64;
const LOW: f64 = (3u64 << 51) as f64;
/// The vectors in a tile, whose columns are summed together. A wider tile wastes more lanes at the ends of each row,
/// so the latency of `fma` is hidden by giving even and odd rows a run each.
const TILE: usize = 2;
const COLUMNS: usize = 4 * TILE;

/// The bytes of a block's digits, with a tile of zeros on each side.
const SPACE: usize = 8 * (BLOCK / 3 * 4 + 2 * COLUMNS);
const PAGE: usize = 4096;

/// Room for `N - 1` operands, and for skipping to the next page.
#[repr(align(64))]
struct Space<const N: usize>(MaybeUninit<[[u8; SPACE]; N]>);

impl<const N: usize> Space<N> {
    /// Rows are read by unaligned loads. Those that cross a page cost a small product a fifth of its speed.
    #[inline]
    fn within_a_page(&mut self, limbs: usize) -> *mut f64 {
        let start = self.0.as_mut_ptr().cast::<f64>();
        let left = PAGE - start.addr() % PAGE;
        if left < SPACE.min(11 * (limbs + 3) + 16 * COLUMNS) { start.wrapping_byte_add(left) } else { start }
    }
}

/// Unpacks `a`, which has at most a block; returns its first digit and how many there are.
///
/// # Safety
///
/// There are [`SPACE`] bytes at `space`, aligned to a vector.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn unpack(space: *mut f64, a: &[Limb]) -> (*const f64, usize) {
    assert!(a.len() <= BLOCK);
    // Three limbs are four digits. Each half of the vector gets the 12 bytes of two, then spreads them.
    let halves = _mm256_setr_epi32(0, 1, 2, 2, 3, 4, 5, 5);
    let (even, odd) = (0xffff_0504_0302_0100u64 as i64, 0xffff_0b0a_0908_0706u64 as i64);
    let unit = _mm256_set1_pd((1u64 << 52) as f64);
    let first = space.wrapping_add(COLUMNS);
    // SAFETY: a whole load has four limbs left, a masked one touches only those that are left, and the space holds
    // the digits of a block and both margins.
    unsafe {
        for i in (0..a.len()).step_by(3) {
            let limbs = match a.len() - i {
                4.. => _mm256_loadu_si256(a.as_ptr().add(i).cast()),
                left => {
                    let mask = _mm256_cmpgt_epi64(_mm256_set1_epi64x(left as i64), _mm256_setr_epi64x(0, 1, 2, 3));
                    _mm256_maskload_epi64(a.as_ptr().add(i).cast(), mask)
                }
            };
            let spread = _mm256_setr_epi64x(even, odd, even, odd);
            let digits = _mm256_shuffle_epi8(_mm256_permutevar8x32_epi32(limbs, halves), spread);
            _mm256_store_pd(first.add(i / 3 * 4), _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(digits), unit), unit));
        }
        first.sub(COLUMNS).write_bytes(0, COLUMNS);
        first.add(a.len().div_ceil(3) * 4).write_bytes(0, COLUMNS);
    }
    (first, (4 * a.len()).div_ceil(3))
}

/// The floating-point sums of a tile during one run.
struct Run {
    high: [__m256d; TILE],
    low: [__m256d; TILE],
}

impl Run {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn new() -> Run {
        Run { high: [_mm256_set1_pd(HIGH); TILE], low: [_mm256_set1_pd(LOW); TILE] }
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn add(&mut self, v: usize, x: __m256d, y: __m256d) {
        // SAFETY: it touches only these registers. From intrinsics, the compiler makes two copies in place of one.
        unsafe {
            asm!(
                "vmovapd {lost}, {high}",
                "vfmadd231pd {high}, {x}, {y}",
                "vsubpd {lost}, {lost}, {high}",
                "vfmadd231pd {lost}, {x}, {y}",
                "vaddpd {low}, {low}, {lost}",
                high = inout(ymm_reg) self.high[v], low = inout(ymm_reg) self.low[v], lost = out(ymm_reg) _,
                x = in(ymm_reg) x, y = in(ymm_reg) y, options(nomem, nostack, preserves_flags),
            );
        }
    }
}

/// The integer sums of a tile: column `c` is worth `low[c] + high[c] 2^48`.
struct Sums {
    high: [__m256i; TILE],
    low: [__m256i; TILE],
}

impl Sums {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn new() -> Sums {
        Sums { high: [_mm256_setzero_si256(); TILE], low: [_mm256_setzero_si256(); TILE] }
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn add(&mut self, run: &Run) {
        let steps =
            |x, start: f64| _mm256_sub_epi64(_mm256_castpd_si256(x), _mm256_set1_epi64x(start.to_bits() as i64));
        for v in 0..TILE {
            self.high[v] = _mm256_add_epi64(self.high[v], steps(run.high[v], HIGH));
            self.low[v] = _mm256_add_epi64(self.low[v], steps(run.low[v], LOW));
        }
    }

    /// Adds `a[c - j] b[j]` to each column `c` from `column` on, for each `j` in `rows`.
    ///
    /// # Safety
    ///
    /// Those digits lie in the operands or their margins. So do those of the row before, whose products are zero.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    unsafe fn add_rows(&mut self, a: *const f64, b: *const f64, column: usize, rows: Range<usize>) {
        let mut pairs = rows.len().div_ceil(2);
        let (mut x, mut y) = (a.wrapping_add(column).wrapping_sub(rows.end), b.wrapping_add(rows.end));
        while pairs > 0 {
            let (mut runs, count) = ([Run::new(), Run::new()], pairs.min(RUN));
            for _ in 0..count {
                for run in &mut runs {
                    (x, y) = (x.wrapping_add(1), y.wrapping_sub(1));
                    for v in 0..TILE {
                        // SAFETY: the caller's promise.
                        unsafe { run.add(v, _mm256_loadu_pd(x.add(4 * v)), _mm256_set1_pd(*y)) };
                    }
                }
            }
            runs.iter().for_each(|run| self.add(run));
            pairs -= count;
        }
    }
}

/// Carries from column to column and writes the product, a tile at a time.
struct Packer<'r> {
    rest: &'r mut [Limb],
    /// The last tile's highest `high`, in lane 0.
    high: __m256i,
    carry: i64,
}

impl Packer<'_> {
    /// # Safety
    ///
    /// The CPU has AVX2. Declaring that would forbid `inline(always)`, and a call spills every sum.
    #[inline(always)]
    unsafe fn push(&mut self, sums: &Sums) {
        let mut columns = [0i64; COLUMNS];
        for v in 0..TILE {
            // SAFETY: the caller's promise, and four of the columns.
            unsafe {
                let rotated = _mm256_permute4x64_epi64::<0b10_01_00_11>(sums.high[v]);
                let column = _mm256_add_epi64(sums.low[v], _mm256_blend_epi32::<0b11>(rotated, self.high));
                self.high = rotated;
                _mm256_storeu_si256(columns.as_mut_ptr().add(4 * v).cast(), column);
            }
        }
        // Each store leaves two bytes that the next overwrites, so a tile needs a limb of room after it.
        const LIMBS: usize = 3 * TILE;
        let mut last = MaybeUninit::<[Limb; LIMBS + 1]>::uninit();
        let roomy = self.rest.len() > LIMBS;
        let to = if roomy { self.rest.as_mut_ptr() } else { last.as_mut_ptr().cast() };
        // A block has 312 digits, so a column is below 2^58 in magnitude. Loads beat extracting lanes one by one.
        for (c, column) in std::hint::black_box(&columns).iter().enumerate() {
            self.carry += column;
            // SAFETY: `to` has `LIMBS + 1` limbs.
            unsafe { to.byte_add(6 * c).write_unaligned(self.carry as Limb) };
            self.carry >>= 48;
        }
        let rest = std::mem::take(&mut self.rest);
        if roomy {
            self.rest = &mut rest[LIMBS..];
        } else {
            // SAFETY: the tile's limbs were written above. A volatile read keeps this from becoming a call.
            (0..rest.len()).for_each(|i| rest[i] = unsafe { to.add(i).read_volatile() });
        }
    }
}

/// `r = a * b`, for operands of at most a block. It is fastest when `b` is the shorter.
#[inline(never)]
#[target_feature(enable = "avx2,fma")]
pub fn mul(r: &mut [Limb], a: &[Limb], b: &[Limb]) {
    let mut space = Space::<3>(MaybeUninit::uninit());
    let start = space.within_a_page(a.len());
    // SAFETY: less than one operand's room was skipped.
    let ((a, a_digits), (b, b_digits)) = unsafe { (unpack(start, a), unpack(start.byte_add(SPACE), b)) };
    let mut packer = Packer { rest: r, high: _mm256_setzero_si256(), carry: 0 };
    let mut column = 0usize;
    while !packer.rest.is_empty() {
        let mut sums = Sums::new();
        // SAFETY: each row meets `a` in some column of the tile, so the others lie within a margin of it.
        unsafe { sums.add_rows(a, b, column, (column + 1).saturating_sub(a_digits)..b_digits.min(column + COLUMNS)) };
        // SAFETY: this function has AVX2.
        unsafe { packer.push(&sums) };
        column += COLUMNS;
    }
}

/// `r = a * a`, for an operand of at most a block: twice the products `a[i] a[j]` with `j < i`, plus the diagonal.
#[inline(never)]
#[target_feature(enable = "avx2,fma")]
pub fn sqr(r: &mut [Limb], a: &[Limb]) {
    assert!(r.len() == 2 * a.len());
    let mut space = Space::<2>(MaybeUninit::uninit());
    // SAFETY: as in `mul`.
    let (a, digits) = unsafe { unpack(space.within_a_page(a.len()), a) };
    let mut packer = Packer { rest: r, high: _mm256_setzero_si256(), carry: 0 };
    let mut middle = 0usize;
    while !packer.rest.is_empty() {
        let (mut sums, mut edge) = (Sums::new(), Run::new());
        // SAFETY: as in `mul`; and `middle` is a multiple of 4 below `digits`, so the edge stays within a margin.
        unsafe {
            sums.add_rows(a, a, 2 * middle, (2 * middle + 1).saturating_sub(digits)..middle);
            // Row `middle + t` meets the diagonal in column `2t` of the tile. It counts once there and twice above,
            // which makes at most eight products in a column of the run.
            for t in 0..2 * TILE {
                let y = _mm256_set1_pd(*a.add(middle + t));
                for v in t / 2..TILE {
                    let times = match (v == t / 2, t % 2) {
                        (false, _) => _mm256_set1_pd(2.0),
                        (true, 0) => _mm256_setr_pd(1.0, 2.0, 2.0, 2.0),
                        (true, _) => _mm256_setr_pd(0.0, 0.0, 1.0, 2.0),
                    };
                    edge.add(v, _mm256_mul_pd(_mm256_loadu_pd(a.add(middle + 4 * v).sub(t)), times), y);
                }
            }
        }
        for v in 0..TILE {
            sums.high[v] = _mm256_add_epi64(sums.high[v], sums.high[v]);
            sums.low[v] = _mm256_add_epi64(sums.low[v], sums.low[v]);
        }
        sums.add(&edge);
        // SAFETY: this function has AVX2.
        unsafe { packer.push(&sums) };
        middle += 2 * TILE;
    }
}
