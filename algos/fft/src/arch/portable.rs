//! The engine for any CPU, in arrays that the compiler may put in whatever vectors there are.

use crate::engine::{Engine, LANES, Window};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

type Lanes = [f64; LANES];

/// Defines methods that treat every lane alike. Their vectors are indexed by the lane that is named first.
macro_rules! lanewise {
    ($i:ident; $(fn $name:ident($($argument:ident: $type:ty),*) $lane:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> Lanes {
            let mut lanes = [0.0; LANES];
            for $i in 0..LANES {
                lanes[$i] = $lane;
            }
            lanes
        }
    )*};
}

impl Engine for Portable {
    type Vector = Lanes;

    /// Where the CPU has no such instruction, `f64::mul_add` is a slow call.
    fn is_fused(self) -> bool {
        false
    }

    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    lanewise! {
        i;
        fn load(x: Lanes) { x[i] }
        fn lanes(x: Lanes) { x[i] }
        fn splat(x: f64) { x }
        fn widen(digits: &[i32; LANES]) { digits[i].into() }
        fn add(x: Lanes, y: Lanes) { x[i] + y[i] }
        fn sub(x: Lanes, y: Lanes) { x[i] - y[i] }
        fn mul(x: Lanes, y: Lanes) { x[i] * y[i] }
        fn mul_add(x: Lanes, y: Lanes, z: Lanes) { z[i] + x[i] * y[i] }
        fn mul_sub(x: Lanes, y: Lanes, z: Lanes) { z[i] - x[i] * y[i] }
        fn add_bits(x: Lanes, y: Lanes) { f64::from_bits(x[i].to_bits().wrapping_add(y[i].to_bits())) }
        fn and_bits(x: Lanes, mask: u64) { f64::from_bits(x[i].to_bits() & mask) }
        fn shl_bits(x: Lanes, count: usize) { f64::from_bits(x[i].to_bits() << count) }
        fn shr_bits(x: Lanes, count: usize) { f64::from_bits(x[i].to_bits() >> count) }
    }

    #[inline(always)]
    fn slide(self, [_, b1, b2, b3]: Lanes, [x0, x1, x2, _]: Lanes) -> [Lanes; 3] {
        [[b3, x0, x1, x2], [b2, b3, x0, x1], [b1, b2, b3, x0]]
    }

    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [Lanes; LANES]) -> [Lanes; LANES] {
        [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]], [a[2], b[2], c[2], d[2]], [a[3], b[3], c[3], d[3]]]
    }

    #[inline(always)]
    fn store_bits(self, to: &mut [u8; 32], x: Lanes) {
        *to = bytemuck::cast(x.map(|lane| lane.to_bits().to_le()));
    }

    #[inline(always)]
    fn digits<const BITS: usize>(self, window: &Window) -> [i32; 8] {
        let mut digits = [0; 8];
        for (k, digit) in digits.iter_mut().enumerate() {
            let bit = 7 + k * BITS;
            let word = i32::from_le_bytes(*window[bit / 8..].first_chunk().expect("the window holds eight digits"));
            *digit = ((word << (31 - BITS - bit % 8) >> (31 - BITS)) + 1) >> 1;
        }
        digits
    }
}
