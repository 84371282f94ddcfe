//! AVX2 and FMA: a row is two registers of doubles.
//!
//! Every residue is an integer below `2^51`, which a double holds exactly. A fused multiply-add recovers what a
//! rounded product lost, so rounding affects only which multiple of `p` is taken off, never the residue.

use std::arch::{asm, x86_64::*};

use limblab_limbs::{Cpu, DefaultRounding, X86};

use crate::arch::portable::WordCarrier;
use crate::engine::{Aligned, Carrier, Engine, Field, LANES, Row};
use crate::prime::Modulus;

macro_rules! avx2 {
    ($($body:tt)*) => {
        // SAFETY: used only in methods of `Avx2` and of types made from one, which proves that the CPU has the
        // instructions. Memory is touched only through references to whole rows, with no alignment assumed.
        unsafe { $($body)* }
    };
}

/// Evaluates an expression for both halves of a row.
macro_rules! halves {
    ($half:ident => $value:expr) => {
        avx2!([
            {
                let $half = 0;
                $value
            },
            {
                let $half = 1;
                $value
            }
        ])
    };
}

type Vector = [__m256d; 2];

/// A double with `2^52` added shows its integer in the low bits.
const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this to a magnitude of at most `2^51` rounds it to an integer.
const ROUND: f64 = 1.5 * TWO_52;
/// Adding this to a magnitude of at most `2^99` rounds it to a multiple of `2^48`.
const ROUND_48: f64 = ROUND * (1u64 << 48) as f64;

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub fn new(cpu: Cpu) -> Option<Self> {
        X86::of(cpu.backend()).map(|_| Self(()))
    }

    #[inline(always)]
    fn splat(self, x: f64) -> __m256d {
        avx2!(_mm256_set1_pd(x))
    }

    /// The integer nearest to `x * y`.
    #[inline(always)]
    fn round(self, x: __m256d, y: __m256d) -> __m256d {
        avx2!(_mm256_sub_pd(_mm256_fmadd_pd(x, y, self.splat(ROUND)), self.splat(ROUND)))
    }
}

/// Has `x` computed by this point. Left alone, the compiler puts off a chain of sums and spills all their terms.
#[target_feature(enable = "avx")]
#[inline]
fn settle(mut x: __m256d) -> __m256d {
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {0} */", inout(ymm_reg) x, options(nomem, nostack, preserves_flags)) };
    x
}

impl Engine for Avx2 {
    type Field = Avx2Field;
    type Carrier = Avx2Carrier;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "bmi1,bmi2,avx2,fma")]
        #[inline(never)]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        let _rounding = DefaultRounding::new();
        avx2!(enabled(work))
    }

    #[inline(always)]
    fn field(self, modulus: Modulus) -> Avx2Field {
        let p = modulus.p as i64 as f64;
        Avx2Field { cpu: self, modulus, p: self.splat(p), reciprocal: self.splat(1.0 / p) }
    }

    #[inline(always)]
    fn carrier(self, bits: u32) -> Avx2Carrier {
        Avx2Carrier(WordCarrier::new(bits))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Avx2Field {
    cpu: Avx2,
    modulus: Modulus,
    p: __m256d,
    reciprocal: __m256d,
}

impl Avx2Field {
    /// Size at most 0.76. `quotient` is within `1.01 * 2^-53` of `w / p` and `|y| < 2^51`, so the multiple of `p` is
    /// within 0.76 of the true one. Both terms of the last sum are then integers below `2^49`, and exact.
    #[inline(always)]
    fn mul_half(self, y: __m256d, [w, quotient]: [__m256d; 2]) -> __m256d {
        avx2! {
            let multiple = self.cpu.round(y, quotient);
            let high = _mm256_mul_pd(y, w);
            _mm256_add_pd(_mm256_fnmadd_pd(multiple, self.p, high), _mm256_fmsub_pd(y, w, high))
        }
    }

    /// Lane `j` of each row of `a` becomes the sum over `i` of `a[i] * terms[8 + j - i]`, with size below 1.
    ///
    /// With `|a| <= 0.51p` and `|terms| <= 0.76p` the sum stays below `2^98`. It is gathered in multiples of `2^48`,
    /// and beside that what each rounding lost: at most `2^47`, and exact.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "`i` is a lane of both rows, and a rotation")]
    fn convolve(self, a: &mut [Row; 2], terms: &[[Row; 2]; 2]) {
        let (cpu, start) = (self.cpu, self.cpu.splat(ROUND_48));
        let (mut high, mut low) = ([[start; 2]; 2], [[start; 2]; 2]);
        for i in 0..LANES {
            for row in 0..2 {
                let x = cpu.splat(f64::from_bits(a[row][i]));
                let y = self.load(terms[row].as_flattened()[LANES - i..].first_chunk().expect("within two rows"));
                let next = halves!(h => _mm256_fmadd_pd(x, y[h], high[row][h]));
                let lost = halves!(h => _mm256_fmadd_pd(x, y[h], _mm256_sub_pd(high[row][h], next[h])));
                low[row] = if i == 0 { lost } else { halves!(h => settle(_mm256_add_pd(low[row][h], lost[h]))) };
                high[row] = next;
            }
        }
        for row in 0..2 {
            let product = halves!(h => {
                let (high, low) = (_mm256_sub_pd(high[row][h], start), low[row][h]);
                let multiple = cpu.round(_mm256_add_pd(high, low), self.reciprocal);
                _mm256_add_pd(_mm256_fnmadd_pd(multiple, self.p, high), low)
            });
            self.store(&mut a[row], product);
        }
    }

    #[inline(always)]
    fn non_negative(self, x: Vector) -> Vector {
        halves!(h => _mm256_add_pd(x[h], _mm256_and_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(x[h], self.zero()[h]), self.p)))
    }
}

