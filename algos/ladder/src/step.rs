//! What a ladder can do with a product at one level.

use crate::{Algorithm, Cpu};
use limblab_schoolroom::{Kernel, Loops, Schoolroom};

/// One of a plan's choices for a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// One level of an algorithm.
    Level(Algorithm),
    /// The longer operand is cut into pieces, whose products are left to the ladder.
    Slices,
}

impl Step {
    pub(crate) const BASE_CASE: Step = Step::Level(Algorithm::Schoolroom);

    /// Every algorithm in the order of `Algorithm::ALL`, and then slices.
    pub const ALL: [Step; Algorithm::ALL.len() + 1] = {
        let (mut all, mut place) = ([Step::Slices; Algorithm::ALL.len() + 1], 0);
        while place < Algorithm::ALL.len() {
            all[place] = Step::Level(Algorithm::ALL[place]);
            place += 1;
        }
        all
    };

    /// Its name in a plan.
    pub fn name(self) -> &'static str {
        match self {
            Step::Level(algorithm) => algorithm.name(),
            Step::Slices => "slices",
        }
    }

    /// The fewest limbs on which it runs.
    pub fn min_size(self) -> usize {
        match self {
            Step::Level(algorithm) => algorithm.min_size(),
            Step::Slices => 1,
        }
    }

    /// The length of the pieces for `an >= bn` limbs, if it cuts that shape. They are at least as long as `b`.
    #[inline]
    pub fn pieces(self, an: usize, bn: usize) -> Option<usize> {
        match self {
            _ if bn < self.min_size() => None,
            Step::Level(algorithm) => algorithm.slices(an, bn),
            // Pieces of 3 to 1 are long enough to hide what it costs to add their products.
            Step::Slices if an > 3 * bn => Some(3 * bn),
            Step::Slices => (an > bn).then(|| an.div_ceil(2).max(bn)),
        }
    }

    /// The kernel that does the whole product, if this step is a base case and the back end has one.
    #[inline]
    pub(crate) fn mul_kernel(self, cpu: Cpu, an: usize, bn: usize) -> Option<Kernel> {
        match self {
            Step::BASE_CASE => Schoolroom(cpu).mul_kernel(an, bn),
            Step::Level(Algorithm::Loops) => Loops(cpu).kernel(an, bn),
            _ => None,
        }
    }

    /// As [`mul_kernel`](Self::mul_kernel), for a square.
    #[inline]
    pub(crate) fn sqr_kernel(self, cpu: Cpu, n: usize) -> Option<Kernel> {
        if self == Step::BASE_CASE { Schoolroom(cpu).sqr_kernel(n) } else { self.mul_kernel(cpu, n, n) }
    }

    /// What runs on a shape that it does not cut, whose shorter operand has `n` limbs.
    #[inline]
    pub(crate) fn algorithm(self, n: usize) -> Algorithm {
        match self {
            Step::Level(algorithm) if n >= algorithm.min_size() => algorithm,
            _ => Algorithm::Schoolroom,
        }
    }
}
