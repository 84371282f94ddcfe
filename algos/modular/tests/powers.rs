//! Powers and primality tests against GMP, on every back end of this CPU.

#[path = "../../limbs/tests/support/mod.rs"]
mod support;

use limblab_divide::{Divider, Divisor, schoolbook};
use limblab_limbs::{Cpu, Limb, Multiplier};
use limblab_modular::{Arithmetic, Threads, fermat, is_prime, miller_rabin, next_prime, pow, pow_len, pow_mod};
use rug::Integer;
use rug::integer::{IsPrime, Order};
use rug::ops::Pow;
use support::{int, multiply_by_gmp, operand};

#[derive(Clone, Copy, Debug)]
struct Plain {
    cpu: Cpu,
    by_products: bool,
}

/// GMP's products, with scratch that they spoil.
struct Spoiling(Cpu);

multiply_by_gmp!(Spoiling, |spoiling: &Spoiling| spoiling.0);

/// Like a ladder's base case, the rows need no scratch. The small ring asks for that.
impl Multiplier for Plain {
    fn cpu(&self) -> Cpu {
        self.cpu
    }
    fn mul(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        if self.by_products {
            return Spoiling(self.cpu).mul(r, a, b, scratch);
        }
        assert_eq!(r.len(), a.len() + b.len());
        (int(a) * int(b)).write_digits(r, Order::Lsf);
    }
    fn sqr(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        if self.by_products { Spoiling(self.cpu).sqr(r, a, scratch) } else { self.mul(r, a, a, scratch) }
    }
    fn mul_scratch(&self, an: usize, bn: usize) -> usize {
        if self.by_products { Spoiling(self.cpu).mul_scratch(an, bn) } else { 0 }
    }
    fn sqr_scratch(&self, n: usize) -> usize {
        if self.by_products { Spoiling(self.cpu).sqr_scratch(n) } else { 0 }
    }
}

impl Divider for Plain {
    fn divide(&self, q: &mut [Limb], a: &mut [Limb], d: Divisor<'_>, _: &mut [Limb]) {
        schoolbook::divide(self.cpu, q, a, d);
    }
    fn divide_scratch(&self, _: usize, _: usize) -> usize {
        0
    }
}

impl Arithmetic for Plain {
    fn reduces_by_products(&self, _: usize) -> bool {
        self.by_products
    }
}

fn best() -> Plain {
    Plain { cpu: Cpu::best(), by_products: false }
}

fn every_arithmetic() -> impl Iterator<Item = Plain> {
    Cpu::all().into_iter().flat_map(|cpu| [false, true].map(|by_products| Plain { cpu, by_products }))
}

fn limbs(x: &Integer) -> Vec<Limb> {
    x.to_digits(Order::Lsf)
}

fn two_to(bits: u32) -> Integer {
    Integer::from(1) << bits
}

/// A number of exactly `bits` bits.
fn random(rng: &mut fastrand::Rng, bits: u32) -> Integer {
    let digits: Vec<Limb> = (0..bits.div_ceil(64)).map(|_| rng.u64(..)).collect();
    int(&digits).keep_bits(bits) | two_to(bits - 1)
}

fn check_pow_mod(base: &Integer, exponent: &Integer, modulus: &Integer) {
    let expected = base.clone().pow_mod(exponent, modulus).unwrap();
    for arithmetic in every_arithmetic() {
        let mut r = vec![!0; limbs(modulus).len()];
        pow_mod(&arithmetic, &mut r, &limbs(base), &limbs(exponent), &limbs(modulus)).unwrap();
        assert_eq!(int(&r), expected, "{arithmetic:?}: {base:x} ^ {exponent:x} mod {modulus:x}");
    }
}

#[test]
fn small_modular_powers() {
    for (base, exponent, modulus) in (0..13).flat_map(|b| (0..7).flat_map(move |e| (1..34).map(move |m| (b, e, m)))) {
        check_pow_mod(&base.into(), &exponent.into(), &modulus.into());
    }
}

#[test]
fn odd_moduli_at_each_boundary_of_limbs_and_of_vectors() {
    let mut rng = fastrand::Rng::with_seed(1);
    let of_limbs = (1..=34).flat_map(|n| [64 * n, 64 * n + 1]);
    let of_vectors = (1..=21).flat_map(|v| [416 * v - 2, 416 * v - 1]);
    for bits in of_limbs.chain(of_vectors).chain([3072, 4096]) {
        for modulus in [random(&mut rng, bits) | 1, two_to(bits) - 1, two_to(bits - 1) | 1] {
            let modulus: Integer = modulus;
            for base in [random(&mut rng, bits + 70), modulus.clone() - 1, modulus.clone(), 2.into()] {
                check_pow_mod(&base, &random(&mut rng, 12), &modulus);
            }
        }
    }
}

