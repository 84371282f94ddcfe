//! Picks the rung at every level of the recursion.

use crate::{Algorithm, Cpu, Error, Limb, MAX_LIMBS, Multiplier, Op, Profile, Threshold, memory};
use limblab_parallel as parallel;
use limblab_schoolroom::Schoolroom;

/// Multiplication that uses, at every level, the highest rung whose threshold is at most the size.
#[derive(Clone, Copy, Debug)]
pub struct Ladder {
    cpu: Cpu,
    pub(crate) profile: Profile,
    pub(crate) threaded: bool,
    /// For products and for squares: a shorter operand below this length reaches no rung.
    lowest: [usize; 2],
}

impl Ladder {
    /// A ladder that runs on the calling thread alone.
    pub fn new(cpu: Cpu, profile: Profile) -> Ladder {
        let lowest = |op| {
            let rungs = Threshold::of(op).iter().filter_map(|&threshold| {
                // A size is at most (span + 1) bn / 2, and that of a square is bn.
                let span = if op == Op::Sqr { 1 } else { threshold.span() };
                Some((2 * profile.get(op, threshold)?).div_ceil(span + 1))
            });
            rungs.min().unwrap_or(usize::MAX)
        };
        Ladder { cpu, profile, threaded: false, lowest: [Op::Mul, Op::Sqr].map(lowest) }
    }

    /// This ladder, but from `PARSTART` on it uses the threads of the rayon pool in which it is called.
    ///
    /// In a virtual machine, pin that pool's workers: Linux may otherwise leave them on one core for a whole product.
    pub fn threaded(self) -> Ladder {
        Ladder { threaded: true, ..self }
    }

    /// Its thresholds.
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// The algorithm at the top level for operands of `n` limbs each. `Op::Div` counts as `Op::Mul`.
    pub fn algorithm(&self, op: Op, n: usize) -> Algorithm {
        self.rung(if op == Op::Sqr { op } else { Op::Mul }, n, n)
    }

