//! The arithmetic of one node of the tree, and of one leaf.
//!
//! A node holds a residue modulo `x^4q - w^4`. Its four children are the residues modulo `x^q - c`, for `c = w`, `-w`,
//! `iw` and `-iw`. The inverse gives the node's residue back, times 4.

use crate::engine::{Complex, Engine, Row};
use crate::twiddles::Node;

#[inline(always)]
pub(crate) fn twiddles<E: Engine>(e: E, node: &Node) -> [Complex<E>; 3] {
    [Complex::splat(e, node[0]), Complex::splat(e, node[1]), Complex::splat(e, node[2])]
}

#[inline(always)]
pub(crate) fn forward<E: Engine>([x0, x1, x2, x3]: [Complex<E>; 4], w: [Complex<E>; 3]) -> [Complex<E>; 4] {
    let [even_sum, even_difference] = x0.sum_and_difference(x2.times(w[1]));
    let [odd_sum, odd_difference] = x1.times(w[0]).sum_and_difference(x3.times(w[2]));
    let [y0, y1] = even_sum.sum_and_difference(odd_sum);
    let [y2, y3] = even_difference.turned_sum_and_difference(odd_difference);
    [y0, y1, y2, y3]
}

#[inline(always)]
pub(crate) fn inverse<E: Engine>([y0, y1, y2, y3]: [Complex<E>; 4], w: [Complex<E>; 3]) -> [Complex<E>; 4] {
    let ([even_sum, odd_sum], [even_difference, turned]) = (y0.sum_and_difference(y1), y2.sum_and_difference(y3));
    let [x0, x2] = even_sum.sum_and_difference(even_difference);
    let [x3, x1] = odd_sum.turned_sum_and_difference(turned);
    [x0, x1.times_conjugate(w[0]), x2.times_conjugate(w[1]), x3.times_conjugate(w[2])]
}

/// Half of a level: from the residue modulo `x^2q - w^2` to those modulo `x^q - w` and `x^q + w`.
#[inline(always)]
pub(crate) fn forward_half<E: Engine>([x0, x1]: [Complex<E>; 2], w: Complex<E>) -> [Complex<E>; 2] {
    x0.sum_and_difference(x1.times(w))
}

#[inline(always)]
pub(crate) fn inverse_half<E: Engine>([y0, y1]: [Complex<E>; 2], w: Complex<E>) -> [Complex<E>; 2] {
    let [x0, x1] = y0.sum_and_difference(y1);
    [x0, x1.times_conjugate(w)]
}

/// `a b` modulo `x^4 - c`. Multiplying directly saves turning lanes into rows, and is more exact than two more levels.
///
/// It is the sum of `b_j x^j a`. In `x^j a` the lanes have moved up, and those that wrapped round are times `c`.
#[inline(always)]
pub(crate) fn leaf<E: Engine>(e: E, a: Complex<E>, b: &Row, c: [f64; 2]) -> Complex<E> {
    let wrapped = a.times(Complex::splat(e, c));
    let (re, im) = (e.slide(wrapped.re, a.re), e.slide(wrapped.im, a.im));
    let moved = [a, Complex::new(e, re[0], im[0]), Complex::new(e, re[1], im[1]), Complex::new(e, re[2], im[2])];
    let low = moved[0].times(coefficient(e, b, 0)).plus_product(moved[1], coefficient(e, b, 1));
    let high = moved[2].times(coefficient(e, b, 2)).plus_product(moved[3], coefficient(e, b, 3));
    low.sum_and_difference(high)[0]
}

#[inline(always)]
fn coefficient<E: Engine>(e: E, row: &Row, lane: usize) -> Complex<E> {
    Complex::splat(e, [row[0][lane], row[1][lane]])
}
