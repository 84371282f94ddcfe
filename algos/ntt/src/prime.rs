//! The three primes, their roots of unity, and the constants that follow from them. The compiler computes them all.
//!
//! A transform walks down a binary tree of moduli. Node `j` is `x^n - w(j)^2`; its children `2j` and `2j + 1` are the
//! factors `x^(n/2) - w(j)` and `x^(n/2) + w(j)`. So `w(0) = 1`, node 0 is `x^n - 1`, node 1 is `x^n + 1`, and `w(j)`
//! is the product, over the set bits `k` of `j`, of a primitive root of order `2^(k + 2)`.

/// Every prime is `2^48 - c * 2^ORDER + 1` for a small `c`.
const ORDER: usize = 26;
/// Nodes have numbers below `2^NODE_BITS`.
pub(crate) const NODE_BITS: usize = ORDER - 1;
/// Nodes below this number have their twiddles in a table.
pub(crate) const TABLE: usize = 1024;
/// The bits that an IFMA instruction reads.
pub(crate) const LOW_52: u64 = (1 << 52) - 1;

const P0: u64 = 0xffff_a800_0001;
const P1: u64 = 0xffff_ac00_0001;
const P2: u64 = 0xffff_d800_0001;

/// In rising order, each with a quadratic non-residue.
pub(crate) static PRIMES: [Prime; 3] = [Prime::new(P0, 7), Prime::new(P1, 3), Prime::new(P2, 5)];

/// The weights of the second and third digit in Garner's form `v0 + v1 * p0 + v2 * p0 * p1`.
pub(crate) const WEIGHTS: (u64, u128) = (P0, P0 as u128 * P1 as u128);

/// `1 / p0` modulo `p1`, then `1 / p0` and `1 / p1` modulo `p2`.
pub(crate) static GARNER: [u64; 3] = [power(P0, P1 - 2, P1), power(P0, P2 - 2, P2), power(P1, P2 - 2, P2)];

/// How many products of two digits of `bits` bits may be summed: `terms * 2^(2 * bits) <= p0 * p1 * p2`.
pub(crate) const fn max_terms(bits: u32) -> usize {
    (((WEIGHTS.1 >> 32) * P2 as u128) >> (2 * bits - 32)) as usize
}

/// Arithmetic modulo one prime on single words, for constants and twiddles.
#[derive(Clone, Copy)]
pub(crate) struct Modulus {
    pub p: u64,
    /// `1 / p` modulo `2^52`.
    pub inverse: u64,
    /// `floor(2^110 / p)`.
    reciprocal: u64,
}

impl Modulus {
    const fn new(p: u64) -> Self {
        // The back ends rely on all three: 16p fits in 52 bits, and 2^48 - p in 31.
        assert!(p < 1 << 48 && (1 << 48) - p < 1 << 31 && p % (1 << ORDER) == 1);
        // p = 1 + e with e^2 = 0 modulo 2^52, so its inverse is 1 - e.
        Self { p, inverse: 2u64.wrapping_sub(p) & LOW_52, reciprocal: ((1 << 110) / p as u128) as u64 }
    }

    /// `a * b mod p`, for `a` and `b` below `p`. Barrett's quotient is at most one too small.
    #[inline(always)]
    pub const fn mul(self, a: u64, b: u64) -> u64 {
        let product = a as u128 * b as u128;
        let quotient = (((product >> 46) as u64 as u128 * self.reciprocal as u128) >> 64) as u64;
        let rest = (product as u64).wrapping_sub(quotient.wrapping_mul(self.p));
        if rest >= self.p { rest - self.p } else { rest }
    }

    /// `w * 2^52 mod p`.
    #[inline(always)]
    pub const fn shift_52(self, w: u64) -> u64 {
        self.mul(w, (1 << 52) - 16 * self.p)
    }

    /// `1 / n mod p`, for a power of two `n` that divides `p - 1`.
    #[inline(always)]
    pub const fn invert_power_of_two(self, n: usize) -> u64 {
        self.p - ((self.p - 1) >> n.trailing_zeros())
    }

    /// `w` with `floor(w * 2^52 / p)`: an exact division once the remainder is taken off.
    #[inline(always)]
    pub const fn integer_twiddle(self, w: u64) -> [u64; 2] {
        [w, self.shift_52(w).wrapping_neg().wrapping_mul(self.inverse) & LOW_52]
    }