impl Field for Avx2Field {
    type Vector = Vector;
    type Twiddle = [__m256d; 2];
    const FLOAT: bool = true;

    #[inline(always)]
    fn twiddle(self, w: u64, quotient: u64) -> [__m256d; 2] {
        [self.cpu.splat(f64::from_bits(w)), self.cpu.splat(f64::from_bits(quotient))]
    }

    #[inline(always)]
    fn constant(self, w: u64) -> [__m256d; 2] {
        let [w, quotient] = self.modulus.float_twiddle(w);
        self.twiddle(w, quotient)
    }

    /// A factor of at most `p / 2` times a correctly rounded quotient gives a size below 0.505.
    #[inline(always)]
    fn scale_twiddles(self, w: &Row, _: &Row, factor: u64) -> [Vector; 2] {
        let w = self.mul::<0>(self.load(w), self.constant(factor));
        [w, halves!(h => _mm256_mul_pd(w[h], self.reciprocal))]
    }

    #[inline(always)]
    fn load(self, row: &Row) -> Vector {
        halves!(h => _mm256_loadu_pd(row[4 * h..].as_ptr().cast()))
    }

    #[inline(always)]
    fn store(self, row: &mut Row, x: Vector) {
        halves!(h => _mm256_storeu_pd(row[4 * h..].as_mut_ptr().cast(), x[h]));
    }

    #[inline(always)]
    fn zero(self) -> Vector {
        [self.cpu.splat(0.0); 2]
    }

    #[inline(always)]
    fn digits<const OFFSET: i64>(self, words: &Row, bits: u32) -> Vector {
        let mut x = halves!(h => _mm256_loadu_si256(words[4 * h..].as_ptr().cast()));
        if bits < 64 {
            // Digit i starts i * spare bits below word i.
            let spare = i64::from(64 - bits);
            let turned = halves!(h => _mm256_permute4x64_epi64::<0x93>(x[h]));
            let below = [turned[0], avx2!(_mm256_blend_epi32::<0b11>(turned[1], turned[0]))];
            x = halves!(h => {
                let first = 4 * h as i64 * spare;
                let up = _mm256_setr_epi64x(first, first + spare, first + 2 * spare, first + 3 * spare);
                let down = _mm256_sub_epi64(_mm256_set1_epi64x(64), up);
                let digit = _mm256_or_si256(_mm256_sllv_epi64(x[h], up), _mm256_srlv_epi64(below[h], down));
                _mm256_and_si256(digit, _mm256_set1_epi64x((u64::MAX >> spare) as i64))
            });
        }
        halves!(h => {
            // The top 16 bits weigh 2^48 - p < 2^31, so the sum is below 2p.
            let excess = _mm256_set1_epi64x((1 << 48) - self.modulus.p as i64);
            let top = _mm256_mul_epu32(_mm256_srli_epi64::<48>(x[h]), excess);
            let low = _mm256_blend_epi16::<0x88>(x[h], _mm256_castpd_si256(self.cpu.splat(TWO_52)));
            let sum = _mm256_castsi256_pd(_mm256_add_epi64(low, top));
            _mm256_sub_pd(sum, _mm256_add_pd(self.cpu.splat(TWO_52), self.p))
        })
    }

