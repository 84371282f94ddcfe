//! A subject's work on one problem, in the form that the harness times.
//!
//! The loop over calls is compiled together with the work, so a batch costs one dynamic call and each call within it
//! only what the work itself does. Every subject reads the same operands, and writes at the same offset in a page.

use std::borrow::Cow;
use std::hint::black_box;

use anyhow::{Result, ensure};
use limblab_harness::result::Cache;
use limblab_harness::{Error, Memory};
use limblab_limbs::{Limb, Multiplier, Scratch};

use super::operation::Operation;
use super::problem::{LINE_LIMBS, PAGE_LIMBS, Problem, limbs_to_next_page};
use super::shape::{Operands, Shape};

/// Fills the output before a check, and the guard limbs around the output and the scratch.
const POISON: Limb = 0xdead_beef_5a5a_a5a5;

/// Work on a problem, whose answers have yet to be checked.
pub type Work<'p> = Box<dyn Kernel + 'p>;

impl Problem {
    /// The work of a multiplier, for a product or a square.
    pub fn multiply<'p>(&'p self, multiplier: impl Multiplier + 'p) -> Result<Work<'p>> {
        // One indirect call, as for a function in a shared library, and the same loop for every multiplier.
        self.multiply_boxed(Box::new(multiplier))
    }

    fn multiply_boxed<'p>(&'p self, multiplier: Box<dyn Multiplier + 'p>) -> Result<Work<'p>> {
        let (multiplier, Shape { an, bn }) = (black_box(multiplier), self.shape);
        if self.op == Operation::Sqr {
            self.on_limbs(multiplier.sqr_scratch(an), move |r, x, scratch| multiplier.sqr(r, x.a, scratch))
        } else {
            self.on_limbs(multiplier.mul_scratch(an, bn), move |r, x, scratch| multiplier.mul(r, x.a, x.b, scratch))
        }
    }

    /// The work of `work(r, operands, scratch)`, which writes all of `r` as [`Shape::output_limbs`] describes.
    pub fn on_limbs<'p>(
        &'p self,
        scratch_limbs: usize,
        work: impl FnMut(&mut [Limb], Operands, &mut [Limb]) + 'p,
    ) -> Result<Work<'p>> {
        let buffers = Buffers::new(self.output_limbs(), scratch_limbs)?;
        Ok(Box::new(OnLimbs { sets: self.sets().collect(), buffers, work }))
    }

    /// The work of code with a number type of its own. Only `work` is timed.
    ///
    /// `to` converts a set of operands, with room for the answer; `work` computes; and `back` gives the answer, in which
    /// high zero limbs may be missing or in surplus. A cold run is refused unless `heap` names what a set keeps there.
    pub fn converted<'p, T: 'p>(
        &'p self,
        to: impl FnMut(Operands) -> T,
        work: impl FnMut(&mut T) + 'p,
        back: impl Fn(&T) -> Vec<Limb> + 'p,
        heap: Option<Heap<T>>,
    ) -> Result<Work<'p>> {
        Ok(Box::new(Converted { sets: self.sets().map(to).collect(), work, back, heap }))
    }
}

/// What a value keeps on the heap.
pub type Heap<T> = fn(&T) -> Vec<Memory<'_>>;

/// Work that has given the right answer for every set of its problem's operands.
pub struct Job<'p> {
    name: String,
    problem: &'p Problem,
    kernel: Work<'p>,
    order: Order,
    threaded: bool,
}

impl<'p> Job<'p> {
    /// Checks the work. It is `threaded` if it waits for other threads.
    pub fn new(name: &str, problem: &'p Problem, kernel: Work<'p>, threaded: bool) -> Result<Job<'p>> {
        let evictable = problem.cache != Cache::Cold || kernel.memory().is_some();
        ensure!(evictable, "{name} keeps its numbers where a cold run cannot evict them");
        if problem.cache == Cache::Cold {
            // All that the thread has kept is flushed before each call, so it should be no more than this needs.
            limblab::release_memory();
        }
        let (mut job, count) =
            (Job { name: name.into(), problem, kernel, order: Order::only(0), threaded }, problem.sets().count());
        for set in 0..count {
            job.order = Order::only(set);
            job.kernel.poison();
            job.kernel.run(&mut job.order, 1);
            job.verdict().map_err(|cause| Error::WrongAnswer { subject: name.into(), cause })?;
        }
        job.order.count = count as u64;
        Ok(job)
    }

    /// Checks the last answer.
    fn verdict(&self) -> Result<(), String> {
        let (problem, set) = (self.problem, self.order.last);
        let checked = self.kernel.answer(set, problem.output_limbs()).and_then(|answer| problem.check(set, &answer));
        checked.map_err(|cause| format!("{} at {}: {cause}", problem.op, problem.shape))
    }
}

impl limblab_harness::Subject for Job<'_> {
    fn name(&self) -> &str {
        &self.name
    }

    fn run(&mut self, calls: usize) {
        self.kernel.run(&mut self.order, calls);
    }

    fn check(&mut self) -> Result<(), String> {
        self.verdict()
    }

    fn evict(&self) -> Vec<Memory<'_>> {
        // SAFETY: only a call into the library on this thread frees that memory, and `run` cannot be called, on this
        // job or another, before the harness has evicted the list and dropped it.
        let kept = unsafe { &*limblab::tuning::kept_memory() };
        self.kernel.memory().into_iter().flatten().chain([self.problem.limbs(), kept].map(Memory::of)).collect()
    }

    fn cache(&self) -> Option<Cache> {
        Some(self.problem.cache)
    }

    fn threaded(&self) -> bool {
        self.threaded
    }
}

