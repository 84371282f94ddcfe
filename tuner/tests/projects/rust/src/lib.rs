//! Three small kernels to gate: one bound by latency, one by branches and one by throughput.

use std::hint::black_box;

// Harmless changes go here.

const ROUNDS: usize = 25;

pub fn hash(words: &[u64]) -> u64 {
    words.iter().fold(1, |state: u64, word| (state ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23))
}

pub fn sort(words: &[u64]) -> Vec<u64> {
    let mut sorted = words.to_vec();
    sorted.sort_unstable();
    sorted
}

/// Adds the square of a number to `sum`, [`ROUNDS`] times.
pub fn product(limbs: &[u64], sum: &mut [u64]) {
    for _ in 0..black_box(ROUNDS) {
        for (row, &factor) in limbs.iter().enumerate() {
            let mut carry = 0;
            for (total, &limb) in sum[row..].iter_mut().zip(limbs) {
                let wide = u128::from(factor) * u128::from(limb) + u128::from(*total) + carry;
                (*total, carry) = (wide as u64, wide >> 64);
            }
            sum[row + limbs.len()] = carry as u64;
        }
    }
}
