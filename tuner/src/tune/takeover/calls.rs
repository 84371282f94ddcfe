//! One call of a routine, through an entry like those of `limblab-gmp`: as a subject that sends it to GMP, and as one
//! that takes it over. At a few limbs, the entry's own cost decides which is faster.

use std::cell::Cell;
use std::mem::transmute;

use anyhow::{Result, ensure};
use limblab::{Ladder, Limb};
use limblab_harness::{Cache, Effort, Harness, Subject, Visit};
use limblab_mpn::{Arguments, Outcome, Routine};

use crate::arithmetic::gmp::{Gmp, symbol};

/// The names of the subjects.
pub const SIDES: [&str; 2] = ["gmp", "limblab"];

/// The C conventions of 64-bit systems let a routine ignore the words that it has no parameter for.
type Function = unsafe extern "C" fn(usize, usize, usize, usize, usize, usize, usize, usize) -> usize;

/// It is short, so that a long modulus can be timed. Both sides' times grow alike with it.
static EXPONENT: Limb = 0xd6b5;

limblab_mpn::entries!(
    #[doc(hidden)]
    take_large
);

thread_local! {
    /// What the side that is running has opened its gate with.
    static OPENED: Cell<(usize, Option<Ladder>)> = const { Cell::new((0, None)) };
}

/// # Safety
///
/// As for [`Routine::run`].
unsafe fn take_large(routine: Routine, arguments: &Arguments, _: usize) -> Outcome {
    let (gmp, ladder) = OPENED.get();
    // SAFETY: see above.
    Outcome::of(ladder.and_then(|ladder| unsafe { routine.run(&ladder, arguments) }), gmp)
}

/// The operands that both sides share.
pub struct Calls {
    routine: Routine,
    function: Function,
    ladder: Ladder,
    n: usize,
    /// They have `2n` and `n` limbs, and the second is odd.
    a: Vec<Limb>,
    b: Vec<Limb>,
    digits: Vec<u8>,
}

impl Calls {
    /// Random operands for a call of `size` limbs.
    pub fn new(gmp: &Gmp, ladder: Ladder, routine: Routine, size: usize, seed: u64) -> Result<Calls> {
        // SAFETY: see `Function`. The caller knows this version of GMP, which is never unloaded.
        let function = |name: &str| unsafe { symbol::<Function>(gmp.library(), &format!("__g{name}")) };
        let n = match routine {
            // SAFETY: it takes one length. GMP's own callers ask it for one that suits its method.
            Routine::MulWrapped => unsafe { function("mpn_mulmod_bnm1_next_size")?(size, 0, 0, 0, 0, 0, 0, 0) },
            _ => size,
        };
        let mut random = fastrand::Rng::with_seed(seed);
        let mut limbs = |count| Vec::from_iter((0..count).map(|_| random.u64(..) | 1));
        let (a, b) = (limbs(2 * n), limbs(n));
        let count = if routine == Routine::FromDigits { routine.reading_at(n) } else { 0 };
        let digits = Vec::from_iter((0..count).map(|place| random.u8(u8::from(place == 0)..10)));
        Ok(Calls { routine, function: function(routine.name())?, ladder, n, a, b, digits })
    }

    /// Times the two sides. Each must give the answer that the other gave before the timing.
    pub fn time(&self, harness: &mut Harness, effort: &Effort) -> Result<Visit> {
        GATES[self.routine as usize].kernels.fill(self.routine, &self.ladder);
        let mut sides = [false, true].map(|is_ours| Side {
            calls: self,
            is_ours,
            // A limb has under 20 digits, which take 2.5 limbs. GMP's scratch for a power is under 8 times the modulus.
            output: vec![0; 3 * self.n + 2],
            scratch: vec![0; 16 * self.n + 1024],
            value: None,
            expected: Default::default(),
        });
        sides.iter_mut().for_each(|side| side.run(1));
        let [theirs, ours] = &mut sides;
        (theirs.expected, ours.expected) = (ours.answer(), theirs.answer());
        ensure!(ours.expected == theirs.expected, "at {} limbs, limblab and GMP give different answers", self.n);
        Ok(harness.measure(&mut [theirs, ours], effort)?)
    }
}

