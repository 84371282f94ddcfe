//! Parallel Karatsuba against GMP, with scratch of exactly the stated size.

#[path = "../../limbs/tests/support/mod.rs"]
mod support;

use limblab_limbs::{Cpu, Limb, Multiplier};
use limblab_parallel::Karatsuba;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use support::{Kind, int, multiply_by_gmp};

/// GMP's product. It counts its calls.
#[derive(Default)]
struct Leaves(AtomicUsize);

multiply_by_gmp!(Leaves, |_| Cpu::best(), |leaves: &Leaves| leaves.0.fetch_add(1, Relaxed));

#[test]
fn every_small_shape_at_every_depth() {
    let mut rng = fastrand::Rng::with_seed(1);
    let shapes = (0..20).flat_map(|an| (0..20).map(move |bn| (an, bn))).chain([(129, 129), (300, 9), (100, 201)]);
    for (an, bn) in shapes {
        for depth in [0, 1, 2, 30] {
            for kind in [Kind::Random, Kind::AllOnes] {
                let [a, b] = [an, bn].map(|n| kind.operand(&mut rng, n));
                let karatsuba = Karatsuba { inner: Leaves::default(), depth };
                let mut r = vec![0xBAD; an + bn];
                karatsuba.mul(&mut r, &a, &b, &mut vec![0xBAD; karatsuba.mul_scratch(an, bn)]);
                assert_eq!(int(&r), int(&a) * int(&b), "{an} by {bn} at depth {depth}");
                let mut r = vec![0xBAD; 2 * an];
                karatsuba.sqr(&mut r, &a, &mut vec![0xBAD; karatsuba.sqr_scratch(an)]);
                assert_eq!(int(&r), int(&a).square(), "{an} squared at depth {depth}");
            }
        }
    }
}

#[test]
fn the_number_of_tasks_follows_the_threads_and_not_the_size() {
    for (threads, tasks) in [(1, 1), (2, 9), (6, 27), (7, 81)] {
        let karatsuba = Karatsuba::for_threads(Leaves::default(), threads);
        let a = [7; 1000];
        karatsuba.mul(&mut [0; 2000], &a, &a, &mut vec![0; karatsuba.mul_scratch(1000, 1000)]);
        assert_eq!(karatsuba.inner.0.into_inner(), tasks);
    }
}
