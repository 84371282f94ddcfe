//! Picks the rung at every level of the recursion.
//!
//! # Scratch
//!
//! The scratch is found by the same recursion as the product, with the same choices, so it is enough for any plan.
//! On one thread it is at most `8 (an + bn)`, by induction. The schoolroom takes none, and both transforms keep that bound.
//! The others hold some of their own while a part runs:
//!
//! - Karatsuba holds `2k`, and a part has at most `2k` limbs. That is `18k` in all, and `an + bn >= 3k`.
//! - Zuras_4 holds `10 (k + 1)`, and a part has `2 (k + 1)`. That is `26 (k + 1)`, and `an + bn > 6k` with `k >= 4`.
//! - TC_4 needs `30 (k + 1)` in the same way, and `an + bn >= 1.75 (4k - 3)` with `k >= 4`.
//! - TC_8 needs `46 (k + 1)`, and `an + bn >= 1.75 (8k - 7)` with `k >= 8`.
//! - Slicing holds `bn` only from the second piece on, which is at least `bn` limbs shorter than `a`.

use crate::plan::Shapes;
use crate::step::Step;
use crate::{Algorithm, Cpu, Error, Limb, MAX_LIMBS, Multiplier, Op, OutOfMemory, Profile, Threshold, memory};
use limblab_parallel as parallel;
use limblab_schoolroom::{Kernel, Schoolroom};

/// Multiplication that uses, at every level, the algorithm that its profile's plan has for the shape. Where there is
/// none, it uses the highest rung whose threshold is at most the size.
#[derive(Clone, Copy, Debug)]
pub struct Ladder {
    cpu: Cpu,
    pub(crate) profile: Profile,
    pub(crate) threaded: bool,
    /// For each operation: a shorter length below this gets the base case, from the plans and the thresholds alike.
    lowest: [usize; Op::ALL.len()],
}

impl Ladder {
    /// A ladder that runs on the calling thread alone.
    pub fn new(cpu: Cpu, profile: Profile) -> Ladder {
        let lowest = |op| {
            let rungs = Threshold::of(op).iter().filter_map(|&threshold| {
                // A size is at most (span + 1) bn / 2, and that of a square is bn.
                let span = if op == Op::Mul { threshold.span() } else { 1 };
                Some((2 * profile.get(op, threshold)?).div_ceil(span + 1))
            });
            let planned = Shapes::of(op).iter().map(|&shapes| profile.plan(op, shapes).lowest);
            rungs.chain(planned).min().unwrap_or(usize::MAX)
        };
        Ladder { cpu, profile, threaded: false, lowest: std::array::from_fn(|index| lowest(Op::ALL[index])) }
    }

    /// This ladder, but from `PARSTART` on it uses the threads of the rayon pool in which it is called.
    ///
    /// In a virtual machine, pin that pool's workers: Linux may otherwise leave them on one core for a whole product.
    pub fn threaded(self) -> Ladder {
        Ladder { threaded: true, ..self }
    }

    /// Its thresholds and plans.
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// The algorithm at the top level for operands of `n` limbs each. `Op::Div` counts as `Op::Mul`.
    #[inline]
    pub fn algorithm(&self, op: Op, n: usize) -> Algorithm {
        let op = if op == Op::Sqr { op } else { Op::Mul };
        if self.below_every_rung(op, n) { Algorithm::Schoolroom } else { self.rung(op, n, n).algorithm(n) }
    }

    /// The step at the top level for a product of `an` by `bn` limbs, in either order.
    #[doc(hidden)]
    #[inline]
    pub fn step(&self, an: usize, bn: usize) -> Step {
        let (an, bn) = (an.max(bn), an.min(bn));
        if self.below_every_rung(Op::Mul, bn) { Step::BASE_CASE } else { self.rung(Op::Mul, an, bn) }
    }

    /// The kernel that does a whole product or square, if the shorter length alone settles that it is a base case.
    #[doc(hidden)]
    #[inline(always)]
    pub fn base_kernel(&self, op: Op, an: usize, bn: usize) -> Option<Kernel> {
        match op {
            _ if !self.below_every_rung(op, an.min(bn)) => None,
            Op::Mul => Schoolroom(self.cpu).mul_kernel(an, bn),
            Op::Sqr => Schoolroom(self.cpu).sqr_kernel(an),
            Op::Div => None,
        }
    }

