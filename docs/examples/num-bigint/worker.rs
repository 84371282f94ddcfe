//! A worker that multiplies two numbers of SIZE limbs.

use std::hint::black_box;
use std::time::Instant;

use num_bigint::BigUint;

fn main() {
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let request: Vec<u32> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let (size, calls) = (request[0], request[1]);
        let number =
            |factor: u32| BigUint::new((1..=2 * size).map(|i| i.wrapping_pow(5).wrapping_mul(factor)).collect());
        let (a, b) = (number(0x9e37_79b9), number(0x85eb_ca6b));
        let start = Instant::now();
        for _ in 0..calls {
            black_box(black_box(&a) * &b);
        }
        let taken = start.elapsed().as_nanos();
        println!("{} {}", taken, &a * &b % 4_294_967_291_u32);
    }
}
