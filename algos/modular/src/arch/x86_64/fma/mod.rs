//! Montgomery's ring in signed digits held in doubles, with AVX2: R = D^k >= 4m for a modulus m.
//!
//! Elements stay in digits through a whole power. A product is three passes, each over a triangle or two of columns:
//!
//! ```text
//! t = x·y          q = -t / m modulo R          r = (t + q·m) / R
//! ```
//!
//! Signed digits make |q| about R/2 at most. So if |x| and |y| are at most m, then |r| is about m/4 + m/2 at most, and
//! no product ends in a comparison. The top digits of t and r are far below D/2, so nothing is carried out of them.
//!
//! The low k columns of t + q·m sum to a multiple of R. Column k - 1 has all of that but for about 2^53/D of its units,
//! so its rounded carry is the exact one. The last pass therefore starts at column k - 2, whose high half it needs.

mod product;

use limblab_limbs::{Cpu, DefaultRounding, Limb, Scratch};

use crate::number::{Result, bit_len, limb_inverse, resized};
use crate::ring::{Montgomery, Ring};
use product::{Columns, TILE, is_exact, load, store};

/// A value of this type proves that the CPU has AVX2 and FMA.
pub(super) struct Doubles {
    cpu: Cpu,
    /// k, the digits in R.
    count: usize,
    /// The base-2 logarithm of D.
    bits: usize,
    modulus: Scratch,
    /// Room for five numbers with their margins: m, -1/m modulo R, q, and two for t.
    memory: Scratch,
}

impl Doubles {
    /// # Safety
    /// `cpu` is an x86-64 back end.
    ///
    /// # Panics
    /// If the modulus has too few digits or too many for products to be exact.
    pub(super) unsafe fn new(cpu: Cpu, modulus: &[Limb]) -> Result<Doubles> {
        let count = |bits: usize| (bit_len(modulus) + 2).div_ceil(bits);
        let bits = (1..50).rev().find(|&bits| is_exact(count(bits), bits)).expect("the length is in range");
        let count = count(bits);
        let mut ring =
            Doubles { cpu, count, bits, modulus: resized(modulus, modulus.len())?, memory: Scratch::empty() };
        let mut memory = Scratch::new(5 * ring.stride())?;
        let (m, rest) = memory.split_at_mut(ring.stride());
        ring.unpack(m, modulus);
        ring.unpack(rest, &negated_inverse(cpu, modulus, ring.radix_bits().div_ceil(64))?);
        ring.memory = memory;
        Ok(ring)
    }

    /// The length of a number with its margins, in whole cache lines.
    fn stride(&self) -> usize {
        self.count.next_multiple_of(TILE) + 2 * TILE
    }

    /// Writes the digits of `x` modulo R after the lower margin of `number`.
    fn unpack(&self, number: &mut [Limb], x: &[Limb]) {
        let limb = |i: usize| u128::from(x.get(i).copied().unwrap_or(0));
        let mut carry = 0;
        for (i, place) in number[TILE..][..self.count].iter_mut().enumerate() {
            let (at, shift) = (self.bits * i / 64, self.bits * i % 64);
            let digit = ((limb(at + 1) << 64 | limb(at)) >> shift) as i64 & ((1 << self.bits) - 1);
            let digit = digit + carry;
            carry = i64::from(digit >> (self.bits - 1) != 0);
            *place = ((digit - (carry << self.bits)) as f64).to_bits();
        }
    }