/// Runs of ones and of zeros carry between strips, and make limbs of q zero.
#[test]
fn odd_moduli_whose_carries_run_far() {
    let mut rng = fastrand::Rng::with_seed(7);
    for n in (1..=42).chain([51, 64, 65]) {
        for _ in 0..if n <= 12 { 100 } else { 20 } {
            // The longer exponent repays the ring in doubles.
            let (mut modulus, bits) = (operand(&mut rng, n), if rng.bool() { 9 } else { 50 });
            modulus[n - 1] = modulus[n - 1].max(1);
            let (modulus, base_limbs): (Integer, _) = (int(&modulus) | 1, rng.usize(..=n + 1));
            check_pow_mod(&int(&operand(&mut rng, base_limbs)), &random(&mut rng, bits), &modulus);
        }
    }
}

/// The ring in doubles, at the most digits of each width, with every digit of the modulus or of its inverse, and of the
/// first element, as large as it can be.
#[test]
fn the_largest_digits_in_the_longest_columns() {
    let mut rng = fastrand::Rng::with_seed(9);
    for (width, count) in [(48, 41), (47, 83), (46, 169), (45, 339)] {
        let radix = two_to(width * count);
        let ones: Integer = (two_to(width * (count - 1)) - 1) / (two_to(width) - 1);
        let top = two_to(width * count - 3);
        let extremes = [top.clone() + ones.clone() * (two_to(width - 1) - 1), top - (ones << (width - 1))];
        let exponent = two_to(40) + two_to(39);
        for extreme in &extremes {
            let odd: Integer = extreme.clone() | 1;
            let of_inverse = (-odd.clone()).invert(&radix).unwrap().keep_bits(width * count - 2);
            for modulus in [odd + two_to(width * count - 4) * 3 / 2, of_inverse | two_to(width * count - 3)] {
                for element in &extremes {
                    check_pow_mod(&(radix.clone().invert(&modulus).unwrap() * element), &exponent, &modulus);
                }
            }
        }
        for bits in [width * count - 2, width * count - 1] {
            check_pow_mod(&random(&mut rng, bits), &exponent, &(random(&mut rng, bits) | 1));
            check_pow_mod(&(two_to(bits) - 2), &(exponent.clone() + 1), &(two_to(bits) - 1));
        }
    }
    for bits in (21 * 64 - 63..23 * 64).chain([240 * 64, 240 * 64 + 1]) {
        check_pow_mod(&random(&mut rng, bits), &random(&mut rng, 50), &(random(&mut rng, bits) | 1));
    }
}

#[test]
fn exponents_with_long_runs_in_every_ring() {
    let mut rng = fastrand::Rng::with_seed(8);
    for bits in [64, 128, 192, 320, 704, 1536] {
        for limbs in (1..=4).chain([12]).flat_map(|limbs| [limbs; 8]) {
            let modulus: Integer = random(&mut rng, bits) | 1;
            check_pow_mod(&random(&mut rng, bits), &int(&operand(&mut rng, limbs)), &modulus);
        }
    }
}

#[test]
fn a_power_that_the_modulus_divides_is_zero() {
    let mut rng = fastrand::Rng::with_seed(2);
    for bits in [20, 64, 128, 300, 400, 1024] {
        let root: Integer = random(&mut rng, bits) | 1;
        check_pow_mod(&root, &(two_to(50) + 5), &root.clone().square());
    }
}

#[test]
fn every_window_width() {
    let mut rng = fastrand::Rng::with_seed(3);
    for bits in (1..70).chain([128, 300, 700, 2000, 5000]) {
        for exponent in [random(&mut rng, bits), two_to(bits), two_to(bits) - 1] {
            check_pow_mod(&random(&mut rng, 500), &exponent, &(random(&mut rng, 512) | 1));
        }
    }
}

#[test]
fn even_moduli() {
    let mut rng = fastrand::Rng::with_seed(4);
    for twos in [1, 2, 63, 64, 65, 128, 200, 700] {
        for odd_bits in [1, 2, 30, 64, 65, 600, 900] {
            let modulus = (random(&mut rng, odd_bits) | 1) << twos;
            for exponent in [1.into(), (twos - 1).into(), twos.into(), two_to(64), random(&mut rng, 150)] {
                for base in [random(&mut rng, 900) | 1, (random(&mut rng, 90) | 1) << 1, 0.into()] {
                    check_pow_mod(&base, &exponent, &modulus);
                }
            }
        }
    }
}

