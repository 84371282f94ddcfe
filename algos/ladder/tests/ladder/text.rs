//! Conversion to and from text, against GMP's.

use limblab::{Cpu, Ladder, Profile};
use rug::{Integer, integer::Order, ops::Pow};

#[test]
fn quick() {
    let mut rng = fastrand::Rng::with_seed(1);
    for cpu in Cpu::all() {
        let ladder = Ladder::new(cpu, Profile::builtin(cpu.backend()));
        for base in 2..=36u32 {
            for n in (0..140).chain([300, 700, 1500, 4000]) {
                let x = Integer::from_digits(&Vec::from_iter((0..n).map(|_| rng.u64(..))), Order::Lsf);
                let p = Integer::from(base).pow(x.to_string_radix(base as i32).len() as u32);
                for x in [x, p.clone() - 1, p] {
                    let (limbs, text) = (x.to_digits::<u64>(Order::Lsf), x.to_string_radix(base as i32));
                    assert!(ladder.to_text(&limbs, base).unwrap() == text, "to {base} {n}");
                    assert!(ladder.from_text(&text, base).unwrap() == limbs, "from {base} {n}");
                }
            }
        }
    }
}
