//! Why every product is exact: a bound on the rounding errors of this transform.
//!
//! The plan of the argument is Percival's (Mathematics of Computation 72, 2003). The constants are for the operations
//! that this crate performs, in their order. Let `u = 2^-53`, and let `|x|` be the Euclidean norm of an operand's digits.
//!
//! # Single operations
//!
//! Rounding both parts of a complex number `z` moves it by at most `u |z|`. Errors below are to first order in `u`.
//!
//! - A sum or a difference is off by `u` of its modulus. Multiplying by `-1` or `i` is exact.
//! - A stored root of unity is off by `β = 0.73 u` ([`crate::circle`]).
//! - `z w` rounds `z w.re`, and then the whole. That is `(|w.re| + |w|) u |z| <= 2u |z| |w|`. Without FMA, `z w.im` is
//!   rounded too, which makes `(√2 + 1) u`. So a *twist*, a product with a stored root, is off by `2u + β` or `2.42u + β`.
//!
//! # Down: errors in the Euclidean norm of all the rows
//!
//! The exact transform is a chain of steps that are each a multiple of an isometry, so their relative errors add up. It
//! ends in `R` leaves, which have the norm `√R |x|`.
//!
//! - [`crate::top::enter`] makes an even and an odd sum. If the operand has `T` parts, each sum has at most `h = ⌊T/2⌋`
//!   inexact terms. Taken over all blocks, a partial sum is the
//!   transform of some of the even digits, or some of the odd ones. Errors `e` and `o` in a pair's sums put
//!   `2|e|² + 2|o|²` into the square of its error, and the lone block of an odd `m` is exact. So the `h` roundings cost
//!   `h u`. The roots cost `β √h`, by Cauchy and Schwarz, and without FMA the products cost `u √h`. The last sum costs `u`.
//! - A level of radix 4 is a twist and two sums. One of radix 2 is a twist and one sum.
//!
//! # The leaves
//!
//! A coefficient of the product of leaves `X` and `Y` is a sum of four terms `X_j Y_k`, some times a root. It takes each
//! `X_j` and each `Y_k` once, so their moduli add up to at most `|X| |Y|`. Over all leaves that is at most
//! `S = R |x| |y|`, by Cauchy and Schwarz again. In the same way, the relative errors of both operands carry over to the
//! sum of the errors' moduli in any one lane, relative to `S`.
//!
//! [`crate::butterfly::leaf`] adds a twist, and two chains of four roundings with a last sum. No partial sum exceeds the
//! moduli of its terms, so that is `5u`. Without FMA the products add `√2 u`.
//!
//! # Up: errors along each path
//!
//! A lane of a leaf reaches each coefficient along one path, on which every exact factor has modulus 1. Each rounding
//! multiplies what passes it by a number near 1. So relative errors add along a path, and the coefficient is off by at
//! most their total times `S / R = |x| |y|`.
//!
//! - The levels cost what they do on the way down.
//! - [`crate::top::leave`] has a sum, a stored root, two chains of `⌈m/2⌉` roundings, a sum, and the rounded `1/R`. The
//!   terms of both chains together have no greater moduli than the blocks. Without FMA, the terms and the product with
//!   `1/R` add `u` each. Adding the offset is the rounding to an integer.
//!
//! # The condition
//!
//! Let all these come to `E u`. `E` is below 200, so the terms of higher order are below `2^-38 u`. An underflow adds
//! `2^-1075`, which is less still after any later product. One more hundredth of `u` covers both. Then rounding finds
//! every coefficient if
//!
//! ```text
//! E u |x| |y| < 1/2        where |x|² <= (digits + 3) 4^(b - 1)
//! ```
//!
//! for digits of `b` bits ([`crate::digits`]). As `E > 16`, that also keeps every coefficient below `2^48`.

use crate::digits::Parts;
use crate::length::Length;

/// Errors are counted in hundredths of `u`, rounded up.
pub(crate) const U: u64 = 100;
const ROOT: u64 = 73;

/// `E` in hundredths, for operands of so many `digits`.
#[inline]
pub(crate) fn error(length: Length, fused: bool, digits: [usize; 2]) -> u64 {
    let (m, depth, unfused) = (length.blocks as u64, u64::from(length.depth), u64::from(!fused));
    let twist = 2 * U + ROOT + unfused * 42;
    // The square root of h is at most h/4 + 1.
    let enter = |digits| {
        let h = Parts::count(length, digits) as u64 / 2;
        h * U + ((ROOT + unfused * U) * (h + 4)).div_ceil(4) + U
    };
    let levels = depth.div_ceil(2) * twist + depth * U;
    let leaf = twist + 5 * U + unfused * 142;
    let leave = ROOT + (m.div_ceil(2) + 3 + 2 * unfused) * U;
    enter(digits[0]) + enter(digits[1]) + 3 * levels + leaf + leave + 1
}

/// Whether the bound allows operands of these many `digits`, of `bits` bits each.
#[inline]
pub(crate) fn allows(length: Length, fused: bool, bits: usize, digits: [usize; 2]) -> bool {
    // The square of the condition, in integers.
    let (error, norms) = (error(length, fused, digits), (digits[0] as u64 + 3) * (digits[1] as u64 + 3));
    u128::from(error * error) * u128::from(norms) < u128::from(U * U) << (104 - 4 * (bits - 1))
}
