//! Finds the length from which merge sort beats insertion sort. Give it a folder to save the result in.

use limblab_harness::{Cache, Memory, Tuning};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let keys = |size, seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        Vec::from_iter((0..size).map(|_| random.u32(..)))
    };
    let run = Tuning::new("sort", 2..=4096, keys)
        .algorithm("insertion sort", |keys| insertion_sort(keys))
        .algorithm("merge sort", |keys| merge_sort(keys))
        .cache(Cache::Warm) // Many inputs, so that the branch predictor cannot learn one.
        .evict(|keys| vec![Memory::of(keys.as_slice())])
        .run()?;
    println!("{}", run.crossovers[0]);
    if let Some(folder) = std::env::args_os().nth(1) {
        run.save(folder)?;
    }
    Ok(())
}

fn insertion_sort(keys: &[u32]) -> Vec<u32> {
    let mut sorted = keys.to_vec();
    for (end, &key) in keys.iter().enumerate() {
        let mut place = end;
        while place > 0 && sorted[place - 1] > key {
            sorted[place] = sorted[place - 1];
            place -= 1;
        }
        sorted[place] = key;
    }
    sorted
}

/// Bottom-up: merges runs of 1, 2, 4, ... keys back and forth between two buffers.
fn merge_sort(keys: &[u32]) -> Vec<u32> {
    let (mut from, mut to, mut run) = (keys.to_vec(), vec![0; keys.len()], 1);
    while run < keys.len() {
        for (pair, merged) in from.chunks(2 * run).zip(to.chunks_mut(2 * run)) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            for key in merged {
                let from_left = right.is_empty() || (!left.is_empty() && left[0] <= right[0]);
                let source = if from_left { &mut left } else { &mut right };
                (*key, *source) = (source[0], &source[1..]);
            }
        }
        (from, to, run) = (to, from, 2 * run);
    }
    from
}
