//! The kernels for short divisors against GMP, on every back end of this CPU.

#[path = "../../limbs/tests/support/mod.rs"]
mod support;

use fastrand::Rng;
use limblab_divide::short::{kernel, try_div_rem};
use limblab_limbs::{Cpu, Limb};
use rug::{Integer, integer::Order};
use support::{Kind, cpus, int, operand};

const GUARD: Limb = 0xDEAD_BEEF_0BAD_F00D;

/// Each back end with each length of divisor that has a kernel.
fn kernels() -> impl Iterator<Item = (Cpu, usize)> {
    cpus().into_iter().flat_map(|cpu| (1..).take_while(move |&dn| kernel(cpu, dn).is_some()).map(move |dn| (cpu, dn)))
}

fn check(cpu: Cpu, a: &[Limb], d: &[Limb]) {
    let (qn, dn) = (a.len() - d.len() + 1, d.len());
    let (mut q, mut r) = (vec![GUARD; qn + 2], vec![GUARD; dn + 2]);
    assert!(try_div_rem(cpu, &mut q[1..=qn], &mut r[1..=dn], a, d));
    assert_eq!((int(&q[1..=qn]), int(&r[1..=dn])), int(a).div_rem(int(d)), "{cpu:?}: {a:x?} by {d:x?}");
    assert_eq!([q[0], q[qn + 1], r[0], r[dn + 1]], [GUARD; 4]);
}

fn check_value(cpu: Cpu, a: &Integer, d: &[Limb]) {
    let mut limbs = a.to_digits(Order::Lsf);
    limbs.resize(limbs.len().max(d.len()), 0);
    check(cpu, &limbs, d);
}

/// Normalised half of the time. A top limb just above a power of two gives the worst estimates.
fn divisor(rng: &mut Rng, dn: usize) -> Vec<Limb> {
    let mut d = operand(rng, dn);
    let top = [d[dn - 1], rng.u64(..), rng.u64(..1 << 60)][rng.usize(..3)] | 1 << 63;
    d[dn - 1] = if rng.bool() { top } else { top >> rng.u32(..64) };
    d
}

#[test]
fn every_kernel_on_every_short_quotient() {
    let mut rng = Rng::with_seed(1);
    for (cpu, dn) in kernels() {
        for an in (dn..dn + 12).chain([2 * dn, 3 * dn + 40]) {
            for _ in 0..if dn <= 4 { 300 } else { 8 } {
                check(cpu, &operand(&mut rng, an), &divisor(&mut rng, dn));
            }
        }
    }
}

/// A remainder near 0 or near the divisor leaves an estimate in doubt, and it is wrong for some of the first kind.
/// Limbs below put that step in the middle of the division. Zeros in the quotient make its carries run far.
#[test]
fn remainders_at_both_ends_of_their_range() {
    let mut rng = Rng::with_seed(2);
    for (cpu, dn) in kernels() {
        for _ in 0..if dn <= 4 { 2000 } else { 40 } {
            let (d, qn, below) = (divisor(&mut rng, dn), rng.usize(1..12), rng.usize(..4));
            let multiple = (int(&operand(&mut rng, qn)) + 1) * int(&d);
            for offset in [Integer::from(0), 1.into(), (-1).into(), int(&d) >> 62, -(int(&d) >> 62u32)] {
                let a: Integer = (offset + &multiple) << (64 * below);
                check_value(cpu, &(a.clone() + int(&operand(&mut rng, below))), &d);
                check_value(cpu, &a, &d);
            }
        }
    }
}

/// The reciprocal is greatest for a power of two, and would be below its range for all ones.
#[test]
fn the_extreme_reciprocals_at_every_shift() {
    let mut rng = Rng::with_seed(3);
    for (cpu, dn) in kernels().filter(|&(_, dn)| dn <= 5 || dn == 13) {
        for bits in 64 * (dn - 1)..64 * dn {
            let least = Integer::from(1) << bits;
            for d in [least.clone(), least.clone() | 1, least.clone() + (least.clone() >> 128), least * 2 - 1] {
                let d: Vec<Limb> = Integer::to_digits(&d, Order::Lsf);
                for kind in [Kind::AllOnes, Kind::Random, Kind::OneBit] {
                    check(cpu, &kind.operand(&mut rng, dn + 9), &d);
                }
                check_value(cpu, &((int(&d) << 576) - 1), &d);
            }
        }
    }
}

#[test]
fn other_arguments_are_declined() {
    for cpu in cpus() {
        let declines = |qn, rn, a: &[Limb], d: &[Limb]| !try_div_rem(cpu, &mut vec![0; qn], &mut vec![0; rn], a, d);
        assert!(!declines(2, 2, &[1; 3], &[1; 2]));
        assert!(declines(1, 2, &[1; 3], &[1; 2]) && declines(3, 2, &[1; 3], &[1; 2]));
        assert!(declines(2, 1, &[1; 3], &[1; 2]) && declines(2, 3, &[1; 3], &[1; 2]));
        assert!(declines(2, 2, &[1; 3], &[1, 0]) && declines(4, 0, &[1; 3], &[]) && declines(0, 2, &[1], &[1; 2]));
        assert!(declines(1, 65, &[1; 65], &[1; 65]));
    }
}
