//! Trees of every small shape, on a multiplier that is as far off as its contract allows. The ladder's tests cover the
//! real products and the digits.

use crate::radix::POINT;
use crate::tree::Tree;
use crate::{Alphabet, Ascii, Base, KeepingMultiplier, Radix, Raw, fractions, join, remainders, words};
use limblab_divide::{Divider, Divisor, WrappingMultiplier, schoolbook};
use limblab_limbs::{Cpu, Limb, Multiplier, add_1, sub_1, trim};
use limblab_schoolroom::Schoolroom;
use rug::{Integer, integer::Order, ops::Pow};
use std::cell::Cell;

/// Each product that need not be exact is off by nearly the most, in a random direction.
struct Sloppy(Cell<u64>);

impl Multiplier for Sloppy {
    fn cpu(&self) -> Cpu {
        Cpu::best()
    }

    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], _: &mut [Limb]) {
        Schoolroom(self.cpu()).mul(r, a, b, &mut []);
    }

    fn sqr(&self, r: &mut [Limb], a: &[Limb], _: &mut [Limb]) {
        Schoolroom(self.cpu()).sqr(r, a, &mut []);
    }

    fn mul_scratch(&self, _: usize, _: usize) -> usize {
        0
    }

    fn sqr_scratch(&self, _: usize) -> usize {
        0
    }
}

impl WrappingMultiplier for Sloppy {
    fn wrapped_len(&self, _: usize, _: usize, _: usize) -> Option<usize> {
        None
    }

    fn mul_wrapped(&self, _: &mut [Limb], _: &[Limb], _: &[Limb], _: &mut [Limb]) {
        unreachable!("it offers no length");
    }

    fn wrapped_scratch(&self, _: usize) -> usize {
        0
    }
}

impl KeepingMultiplier for Sloppy {
    type Plan = ();

    fn plan_kept(&self, _: usize, an: usize, bn: usize) -> Option<((), usize)> {
        Some(((), bn + (an + bn)))
    }

    fn keep(&self, (): (), b: &[Limb], scratch: &mut [Limb]) {
        scratch[..b.len()].copy_from_slice(b);
    }

    fn mul_kept(&self, (): (), r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        let (kept, whole) = scratch[..a.len() + 2 * b.len()].split_at_mut(b.len());
        self.mul(whole, a, kept, &mut []);
        r.copy_from_slice(&whole[..r.len()]);
        let (low, mut random) = (whole.len() - r.len(), fastrand::Rng::with_seed(self.0.get()));
        match (low, random.bool()) {
            (0, _) => {}
            (_, true) => _ = (add_1(&mut r[low..], 2), sub_1(r, 1)),
            (_, false) => _ = (sub_1(&mut r[low..], 2), add_1(r, 1)),
        }
        self.0.set(random.get_seed());
    }
}

impl Divider for Sloppy {
    fn divide(&self, q: &mut [Limb], a: &mut [Limb], d: Divisor<'_>, _: &mut [Limb]) {
        schoolbook::divide(self.cpu(), q, a, d);
    }

    fn divide_scratch(&self, _: usize, _: usize) -> usize {
        0
    }
}

fn radices() -> impl Iterator<Item = &'static Radix> {
    (2..=256).filter_map(|base| if let Some(Base::Words(radix)) = Base::new(base) { Some(radix) } else { None })
}

fn power(x: u64, exponent: usize) -> Integer {
    Integer::from(x).pow(exponent as u32)
}

/// Checks all three walks on words that are mostly runs of zeros and of top words, with exact memory that is not clean.
fn check(radix: &Radix, count: usize, leaf: usize, parts: usize, random: &mut fastrand::Rng) {
    let (by, top) = (Sloppy(Cell::new(random.u64(..))), radix.word - 1);
    let (mut run, changes) = (top, [2, 8, 1000][random.usize(..3)]);
    let words = Vec::from_iter((0..count).map(|_| match random.u32(..changes) {
        0 => std::mem::replace(&mut run, [0, top][random.usize(..2)]),
        1 => [1, top / 2, top - 1, random.u64(..top)][random.usize(..4)],
        _ => run,
    }));
    let a = words.iter().rev().fold(Integer::new(), |a, &word| a * radix.word + word).to_digits::<Limb>(Order::Lsf);
    let (case, dirty) = ((radix.base, count, leaf, parts), |limbs| vec![0xdead_beef_dead_beef; limbs]);

    let tree = Tree::new(radix, count, leaf, parts);
    let mut memory = dirty(join::tree_memory(&by, tree));
    memory[..count].copy_from_slice(&words);
    join::climb(&by, tree, &mut memory);
    assert_eq!(trim(&memory[..count]), a, "{case:?}");
    let mut memory = dirty(fractions::memory(&by, tree));
    assert_eq!(trim(fractions::descend(&by, tree, &a, &mut memory)), trim(&words), "{case:?}");

    let tree = Tree::new(radix, count, leaf, 2);
    let mut memory = dirty(remainders::memory(&by, tree));
    assert_eq!(trim(remainders::descend(&by, tree, &a, &mut memory)), trim(&words), "{case:?}");
}

