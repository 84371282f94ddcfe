//! Divide-and-conquer division: long division whose digits are half as long as the divisor.
//!
//! For a block of k quotient limbs, write d = d1·B^j + d0 with d1 of k limbs, and a = a1·B^j + a0. Then
//!
//! ```text
//! q, r1 = a1 divided by d1        a division of 2k by k limbs
//! r     = r1·B^j + a0 - q·d0      a product of k by j limbs
//! ```
//!
//! Since d1 is normalised, q is at most 2 too large; while r is negative, d is added to it.

use limblab_limbs::{Limb, Multiplier, sub_1};

use crate::divider::{Divider, blocks, most_for_blocks, reduce_once};
use crate::{Divisor, schoolbook};

/// The shortest divisor that splits: each half must have the two limbs that its reciprocal is made from.
pub const MIN_SIZE: usize = 4;

/// The nearest whole number of half divisors. A quotient that is shorter than the divisor is one block, which leaves a
/// balanced division to whatever suits it. Either way a block is shorter than the divisor.
fn block_count(qn: usize, dn: usize) -> usize {
    if qn < dn { 1 } else { (4 * qn + dn) / (2 * dn) }
}

/// The limbs of scratch that [`divide`] needs.
pub fn scratch(rest: &(impl Multiplier + Divider), qn: usize, dn: usize) -> usize {
    // The product q·d0 has dn limbs, and is made after the division has finished with the scratch.
    most_for_blocks(qn, block_count(qn, dn), |k| rest.divide_scratch(k, k).max(dn + rest.mul_scratch(k, dn - k)))
}

/// Divides as [`Divider::divide`] does, by a divisor of at least [`MIN_SIZE`] limbs. `rest` does the smaller divisions
/// and the products.
pub fn divide(
    rest: &(impl Multiplier + Divider),
    q: &mut [Limb],
    a: &mut [Limb],
    d: Divisor<'_>,
    scratch: &mut [Limb],
) {
    let dn = d.limbs().len();
    assert!(dn >= MIN_SIZE && a.len() == q.len() + dn);
    for block in blocks(q.len(), block_count(q.len(), dn)) {
        let window = &mut a[block.start..block.end + dn];
        match &mut q[block] {
            q @ [_] => schoolbook::divide(rest.cpu(), q, window, d),
            q => divide_block(rest, q, window, d, scratch),
        }
    }
}

fn divide_block(
    rest: &(impl Multiplier + Divider),
    q: &mut [Limb],
    a: &mut [Limb],
    d: Divisor<'_>,
    scratch: &mut [Limb],
) {
    let cpu = rest.cpu();
    let (k, dn) = (q.len(), d.limbs().len());
    let j = dn - k;
    let (d1, d0) = (d.top(k), &d.limbs()[..j]);

    // The top of a1 may equal d1, and then the estimate has a bit above its k limbs.
    let overflow = reduce_once(cpu, &mut a[dn..], d1.limbs());
    rest.divide(q, &mut a[j..], d1, scratch);

    let r = &mut a[..dn];
    let (product, scratch) = scratch.split_at_mut(dn);
    rest.mul(product, q, d0, scratch);
    let mut borrow = cpu.sub_assign(r, product);
    if overflow == 1 {
        borrow += cpu.sub_assign(&mut r[k..], d0);
    }
    while borrow > 0 {
        // The true quotient fits k limbs, so a borrow out of q only clears the overflow bit.
        sub_1(q, 1);
        borrow -= cpu.add_assign(r, d.limbs());
    }
}