    #[inline(always)]
    fn add(self, x: Vector, y: Vector) -> Vector {
        halves!(h => _mm256_add_pd(x[h], y[h]))
    }

    #[inline(always)]
    fn sub(self, x: Vector, y: Vector) -> Vector {
        halves!(h => _mm256_sub_pd(x[h], y[h]))
    }

    #[inline(always)]
    fn lift(self, x: Vector) -> Vector {
        x
    }

    #[inline(always)]
    fn mul<const OFFSET: i64>(self, y: Vector, w: [__m256d; 2]) -> Vector {
        [self.mul_half(y[0], w), self.mul_half(y[1], w)]
    }

    /// Size below 0.51.
    #[inline(always)]
    fn reduce<const OFFSET: i64>(self, x: Vector) -> Vector {
        halves!(h => _mm256_fnmadd_pd(self.cpu.round(x[h], self.reciprocal), self.p, x[h]))
    }

    /// Rotations are unaligned loads. Those stall on recent stores, so a batch of rows is stored before any is used.
    #[inline(always)]
    fn products(self, a: &mut [Row], b: Option<&[Row]>, w: impl Fn(usize) -> [__m256d; 2]) {
        const BATCH: usize = 8;
        let mut batch = Aligned([[[[0; LANES]; 2]; 2]; BATCH]);
        for (number, pairs) in a.as_chunks_mut::<2>().0.chunks_mut(BATCH).enumerate() {
            for (i, (pair, terms)) in (number * BATCH..).zip(pairs.iter_mut().zip(&mut batch.0)) {
                let w = w(i);
                for (row, w) in [w, self.sub(self.zero(), w)].into_iter().enumerate() {
                    let y = self.load(b.map_or(&pair[row], |b| &b[2 * i + row]));
                    self.store(&mut terms[row][0], self.mul::<0>(y, w));
                    self.store(&mut terms[row][1], self.reduce::<0>(y));
                    let x = self.reduce::<0>(self.load(&pair[row]));
                    self.store(&mut pair[row], x);
                }
            }
            for (pair, terms) in pairs.iter_mut().zip(&batch.0) {
                self.convolve(pair, terms);
            }
        }
    }

    #[inline(always)]
    fn canonical(self, x: Vector) -> Vector {
        self.non_negative(self.reduce::<0>(x))
    }

    #[inline(always)]
    fn mul_canonical(self, y: Vector, w: [__m256d; 2]) -> Vector {
        self.non_negative(self.mul::<0>(y, w))
    }
}

/// AVX2 has no wide integer product, so the last step runs on the scalar units, which are otherwise idle.
pub(crate) struct Avx2Carrier(WordCarrier);

impl Avx2Carrier {
    #[inline(always)]
    fn integers(&self, x: Vector) -> Row {
        let mut row = [0; LANES];
        halves!(h => {
            let shift = _mm256_set1_pd(TWO_52);
            _mm256_storeu_pd(row[4 * h..].as_mut_ptr().cast(), _mm256_xor_pd(_mm256_add_pd(x[h], shift), shift))
        });
        row
    }
}

impl Carrier<Vector> for Avx2Carrier {
    #[inline(always)]
    fn prepare(&self, [v0, v1, v2]: [Vector; 3], prepared: &mut [Row; 3]) {
        *prepared = [self.integers(v0), self.integers(v1), self.integers(v2)];
    }

    #[inline(always)]
    fn push(&mut self, prepared: &[Row; 3]) -> Row {
        self.0.push(prepared)
    }

    #[inline(always)]
    fn carry(&self) -> u128 {
        self.0.carry()
    }
}
