//! The quadratic methods, for a leaf or for a short number.

use crate::Radix;
use limblab_divide::short;
use limblab_limbs::{Cpu, Limb, trim};

/// `r = r·x + carry`. Returns the limb carried out.
#[inline(always)]
fn scale(r: &mut [Limb], x: Limb, mut carry: Limb) -> Limb {
    for limb in r {
        (*limb, carry) = limb.carrying_mul(x, carry);
    }
    carry
}

/// `r = W^r.len()`.
pub(crate) fn power(radix: &Radix, r: &mut [Limb]) {
    r[0] = radix.word;
    for n in 1..r.len() {
        r[n] = scale(&mut r[..n], radix.word, 0);
    }
}

/// Replaces words by the limbs of their number, by Horner's rule.
pub(crate) fn join(radix: &Radix, x: &mut [Limb]) {
    // The limbs so far lie above the next word, and each step moves them down by one.
    for start in (0..x.len().saturating_sub(1)).rev() {
        let x = &mut x[start..];
        let mut carry = x[0];
        for i in 1..x.len() {
            (x[i - 1], carry) = x[i].carrying_mul(radix.word, carry);
        }
        x[x.len() - 1] = carry;
    }
}

/// Finds the words of `a` as remainders, and returns how many there are. `scratch` is twice as long as `a`.
pub(crate) fn divide_out(cpu: Cpu, radix: &Radix, words: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) -> usize {
    let (mut rest, mut q) = scratch.split_at_mut(a.len());
    rest.copy_from_slice(a);
    let (mut n, mut count) = (a.len(), 0);
    while n > 1 || n == 1 && rest[0] >= radix.word {
        let divided = short::try_div_rem(cpu, &mut q[..n], &mut words[count..=count], &rest[..n], &[radix.word]);
        assert!(divided, "a division by one limb is short");
        (n, count) = (trim(&q[..n]).len(), count + 1);
        (rest, q) = (q, rest);
    }
    words[count..count + n].copy_from_slice(&rest[..n]);
    count + n
}

/// Sets `words` to the first words of the fraction `y`, and returns the top limb of the fraction that is left.
///
/// With j words to go, it keeps `radix.limbs(j) + 1` limbs. So each cut loses less than 1/B of the last word.
pub(crate) fn multiply_out(radix: &Radix, words: &mut [Limb], y: &mut [Limb]) -> Limb {
    for (j, word) in words.iter_mut().enumerate().rev() {
        let cut = y.len() - (radix.limbs(j + 1) + 1);
        *word = scale(&mut y[cut..], radix.word, 0);
    }
    y[y.len() - 1]
}