/// Which set of operands each call gets: pseudo-random, because a predictor would learn a cycle.
#[derive(Clone, Copy)]
pub struct Order {
    state: u64,
    count: u64,
    last: usize,
}

impl Order {
    pub fn only(set: usize) -> Order {
        Order { state: 1, count: 1, last: set }
    }

    #[inline(always)]
    fn next(&mut self) -> usize {
        self.state = self.state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        self.last = (((self.state >> 32) * self.count) >> 32) as usize;
        self.last
    }
}

pub trait Kernel {
    fn run(&mut self, order: &mut Order, calls: usize);
    /// Spoils the last answer, so that a subject which writes nothing cannot pass.
    fn poison(&mut self) {}
    /// The last answer, which is for the operands `set` and should have this many limbs.
    fn answer(&self, set: usize, limbs: usize) -> Result<Cow<'_, [Limb]>, &'static str>;
    /// What a cold run evicts besides the operands, if that is known.
    fn memory(&self) -> Option<Vec<Memory<'_>>>;
}

/// An output and scratch, each between guard limbs.
struct Buffers {
    memory: Scratch,
    output: std::ops::Range<usize>,
    scratch: std::ops::Range<usize>,
}

impl Buffers {
    fn new(output_limbs: usize, scratch_limbs: usize) -> Result<Buffers> {
        let mut memory = Scratch::new(2 * PAGE_LIMBS + output_limbs + scratch_limbs + 3 * LINE_LIMBS)?;
        // Half a page from the operands, because a load waits for any earlier store with the same low address bits.
        let start = limbs_to_next_page(&memory) + PAGE_LIMBS / 2;
        let output = start..start + output_limbs;
        let start = output.end.next_multiple_of(LINE_LIMBS) + LINE_LIMBS;
        let scratch = start..start + scratch_limbs;
        for guard in [output.start - LINE_LIMBS, output.end, scratch.end] {
            memory[guard..][..LINE_LIMBS].fill(POISON);
        }
        Ok(Buffers { memory, output, scratch })
    }

    fn check_guards(&self) -> Result<(), &'static str> {
        let intact = |start: usize| self.memory[start..][..LINE_LIMBS] == [POISON; LINE_LIMBS];
        if !intact(self.output.start - LINE_LIMBS) || !intact(self.output.end) {
            Err("it wrote outside its output")
        } else if !intact(self.scratch.end) {
            Err("it wrote past the end of its scratch")
        } else {
            Ok(())
        }
    }
}

struct OnLimbs<'p, F> {
    sets: Vec<Operands<'p>>,
    buffers: Buffers,
    work: F,
}

impl<F: FnMut(&mut [Limb], Operands, &mut [Limb])> Kernel for OnLimbs<'_, F> {
    fn run(&mut self, order: &mut Order, calls: usize) {
        let Buffers { memory, output, scratch } = &mut self.buffers;
        let [r, scratch] = memory.get_disjoint_mut([output.clone(), scratch.clone()]).expect("a guard lies between");
        // With the addresses hidden and a barrier after each call, no call can be merged with another or dropped.
        let (r, scratch, sets) = black_box((r, scratch, self.sets.as_slice()));
        if order.count == 1 {
            let x = sets[order.last];
            for _ in 0..calls {
                (self.work)(r, x, scratch);
                black_box(());
            }
        } else {
            for _ in 0..calls {
                (self.work)(r, sets[order.next()], scratch);
                black_box(());
            }
        }
    }

    fn poison(&mut self) {
        self.buffers.memory[self.buffers.output.clone()].fill(POISON);
    }

    fn answer(&self, _: usize, _: usize) -> Result<Cow<'_, [Limb]>, &'static str> {
        self.buffers.check_guards().map(|()| self.buffers.memory[self.buffers.output.clone()].into())
    }

    fn memory(&self) -> Option<Vec<Memory<'_>>> {
        Some(vec![Memory::of(&self.buffers.memory[self.buffers.output.start..self.buffers.scratch.end])])
    }
}

struct Converted<T, F, B> {
    sets: Vec<T>,
    work: F,
    back: B,
    heap: Option<Heap<T>>,
}

impl<T, F: FnMut(&mut T), B: Fn(&T) -> Vec<Limb>> Kernel for Converted<T, F, B> {
    fn run(&mut self, order: &mut Order, calls: usize) {
        for _ in 0..calls {
            let set = if order.count == 1 { order.last } else { order.next() };
            (self.work)(black_box(&mut self.sets[set]));
        }
    }

    fn answer(&self, set: usize, limbs: usize) -> Result<Cow<'_, [Limb]>, &'static str> {
        let mut answer = (self.back)(&self.sets[set]);
        answer.resize(limblab_limbs::trim(&answer).len().max(limbs), 0);
        Ok(answer.into())
    }

    fn memory(&self) -> Option<Vec<Memory<'_>>> {
        Some(self.sets.iter().flat_map(self.heap?).chain([Memory::of(self.sets.as_slice())]).collect())
    }
}
