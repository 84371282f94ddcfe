//! The one driver: any multiplier, on operands and scratch that end against unmapped pages.

use crate::fenced::{Fenced, GUARD};
use crate::support::{Kind, int};
use limblab::{Limb, Multiplier};

pub struct Driver {
    pub rng: fastrand::Rng,
    buffers: [Fenced; 4],
    /// Which fence the next check lies against.
    upper: bool,
}

impl Driver {
    pub fn new(seed: u64) -> Driver {
        Driver { rng: fastrand::Rng::with_seed(seed), buffers: [(); 4].map(|()| Fenced::new(0)), upper: false }
    }

    /// Checks `a * b`, or the square of `a` when there is no `b`, with exactly the scratch that `by` asks for.
    pub fn check(&mut self, by: &(impl Multiplier + std::fmt::Debug), a: &[Limb], b: Option<&[Limb]>) {
        self.upper = !self.upper;
        let other = b.unwrap_or(a);
        let need = if b.is_some() { by.mul_scratch(a.len(), other.len()) } else { by.sqr_scratch(a.len()) };
        let mut lengths = [a.len(), other.len(), a.len() + other.len(), need].into_iter();
        let [(x, _), (y, _), (r, r_guard), (scratch, scratch_guard)] =
            self.buffers.each_mut().map(|buffer| buffer.place(lengths.next().unwrap(), self.upper));
        x.copy_from_slice(a);
        y.copy_from_slice(other);
        match b {
            Some(_) => by.mul(r, x, y, scratch),
            None => by.sqr(r, x, scratch),
        }
        let shape = (a.len(), b.map(<[Limb]>::len));
        assert!(int(r) == int(a) * int(other), "wrong product for {shape:?} by {by:?}");
        assert!(r_guard.iter().chain(&*scratch_guard).all(|&limb| limb == GUARD), "overrun for {shape:?} by {by:?}");
    }

    /// Checks one shape with both operands of each kind. Equal lengths are squared too.
    pub fn shape(&mut self, by: &(impl Multiplier + std::fmt::Debug), an: usize, bn: usize, kinds: &[Kind]) {
        for &kind in kinds {
            let (a, b) = (kind.operand(&mut self.rng, an), kind.operand(&mut self.rng, bn));
            self.check(by, &a, Some(&b));
            if an == bn {
                self.check(by, &a, None);
            }
        }
    }
}
