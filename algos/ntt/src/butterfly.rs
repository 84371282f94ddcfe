//! The butterflies, with the sizes that they take and give, and loops of them.
//!
//! Going forward, rows are lifted, and each layer adds 1 to their size. Coming back they are not lifted, and lie in
//! `[-2p, 2p)` between passes.

use crate::engine::{Field, LIFT, Row};

/// A node's twiddle, then its two children's.
pub(crate) type Twiddles<F> = [<F as Field>::Twiddle; 3];

/// The size of the rows that leave a forward pass, when the rows that enter it have size `size`, and whether the pass
/// must reduce them to keep that within 7.001.
#[inline(always)]
pub(crate) fn grow(size: u32) -> (u32, bool) {
    if size > 5 { (3, true) } else { (size + 2, false) }
}

#[inline(always)]
pub(crate) fn quarters(rows: &mut [Row]) -> [&mut [Row]; 4] {
    let quarter = rows.len() / 4;
    let (first, rest) = rows.split_at_mut(quarter);
    let (second, rest) = rest.split_at_mut(quarter);
    let (third, rest) = rest.split_at_mut(quarter);
    [first, second, third, &mut rest[..quarter]]
}

/// Replaces each column of four rows by what `butterfly` makes of its number and its rows.
#[inline(always)]
pub(crate) fn each_column<F: Field>(
    f: F,
    [q0, q1, q2, q3]: &mut [&mut [Row]; 4],
    butterfly: impl Fn(usize, [F::Vector; 4]) -> [F::Vector; 4],
) {
    let len = q0.len();
    let (q0, q1, q2, q3) = (&mut **q0, &mut q1[..len], &mut q2[..len], &mut q3[..len]);
    for i in 0..len {
        let [y0, y1, y2, y3] = butterfly(i, [f.load(&q0[i]), f.load(&q1[i]), f.load(&q2[i]), f.load(&q3[i])]);
        f.store(&mut q0[i], y0);
        f.store(&mut q1[i], y1);
        f.store(&mut q2[i], y2);
        f.store(&mut q3[i], y3);
    }
}

/// `x + w y` and `x - w y`. Their size is that of `x`, plus 1.
#[inline(always)]
pub(crate) fn forward_2<F: Field>(f: F, x: F::Vector, y: F::Vector, w: F::Twiddle) -> [F::Vector; 2] {
    let t = f.mul::<0>(y, w);
    [f.add(x, t), f.sub(x, t)]
}

/// Two forward layers. Only `x0` and `x1` pass their size on, so only they need to be reduced.
#[inline(always)]
pub(crate) fn forward_4<F: Field>(f: F, x: [F::Vector; 4], w: Twiddles<F>, reduce: bool) -> [F::Vector; 4] {
    let [x0, x1] = if reduce { [f.reduce::<LIFT>(x[0]), f.reduce::<LIFT>(x[1])] } else { [x[0], x[1]] };
    let [x1, x3] = forward_2(f, x1, x[3], w[0]);
    let [x0, x2] = forward_2(f, x0, x[2], w[0]);
    let [y0, y1] = forward_2(f, x0, x1, w[1]);
    let [y2, y3] = forward_2(f, x2, x3, w[2]);
    [y0, y1, y2, y3]
}

/// Undoes [`forward_2`] but for a factor of 2, given the inverse twiddle.
#[inline(always)]
pub(crate) fn inverse_2<F: Field>(f: F, x: F::Vector, y: F::Vector, w: F::Twiddle) -> [F::Vector; 2] {
    let x = f.lift(x);
    [f.reduce::<0>(f.add(x, y)), f.mul::<0>(f.sub(x, y), w)]
}

/// Undoes [`forward_4`] but for a factor of 4, given the inverse twiddles. Sums of four rows in `[-2p, 2p)` just fit.
///
/// With `scale = [s, s / w]`, and the children's twiddles times `s`, it also multiplies by `s`.
#[inline(always)]
pub(crate) fn inverse_4<F: Field>(
    f: F,
    x: [F::Vector; 4],
    w: Twiddles<F>,
    scale: Option<[F::Twiddle; 2]>,
) -> [F::Vector; 4] {
    let (x0, x2) = (f.lift(x[0]), f.lift(x[2]));
    let (left, right) = (f.add(x0, x[1]), f.add(x[2], x[3]));
    // The offsets cancel in the sum of these two, and lift their difference.
    let up = f.mul::<{ LIFT / 2 }>(f.sub(x0, x[1]), w[1]);
    let down = f.mul::<{ -LIFT / 2 }>(f.sub(x2, x[3]), w[2]);
    let (sum, difference) = (f.add(left, right), f.sub(left, right));
    let [y0, y2] = match scale {
        None => [f.reduce::<0>(sum), f.mul::<0>(difference, w[0])],
        Some([s, s_over_w]) => [f.mul::<0>(sum, s), f.mul::<0>(difference, s_over_w)],
    };
    [y0, f.add(up, down), y2, f.mul::<0>(f.sub(up, down), w[0])]
}
