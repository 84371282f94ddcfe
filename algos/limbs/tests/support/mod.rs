//! What the tests of every arithmetic crate share. They include it by path, since a crate for it would make every build
//! of the workspace build GMP.

#![allow(dead_code, unused_imports, unused_macros, reason = "no test needs all of it")]

use fastrand::Rng;
use limblab_limbs::{Backend, Cpu, Limb};
use rug::{Integer, integer::Order};
use std::io::Write;

/// The back ends to test. Says which are skipped, past the test runner's capture.
pub fn cpus() -> Vec<Cpu> {
    static SAY: std::sync::Once = std::sync::Once::new();
    SAY.call_once(|| {
        for error in Backend::ALL.iter().filter_map(|&backend| Cpu::new(backend).err()) {
            let _ = writeln!(std::io::stderr(), "skipped: {error}");
        }
    });
    Cpu::all()
}

pub fn int(a: &[Limb]) -> Integer {
    Integer::from_digits(a, Order::Lsf)
}

/// The operands that have broken other libraries.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Random,
    AllOnes,
    Zero,
    OneBit,
    TopLimb,
    /// Random, but for one of `parts` equal parts.
    ZeroPart {
        part: usize,
        parts: usize,
    },
    /// Long runs of zeros and of ones, where carries travel.
    Runs,
    /// The limbs that reach the rare corrections of a division, each kept for about `run` places.
    Extremes {
        run: usize,
    },
}

impl Kind {
    pub fn operand(self, rng: &mut Rng, n: usize) -> Vec<Limb> {
        const EXTREMES: [Limb; 6] = [0, Limb::MAX, 1, Limb::MAX - 1, 1 << 63, (1 << 63) - 1];
        let (lucky, mut ones) = (rng.usize(..=n.saturating_sub(1)), rng.bool());
        let mut extreme = EXTREMES[usize::from(ones)];
        let limb = |i| match self {
            Kind::AllOnes => Limb::MAX,
            Kind::Zero => 0,
            Kind::OneBit => Limb::from(i == lucky) << rng.u32(..64),
            Kind::TopLimb if i + 1 < n => 0,
            Kind::ZeroPart { part, parts } if i / n.div_ceil(parts) == part => 0,
            Kind::Runs => {
                let switch = rng.u8(..6) == 0;
                ones ^= switch;
                let limb = if switch { Limb::MAX << rng.u32(..64) } else { Limb::MAX };
                if ones { limb } else { !limb }
            }
            Kind::Extremes { run } => {
                if rng.usize(..run) == 0 {
                    extreme = EXTREMES[rng.usize(..6)];
                }
                extreme
            }
            _ => rng.u64(..),
        };
        (0..n).map(limb).collect()
    }
}

/// Random limbs, or limbs that make carries run far and estimates go wrong.
pub fn operand(rng: &mut Rng, n: usize) -> Vec<Limb> {
    let [short, long, endless] = [1, n / 2 + 1, usize::MAX].map(|run| Kind::Extremes { run });
    [Kind::Random, Kind::Runs, short, long, endless][rng.usize(..5)].operand(rng, n)
}

/// Makes a type a `Multiplier` by GMP's products, which spoil all the scratch that they ask for. That is not monotonic
/// in the size, as a ladder's is not. `$each` sees the multiplier before every product.
macro_rules! multiply_by_gmp {
    ($type:ty, $cpu:expr $(, $each:expr)?) => {
        impl Multiplier for $type {
            fn cpu(&self) -> Cpu {
                $cpu(self)
            }
            fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
                $($each(self);)?
                assert_eq!(r.len(), a.len() + b.len());
                scratch[..self.mul_scratch(a.len(), b.len())].fill(0xBAD);
                (int(a) * int(b)).write_digits(r, rug::integer::Order::Lsf);
            }
            fn sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
                scratch[..self.sqr_scratch(a.len())].fill(0xBAD);
                self.mul(r, a, a, &mut vec![0; self.mul_scratch(a.len(), a.len())]);
            }
            fn mul_scratch(&self, an: usize, bn: usize) -> usize {
                (an * 7 + bn * 3) % 11 * 9
            }
            fn sqr_scratch(&self, n: usize) -> usize {
                n % 5 * 21
            }
        }
    };
}
pub(crate) use multiply_by_gmp;