    /// `r = a * b`, where `r` has exactly `a.len() + b.len()` limbs. Finds its own working memory.
    #[inline]
    pub fn try_mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), Error> {
        if !self.threaded {
            return self.try_mul_by(self.step(a.len(), b.len()), r, a, b);
        }
        check_lengths(r.len(), a.len(), b.len())?;
        Ok(memory::with_scratch(self.mul_scratch(a.len(), b.len()), |scratch| self.mul(r, a, b, scratch))?)
    }

    /// `r = a * a`, where `r` has exactly `2 * a.len()` limbs. Finds its own working memory.
    #[inline]
    pub fn try_sqr(&self, r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
        if !self.threaded {
            return self.try_sqr_by(Step::Level(self.algorithm(Op::Sqr, a.len())), r, a);
        }
        check_lengths(r.len(), a.len(), a.len())?;
        Ok(memory::with_scratch(self.sqr_scratch(a.len()), |scratch| self.sqr(r, a, scratch))?)
    }

    /// As [`try_mul`](Self::try_mul), with `step` at the top.
    #[inline]
    pub(crate) fn try_mul_by(&self, step: Step, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), Error> {
        check_lengths(r.len(), a.len(), b.len())?;
        if step == Step::BASE_CASE {
            Schoolroom(self.cpu).mul(r, a, b, &mut []);
            return Ok(());
        }
        Ok(self.mul_finding_scratch(step, r, a, b)?)
    }

    /// It is kept out of line, so that a base case does not pay for its registers and its stack.
    #[inline(never)]
    fn mul_finding_scratch(&self, step: Step, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), OutOfMemory> {
        let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        memory::with_scratch(self.mul_scratch_by(step, a.len(), b.len()), |scratch| self.mul_by(step, r, a, b, scratch))
    }

    /// As [`try_sqr`](Self::try_sqr), with `step` at the top.
    #[inline]
    pub(crate) fn try_sqr_by(&self, step: Step, r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
        check_lengths(r.len(), a.len(), a.len())?;
        if step == Step::BASE_CASE {
            Schoolroom(self.cpu).sqr(r, a, &mut []);
            return Ok(());
        }
        Ok(self.sqr_finding_scratch(step, r, a)?)
    }

    #[inline(never)]
    fn sqr_finding_scratch(&self, step: Step, r: &mut [Limb], a: &[Limb]) -> Result<(), OutOfMemory> {
        memory::with_scratch(self.sqr_scratch_by(step, a.len()), |scratch| self.sqr_by(step, r, a, scratch))
    }

    /// Whether the shorter operand's length alone settles that the product is a base case.
    #[inline]
    pub(crate) fn below_every_rung(&self, op: Op, bn: usize) -> bool {
        bn < self.lowest[op as usize]
    }

    /// The rung for `an >= bn` limbs. A plan is measured on one thread, so it does not speak for more.
    #[inline]
    fn rung(&self, op: Op, an: usize, bn: usize) -> Step {
        let plan = self.profile.plan(op, if an == bn { Shapes::Equal } else { Shapes::Unequal });
        match Step::ALL.get(plan.choice(an, bn)) {
            Some(&planned) if !self.spreads(op, an, bn) => planned,
            _ => Step::Level(self.rung_by_thresholds(op, an, bn)),
        }
    }

    #[inline]
    fn rung_by_thresholds(&self, op: Op, an: usize, bn: usize) -> Algorithm {
        Algorithm::highest(an, bn, |start| self.profile.reaches(op, start, start.size(an, bn)) && bn >= start.minimum())
    }

    /// Whether a product of `an >= bn` limbs may use threads.
    #[inline]
    pub(crate) fn spreads(&self, op: Op, an: usize, bn: usize) -> bool {
        self.threaded && self.profile.reaches(op, Threshold::Parallel, Threshold::Parallel.size(an, bn))
    }

    /// Threads for a rung that splits. Each task has its own scratch, so a second split would break the bound on memory,
    /// and so would a plan that puts a transform below.
    fn on_threads(&self) -> parallel::Karatsuba<Ladder> {
        parallel::Karatsuba { inner: Ladder::new(self.cpu, self.profile.without_plans()), depth: 1 }
    }

    /// Whether the top level of a shape runs on threads as Karatsuba's method, in place of `step`.
    #[inline]
    fn splits_on_threads(&self, op: Op, step: Step, an: usize, bn: usize) -> bool {
        self.spreads(op, an, bn) && step.algorithm(bn).splits()
    }

    fn climb_mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        match self.rung(Op::Mul, a.len(), b.len()) {
            Step::BASE_CASE => Schoolroom(self.cpu).mul(r, a, b, scratch),
            step if self.splits_on_threads(Op::Mul, step, a.len(), b.len()) => self.on_threads().mul(r, a, b, scratch),
            step => self.mul_by(step, r, a, b, scratch),
        }
    }

    fn climb_sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        match self.rung(Op::Sqr, a.len(), a.len()) {
            step if self.splits_on_threads(Op::Sqr, step, a.len(), a.len()) => self.on_threads().sqr(r, a, scratch),
            step => self.sqr_by(step, r, a, scratch),
        }
    }

    fn climb_mul_scratch(&self, an: usize, bn: usize) -> usize {
        match self.rung(Op::Mul, an, bn) {
            Step::BASE_CASE => 0,
            step if self.splits_on_threads(Op::Mul, step, an, bn) => self.on_threads().mul_scratch(an, bn),
            step => self.mul_scratch_by(step, an, bn),
        }
    }

    fn climb_sqr_scratch(&self, n: usize) -> usize {
        match self.rung(Op::Sqr, n, n) {
            Step::BASE_CASE => 0,
            step if self.splits_on_threads(Op::Sqr, step, n, n) => self.on_threads().sqr_scratch(n),
            step => self.sqr_scratch_by(step, n),
        }
    }

    /// One step on `r = a * b`, where `a` is no shorter than `b`.
    pub(crate) fn mul_by(&self, step: Step, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        let (an, bn) = (a.len(), b.len());
        match step.pieces(an, bn) {
            None => step.algorithm(bn).mul(self, self.spreads(Op::Mul, an, bn), r, a, b, scratch),
            Some(piece) => self.mul_in_slices(piece, r, a, b, scratch),
        }
    }

    pub(crate) fn mul_scratch_by(&self, step: Step, an: usize, bn: usize) -> usize {
        match step.pieces(an, bn) {
            None => step.algorithm(bn).mul_scratch(self, self.spreads(Op::Mul, an, bn), an, bn),
            Some(piece) => {
                let whole = self.mul_scratch(piece, bn) + if an >= 2 * piece { bn } else { 0 };
                whole.max(bn + self.mul_scratch(an % piece, bn))
            }
        }
    }

    /// Each piece's product overwrites the top of the last one, which is saved and added back.
    fn mul_in_slices(&self, piece: usize, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        assert!(r.len() == a.len() + b.len(), "the product needs exactly an + bn limbs");
        self.mul(&mut r[..piece + b.len()], &a[..piece], b, scratch);
        let (saved, scratch) = scratch.split_at_mut(b.len());
        for (i, a) in a.chunks(piece).enumerate().skip(1) {
            let r = &mut r[i * piece..][..a.len() + b.len()];
            saved.copy_from_slice(&r[..b.len()]);
            self.mul(r, a, b, scratch);
            self.cpu().add_assign(r, saved);
        }
    }

    pub(crate) fn sqr_by(&self, step: Step, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        step.algorithm(a.len()).sqr(self, self.spreads(Op::Sqr, a.len(), a.len()), r, a, scratch);
    }

    pub(crate) fn sqr_scratch_by(&self, step: Step, n: usize) -> usize {
        step.algorithm(n).sqr_scratch(self, self.spreads(Op::Sqr, n, n), n)
    }
}

