//! Division through the ladder and through the C library.

use crate::support::{cpus, int, operand};
use limblab::{Cpu, Division, Error, Ladder, Limb, MAX_LIMBS, Op, Profile, Threshold};
use std::ptr;

fn ladder(cpu: Cpu, thresholds: &[(Op, Threshold, usize)]) -> Ladder {
    let with = |profile: Profile, &(op, threshold, value)| profile.with(op, threshold, Some(value)).unwrap();
    Ladder::new(cpu, thresholds.iter().fold(Profile::builtin(cpu.backend()), with))
}

fn check(ladder: &Ladder, method: Option<Division>, a: &[Limb], d: &[Limb]) {
    let (mut q, mut r) = (vec![0xBAD; a.len()], vec![0xBAD; d.len()]);
    match method {
        Some(method) => ladder.div_rem_by(method, &mut q, &mut r, a, d).unwrap(),
        None => ladder.div_rem(&mut q, &mut r, a, d).unwrap(),
    }
    assert!((int(&q), int(&r)) == int(a).div_rem(int(d)), "{} by {}, {method:?}, {ladder:?}", a.len(), d.len());
}

fn check_shape(ladder: &Ladder, method: Option<Division>, an: usize, dn: usize) {
    let mut rng = fastrand::Rng::with_seed((an * 1000 + dn) as u64);
    let [a, mut d] = [an, dn].map(|n| (0..n).map(|_| rng.u64(1..)).collect::<Vec<_>>());
    check(ladder, method, &a, &d);
    check(ladder, method, &vec![!0; an], &vec![!0; dn]);
    d.fill(0);
    d[dn - 1] = 1;
    check(ladder, method, &vec![!0; an], &d);
}

#[test]
fn every_method_on_small_shapes() {
    let ladder = Ladder::global().unwrap();
    for &method in Division::ALL {
        assert_eq!(method.name().to_uppercase().parse(), Ok(method));
        for (an, dn) in (0..10).flat_map(|an| (1..7).map(move |dn| (an, dn))) {
            check_shape(ladder, Some(method), an, dn);
        }
    }
}

#[test]
fn outputs_of_exact_length_on_each_side_of_the_short_kernels() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (dn, extra) in (1..=66).flat_map(|dn| [0, 1, 7, dn, 200].map(|extra| (dn, extra))) {
        let (a, mut d) = (operand(&mut rng, dn + extra), operand(&mut rng, dn));
        d[dn - 1] = d[dn - 1].max(1);
        let expected = int(&a).div_rem(int(&d));
        let outputs = || (vec![0xBAD; extra + 1], vec![0xBAD; dn]);
        for cpu in cpus() {
            let (mut q, mut r) = outputs();
            ladder(cpu, &[]).div_rem(&mut q, &mut r, &a, &d).unwrap();
            assert!((int(&q), int(&r)) == expected, "{cpu:?}: {a:x?} by {d:x?}");
        }
        let (mut q, mut r) = outputs();
        // SAFETY: each pointer covers the length that the header asks for.
        let code = unsafe { limblab_divrem(q.as_mut_ptr(), r.as_mut_ptr(), a.as_ptr(), a.len(), d.as_ptr(), dn) };
        assert!(code == 0 && (int(&q), int(&r)) == expected, "{a:x?} by {d:x?}");
    }
}

#[test]
fn the_lowest_thresholds_mix_the_rungs() {
    for cpu in cpus() {
        for newton in [4, 9, 1000] {
            let (halves, ntt) = ((Op::Div, Threshold::DivideAndConquer, 4), (Op::Mul, Threshold::Ntt, 4));
            let ladder = ladder(cpu, &[halves, (Op::Div, Threshold::Newton, newton), ntt]);
            for dn in (1..12).chain([31, 32, 33, 64, 70, 130]) {
                for an in [dn + 3, dn + dn / 2, 2 * dn, 5 * dn] {
                    check_shape(&ladder, None, an, dn);
                }
            }
        }
    }
}

