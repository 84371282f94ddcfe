//! What a back end supplies: four doubles side by side, and complex arithmetic on those.

pub(crate) const LANES: usize = 4;

/// Four neighbouring complex coefficients: their real parts, and then their imaginary parts. It fills a cache line.
pub(crate) type Row = [[f64; LANES]; 2];

/// The bytes that hold eight digits, from the byte before the first digit on.
pub(crate) type Window = [u8; 32];

/// Vector arithmetic. Every floating-point operation rounds once, to nearest, except as `is_fused` says.
pub(crate) trait Engine: Copy + Send + Sync {
    /// Four doubles, or their bit patterns as integers.
    type Vector: Copy;

    /// Whether `mul_add` rounds only its sum. If not, it rounds the product too.
    fn is_fused(self) -> bool;

    /// Runs `work`, which must be inlined, with the back end's instructions.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    fn load(self, lanes: [f64; LANES]) -> Self::Vector;
    fn lanes(self, x: Self::Vector) -> [f64; LANES];
    fn splat(self, x: f64) -> Self::Vector;
    fn widen(self, digits: &[i32; LANES]) -> Self::Vector;

    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn sub(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn mul(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// `x y + z`.
    fn mul_add(self, x: Self::Vector, y: Self::Vector, z: Self::Vector) -> Self::Vector;
    /// `z - x y`.
    fn mul_sub(self, x: Self::Vector, y: Self::Vector, z: Self::Vector) -> Self::Vector;

    /// `x` moved up by one, two and three lanes, with the top lanes of `below` moving in.
    fn slide(self, below: Self::Vector, x: Self::Vector) -> [Self::Vector; 3];
    fn transpose(self, x: [Self::Vector; LANES]) -> [Self::Vector; LANES];

    fn add_bits(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn and_bits(self, x: Self::Vector, mask: u64) -> Self::Vector;
    /// The count is below 64.
    fn shl_bits(self, x: Self::Vector, count: usize) -> Self::Vector;
    /// The count is below 64.
    fn shr_bits(self, x: Self::Vector, count: usize) -> Self::Vector;
    /// With the low byte of each lane first.
    fn store_bits(self, to: &mut [u8; 32], x: Self::Vector);

    /// Digit `k` is the signed field of `BITS + 1` bits at bit `7 + k BITS`, halved and rounded up.
    fn digits<const BITS: usize>(self, window: &Window) -> [i32; 8];
}

/// A [`Row`] in registers.
#[derive(Clone, Copy)]
pub(crate) struct Complex<E: Engine> {
    engine: E,
    pub re: E::Vector,
    pub im: E::Vector,
}

impl<E: Engine> Complex<E> {
    #[inline(always)]
    pub fn new(engine: E, re: E::Vector, im: E::Vector) -> Self {
        Self { engine, re, im }
    }

    #[inline(always)]
    pub fn load(e: E, row: &Row) -> Self {
        Self::new(e, e.load(row[0]), e.load(row[1]))
    }

    #[inline(always)]
    pub fn splat(e: E, [re, im]: [f64; 2]) -> Self {
        Self::new(e, e.splat(re), e.splat(im))
    }

    #[inline(always)]
    pub fn row(self) -> Row {
        [self.engine.lanes(self.re), self.engine.lanes(self.im)]
    }

    /// `self + y` and `self - y`.
    #[inline(always)]
    pub fn sum_and_difference(self, y: Self) -> [Self; 2] {
        let Self { engine: e, re, im } = self;
        [Self::new(e, e.add(re, y.re), e.add(im, y.im)), Self::new(e, e.sub(re, y.re), e.sub(im, y.im))]
    }

    /// `self + i y` and `self - i y`.
    #[inline(always)]
    pub fn turned_sum_and_difference(self, y: Self) -> [Self; 2] {
        let Self { engine: e, re, im } = self;
        [Self::new(e, e.sub(re, y.im), e.add(im, y.re)), Self::new(e, e.add(re, y.im), e.sub(im, y.re))]
    }

    /// `self w.re`, rounded, plus `i self w.im`.
    #[inline(always)]
    pub fn times(self, w: Self) -> Self {
        let Self { engine: e, re, im } = self;
        Self::new(e, e.mul_sub(im, w.im, e.mul(re, w.re)), e.mul_add(re, w.im, e.mul(im, w.re)))
    }

    /// As [`times`](Self::times), with the conjugate of `w`.
    #[inline(always)]
    pub fn times_conjugate(self, w: Self) -> Self {
        let Self { engine: e, re, im } = self;
        Self::new(e, e.mul_add(im, w.im, e.mul(re, w.re)), e.mul_sub(re, w.im, e.mul(im, w.re)))
    }

    /// `self + x w.re`, rounded, plus `i x w.im`.
    #[inline(always)]
    pub fn plus_product(self, x: Self, w: Self) -> Self {
        let Self { engine: e, re, im } = self;
        let (re, im) = (e.mul_add(x.re, w.re, re), e.mul_add(x.im, w.re, im));
        Self::new(e, e.mul_sub(x.im, w.im, re), e.mul_add(x.re, w.im, im))
    }
}