    /// Sets x to x·y / R, or to x² / R. Rounding is to nearest.
    #[target_feature(enable = "avx2,fma")]
    fn product(&mut self, x: &mut [Limb], y: Option<&[Limb]>) {
        let (k, stride, base) = (self.count as isize, self.stride(), (1i64 << self.bits) as f64);
        assert!(x.len() == stride && y.is_none_or(|y| y.len() == stride));
        let memory = self.memory.as_mut_ptr().cast::<f64>();
        let [m, inverse, q, t] = [0, 1, 2, 3].map(|i| memory.wrapping_add(i * stride + TILE));
        let x = x.as_mut_ptr().cast::<f64>().wrapping_add(TILE);
        let tiles = |from: isize, to: isize| (0..(to - from + 7) / 8).map(move |tile| from + 8 * tile);
        // SAFETY: each number has its margins, and t has room for twice the digits. No tile reaches past a margin, and
        // what it writes there is zero, but for the two columns that are cleared at the end.
        unsafe {
            let mut columns = Columns::new(k, base);
            if let Some(y) = y {
                let y = y.as_ptr().cast::<f64>().add(TILE);
                for column in tiles(0, 2 * k) {
                    store(t.offset(column), columns.of_product(column, y, x, None));
                }
            } else {
                for column in tiles(0, 2 * k) {
                    store(t.offset(column), columns.of_square(column, x));
                }
            }
            // The last tile ends at k, so that its carry is dropped.
            let mut columns = Columns::new(k, base);
            for column in tiles(k - self.count.next_multiple_of(TILE) as isize, k) {
                store(q.offset(column), columns.of_product(column, inverse, t, None));
            }
            let mut columns = Columns::new(k, base);
            for column in tiles(k - 2, 2 * k) {
                store(x.offset(column - k), columns.of_product(column, m, q, Some(load(t.offset(column)))));
            }
            x.sub(2).write_bytes(0, 2);
        }
    }
}

/// -1/m modulo B^n. Each limb clears the lowest that is left of 1 + inverse·m.
fn negated_inverse(cpu: Cpu, m: &[Limb], n: usize) -> Result<Scratch> {
    let (mut sum, factor) = (resized(&[1], n)?, limb_inverse(m[0]).wrapping_neg());
    for i in 0..n {
        let limb = sum[i].wrapping_mul(factor);
        cpu.addmul_1(&mut sum[i..], &m[..m.len().min(n - i)], limb);
        sum[i] = limb;
    }
    Ok(sum)
}

impl Ring for Doubles {
    fn multiply(&mut self, x: &mut [Limb], y: &[Limb]) {
        self.square_and_multiply(x, 0, Some(y));
    }

    fn square(&mut self, x: &mut [Limb]) {
        self.square_and_multiply(x, 1, None);
    }

    fn square_and_multiply(&mut self, x: &mut [Limb], squarings: usize, y: Option<&[Limb]>) {
        let _rounding = DefaultRounding::new();
        for y in std::iter::repeat_n(None, squarings).chain(y.map(Some)) {
            // SAFETY: `self` proves the instructions.
            unsafe { self.product(x, y) };
        }
    }
}

impl Montgomery for Doubles {
    fn radix_bits(&self) -> usize {
        self.bits * self.count
    }

    fn element(&self, scaled: &[Limb]) -> Result<Scratch> {
        let mut x = Scratch::new(self.stride())?;
        self.unpack(&mut x, scaled);
        Ok(x)
    }

    fn leave(&mut self, r: &mut [Limb], x: &[Limb]) -> Result<()> {
        let mut value = Scratch::new(self.stride())?;
        value[TILE] = 1f64.to_bits();
        self.multiply(&mut value, x);
        // In two's complement. Its magnitude is below m, so the bits above `r` are all its sign.
        let mut digits = value[TILE..][..self.count].iter().map(|&digit| i128::from(f64::from_bits(digit) as i64));
        let (mut sum, mut held) = (0, 0);
        for limb in r.iter_mut() {
            while held < 64 {
                sum += digits.next().unwrap_or(0) << held;
                held += self.bits;
            }
            (*limb, sum, held) = (sum as Limb, sum >> 64, held - 64);
        }
        if sum + (digits.next().unwrap_or(0) << held) < 0 {
            self.cpu.add_assign(r, &self.modulus);
        }
        Ok(())
    }
}
