//! Every operation against GMP, for many numbers of blocks, on every back end of this CPU.

#[path = "../../limbs/tests/support/mod.rs"]
mod support;

use limblab_limbs::{Cpu, Limb};
use limblab_parallel::Blocks;
use rug::Integer;
use support::int;

fn every_split() -> impl Iterator<Item = Blocks> {
    Cpu::all().into_iter().flat_map(|cpu| [0, 1, 2, 3, 7, 1000].map(|count| Blocks::new(cpu, count)))
}

/// Pairs whose sums and differences carry nowhere, everywhere, and over stretches that end inside blocks.
fn pairs(rng: &mut fastrand::Rng, n: usize) -> Vec<(Vec<Limb>, Vec<Limb>)> {
    let random: Vec<Limb> = (0..n).map(|_| rng.u64(..)).collect();
    let one: Vec<Limb> = (0..n).map(|i| Limb::from(i == 0)).collect();
    let mut mostly = |f: fn(Limb) -> Limb, odds: usize| -> Vec<Limb> {
        random.iter().map(|&x| if rng.usize(..odds) == 0 { rng.u64(..) } else { f(x) }).collect()
    };
    let others = [mostly(|x| x, 1), mostly(|x| !x, n / 3 + 1), mostly(|x| x, n / 3 + 1), random.clone()];
    let extremes = [(vec![!0; n], one.clone()), (vec![0; n], one), (vec![!0; n], vec![!0; n])];
    others.into_iter().map(|other| (random.clone(), other)).chain(extremes).collect()
}

#[test]
fn linear_passes_agree_with_gmp() {
    let mut rng = fastrand::Rng::with_seed(1);
    for blocks in every_split() {
        for n in (0..10).chain([16, 17, 33, 100, 600]) {
            for (a, b) in pairs(&mut rng, n) {
                let (x, y, mut r) = (int(&a), int(&b), vec![0xBAD; n]);
                let above = |limb: Limb| Integer::from(limb) << (64 * n);
                let case = format!("{blocks:?}: {x:x}, {y:x}");

                let carry = blocks.add(&mut r, &a, &b);
                assert_eq!(int(&r) + above(carry), x.clone() + &y, "{case}");
                let borrow = blocks.sub(&mut r, &a, &b);
                assert_eq!(int(&r) - above(borrow), x.clone() - &y, "{case}");
                blocks.and(&mut r, &a, &b);
                assert_eq!(int(&r), x.clone() & &y, "{case}");
                blocks.or(&mut r, &a, &b);
                assert_eq!(int(&r), x.clone() | &y, "{case}");
                blocks.xor(&mut r, &a, &b);
                assert_eq!(int(&r), x.clone() ^ &y, "{case}");
                assert_eq!(blocks.cmp(&a, &b), x.cmp(&y), "{case}");
                for bits in [0, 1, 63] {
                    let out = blocks.shl(&mut r, &a, bits);
                    assert_eq!(int(&r) + above(out), x.clone() << bits, "{case}");
                    let out = blocks.shr(&mut r, &a, bits);
                    assert_eq!((int(&r) << 64) + out, x.clone() << (64 - bits), "{case}");
                }
            }
        }
    }
}

#[test]
fn column_reduction_agrees_with_gmp() {
    let mut rng = fastrand::Rng::with_seed(2);
    let shapes = (0..6).flat_map(|an| (0..6).map(move |bn| (an, bn))).chain([(40, 41), (3, 200), (300, 150)]);
    for (an, bn) in shapes {
        for ((a, _), (_, b)) in pairs(&mut rng, an).into_iter().zip(pairs(&mut rng, bn)) {
            for count in [1, 2, 5, 1000] {
                let mut r = vec![0xBAD; an + bn];
                Blocks::new(Cpu::best(), count).mul_columns(&mut r, &a, &b);
                assert_eq!(int(&r), int(&a) * int(&b), "{count} blocks: {a:x?} by {b:x?}");
            }
        }
    }
}
