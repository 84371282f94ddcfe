//! The operands that all subjects share at one size.

use std::sync::OnceLock;

use anyhow::Result;
use limblab_harness::result::Cache;
use limblab_limbs::{Limb, Scratch};

use super::operation::{Operation, Takes};
use super::oracle::{Oracle, Residues};
use super::shape::{Operands, Shape};

/// Each operand starts a cache line, so that its alignment does not change with the size.
pub(super) const LINE_LIMBS: usize = 8;
pub(super) const PAGE_LIMBS: usize = 512;

/// A power meets each limb thousands of times, so more sets than this would only make its check slow.
const MAX_POWER_SETS: usize = 8;

/// Random operands for one operation and shape: one set, or many for a warm cache.
pub struct Problem {
    /// The operation.
    pub op: Operation,
    /// The operands' lengths.
    pub shape: Shape,
    /// The cache state in which its jobs are timed.
    pub cache: Cache,
    memory: Scratch,
    /// Where the first set starts in `memory`, which is on a page.
    start: usize,
    sets: Vec<Set>,
}

struct Set {
    /// Of the operands as they were made, to catch a subject that writes to them.
    fingerprint: Residues,
    /// The fingerprint of the right answer, once the oracle has accepted one.
    answer: OnceLock<Residues>,
}

impl Problem {
    /// Makes the operands. The same seed gives the same ones.
    pub fn new(op: Operation, shape: Shape, cache: Cache, seed: u64) -> Result<Problem> {
        shape.check(op)?;
        let mut problem = Problem { op, shape, cache, memory: Scratch::empty(), start: 0, sets: Vec::new() };
        let [b_start, m_start, stride] = problem.offsets();
        let most = if op.takes() == Takes::Power { MAX_POWER_SETS } else { usize::MAX };
        let count = cache.input_sets(stride * size_of::<Limb>()).min(most);
        problem.memory = Scratch::new(PAGE_LIMBS + count * stride)?;
        problem.start = limbs_to_next_page(&problem.memory);

        let mut random = fastrand::Rng::with_seed(seed ^ (shape.an as u64).rotate_left(32) ^ shape.bn as u64);
        let mn = problem.modulus_limbs();
        for set in problem.memory[problem.start..].chunks_exact_mut(stride).take(count) {
            let (rest, m) = set.split_at_mut(m_start);
            let (a, b) = rest.split_at_mut(b_start);
            generate(op.takes(), &mut a[..shape.an], &mut b[..shape.bn], &mut m[..mn], &mut random);
            problem.sets.push(Set { fingerprint: Residues::of(set), answer: OnceLock::new() });
        }
        Ok(problem)
    }

    /// Every set of operands.
    pub fn sets(&self) -> impl Iterator<Item = Operands<'_>> {
        (0..self.sets.len()).map(|set| self.operands(set))
    }

    /// The length of the answer.
    pub fn output_limbs(&self) -> usize {
        self.shape.output_limbs(self.op)
    }

    /// The memory of all the operands.
    pub(super) fn limbs(&self) -> &[Limb] {
        &self.memory[self.start..][..self.sets.len() * self.offsets()[2]]
    }

    /// Says what is wrong, if `answer` is not that of the operands `set`.
    pub(super) fn check(&self, set: usize, answer: &[Limb]) -> Result<(), &'static str> {
        if Residues::of(self.limbs_of(set)) != self.sets[set].fingerprint {
            return Err("it changed its operands");
        }
        let (known, found) = (&self.sets[set].answer, Residues::of(answer));
        let accepted = || Oracle::Plain.accepts(self.op, self.operands(set), answer);
        if answer.len() != self.output_limbs() || !known.get().map_or_else(accepted, |&right| right == found) {
            return Err("the value is wrong");
        }
        known.get_or_init(|| found);
        Ok(())
    }

    fn operands(&self, set: usize) -> Operands<'_> {
        let (limbs, [b_start, m_start, _]) = (self.limbs_of(set), self.offsets());
        let (a, b) = (&limbs[..self.shape.an], &limbs[b_start..][..self.shape.bn]);
        Operands { a, b, m: &limbs[m_start..][..self.modulus_limbs()] }
    }

    fn limbs_of(&self, set: usize) -> &[Limb] {
        let stride = self.offsets()[2];
        &self.memory[self.start + set * stride..][..stride]
    }

    /// Where `b`, `m` and the next set start within a set.
    fn offsets(&self) -> [usize; 3] {
        let [a, b, m] = [self.shape.an, self.shape.bn, self.modulus_limbs()].map(|n| n.next_multiple_of(LINE_LIMBS));
        [a, a + b, a + b + m]
    }

    fn modulus_limbs(&self) -> usize {
        if self.op.takes() == Takes::Power { self.shape.an } else { 0 }
    }
}

/// How many limbs of `memory` come before its first page boundary.
pub(super) fn limbs_to_next_page(memory: &[Limb]) -> usize {
    (memory.as_ptr().addr() / size_of::<Limb>()).wrapping_neg() % PAGE_LIMBS
}

fn generate(takes: Takes, a: &mut [Limb], b: &mut [Limb], m: &mut [Limb], random: &mut fastrand::Rng) {
    // A fixed bit length keeps a curve smooth: division, for one, is quicker when the divisor's top bit is set.
    let mut fill = |limbs: &mut [Limb], spare_bits: u32| {
        limbs.fill_with(|| random.u64(..));
        if let Some(top) = limbs.last_mut() {
            *top = (*top | 1 << 63) >> spare_bits;
        }
    };
    fill(a, 1);
    fill(b, if takes == Takes::Power { 0 } else { 1 });
    fill(m, 0);
    match takes {
        Takes::Close => b[1..].copy_from_slice(&a[1..]),
        Takes::Power => m[0] |= 1,
        Takes::One | Takes::Equal | Takes::Unequal(_) => {}
    }
}
