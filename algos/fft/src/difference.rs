//! The difference `a - x y` when it is known to be small, as it is in a division.
//!
//! The transform need only be as long as the difference. It gives `x y` modulo `B^k + 1`, and so the difference modulo
//! that, which its low limbs then [mend](crate::unwrap).

use limblab_limbs::Limb;

use crate::layout::Layout;
use crate::{Fft, unwrap};

/// At most one limb of a difference lies past the transform, and one more tells the sign of what wrapped around.
const LOW: usize = 2;

impl Fft {
    /// The limbs of scratch for [`try_difference`](Self::try_difference), or `None` if the whole product of `xn` by
    /// `yn` limbs is about as cheap.
    #[doc(hidden)]
    pub fn difference_scratch(&self, n: usize, xn: usize, yn: usize) -> Option<usize> {
        Some(n + self.difference_layout(n, xn.max(yn), xn.min(yn))?.scratch)
    }

    /// Replaces the low `n` limbs of `a` by `a - x y` in two's complement. That must be below `B^n / 4` in magnitude.
    ///
    /// It does nothing, and returns false, if the shape has no [`difference_scratch`](Self::difference_scratch).
    #[doc(hidden)]
    pub fn try_difference(&self, a: &mut [Limb], n: usize, x: &[Limb], y: &[Limb], scratch: &mut [Limb]) -> bool {
        let (long, short) = if x.len() >= y.len() { (x, y) } else { (y, x) };
        let Some(layout) = self.difference_layout(n, long.len(), short.len()) else { return false };
        let (cpu, k, (v, scratch)) = (self.cpu, layout.length.limbs(layout.bits), scratch.split_at_mut(n));
        self.in_layout(layout, v, long, short, &mut scratch[..layout.scratch]);

        let mut low = [0; LOW];
        unwrap::low_by_rows(cpu, &mut low, long, short);
        cpu.sub_from(&mut low, &a[..LOW]);
        // Modulo B^k + 1, the parts of `a` count with alternating signs. All but the first move into `v`.
        for (i, part) in a.chunks(k).enumerate().skip(1) {
            let part = &part[..part.len().min(n)];
            _ = if i % 2 == 1 { cpu.add_assign(v, part) } else { cpu.sub_assign(v, part) };
        }
        a[k.min(n)..n].fill(0);
        cpu.sub_assign(&mut a[..n], v);
        unwrap::mend(cpu, &mut a[..n], k, &low, &mut [0; LOW]);
        true
    }

    fn difference_layout(&self, n: usize, long: usize, short: usize) -> Option<Layout> {
        if short < Self::MIN_SIZE || n < LOW {
            return None;
        }
        let layout = Layout::wrapped(self.is_fused(), long, short, long.max(n + 1 - LOW))?;
        // A whole product that wraps around by a tenth costs little more than its transform.
        (11 * layout.length.limbs(layout.bits) <= 10 * (long + short)).then_some(layout)
    }
}
