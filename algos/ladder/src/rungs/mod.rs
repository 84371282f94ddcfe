//! The table of multiplication algorithms: all that the ladder, the profiles and the C library know of each.
//!
//! Rows go from the lowest rung to the highest. The number after a name is a released discriminant, so a new one takes
//! the next that is free, wherever its row stands. Every shape here has `an >= bn`.
//!
//! | column | meaning |
//! |---|---|
//! | `name` | of its subject, and of the C functions `limblab_mul_NAME` and `limblab_sqr_NAME` |
//! | `code` | `splits(m)`: `m::mul`, `m::sqr` and their scratch hand parts back to the ladder. `whole(f)`: `f(cpu, threaded)` is a `Multiplier` that does it all |
//! | `slices` | for a shape that it does not take, the length of the pieces into which `a` is cut |
//! | `threshold` | makes it a rung |
//! | `span` | its threshold is compared with the mean of `bn` and `min(an, span * bn)` |
//! | `gives_way` | a lower rung, and the shapes on which this one stands aside if that one is reached too |
//!
//! `span` and `gives_way` carry a threshold over to unequal lengths. They matter only where no plan has the shape.

mod expand;

use crate::names::Op::{self, Div};
use limblab_fft::Fft;
use limblab_karatsuba as karatsuba;
use limblab_limbs::{Cpu, Limb, Multiplier};
use limblab_ntt::Ntt;
use limblab_schoolroom::{Loops, Schoolroom};
use limblab_tc4::Tc4;
use limblab_tc8::Tc8;
use limblab_zuras4 as zuras4;

expand::table! {
    /// Every limb times every limb.
    Schoolroom = 0 {
        name: "schoolroom", min_size: 1, exponent: 2.0, code: whole(|cpu, _| Schoolroom(cpu)),
    }
    /// The schoolroom in small loops, which pay when the code is not in the cache.
    Loops = 7 {
        name: "loops", min_size: 1, exponent: 2.0, code: whole(|cpu, _| Loops(cpu)),
        threshold: "LOOPSTART" = 8, span: 1,
        // A long operand repays the fetching of any kernel.
        gives_way: Loops, |an, bn| an > 8 * bn,
    }
    /// Two parts, three products.
    Karatsuba = 1 {
        name: "karatsuba", min_size: karatsuba::MIN_SIZE, exponent: 3f64.log(2.0), code: splits(karatsuba),
        slices: |an, bn| (!karatsuba::fits(an, bn)).then_some(bn),
        threshold: "KSTART" = 0, span: 1,
    }
    /// Four parts, seven products, in Toom and Cook's original form. It is measured, but is no rung of the ladder.
    Tc4 = 2 {
        name: "tc4", min_size: Tc4::MIN_SIZE, exponent: 7f64.log(4.0), code: splits(Tc4),
        slices: |an, bn| (!Tc4::fits(an, bn)).then_some(bn),
    }
    /// Four parts, seven products, on small points.
    Zuras4 = 3 {
        name: "zuras4", min_size: zuras4::MIN_SIZE, exponent: 7f64.log(4.0), code: splits(zuras4),
        // At 3 to 1 its six parts by two are all full. Much beyond that, `b` has little in its second part.
        slices: |an, bn| match an >= 4 * bn {
            true => Some(3 * bn),
            false => (!zuras4::fits(an, bn)).then_some(if an > 2 * bn { 2 * bn } else { bn }),
        },
        threshold: "Z4START" = 1, span: 3,
        gives_way: Karatsuba, |an, bn| karatsuba::fits(an, bn) && !zuras4::fits(an, bn),
    }
    /// Eight parts, fifteen products, in the original form.
    Tc8 = 4 {
        name: "tc8", min_size: Tc8::MIN_SIZE, exponent: 15f64.log(8.0), code: splits(Tc8),
        slices: |an, bn| (!Tc8::fits(an, bn)).then_some(bn),
        threshold: "TC8START" = 2, span: 3,
        gives_way: Zuras4, |an, bn| !Tc8::fits(an, bn),
    }
    /// Fourier transforms in floating point, with a proved bound on their errors.
    Fft = 6 {
        name: "fft", min_size: Fft::MIN_SIZE, exponent: 1.0, code: whole(fft),
        threshold: "FFTSTART" = 7, span: 3,
        gives_way: Karatsuba, |an, bn| !Fft::fits(an, bn),
    }
    /// Number-theoretic transforms.
    Ntt = 5 {
        name: "ntt", min_size: 1, exponent: 1.0, code: whole(ntt),
        threshold: "NTTSTART" = 3, span: 3,
    }

    // The thresholds that switch on no multiplication. Those of division come last.
    ;
    /// `PARSTART`, which only a [threaded](crate::Ladder::threaded) ladder heeds.
    Parallel = 4 { name: "PARSTART", span: 3, divides: false }
    /// `DCSTART`: division by divide and conquer.
    DivideAndConquer = 5 { name: "DCSTART", span: 1, divides: true }
    /// `DIVSTART`: division by Newton's reciprocal.
    Newton = 6 { name: "DIVSTART", span: 1, divides: true }
}

pub(crate) fn fft(cpu: Cpu, threaded: bool) -> Fft {
    if threaded { Fft::new(cpu).threaded() } else { Fft::new(cpu) }
}

pub(crate) fn ntt(cpu: Cpu, threaded: bool) -> Ntt {
    if threaded { Ntt::new(cpu).threaded() } else { Ntt::new(cpu) }
}

impl Threshold {
    /// The thresholds of an operation, lowest rung first.
    pub fn of(op: Op) -> &'static [Threshold] {
        let (multiplying, dividing) = Self::ALL.split_at(Self::ALL.partition_point(|it| !it.divides()));
        if op == Div { dividing } else { multiplying }
    }

    /// The least value that it may have.
    pub const fn minimum(self) -> usize {
        match self.algorithm() {
            Some(algorithm) => algorithm.min_size(),
            // The others all halve their operands.
            None => 4,
        }
    }

    /// The size of a shape. A rung gains from a long operand, up to the point where it too must take it in pieces.
    #[inline]
    pub(crate) fn size(self, an: usize, bn: usize) -> usize {
        if self.span() == 1 { bn } else { (an.min(self.span() * bn) + bn) / 2 }
    }
}
