//! An operand seen as rows of digits. Eight digits of `bits` bits are exactly `bits` bytes, so a row is one load.

use limblab_limbs::Limb;

use crate::engine::{Field, LANES, Row};

/// The rows of an operand, with zeros before and after them.
#[derive(Clone, Copy)]
pub(crate) struct Digits<'a> {
    limbs: &'a [Limb],
    pub bits: u32,
    /// The operand's row that is row 0 here. It wraps below zero.
    first: usize,
    /// The operand's rows from which 64 bytes can be loaded.
    whole: usize,
    /// The operand's rows that are not all zeros.
    rows: usize,
    /// Copies of the rows from `whole` on. Fewer than 64 bytes are left there, and a row has at least 56.
    tail: [Row; 2],
}

impl<'a> Digits<'a> {
    pub fn new(limbs: &'a [Limb], bits: u32) -> Self {
        let (bytes, stride) = (size_of_val(limbs), bits as usize);
        let whole = (bytes + stride).saturating_sub(size_of::<Row>()) / stride;
        let rows = bytes.div_ceil(stride);
        let mut tail = [[0; LANES]; 2];
        for (row, copy) in (whole..rows).zip(&mut tail) {
            *copy = words_at(limbs, row * stride);
        }
        Self { limbs, bits, first: 0, whole, rows, tail }
    }

    /// The same rows, starting `back` rows before row `row`.
    pub fn starting_at(self, row: usize, back: usize) -> Self {
        Self { first: row.wrapping_sub(back), ..self }
    }

    /// Only the operand's first `rows` rows.
    pub fn prefix(mut self, rows: usize) -> Self {
        self.tail.iter_mut().skip(rows.saturating_sub(self.whole)).for_each(|row| *row = [0; LANES]);
        Self { whole: self.whole.min(rows), rows: self.rows.min(rows), ..self }
    }

    /// The rows from here on are all zeros.
    #[inline(always)]
    pub fn len(&self) -> usize {
        (self.rows.wrapping_sub(self.first) as isize).max(0) as usize
    }

    /// The residues of a row, of size 1, plus `OFFSET * p`. `WHOLE` promises that digits are limbs.
    #[inline(always)]
    pub fn get<F: Field, const OFFSET: i64, const WHOLE: bool>(&self, field: F, row: usize) -> F::Vector {
        let row = row.wrapping_add(self.first);
        let words = self.whole_row(row).unwrap_or_else(|| *self.tail.get(row - self.whole).unwrap_or(&[0; LANES]));
        field.digits::<OFFSET>(&words, if WHOLE { 64 } else { self.bits.min(63) })
    }

    /// Four rows from `row` on, as [`get`](Self::get) gives them, with one check for all.
    #[inline(always)]
    pub fn get_four<F: Field, const OFFSET: i64, const WHOLE: bool>(&self, field: F, row: usize) -> [F::Vector; 4] {
        let mut four = [field.zero(); 4];
        let first = row.wrapping_add(self.first);
        if first < self.whole.saturating_sub(3) {
            for (i, x) in four.iter_mut().enumerate() {
                // SAFETY: `first + 3 < whole`.
                let words = unsafe { self.whole_row(first + i).unwrap_unchecked() };
                *x = field.digits::<OFFSET>(&words, if WHOLE { 64 } else { self.bits.min(63) });
            }
        } else {
            for (i, x) in four.iter_mut().enumerate() {
                *x = self.get::<F, OFFSET, WHOLE>(field, row + i);
            }
        }
        four
    }

    /// The 64 bytes at the operand's row, if it has that many.
    #[inline(always)]
    fn whole_row(&self, row: usize) -> Option<Row> {
        (row < self.whole).then(|| {
            let start = row * self.bits as usize;
            if cfg!(target_endian = "big") {
                return words_at(self.limbs, start);
            }
            debug_assert!(start + size_of::<Row>() <= size_of_val(self.limbs));
            // SAFETY: `whole` counts the rows whose 64 bytes lie within `limbs`.
            unsafe { self.limbs.as_ptr().byte_add(start).cast::<Row>().read_unaligned() }
        })
    }
}

/// The 64 bytes from byte `start` on, counted from the least significant, and zeros past the end.
fn words_at(limbs: &[Limb], start: usize) -> Row {
    let limb = |i: usize| u128::from(limbs.get(start / 8 + i).copied().unwrap_or(0));
    std::array::from_fn(|i| ((limb(i) | limb(i + 1) << 64) >> (start % 8 * 8)) as u64)
}
