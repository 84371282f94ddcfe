//! Conversion to and from text, against GMP's.

use crate::support::cpus;
use limblab::{Cpu, Error, Ladder, Limb, MAX_LIMBS, Multiplier, Op, Profile, Threshold};
use limblab_radix::join::JOIN_FROM;
use limblab_radix::split::{FRACTIONS_FROM, REMAINDERS_FROM};
use rug::{Integer, integer::Order, ops::Pow};

fn builtin(cpu: Cpu) -> Ladder {
    Ladder::new(cpu, Profile::builtin(cpu.backend()))
}

fn limbs(x: &Integer) -> Vec<Limb> {
    x.to_digits(Order::Lsf)
}

fn random(n: usize, rng: &mut fastrand::Rng) -> Integer {
    Integer::from_digits(&Vec::from_iter((0..n).map(|_| rng.u64(1..))), Order::Lsf)
}

/// Numbers of about `n` limbs: a random one, the greatest, and those with the longest runs of zeros and of top digits.
fn traps(n: usize, base: u32, rng: &mut fastrand::Rng) -> [Integer; 6] {
    let digits = Ladder::max_digits(n, base).unwrap() as u32 - 1;
    let power = |exponent| Integer::from(base).pow(exponent);
    let (start, end) = (rng.u32(..=digits / 2), rng.u32(digits / 2..=digits));
    let zeros = random(n, rng) / power(end) * power(end) + random(n, rng) % power(start);
    let tops = power(end) - power(start) + &zeros;
    [random(n, rng), (Integer::from(1) << (64 * n)) - 1, power(digits), power(digits) - 1, zeros, tops]
}

#[track_caller]
fn check(ladder: &Ladder, x: &Integer, base: u32) {
    let (a, text) = (limbs(x), x.to_string_radix(base as i32));
    let case = (ladder.cpu().backend(), a.len(), base);
    assert!(ladder.to_text(&a, base).unwrap() == text, "to text: {case:?}");
    assert!(ladder.from_text(&text, base).unwrap() == a, "from text: {case:?}");
}

#[test]
fn short_numbers_are_exact_in_every_base() {
    let mut rng = fastrand::Rng::with_seed(1);
    for ladder in cpus().into_iter().map(builtin) {
        for base in 2..=36 {
            for n in (0..=6).chain([REMAINDERS_FROM - 1, REMAINDERS_FROM, rng.usize(40..130)]) {
                traps(n, base, &mut rng).iter().for_each(|x| check(&ladder, x, base));
            }
            // Each length of the first word and of the first block, and each side of the first tree of words.
            let word = Limb::MAX.ilog(base.into());
            for digits in (1..=66).chain([0, 1].map(|more| (JOIN_FROM as u32 - 1) * word + more)) {
                check(&ladder, &(Integer::from(base).pow(digits) - rng.u8(1..=2)), base);
            }
        }
    }
}

#[test]
fn long_numbers_are_exact_in_every_base() {
    let mut rng = fastrand::Rng::with_seed(2);
    for ladder in cpus().into_iter().map(builtin) {
        for base in 2..=36 {
            let trap = rng.usize(..6);
            check(&ladder, &traps(rng.usize(FRACTIONS_FROM + 1..2 * FRACTIONS_FROM), base, &mut rng)[trap], base);
        }
        for n in [FRACTIONS_FROM - 1, FRACTIONS_FROM, 2500] {
            traps(n, 10, &mut rng).iter().for_each(|x| check(&ladder, x, 10));
        }
    }
    let [.., tops] = traps(12_000, 10, &mut rng);
    check(&builtin(Cpu::best()), &tops, 10);
}

#[test]
fn each_kind_of_product_serves() {
    let mut rng = fastrand::Rng::with_seed(3);
    let from = |start, size| Profile::OFF.with(Op::Mul, start, Some(size)).unwrap();
    let threads = from(Threshold::Fft, 16).with(Op::Mul, Threshold::Parallel, Some(100)).unwrap();
    for cpu in cpus() {
        for profile in [from(Threshold::Fft, 16), from(Threshold::Ntt, 32), threads] {
            for base in [7, 10, 24] {
                let [.., tops] = traps(FRACTIONS_FROM + rng.usize(1..300), base, &mut rng);
                check(&Ladder::new(cpu, profile).threaded(), &tops, base);
            }
        }
    }
}