#[test]
fn newton_over_the_fft() {
    for cpu in cpus() {
        let ladder = ladder(cpu, &[(Op::Div, Threshold::Newton, 20), (Op::Mul, Threshold::Fft, 16)]);
        for dn in (30..200).step_by(3).chain([1087, 1088, 1089, 4096]) {
            for an in [dn + dn / 3, 2 * dn, 7 * dn / 2] {
                check_shape(&ladder, None, an, dn);
            }
        }
    }
}

#[test]
fn newton_on_each_side_of_a_transform_length() {
    let thresholds =
        [(Op::Div, Threshold::Newton, 500), (Op::Mul, Threshold::Ntt, 200), (Op::Mul, Threshold::Parallel, 1000)];
    let ladder = ladder(Cpu::best(), &thresholds);
    assert_eq!([499, 500].map(|n| ladder.division(n)), [Division::DivideAndConquer, Division::Newton]);
    for dn in [2047, 2048, 2600, 3500] {
        check_shape(&ladder, None, 2 * dn, dn);
        check_shape(&ladder.threaded(), None, 2 * dn, dn);
    }
    check_shape(&ladder, None, 1 << 17, 1 << 16);
}

#[test]
fn high_zero_limbs_are_ignored_and_bad_arguments_refused() {
    let ladder = Ladder::global().unwrap();
    check(ladder, None, &[5, 6, 0, 0], &[7, 0, 0, 0, 0]);
    check(ladder, None, &[5, 0, 0], &[7, 8, 0]);

    let (mut q, mut r) = ([9; 2], [9; 2]);
    assert_eq!(ladder.div_rem(&mut q, &mut r, &[1], &[]), Err(Error::DivisionByZero));
    assert_eq!(ladder.div_rem(&mut q, &mut r, &[], &[0, 0]), Err(Error::DivisionByZero));
    assert_eq!(ladder.div_rem(&mut q, &mut r, &[1; 3], &[1]), Err(Error::OutputLength { given: 2, needed: 3 }));
    assert_eq!(ladder.div_rem(&mut q, &mut r, &[1; 4], &[1; 4]), Err(Error::OutputLength { given: 2, needed: 4 }));
    let refusal = ladder.div_rem_by(Division::BinarySearch, &mut q, &mut r, &[1; 1025], &[1]).unwrap_err();
    assert_eq!(refusal.to_string(), "a dividend of 1025 limbs is past the limit of 1024 for binary-search");
    assert_eq!((q, r), ([9; 2], [9; 2]));
}

unsafe extern "C" {
    fn limblab_divrem(q: *mut Limb, r: *mut Limb, a: *const Limb, an: usize, d: *const Limb, dn: usize) -> i32;
}

#[test]
fn the_c_function_checks_its_arguments() {
    let mut limbs: [Limb; 10] = [0, 0, 0, 0, 7, 0, 3, 0, 2, 0];
    let start = limbs.as_mut_ptr();
    let [q, r, a, d] = [0, 2, 4, 7].map(|at| start.wrapping_add(at));
    // SAFETY: each pointer is null or covers its length within `limbs`, unless that length is past the limit.
    let divrem = |q, r, a, an, d, dn| unsafe { limblab_divrem(q, r, a, an, d, dn) };
    let null = ptr::null_mut();

    assert_eq!(divrem(null, r, a, 1, d, 2), 0, "a short dividend has no quotient");
    for (q, r, a, d) in [(null, r, a, d), (q, null, a, d), (q, r, null, d), (q, r, a, null)] {
        assert_eq!(divrem(q, r, a, 3, d, 2), 1);
    }
    for (q, r) in [(a, r), (d, r), (q, a), (q, d), (q.wrapping_add(1), r)] {
        assert_eq!(divrem(q, r, a, 3, d, 2), 2);
    }
    assert_eq!([MAX_LIMBS + 1, usize::MAX].map(|an| divrem(q, r, a, an, d, 2)), [3, 3]);
    assert_eq!([0, 1].map(|dn| divrem(q, r, a, 1, d, dn)), [8, 8]);
    assert_eq!(divrem(q, r, a, 3, d, 2), 0);
    assert_eq!(limbs, [1 << 63, 1, 7, 0, 7, 0, 3, 0, 2, 0]);
}