impl Multiplier for Ladder {
    #[inline]
    fn cpu(&self) -> Cpu {
        self.cpu
    }

    #[inline]
    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        if self.below_every_rung(Op::Mul, a.len().min(b.len())) {
            Schoolroom(self.cpu).mul(r, a, b, scratch);
        } else {
            self.climb_mul(r, a, b, scratch);
        }
    }

    #[inline]
    fn sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        if self.below_every_rung(Op::Sqr, a.len()) {
            Schoolroom(self.cpu).sqr(r, a, scratch);
        } else {
            self.climb_sqr(r, a, scratch);
        }
    }

    #[inline]
    fn mul_scratch(&self, an: usize, bn: usize) -> usize {
        if self.below_every_rung(Op::Mul, an.min(bn)) { 0 } else { self.climb_mul_scratch(an.max(bn), an.min(bn)) }
    }

    #[inline]
    fn sqr_scratch(&self, n: usize) -> usize {
        if self.below_every_rung(Op::Sqr, n) { 0 } else { self.climb_sqr_scratch(n) }
    }
}

#[inline]
fn check_lengths(rn: usize, an: usize, bn: usize) -> Result<(), Error> {
    if an.max(bn) > MAX_LIMBS {
        Err(Error::TooLarge(an.max(bn)))
    } else if rn != an + bn {
        Err(Error::OutputLength { given: rn, needed: an + bn })
    } else {
        Ok(())
    }
}
