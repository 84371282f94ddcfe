//! Powers in any ring, by a sliding window.
//!
//! The exponent is read from the top in runs of at most w bits that begin and end with a one. Each bit costs a
//! squaring, and each run a product with an odd power from a table.

use limblab_limbs::{Limb, Scratch};

use crate::number::{Result, bit_len};
use crate::ring::Ring;

/// Keeps the table to 64 entries. A wider one would save under 2% of the products of any exponent below 2^16 bits.
pub(crate) const MAX_WIDTH: usize = 7;

/// The width up to `widest` with the fewest products: 2^(w-1) for the table, and one for every w + 1 bits on average.
/// An exponent with few ones, such as 65537, cannot repay a table.
pub(crate) fn width_for(exponent: &[Limb], widest: usize) -> usize {
    let bits = bit_len(exponent);
    let ones = exponent.iter().map(|limb| limb.count_ones() as usize).sum::<usize>();
    // One more bit of width adds 2^(w-1) entries, and saves bits / ((w + 1)(w + 2)) products.
    let pays = |w: usize| ((w + 1) * (w + 2)) << (w - 1) < bits && 2 << w <= ones;
    (1..widest).find(|&w| !pays(w)).unwrap_or(widest)
}

/// Raises `x` to a nonzero `exponent`.
pub(crate) fn raise(ring: &mut (impl Ring + ?Sized), x: &mut [Limb], exponent: &[Limb]) -> Result<()> {
    let width = width_for(exponent, MAX_WIDTH);
    raise_with_table(ring, x, exponent, width, &mut Scratch::new(x.len() << (width - 1))?);
    Ok(())
}

/// As [`raise`], with room in `table` for 2^(`width` - 1) elements.
#[inline(always)]
pub(crate) fn raise_with_table(
    ring: &mut (impl Ring + ?Sized),
    x: &mut [Limb],
    exponent: &[Limb],
    width: usize,
    table: &mut [Limb],
) {
    // Entry i is x^(2i + 1).
    let n = x.len();
    table[..n].copy_from_slice(x);
    if width > 1 {
        ring.square(x);
        for entry in 1..1 << (width - 1) {
            let (last, next) = table[(entry - 1) * n..][..2 * n].split_at_mut(n);
            next.copy_from_slice(last);
            ring.multiply(next, x);
        }
    }

    let mut runs = Runs { exponent, unread: bit_len(exponent), width };
    let (_, first) = runs.next();
    x.copy_from_slice(&table[first / 2 * n..][..n]);
    while runs.unread > 0 {
        let (bits, value) = runs.next();
        ring.square_and_multiply(x, bits, (value > 0).then(|| &table[value / 2 * n..][..n]));
    }
}

struct Runs<'a> {
    exponent: &'a [Limb],
    unread: usize,
    width: usize,
}

impl Runs<'_> {
    /// Reads some zeros and the run after them, or many zeros alone. Returns the number of bits, and their value.
    #[inline(always)]
    fn next(&mut self) -> (usize, usize) {
        // The next 64 bits, with zeros after the end of the exponent.
        let (limb, spare) = ((self.unread - 1) / 64, self.unread.wrapping_neg() % 64);
        let below = if limb > 0 { self.exponent[limb - 1] } else { 0 };
        let ahead = self.exponent[limb] << spare | below >> 1 >> (63 - spare);
        let (bits, value) = if ahead >> 32 == 0 {
            (self.unread.min(32), 0)
        } else {
            let reach = ahead.leading_zeros() as usize + self.width;
            let run = ahead >> (64 - reach);
            (reach - run.trailing_zeros() as usize, run >> run.trailing_zeros())
        };
        self.unread -= bits;
        (bits, value as usize)
    }
}
