//! Points of the unit circle, with a proved error. They come from integer arithmetic, so they owe nothing to the
//! system's `sin` and `cos`, and are the same on every machine.
//!
//! Fixed-point numbers here count units of `2^-63`. By symmetry, the angle `x` is at most `π/4`.
//!
//! - `x` is off by under 2 units, and so `y = x²` by under 4.2.
//! - Horner's rule sums the series of `cos x` and of `sin x / x` in `y <= 0.62`, up to `y^10`. What it leaves out is
//!   under 1 unit. Each step adds under 2 units, which later steps multiply by `y`: under 5.3 in all. The slope of either
//!   series is at most 1/2, so the error of `y` adds 2.1. The sine's last product brings its error to under 10 units.
//! - Rounding a number of at most 1 to a double adds at most `2^-54`, which is 512 units.
//!
//! With `u = 2^-53`, each part is off by under `0.51 u`, and the point by under `0.73 u`. The four points on the axes
//! are exact.

/// `π/4` in units of `2^-64`, rounded to nearest.
const QUARTER_PI: u128 = 0xc90f_daa2_2168_c235;
const ONE: u64 = 1 << 63;

/// `1/k!`, rounded down.
const TAYLOR: [u64; 22] = {
    let (mut terms, mut k) = ([ONE; 22], 1);
    while k < terms.len() {
        terms[k] = terms[k - 1] / k as u64;
        k += 1;
    }
    terms
};

/// For `y < 1`. Doubling it first leaves the product in the high word, so no shift lengthens Horner's chain.
#[inline]
const fn product(x: u64, y: u64) -> u64 {
    ((x as u128 * (2 * y) as u128) >> 64) as u64
}

/// The cosine and the sine of `part / whole` of a turn, where `whole < 2^60`. It needs rounding to nearest.
pub(crate) const fn point(part: u64, whole: u64) -> [f64; 2] {
    let eighths = 8 * (part % whole);
    let (octant, within) = (eighths / whole, eighths % whole);
    let from_axis = if octant % 2 == 0 { within } else { whole - within };
    let x = (QUARTER_PI * from_axis as u128 / (2 * whole) as u128) as u64;
    let (y, mut k) = (product(x, x), TAYLOR.len());
    let (mut cos, mut sin) = (0, 0);
    while k > 0 {
        k -= 2;
        (cos, sin) = (TAYLOR[k] - product(cos, y), TAYLOR[k + 1] - product(sin, y));
    }
    let (cos, sin) = (cos as f64 / ONE as f64, product(sin, x) as f64 / ONE as f64);
    match octant {
        0 => [cos, sin],
        1 => [sin, cos],
        2 => [-sin, cos],
        3 => [-cos, sin],
        4 => [-cos, -sin],
        5 => [-sin, -cos],
        6 => [sin, -cos],
        _ => [cos, -sin],
    }
}
