//! Powers and primes through the ladder. `limblab-modular` tests the algorithms in depth.

use crate::support::{cpus, int};
use limblab::{Error, Ladder, Limb, Profile};
use rug::ops::Pow;

#[test]
fn modular_powers_over_every_rung() {
    let mut rng = fastrand::Rng::with_seed(1);
    for cpu in cpus() {
        let ladder = Ladder::new(cpu, Profile::builtin(cpu.backend()));
        for n in (1..=33).chain([64, 131, 400, 1100]) {
            for low in [1, 0, 4] {
                let [base, mut modulus] = [n + 1, n + 1].map(|n| (0..n).map(|_| rng.u64(..)).collect::<Vec<Limb>>());
                modulus[0] = low;
                let power = ladder.pow_mod(&base, &[0x135, 0], &modulus).unwrap();
                assert!(int(&power) == int(&base).pow_mod(&0x135.into(), &int(&modulus)).unwrap(), "{cpu:?} {n} {low}");
            }
        }
    }
}

#[test]
fn results_have_no_high_zero_limb() {
    let ladder = Ladder::global().unwrap();
    assert_eq!(ladder.pow_mod(&[6], &[2], &[4, 0]), Ok(vec![]));
    assert_eq!(ladder.pow(&[], 0), Ok(vec![1]));
    assert_eq!(ladder.pow(&[3, 0], 40), Ok(vec![3u64.pow(40)]));
    assert!(int(&ladder.pow(&[12], 100_001).unwrap()) == int(&[12]).pow(100_001u32));
    for ladder in [*ladder, ladder.threaded()] {
        assert_eq!(ladder.next_prime(&[]), Ok(vec![2]));
        assert_eq!(ladder.next_prime(&[!0]), Ok(vec![13, 1]));
        assert_eq!([ladder.fermat(&[561], &[2]), ladder.miller_rabin(&[561], &[2])], [Ok(true), Ok(false)]);
        assert_eq!([ladder.is_prime(&[!0, !0 >> 1]), ladder.is_prime(&[])], [Ok(true), Ok(false)]);
    }
}

#[test]
fn a_zero_modulus_and_a_huge_power_are_refused() {
    let ladder = Ladder::global().unwrap();
    assert_eq!(ladder.pow_mod(&[2], &[3], &[0]), Err(Error::ZeroModulus));
    for (base, exponent) in [(2, 1 << 32), (9, 1 << 31), (9, u64::MAX)] {
        assert_eq!(ladder.pow(&[base], exponent), Err(Error::PowerTooLarge));
    }
}