#[test]
fn plain_powers() {
    let mut rng = fastrand::Rng::with_seed(5);
    let large = [two_to(64), two_to(64) - 1, random(&mut rng, 200), random(&mut rng, 70) << 130];
    for base in (0..11).map(Integer::from).chain(large) {
        for exponent in (0..35u32).chain([63, 64, 65, 128]) {
            let mut r = vec![!0; pow_len(&limbs(&base), exponent.into()).unwrap()];
            pow(&best(), &mut r, &limbs(&base), exponent.into()).unwrap();
            assert_eq!(int(&r), base.clone().pow(exponent), "{base} ^ {exponent}");
        }
    }
    let mut r = [0];
    pow(&best(), &mut r, &[1], u64::MAX).unwrap();
    assert_eq!(r, [1]);
    assert_eq!(pow_len(&[9], u64::MAX), None);
}

fn gmp_says_prime(n: &Integer) -> bool {
    n.is_probably_prime(30) != IsPrime::No
}

#[test]
fn small_numbers_are_classified_exactly() {
    for n in 0..5000 {
        let prime = gmp_says_prime(&n.into());
        assert_eq!(is_prime(&best(), &[n, 0], Threads::One).unwrap(), prime, "{n}");
        let fools_fermat =
            [341, 561, 645, 1105, 1387, 1729, 1905, 2047, 2465, 2701, 2821, 3277, 4033, 4369, 4371, 4681];
        assert_eq!(fermat(&best(), &[n], &[2]).unwrap(), prime || fools_fermat.contains(&n), "{n}");
        assert_eq!(miller_rabin(&best(), &[n], &[2]).unwrap(), prime || [2047, 3277, 4033, 4681].contains(&n), "{n}");
    }
}

#[test]
fn carmichael_numbers_pass_fermat_but_are_not_prime() {
    // (6k + 1)(12k + 1)(18k + 1) is one whenever its three factors are prime.
    let chernick = |from: Integer| {
        let factors = |k: &Integer| [6, 12, 18].map(|c| k.clone() * c + 1);
        let k = (0..).map(|i| from.clone() + i).find(|k| factors(k).iter().all(gmp_says_prime)).unwrap();
        factors(&k).into_iter().product::<Integer>()
    };
    let listed = [561, 1105, 1729, 41041, 825_265, 321_197_185].map(Integer::from);
    for n in listed.into_iter().chain([10, 22, 40, 140].map(|bits| chernick(two_to(bits)))) {
        for arithmetic in every_arithmetic() {
            assert!(fermat(&arithmetic, &limbs(&n), &[2]).unwrap(), "{n}");
            assert!(fermat(&arithmetic, &limbs(&n), &[101]).unwrap(), "{n}");
            assert!(!is_prime(&arithmetic, &limbs(&n), Threads::Pool).unwrap(), "{n}");
        }
    }
}

#[test]
fn strong_pseudoprimes_to_the_first_bases_are_caught() {
    let cases = [("3215031751", 7), ("318665857834031151167461", 37), ("3317044064679887385961981", 41)];
    for (n, last_base) in cases {
        let n: Integer = n.parse().unwrap();
        assert!(
            (2..=last_base)
                .filter(|&b| gmp_says_prime(&b.into()))
                .all(|b| miller_rabin(&best(), &limbs(&n), &[b]).unwrap())
        );
        assert!(!is_prime(&best(), &limbs(&n), Threads::One).unwrap());
        check_next_prime(&(n - 1));
    }
}

#[test]
fn mersenne_and_fermat_numbers() {
    for arithmetic in every_arithmetic() {
        for (p, prime) in [(61, true), (67, false), (127, true), (521, true), (523, false), (2203, true)] {
            assert_eq!(is_prime(&arithmetic, &limbs(&(two_to(p) - 1)), Threads::One).unwrap(), prime, "{p}");
        }
        assert!(!is_prime(&arithmetic, &limbs(&(two_to(512) + 1)), Threads::One).unwrap());
    }
}

fn check_next_prime(n: &Integer) {
    for threads in [Threads::One, Threads::Pool] {
        let mut r = vec![!0; limbs(n).len() + 1];
        next_prime(&best(), &mut r, &limbs(n), threads).unwrap();
        assert_eq!(int(&r), n.clone().next_prime(), "after {n}");
    }
}

#[test]
fn next_prime_agrees_with_gmp() {
    let mut rng = fastrand::Rng::with_seed(6);
    (0..300).for_each(|n| check_next_prime(&n.into()));
    // A gap of 1132, which is several stretches of the sieve.
    check_next_prime(&1_693_182_318_746_371_u64.into());
    for bits in [32, 64, 81, 128, 512] {
        check_next_prime(&(two_to(bits) - 1));
        check_next_prime(&random(&mut rng, bits));
    }
}
