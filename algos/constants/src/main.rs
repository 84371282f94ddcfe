//! The worker that the `limblab.toml` files of the schoolroom, both transforms, the decimal numbers and the conversion
//! of text time.
//!
//! Its arguments are an algorithm, a back end, and the longer operand's length over the shorter one's. A ratio of 0
//! asks for a square. The size of a request is the shorter length. A conversion takes its base in place of the ratio.

use std::hint::black_box;
use std::time::Instant;
use std::{env, error::Error, io};

use limblab_limbs::{Cpu, Limb, Multiplier};
use limblab_schoolroom::Schoolroom;

/// The nanoseconds that the calls took, and a checksum of their answer.
type Answer = (u128, u64);

fn main() -> Result<(), Box<dyn Error>> {
    let Ok([algorithm, backend, ratio]) = <[String; 3]>::try_from(Vec::from_iter(env::args().skip(1))) else {
        return Err("give an algorithm, a back end and a ratio".into());
    };
    let cpu = Cpu::new(backend.parse()?)?;
    let ratio: f64 = ratio.parse()?;
    for line in io::stdin().lines() {
        let line = line?;
        let (short, calls) = line.split_once(' ').ok_or("a request is a size and a number of calls")?;
        let (short, calls): (usize, usize) = (short.parse()?, calls.trim().parse()?);
        let long = (short as f64 * ratio) as usize;
        let (ns, checksum) = match algorithm.as_str() {
            "schoolroom" => binary(Schoolroom(cpu), short, long, calls),
            #[cfg(feature = "fft")]
            "fft" => binary(limblab_fft::Fft::new(cpu), short, long, calls),
            #[cfg(feature = "ntt")]
            "ntt" => binary(limblab_ntt::Ntt::new(cpu), short, long, calls),
            #[cfg(feature = "decimal")]
            "decimal" => decimal(cpu, short, long, calls)?,
            #[cfg(feature = "radix")]
            "to-text" | "from-text" => text(cpu, algorithm == "to-text", ratio as u32, short, calls)?,
            _ => return Err(format!("this build has no algorithm {algorithm:?}").into()),
        };
        println!("{ns} {checksum}");
    }
    Ok(())
}

fn operand(limbs: usize) -> Vec<Limb> {
    (1..=limbs as u64).map(|i| i.wrapping_pow(5).wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect()
}

fn checksum(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(0, |sum, word| (sum ^ word).wrapping_mul(0x100_0000_01b3))
}

fn time(calls: usize, mut call: impl FnMut()) -> u128 {
    call();
    let start = Instant::now();
    (0..calls).for_each(|_| call());
    start.elapsed().as_nanos()
}

fn binary(by: impl Multiplier, short: usize, long: usize, calls: usize) -> Answer {
    let (a, b) = (operand(long), operand(short));
    let mut r = vec![0; short + long.max(short)];
    let mut scratch = vec![0; by.mul_scratch(long, short).max(by.sqr_scratch(short))];
    let ns = match long {
        0 => time(calls, || by.sqr(&mut r, black_box(&b), &mut scratch)),
        _ => time(calls, || by.mul(&mut r, black_box(&a), black_box(&b), &mut scratch)),
    };
    (ns, checksum(r.into_iter()))
}

/// The lengths are in words of eight digits.
#[cfg(feature = "decimal")]
fn decimal(cpu: Cpu, short: usize, long: usize, calls: usize) -> Result<Answer, limblab_decimal::Error> {
    use limblab_decimal::{Arithmetic, Decimal};
    let number = |words| String::from_iter(operand(words).iter().map(|limb| format!("{:08}", limb % 100_000_000)));
    let (a, b): (Decimal, Decimal) = (number(long.max(short)).parse()?, number(short).parse()?);
    let (mut arithmetic, mut r) = (Arithmetic::new(limblab_ntt::Ntt::new(cpu)), Decimal::default());
    let ns = time(calls, || arithmetic.mul(&mut r, black_box(&a), black_box(&b)));
    Ok((ns, checksum(r.to_string().bytes().map(u64::from))))
}

#[cfg(feature = "radix")]
fn text(cpu: Cpu, prints: bool, base: u32, limbs: usize, calls: usize) -> Result<Answer, limblab::Error> {
    let ladder = limblab::Ladder::new(cpu, limblab::Profile::builtin(cpu.backend()));
    let mut a = operand(limbs);
    let mut text = ladder.to_text(&a, base)?;
    let ns = match prints {
        true => time(calls, || text = ladder.to_text(black_box(&a), base).unwrap_or_default()),
        false => time(calls, || a = ladder.from_text(black_box(&text), base).unwrap_or_default()),
    };
    Ok((ns, checksum(text.bytes().map(u64::from).chain(a))))
}