    /// `r = a * b`, where `r` has exactly `a.len() + b.len()` limbs. Finds its own working memory.
    #[inline]
    pub fn try_mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), Error> {
        try_mul(self, r, a, b)
    }

    /// `r = a * a`, where `r` has exactly `2 * a.len()` limbs. Finds its own working memory.
    #[inline]
    pub fn try_sqr(&self, r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
        try_sqr(self, r, a)
    }

    /// Whether the shorter operand's length alone settles that the product is a base case.
    #[inline]
    pub(crate) fn below_every_rung(&self, op: Op, bn: usize) -> bool {
        bn < self.lowest[op as usize]
    }

    /// The rung for `an >= bn` limbs.
    #[inline]
    fn rung(&self, op: Op, an: usize, bn: usize) -> Algorithm {
        Algorithm::highest(an, bn, |start| self.profile.reaches(op, start, start.size(an, bn)) && bn >= start.minimum())
    }

    /// Whether a product of `an >= bn` limbs may use threads.
    #[inline]
    pub(crate) fn spreads(&self, op: Op, an: usize, bn: usize) -> bool {
        self.threaded && self.profile.reaches(op, Threshold::Parallel, Threshold::Parallel.size(an, bn))
    }

    /// Threads for a rung that splits. A second split would break the bound on memory: each task has its own scratch.
    fn on_threads(&self) -> parallel::Karatsuba<Ladder> {
        parallel::Karatsuba { inner: Ladder { threaded: false, ..*self }, depth: 1 }
    }

    fn climb_mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        match self.rung(Op::Mul, a.len(), b.len()) {
            rung if rung.splits() && self.spreads(Op::Mul, a.len(), b.len()) => self.on_threads().mul(r, a, b, scratch),
            rung => self.mul_by(rung, r, a, b, scratch),
        }
    }

    fn climb_sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        match self.rung(Op::Sqr, a.len(), a.len()) {
            rung if rung.splits() && self.spreads(Op::Sqr, a.len(), a.len()) => self.on_threads().sqr(r, a, scratch),
            rung => self.sqr_by(rung, r, a, scratch),
        }
    }

    /// One level of `algorithm` on `r = a * b`, where `a` is no shorter than `b`.
    pub(crate) fn mul_by(&self, algorithm: Algorithm, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        let (an, bn, algorithm) = (a.len(), b.len(), if_it_runs(algorithm, b.len()));
        match algorithm.slices(an, bn) {
            None => algorithm.mul(self, self.spreads(Op::Mul, an, bn), r, a, b, scratch),
            Some(piece) => self.mul_in_slices(piece, r, a, b, scratch),
        }
    }

    pub(crate) fn mul_scratch_by(&self, algorithm: Algorithm, an: usize, bn: usize) -> usize {
        let algorithm = if_it_runs(algorithm, bn);
        match algorithm.slices(an, bn) {
            None => algorithm.mul_scratch(self, self.spreads(Op::Mul, an, bn), an, bn),
            Some(piece) => bn + self.mul_scratch(piece, bn).max(self.mul_scratch(an % piece, bn)),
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

    pub(crate) fn sqr_by(&self, algorithm: Algorithm, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        if_it_runs(algorithm, a.len()).sqr(self, self.spreads(Op::Sqr, a.len(), a.len()), r, a, scratch);
    }

    pub(crate) fn sqr_scratch_by(&self, algorithm: Algorithm, n: usize) -> usize {
        if_it_runs(algorithm, n).sqr_scratch(self, self.spreads(Op::Sqr, n, n), n)
    }
}

/// `algorithm`, or the schoolroom if an operand of `n` limbs is too short for it.
#[inline]
fn if_it_runs(algorithm: Algorithm, n: usize) -> Algorithm {
    if n < algorithm.min_size() { Algorithm::Schoolroom } else { algorithm }
}

/// Scratch for any stack of rungs that split, on `an >= bn` limbs: `S = 4 (min(an, 4 bn) + bn)`, by induction.
///
/// - Karatsuba takes `2k + S(k, k) = 10k`, and `an + bn >= 3k`.
/// - Zuras_4 takes `10 (k + 1) + 8 (k + 1)`, and `an + bn > 6k` with `k >= 4`.
/// - TC_8 takes `30 (k + 1) + 8 (k + 1)`, and `an + bn >= 1.75 (8k - 7)` with `k >= 8`.
/// - Slicing adds `bn` only from the second piece on, which is at least `bn` limbs shorter than `a`.
///
/// No part has a greater [size](Threshold::size) than its whole, so no transform runs below these rungs.
fn toom_scratch(an: usize, bn: usize) -> usize {
    4 * (an.min(4 * bn) + bn)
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
        let (an, bn) = (an.max(bn), an.min(bn));
        if self.below_every_rung(Op::Mul, bn) {
            return 0;
        }
        match self.rung(Op::Mul, an, bn) {
            Algorithm::Schoolroom => 0,
            rung if !rung.splits() => self.mul_scratch_by(rung, an, bn),
            _ if self.spreads(Op::Mul, an, bn) => self.on_threads().mul_scratch(an, bn),
            _ => toom_scratch(an, bn),
        }
    }

    #[inline]
    fn sqr_scratch(&self, n: usize) -> usize {
        if self.below_every_rung(Op::Sqr, n) {
            return 0;
        }
        match self.rung(Op::Sqr, n, n) {
            Algorithm::Schoolroom => 0,
            rung if !rung.splits() => self.sqr_scratch_by(rung, n),
            _ if self.spreads(Op::Sqr, n, n) => self.on_threads().sqr_scratch(n),
            _ => toom_scratch(n, n),
        }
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

#[inline]
pub(crate) fn try_mul(by: &impl Multiplier, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), Error> {
    check_lengths(r.len(), a.len(), b.len())?;
    Ok(memory::with_scratch(by.mul_scratch(a.len(), b.len()), |scratch| by.mul(r, a, b, scratch))?)
}

#[inline]
pub(crate) fn try_sqr(by: &impl Multiplier, r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
    check_lengths(r.len(), a.len(), a.len())?;
    Ok(memory::with_scratch(by.sqr_scratch(a.len()), |scratch| by.sqr(r, a, scratch))?)
}
