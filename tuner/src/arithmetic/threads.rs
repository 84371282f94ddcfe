//! Threads for the subjects that use them.

use anyhow::{Context, ensure};
use limblab::{Cpu, Ladder, Limb, Multiplier, Op, Profile, Threshold};
use limblab_harness::Harness;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The threads that `--threads` asks for, or else `usual`, within the allowed cores.
pub fn count(wanted: Option<usize>, usual: usize, harness: &Harness) -> anyhow::Result<usize> {
    let allowed = harness.cores().len().max(1);
    let threads = wanted.unwrap_or(usual.min(allowed));
    ensure!((1..=allowed).contains(&threads), "--threads {threads} is not from 1 to {allowed}, the allowed cores");
    Ok(threads)
}

/// A pool of `threads` workers, each pinned to an allowed core. The first has the measuring thread's core.
pub fn pool(harness: &mut Harness, threads: usize) -> anyhow::Result<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).start_handler(harness.workers(threads));
    builder.build().with_context(|| format!("cannot start {threads} threads"))
}

/// `ladder` with `PARSTART` as low as it goes, so that it uses threads whether or not they pay.
pub fn at_any_size(ladder: Ladder) -> Ladder {
    let lowest = Some(Threshold::Parallel.minimum());
    let lower = |profile: Profile, op| profile.with(op, Threshold::Parallel, lowest).expect("the minimum is in range");
    Ladder::new(ladder.cpu(), [Op::Mul, Op::Sqr].into_iter().fold(ladder.profile(), lower)).threaded()
}

/// A threaded ladder as a plain thread uses it: each call hands its product to the pool, and sleeps until it is done.
pub struct FromOutside<'a> {
    pub pool: &'a ThreadPool,
    pub ladder: Ladder,
}

impl Multiplier for FromOutside<'_> {
    fn cpu(&self) -> Cpu {
        self.ladder.cpu()
    }

    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        self.pool.install(|| self.ladder.mul(r, a, b, scratch));
    }

    fn sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        self.pool.install(|| self.ladder.sqr(r, a, scratch));
    }

    fn mul_scratch(&self, an: usize, bn: usize) -> usize {
        self.pool.install(|| self.ladder.mul_scratch(an, bn))
    }

    fn sqr_scratch(&self, n: usize) -> usize {
        self.pool.install(|| self.ladder.sqr_scratch(n))
    }
}
