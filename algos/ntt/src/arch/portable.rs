//! Plain 64-bit arithmetic. With debug assertions it checks every size that the transform claims.

use limblab_limbs::{Cpu, Limb};

use crate::engine::{Carrier, Engine, Field, LANES, LIFT, Row, each_product};
use crate::prime::{LOW_52, Modulus, WEIGHTS};
use crate::{layout::Layout, product};

pub(crate) fn part_cost(_: Cpu) -> usize {
    26
}

pub(crate) fn multiply(_: Cpu, layout: Layout, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) -> u128 {
    product::multiply(Portable, layout, r, a, b, scratch)
}

#[derive(Clone, Copy)]
struct Portable;

impl Engine for Portable {
    type Field = Modulus;
    type Carrier = WordCarrier;

    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn field(self, modulus: Modulus) -> Modulus {
        modulus
    }

    #[inline(always)]
    fn carrier(self, bits: u32) -> WordCarrier {
        WordCarrier::new(bits)
    }
}

#[inline(always)]
fn lanes(mut lane: impl FnMut(usize) -> u64) -> Row {
    let mut row = [0; LANES];
    for (i, word) in row.iter_mut().enumerate() {
        *word = lane(i);
    }
    row
}

#[inline(always)]
fn wide(x: u64, y: u64) -> u128 {
    u128::from(x) * u128::from(y)
}

impl Modulus {
    #[inline(always)]
    fn offset(self, x: u64, multiple: i64) -> u64 {
        x.wrapping_add_signed(multiple * self.p as i64)
    }

    /// Shoup's product, in `[0, 2p)`: the quotient errs by less than `y / 2^52`, and by less than 1 in rounding.
    #[inline(always)]
    fn shoup(self, y: u64, [w, quotient]: [u64; 2]) -> u64 {
        debug_assert!(y <= 16 * self.p);
        y.wrapping_mul(w).wrapping_sub(((wide(y, quotient << 12) >> 64) as u64).wrapping_mul(self.p))
    }

    /// Any word into `[0, 2p)`, as `2^16 * (2^48 - p) < 2^47`.
    #[inline(always)]
    fn shrink(self, x: u64) -> u64 {
        x - (x >> 48) * self.p
    }

    fn product(self, a: &Row, b: Row, w: [u64; 2], plus: bool) -> Row {
        debug_assert!(a.iter().all(|&x| x <= 16 * self.p));
        let wrapped = lanes(|i| if plus { 2 * self.p - self.shoup(b[i], w) } else { self.shoup(b[i], w) });
        let terms = [wrapped, b];
        lanes(|j| {
            let sum: u128 = (0..LANES).map(|i| wide(a[i], terms.as_flattened()[LANES + j - i])).sum();
            let multiple = wide((sum as u64).wrapping_mul(self.inverse) & LOW_52, self.p);
            self.shrink((sum >> 52) as u64).wrapping_sub((multiple >> 52) as u64)
        })
    }

    #[inline(always)]
    fn below_p(self, below_2p: u64) -> u64 {
        below_2p.min(below_2p.wrapping_sub(self.p))
    }
}

impl Field for Modulus {
    type Vector = Row;
    type Twiddle = [u64; 2];
    const FLOAT: bool = false;

    #[inline(always)]
    fn twiddle(self, w: u64, quotient: u64) -> [u64; 2] {
        [w, quotient]
    }

    #[inline(always)]
    fn constant(self, w: u64) -> [u64; 2] {
        self.integer_twiddle(w)
    }

    fn scale_twiddles(self, w: &Row, _: &Row, factor: u64) -> [Row; 2] {
        let w = lanes(|i| self.mul(w[i], factor));
        [w, lanes(|i| self.integer_twiddle(w[i])[1])]
    }

    #[inline(always)]
    fn load(self, row: &Row) -> Row {
        *row
    }

    #[inline(always)]
    fn store(self, row: &mut Row, x: Row) {
        *row = x;
    }