struct Side<'c> {
    calls: &'c Calls,
    is_ours: bool,
    output: Vec<Limb>,
    scratch: Vec<Limb>,
    /// What the last call returned, unless that has been checked.
    value: Option<usize>,
    expected: (Option<usize>, Vec<Limb>),
}

impl Side<'_> {
    fn arguments(&mut self) -> [usize; 8] {
        let Calls { routine, n, ref a, ref b, ref digits, .. } = *self.calls;
        let [a, b, exponent] = [a.as_ptr(), b.as_ptr(), &raw const EXPONENT].map(|it| it as usize);
        let [r, scratch] = [&mut self.output, &mut self.scratch].map(|it| it.as_mut_ptr() as usize);
        match routine {
            // GMP passes equal lengths on to `mpn_mul_n`.
            Routine::Mul => [r, a, n + 1, b, n, 0, 0, 0],
            Routine::MulN | Routine::MulLow => [r, a, b, n, 0, 0, 0, 0],
            Routine::Sqr => [r, a, n, 0, 0, 0, 0, 0],
            Routine::MulWrapped => [r, n, a, n, b, n, scratch, 0],
            Routine::DivRem => [r + n * size_of::<Limb>(), r, 0, a, 2 * n, b, n, 0],
            Routine::Div => [r, a, 2 * n, b, n, scratch, 0, 0],
            Routine::PowMod => [r, a, n, exponent, 1, b, n, scratch],
            Routine::ToDigits => [r, 10, scratch, n, 0, 0, 0, 0],
            Routine::FromDigits => [r, digits.as_ptr() as usize, digits.len(), 10, 0, 0, 0, 0],
            _ => unreachable!("every routine has its arguments here"),
        }
    }

    /// The return value and the output of the last call, which it clears.
    fn answer(&mut self) -> (Option<usize>, Vec<Limb>) {
        let mut output = self.output.clone();
        self.output.fill(0);
        let value = self.value.take().map(|value| match self.calls.routine {
            Routine::Mul | Routine::ToDigits => value,
            Routine::FromDigits => {
                output.truncate(value);
                value
            }
            // The others return nothing.
            _ => 0,
        });
        (value, output)
    }
}

impl Subject for Side<'_> {
    fn name(&self) -> &str {
        SIDES[usize::from(self.is_ours)]
    }

    fn run(&mut self, calls: usize) {
        let ([a, b, c, d, e, f, g, h], Calls { routine, function, ladder, n, a: operand, .. }) =
            (self.arguments(), self.calls);
        let (gmp, ours) = (*function as usize, self.is_ours.then_some(ladder));
        OPENED.set((gmp, ours.copied()));
        // SAFETY: only this function calls the entry, and one tune runs at a time. The arguments meet the routine's
        // contract, and the scratch is longer than an operand.
        unsafe {
            GATES[*routine as usize].open(gmp, ours.map(|ladder| (ladder, 0)));
            let entry = transmute::<unsafe extern "C" fn(), Function>(ENTRIES[*routine as usize]);
            for _ in 0..calls {
                if *routine == Routine::ToDigits {
                    // GMP destroys this operand, so each call needs a copy.
                    (c as *mut Limb).copy_from_nonoverlapping(operand.as_ptr(), *n);
                }
                self.value = Some(entry(a, b, c, d, e, f, g, h));
            }
        }
    }

    fn check(&mut self) -> Result<(), String> {
        if self.answer() == self.expected { Ok(()) } else { Err("its answer is not the other side's".into()) }
    }

    fn cache(&self) -> Option<Cache> {
        Some(Cache::Hot)
    }
}
