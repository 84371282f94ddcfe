//! Runs one level of a given algorithm on any shape, with the ladder below it.

use crate::step::Step;
use crate::{Algorithm, Cpu, Error, Ladder, Limb, Multiplier};
use limblab_schoolroom::Schoolroom;

impl Ladder {
    /// One level of `algorithm`, whatever the size, over this ladder. That is what a crossover compares.
    pub fn one_level(&self, algorithm: Algorithm) -> OneLevel {
        OneLevel { ladder: *self, algorithm }
    }
}

/// One level of an algorithm over a ladder, from [`Ladder::one_level`].
///
/// Below the algorithm's [minimum](Algorithm::min_size) it is the schoolroom. A shape too unbalanced for the algorithm
/// is sliced, and the slices are left to the ladder.
#[derive(Clone, Copy, Debug)]
pub struct OneLevel {
    ladder: Ladder,
    algorithm: Algorithm,
}

impl OneLevel {
    /// As [`Ladder::try_mul`].
    pub fn try_mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb]) -> Result<(), Error> {
        self.ladder.try_mul_by(Step::Level(self.algorithm), r, a, b)
    }

    /// As [`Ladder::try_sqr`].
    pub fn try_sqr(&self, r: &mut [Limb], a: &[Limb]) -> Result<(), Error> {
        self.ladder.try_sqr_by(Step::Level(self.algorithm), r, a)
    }
}

impl Multiplier for OneLevel {
    #[inline]
    fn cpu(&self) -> Cpu {
        self.ladder.cpu()
    }

    #[inline]
    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        // The shortest products take no longer than the choice of how to run.
        if self.algorithm == Algorithm::Schoolroom {
            return Schoolroom(self.cpu()).mul(r, a, b, scratch);
        }
        let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        self.ladder.mul_by(Step::Level(self.algorithm), r, a, b, scratch);
    }

    #[inline]
    fn sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        if self.algorithm == Algorithm::Schoolroom {
            return Schoolroom(self.cpu()).sqr(r, a, scratch);
        }
        self.ladder.sqr_by(Step::Level(self.algorithm), r, a, scratch);
    }

    #[inline]
    fn mul_scratch(&self, an: usize, bn: usize) -> usize {
        let (an, bn) = (an.max(bn), an.min(bn));
        if self.algorithm == Algorithm::Schoolroom {
            0
        } else {
            self.ladder.mul_scratch_by(Step::Level(self.algorithm), an, bn)
        }
    }

    #[inline]
    fn sqr_scratch(&self, n: usize) -> usize {
        if self.algorithm == Algorithm::Schoolroom {
            0
        } else {
            self.ladder.sqr_scratch_by(Step::Level(self.algorithm), n)
        }
    }
}