    #[inline(always)]
    fn zero(self) -> Row {
        [0; LANES]
    }

    #[inline(always)]
    fn digits<const OFFSET: i64>(self, words: &Row, bits: u32) -> Row {
        let spare = 64 - bits;
        lanes(|i| {
            let below = words[i.saturating_sub(1)];
            let digit = words[i] << (i as u32 * spare) | below >> 1 >> (63 - i as u32 * spare);
            self.offset(self.shrink(digit & u64::MAX >> spare), OFFSET - 1)
        })
    }

    #[inline(always)]
    fn add(self, x: Row, y: Row) -> Row {
        lanes(|i| x[i].wrapping_add(y[i]))
    }

    #[inline(always)]
    fn sub(self, x: Row, y: Row) -> Row {
        lanes(|i| x[i].wrapping_sub(y[i]))
    }

    #[inline(always)]
    fn lift(self, x: Row) -> Row {
        lanes(|i| self.offset(x[i], LIFT))
    }

    #[inline(always)]
    fn mul<const OFFSET: i64>(self, lifted: Row, w: [u64; 2]) -> Row {
        lanes(|i| self.offset(self.shoup(lifted[i], w), OFFSET - 1))
    }

    #[inline(always)]
    fn reduce<const OFFSET: i64>(self, lifted: Row) -> Row {
        debug_assert!(lifted.iter().all(|&x| x <= 16 * self.p));
        lanes(|i| self.offset(lifted[i] - (lifted[i] >> 49) * 2 * self.p, OFFSET - 1))
    }

    #[inline(always)]
    fn products(self, a: &mut [Row], b: Option<&[Row]>, w: impl Fn(usize) -> [u64; 2]) {
        each_product(
            self,
            a,
            b,
            w,
            #[inline(always)]
            |a, b, w, plus| self.product(a, b, w, plus),
        );
    }

    #[inline(always)]
    fn canonical(self, lifted: Row) -> Row {
        debug_assert!(lifted.iter().all(|&x| x <= 16 * self.p));
        lanes(|i| self.below_p(self.shrink(lifted[i])))
    }

    #[inline(always)]
    fn mul_canonical(self, lifted: Row, w: [u64; 2]) -> Row {
        lanes(|i| self.below_p(self.shoup(lifted[i], w)))
    }
}

/// Carries through one coefficient at a time.
///
/// Everything is scaled by `2^spare`, so that a digit ends at the top of a word whatever its width.
pub(crate) struct WordCarrier {
    spare: u32,
    /// Below `2^(81 + 2 * spare)`.
    carry: u128,
}

impl WordCarrier {
    #[inline(always)]
    pub fn new(bits: u32) -> Self {
        Self { spare: (64 - bits) % 16, carry: 0 }
    }
}

impl Carrier<Row> for WordCarrier {
    #[inline(always)]
    fn prepare(&self, garner: [Row; 3], prepared: &mut [Row; 3]) {
        *prepared = garner;
    }

    #[inline(always)]
    fn push(&mut self, [v0, v1, v2]: &[Row; 3]) -> Row {
        let spare = self.spare;
        let weight = WEIGHTS.1 << spare;
        let (p0, low, high) = (WEIGHTS.0 << spare, weight as u64, ((weight >> 64) as u64) << spare);
        let mut digits = [0; LANES];
        for i in 0..LANES {
            let sum = wide(v1[i], p0) + wide(v2[i], low) + self.carry + u128::from(v0[i] << spare);
            digits[i] = sum as u64;
            self.carry = wide(v2[i], high) + u128::from(((sum >> 64) as u64) << spare);
        }
        if spare == 0 {
            return digits;
        }
        lanes(|i| {
            let gone = (i as u32 + 1) * spare;
            digits[i] >> gone | digits.get(i + 1).map_or(0, |next| next << (64 - spare - gone))
        })
    }

    #[inline(always)]
    fn carry(&self) -> u128 {
        self.carry >> self.spare
    }
}