#[test]
fn every_small_tree_is_exact_on_runs_of_zeros_and_of_top_words() {
    let mut random = fastrand::Rng::with_seed(1);
    for radix in radices() {
        for _ in 0..12 {
            check(radix, random.usize(12..150), random.usize(4..12), random.usize(2..=5), &mut random);
        }
    }
}

/// With the true bound on the logarithm, this happens only to a few powers of millions of limbs.
#[test]
fn a_power_may_be_a_limb_shorter_than_its_bound() {
    let (mut random, mut found) = (fastrand::Rng::with_seed(2), 0);
    for radix in radices() {
        for words in 4..40 {
            let mut loose = *radix;
            loose.log += (1 << POINT) / words as u64 - 2;
            if loose.limbs(words) > radix.limbs(words) && loose.limbs(4 * words) <= 4 * words {
                found += 1;
                check(&loose, 2 * words, words, 2, &mut random);
                check(&loose, 3 * words, words.div_ceil(2).max(4), 3, &mut random);
            }
        }
    }
    assert!(found > 20, "{found}");
}

#[test]
fn the_bounds_on_lengths_hold_and_are_tight() {
    for base in 2..=256 {
        let kind = Base::new(base).unwrap();
        for n in [0, 1, 2, 3, 17, 100] {
            let (digits, limit) = (kind.max_digits(n), power(2, 64 * n));
            assert!(power(base.into(), digits) >= limit && (n == 0 || power(base.into(), digits - 1) < limit));
            assert_eq!(kind.max_limbs(n), (power(base.into(), n) - 1u8).significant_digits::<Limb>());
        }
        assert_eq!(kind.max_digits(usize::MAX), usize::MAX);
    }
    for radix in radices() {
        for digits in 1..=radix.digits {
            let least = radix.base.pow(digits as u32 - 1);
            assert_eq!([least, least * radix.base - 1].map(|word| radix.digits_of(word)), [digits; 2]);
        }
        assert!(power(radix.word, radix.max_words(50)) >= power(2, 64 * 50));
    }
}

#[test]
fn the_first_digits_show_a_number_that_is_past_a_limit() {
    for base in [3, 10, 36] {
        let Some(Base::Words(radix)) = Base::new(base) else { unreachable!() };
        let exceeds = |x: Integer| words::surely_exceeds::<Ascii>(radix, x.to_string_radix(base as i32).as_bytes(), 90);
        assert!(!exceeds(power(2, 64 * 90) - 1) && exceeds(power(2, 64 * 90) * 101 / 100));
    }
}

#[test]
fn each_byte_is_judged_alone_in_every_base_and_at_every_place() {
    fn check<A: Alphabet>(value: impl Fn(u8) -> Option<u32>) {
        for (base, byte) in (2..=A::MAX_BASE).flat_map(|base| (0..=255).map(move |byte| (base, byte))) {
            let (len, value) = (1 + (base + u32::from(byte)) as usize % 41, value(byte).filter(|&value| value < base));
            let (mut bytes, place) = (vec![A::ZERO + 1; len], base as usize * 7 % len);
            bytes[place] = byte;
            assert_eq!(A::first_bad(&bytes, base), value.is_none().then_some(place), "{byte} in base {base}");
            assert!(value.is_none_or(|value| value == u32::from(A::value(byte))));
        }
    }
    check::<Ascii>(|byte| char::from(byte).to_digit(36));
    check::<Raw>(|byte| Some(byte.into()));
}
