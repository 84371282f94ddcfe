//! What the transform asks of an instruction set.
//!
//! A residue is any integer of its class, and its *size* is its magnitude in units of `p`. Sums are never reduced on
//! the way, so each caller accounts for sizes. An integer back end can multiply only numbers in `[0, 2^52)`, which
//! holds `[0, 16p]`. So a value of size at most 8 is first *lifted*: `LIFT = 8` times `p` is added to it. The
//! operations that make a value add any such multiple for free. A floating-point back end has signs, and ignores lifts.

use crate::prime::{Modulus, Roots, Table};

/// The coefficients in a row.
pub(crate) const LANES: usize = 8;
/// Eight consecutive coefficients: a cache line, and the unit of every length in a transform.
pub(crate) type Row = [u64; LANES];
/// The multiple of `p` that a lifted value carries.
pub(crate) const LIFT: i64 = 8;

/// Starts on a cache line.
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub T);

/// An instruction set. A value proves that the CPU has it.
pub(crate) trait Engine: Copy + Send + Sync {
    type Field: Field;
    type Carrier: Carrier<<Self::Field as Field>::Vector>;

    /// Calls `work` with the instructions enabled. It must be `#[inline(always)]`, as must all that it calls.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;
    fn field(self, modulus: Modulus) -> Self::Field;
    fn carrier(self, bits: u32) -> Self::Carrier;
}

/// Arithmetic on rows of residues modulo one prime.
pub(crate) trait Field: Copy {
    /// A row in registers.
    type Vector: Copy;
    /// A constant factor in registers.
    type Twiddle: Copy;
    /// Whether residues are doubles. If they are integers, [`products`](Self::products) divides by `2^52`.
    const FLOAT: bool;

    #[inline(always)]
    fn table(roots: &Roots) -> &Table {
        if Self::FLOAT { &roots.float } else { &roots.integer }
    }
    /// Loads an entry of [`table`](Self::table).
    fn twiddle(self, w: u64, quotient: u64) -> Self::Twiddle;
    /// Prepares any `w` below `p`.
    fn constant(self, w: u64) -> Self::Twiddle;
    /// Multiplies eight entries of the table by `factor`, which is below `p`, giving entries of the same form.
    fn scale_twiddles(self, w: &Row, quotient: &Row, factor: u64) -> [Self::Vector; 2];

    fn load(self, row: &Row) -> Self::Vector;
    fn store(self, row: &mut Row, x: Self::Vector);
    fn zero(self) -> Self::Vector;
    /// The residues, of size 1 and plus `OFFSET * p`, of the eight digits of `bits` bits at the start of `words`.
    fn digits<const OFFSET: i64>(self, words: &Row, bits: u32) -> Self::Vector;

    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn sub(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn lift(self, x: Self::Vector) -> Self::Vector;
    /// `lifted * w`, of size 1, plus `OFFSET * p`.
    fn mul<const OFFSET: i64>(self, lifted: Self::Vector, w: Self::Twiddle) -> Self::Vector;
    /// The same residue with size below 1.001, plus `OFFSET * p`.
    fn reduce<const OFFSET: i64>(self, lifted: Self::Vector) -> Self::Vector;
    /// Multiplies lifted rows, as polynomials, by those of `b` or by themselves. The products have size below 2.
    ///
    /// Rows `2i` and `2i + 1` are taken modulo `x^8 - w(i)` and `x^8 + w(i)`.
    fn products(self, a: &mut [Row], b: Option<&[Row]>, w: impl Fn(usize) -> Self::Twiddle);

    /// The same residue in `[0, p)`.
    fn canonical(self, lifted: Self::Vector) -> Self::Vector;
    /// `lifted * w` in `[0, p)`.
    fn mul_canonical(self, lifted: Self::Vector, w: Self::Twiddle) -> Self::Vector;
}

/// Turns a run of coefficients into digits, carrying from each into the next.
pub(crate) trait Carrier<Vector> {
    /// The part of the work on eight coefficients in Garner's form that does not depend on those before them.
    fn prepare(&self, garner: [Vector; 3], prepared: &mut [Row; 3]);
    /// Gives the digits of the next eight coefficients, in the first `bits` bytes.
    fn push(&mut self, prepared: &[Row; 3]) -> Row;
    /// What is left to add above the last digit.
    fn carry(&self) -> u128;
}

/// [`Field::products`], a row at a time. `product` is told whether its modulus is `x^8 + w`.
#[inline(always)]
pub(crate) fn each_product<F: Field>(
    f: F,
    a: &mut [Row],
    b: Option<&[Row]>,
    w: impl Fn(usize) -> F::Twiddle,
    product: impl Fn(&Row, F::Vector, F::Twiddle, bool) -> F::Vector,
) {
    for (i, pair) in a.as_chunks_mut::<2>().0.iter_mut().enumerate() {
        let (other, w) = (b.map_or(&*pair, |b| &b.as_chunks().0[i]), w(i));
        let minus = product(&pair[0], f.load(&other[0]), w, false);
        let plus = product(&pair[1], f.load(&other[1]), w, true);
        f.store(&mut pair[0], minus);
        f.store(&mut pair[1], plus);
    }
}
