//! A worker for `limblab bench`: Rust's own unstable sort. Build it with `rustc -O unstable_sort.rs`.

use std::hint::black_box;
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let line = line?;
        let (size, calls) = line.split_once(' ').ok_or("expected SIZE CALLS")?;
        let (size, calls): (usize, usize) = (size.parse()?, calls.parse()?);
        let next = |key: &u32| Some(key.wrapping_mul(1664525).wrapping_add(1013904223));
        let keys: Vec<u32> = std::iter::successors(next(&1), next).take(size).collect();
        let mut sorted = keys.clone();
        let start = Instant::now();
        for _ in 0..calls {
            sorted.copy_from_slice(black_box(&keys));
            black_box(&mut sorted).sort_unstable();
        }
        let nanoseconds = start.elapsed().as_nanos();
        // Standard output is flushed at the end of each line.
        println!("{nanoseconds} {}", sorted.iter().fold(0_u32, |sum, &key| sum.wrapping_mul(31).wrapping_add(key)));
    }
    Ok(())
}