    /// The bits of two doubles: `w` moved into `[-p/2, p/2]`, and that over `p`.
    #[inline(always)]
    pub const fn float_twiddle(self, w: u64) -> [u64; 2] {
        let w = (w as i64 - if w > self.p / 2 { self.p as i64 } else { 0 }) as f64;
        [w.to_bits(), (w / self.p as i64 as f64).to_bits()]
    }
}

/// Twiddles and their quotients, by node.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Table {
    pub w: [u64; TABLE],
    pub quotient: [u64; TABLE],
}

/// The twiddles of one direction: `w(j)` going forward, and `1 / w(j)` coming back.
pub(crate) struct Roots {
    /// The twiddle of node `2^k`.
    of_bit: [u64; NODE_BITS],
    pub integer: Table,
    pub float: Table,
}

impl Roots {
    /// `root` has order `2^ORDER`.
    const fn new(modulus: Modulus, root: u64) -> Self {
        let mut of_bit = [root; NODE_BITS];
        let mut k = NODE_BITS - 1;
        while k > 0 {
            of_bit[k - 1] = modulus.mul(of_bit[k], of_bit[k]);
            k -= 1;
        }
        assert!(modulus.mul(of_bit[0], of_bit[0]) == modulus.p - 1);

        let empty = Table { w: [0; TABLE], quotient: [0; TABLE] };
        let mut roots = Self { of_bit, integer: empty, float: empty };
        let mut j = 0;
        while j < TABLE {
            let w = match j {
                0 => 1,
                _ => modulus.mul(roots.integer.w[j & (j - 1)], of_bit[j.trailing_zeros() as usize]),
            };
            [roots.integer.w[j], roots.integer.quotient[j]] = modulus.integer_twiddle(w);
            [roots.float.w[j], roots.float.quotient[j]] = modulus.float_twiddle(w);
            j += 1;
        }
        roots
    }

    /// The twiddle of any node.
    #[inline]
    pub fn of_node(&self, modulus: Modulus, node: usize) -> u64 {
        let mut w = self.integer.w[node % TABLE];
        let mut bits = node - node % TABLE;
        while bits != 0 {
            w = modulus.mul(w, self.of_bit[bits.trailing_zeros() as usize]);
            bits &= bits - 1;
        }
        w
    }
}

/// A prime with its roots of unity.
pub(crate) struct Prime {
    pub modulus: Modulus,
    pub forward: Roots,
    pub inverse: Roots,
}

impl Prime {
    const fn new(p: u64, non_residue: u64) -> Self {
        let modulus = Modulus::new(p);
        let root = power(non_residue, p >> ORDER, p);
        Self { modulus, forward: Roots::new(modulus, root), inverse: Roots::new(modulus, power(root, p - 2, p)) }
    }
}

const fn power(base: u64, mut exponent: u64, p: u64) -> u64 {
    let (mut result, mut square) = (1, base as u128);
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result * square % p as u128;
        }
        square = square * square % p as u128;
        exponent >>= 1;
    }
    result as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::Integer;

    #[test]
    fn the_moduli_are_prime() {
        for p in [P0, P1, P2] {
            assert!((3..1 << 24).step_by(2).all(|d| p % d != 0));
        }
    }

    #[test]
    fn the_most_terms_sum_to_less_than_the_primes_product() {
        for bits in 56..=64 {
            let largest_digit: Integer = (Integer::from(1) << bits) - 1u32;
            assert!(Integer::from(largest_digit.square_ref()) * max_terms(bits) < Integer::from(WEIGHTS.1) * P2);
        }
    }

    #[test]
    fn children_factor_their_parent_down_to_the_last_node() {
        let mut rng = fastrand::Rng::with_seed(1);
        for Prime { modulus, forward, inverse } in &PRIMES {
            for node in (0..2000).map(|_| rng.usize(..1 << (NODE_BITS - 1))).chain([0, (1 << (NODE_BITS - 1)) - 1]) {
                let [w, left, right] = [node, 2 * node, 2 * node + 1].map(|j| forward.of_node(*modulus, j));
                assert_eq!(power(left, 2, modulus.p), w);
                assert_eq!(power(right, 2, modulus.p), modulus.p - w);
                assert_eq!(modulus.mul(w, inverse.of_node(*modulus, node)), 1);
                assert_eq!(u128::from(modulus.integer_twiddle(w)[1]), (u128::from(w) << 52) / u128::from(modulus.p));
            }
        }
    }
}