#[test]
fn raw_digits_are_exact_and_within_their_bounds() {
    let (ladder, mut rng) = (builtin(Cpu::best()), fastrand::Rng::with_seed(4));
    for base in 2..=256 {
        let long = if [192, 255].contains(&base) { FRACTIONS_FROM + 1 } else { rng.usize(10..60) };
        for n in [0, 1, rng.usize(2..10), long] {
            let trap = rng.usize(..6);
            let x = &traps(n, base, &mut rng)[trap];
            let (a, mut digits) = (limbs(x), vec![7; Ladder::max_digits(n, base).unwrap() + 1]);
            let count = ladder.to_digits(&a, base, |count| Ok(&mut digits[..count])).unwrap();
            let (digits, rest) = digits.split_at(count);
            assert!(!rest.is_empty() && (digits[0] != 0 || digits == [0]));
            assert!(digits.iter().all(|&digit| u32::from(digit) < base));
            assert_eq!(digits.iter().fold(Integer::new(), |x, &digit| x * base + digit), *x);

            let mut r = vec![7; Ladder::max_limbs(count, base).unwrap() + 1];
            let len = ladder.from_digits(&[&[0, 0], digits].concat(), base, |len| Ok(&mut r[..len])).unwrap();
            assert!(r[..len] == a && len < r.len());
        }
    }
}

#[test]
fn high_zeros_and_capitals_are_allowed() {
    assert_eq!(limblab::to_text(&[35, 0, 0], 36).unwrap(), "z");
    assert_eq!(limblab::to_text(&[0, 0], 10).unwrap(), "0");
    assert!(limblab::from_text("0000", 7).unwrap().is_empty());
    for base in 11..=36 {
        let x = random(5, &mut fastrand::Rng::with_seed(5));
        let text = "0".repeat(100) + &x.to_string_radix(base as i32).to_uppercase();
        assert_eq!(limblab::from_text(&text, base).unwrap(), limbs(&x));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let cause = |text: &str, base| limblab::from_text(text, base).unwrap_err().to_string();
    assert_eq!(cause("", 10), "the text is empty; a number needs at least one digit");
    assert_eq!(cause("0012a", 10), "'a' at offset 4 is not a digit in base 10");
    assert_eq!(cause("-1", 16), "'-' at offset 0 is not a digit in base 16");
    assert_eq!(cause(&("1".repeat(99) + "٣ "), 36), "'٣' at offset 99 is not a digit in base 36");
    for base in [0, 1, 37, 64, u32::MAX] {
        assert_eq!(cause("1", base), format!("there is no base {base}; choose one from 2 to 36"));
        assert_eq!(limblab::to_text(&[], base), Err(Error::Base { base, max: 36 }));
    }

    let ladder = builtin(Cpu::best());
    // Only zero may ask for room.
    let read = |digits: &[u8], base| ladder.from_digits(digits, base, |len| Ok(&mut <&mut [Limb]>::default()[..len]));
    assert_eq!(read(&[0, 1, 200], 200), Err(Error::DigitValue { position: 2, value: 200, base: 200 }));
    assert_eq!(read(&[1], 257), Err(Error::Base { base: 257, max: 256 }));
    assert_eq!(read(&[], 10), Ok(0));
    // The pages of these are never touched.
    for base in [255, 256] {
        let mut digits = vec![0; Ladder::max_digits(MAX_LIMBS, base).unwrap() + 1];
        digits[0] = 1;
        assert_eq!(read(&digits, base), Err(Error::TextTooLong(digits.len())));
    }
    assert_eq!(ladder.to_text(&vec![0; MAX_LIMBS + 1], 10), Err(Error::TooLarge(MAX_LIMBS + 1)));
}
