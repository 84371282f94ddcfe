//! `EXTRA` in the environment asks for that many more benchmarks.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};

fn words(count: u64) -> Vec<u64> {
    (0..count).map(|index| kernels::hash(&[index, count])).collect()
}

fn benchmarks(c: &mut Criterion) {
    let (limbs, mut sum) = (words(32), [0; 64]);
    c.bench_function("product", |b| b.iter(|| kernels::product(black_box(&limbs), &mut sum)));
    let extra = std::env::var("EXTRA").map_or(0, |count| count.parse().unwrap());
    for index in 0..2 + extra {
        let input = words(1000 + 100 * (index / 2));
        match index % 2 {
            0 => c.bench_function(&format!("hash/{}", input.len()), |b| b.iter(|| kernels::hash(black_box(&input)))),
            _ => c.bench_function(&format!("sort/{}", input.len()), |b| b.iter(|| kernels::sort(black_box(&input)))),
        };
    }
}

criterion_group!(all, benchmarks);
criterion_main!(all);
