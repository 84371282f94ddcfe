//! Plans at random, with exactly the scratch that the ladder asks for.

use crate::driver::Driver;
use crate::support::{Kind, cpus, int};
use fastrand::Rng;
use limblab::tuning::{OwnedRow, Rehearsal, Shapes, Step, choices};
use limblab::{Algorithm, Backend, Cpu, Division, Ladder, Multiplier, Op, Profile, Threshold};

/// Rows with gaps between them, whose runs choose any algorithm that takes their lengths.
fn random_rows(op: Op, shapes: Shapes, rng: &mut Rng) -> Vec<OwnedRow> {
    let (mut rows, mut from) = (Vec::new(), rng.u32(1..8));
    while from < 500 {
        let able = Vec::from_iter((0..).zip(choices(op)).filter(|(_, (_, least))| from as usize >= *least));
        let (to, mut sum) = (from + rng.u32(..=from / 4), from);
        let runs = (0..if shapes == Shapes::Equal { 1 } else { rng.usize(1..6) }).map(|_| {
            sum += rng.u32(1..=2 * from);
            (sum, rng.choice(&able).unwrap().0)
        });
        rows.push((from, to, runs.collect()));
        from = to + 1 + if rng.u8(..8) == 0 { from / 4 } else { 0 };
    }
    rows
}

fn random_profile(rng: &mut Rng) -> Profile {
    let mut profile = Profile::OFF;
    for &op in Op::ALL {
        for &threshold in Threshold::of(op) {
            let value = rng.bool().then(|| rng.usize(threshold.minimum()..400));
            profile = profile.with(op, threshold, value).unwrap();
        }
        for &shapes in Shapes::of(op) {
            profile = profile.with_plan(op, shapes, &random_rows(op, shapes, rng)).unwrap();
        }
    }
    profile
}

fn random_length(most: f64, rng: &mut Rng) -> usize {
    most.powf(rng.f64()) as usize
}

#[test]
fn any_plan_gives_right_products_within_its_scratch() {
    let (mut driver, mut rng, mut transforms_below) = (Driver::new(8), Rng::with_seed(8), 0);
    for _ in 0..60 {
        let profile = random_profile(&mut rng);
        for ladder in cpus().into_iter().map(|cpu| Ladder::new(cpu, profile)) {
            for _ in 0..8 {
                let bn = 3 + random_length(500.0, &mut rng);
                let an = bn + random_length(8.0 * bn as f64, &mut rng);
                driver.shape(&ladder, an, bn, &[Kind::Runs]);
                driver.shape(&ladder, bn, bn, &[Kind::AllOnes]);
                let top = *rng.choice(Algorithm::ALL).unwrap();
                driver.shape(&ladder.one_level(top), bn, an, &[Kind::Random]);
                let halves = [bn, bn.div_ceil(2)].map(|n| ladder.algorithm(Op::Mul, n));
                transforms_below += usize::from(halves == [Algorithm::Karatsuba, Algorithm::Ntt]);
            }
        }
    }
    assert!(transforms_below > 10, "{transforms_below}");
}

#[test]
fn any_plan_keeps_the_bound_on_memory() {
    let mut rng = Rng::with_seed(9);
    for _ in 0..100 {
        let ladder = Ladder::new(Cpu::PORTABLE, random_profile(&mut rng));
        for _ in 0..100 {
            let bn = random_length(1000.0, &mut rng);
            let an = bn + random_length(100.0 * bn as f64, &mut rng) - 1;
            assert!(ladder.mul_scratch(an, bn) <= 8 * (an + bn) && ladder.sqr_scratch(bn) <= 16 * bn, "{an} x {bn}");
        }
    }
}

#[test]
fn any_plan_gives_right_products_on_threads() {
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| {
        let (mut driver, mut rng) = (Driver::new(10), Rng::with_seed(10));
        for _ in 0..40 {
            let ladder = Ladder::new(Cpu::best(), random_profile(&mut rng)).threaded();
            let bn = 3 + random_length(500.0, &mut rng);
            driver.shape(&ladder, bn + random_length(2000.0, &mut rng), bn, &[Kind::Runs]);
            driver.shape(&ladder, bn, bn, &[Kind::Random]);
        }
    });
}

#[test]
fn any_plan_gives_right_quotients() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..60 {
        let ladder = Ladder::new(Cpu::best(), random_profile(&mut rng));
        for _ in 0..10 {
            let [qn, dn] = [(); 2].map(|()| random_length(700.0, &mut rng));
            let (a, mut d) = (Kind::Runs.operand(&mut rng, qn + dn), Kind::Runs.operand(&mut rng, dn));
            d[dn - 1] |= 1;
            let (mut q, mut r) = (vec![0; qn + 1], vec![0; dn]);
            ladder.div_rem(&mut q, &mut r, &a, &d).unwrap();
            assert!((int(&q), int(&r)) == int(&a).div_rem(int(&d)), "{qn} by {dn}");
        }
    }
}

#[test]
fn a_plan_comes_before_the_thresholds_until_one_of_those_is_set() {
    let ntt = Step::ALL.iter().position(|step| step.name() == "ntt").unwrap() as u8;
    let thresholds = Profile::OFF.with(Op::Mul, Threshold::Karatsuba, Some(20)).unwrap();
    let planned = thresholds.with_plan(Op::Mul, Shapes::Unequal, &[(8, 32, [(0, 0), (513, ntt)])]).unwrap();
    let planned = planned.with_plan(Op::Div, Shapes::ShortQuotient, &[(8, 32, [(0, 2)])]).unwrap();
    let picks = |profile| {
        let ladder = Ladder::new(Cpu::PORTABLE, profile);
        [(30, 25), (10, 600), (600, 7), (25, 25), (600, 33)].map(|(an, bn)| ladder.step(an, bn).name())
    };
    assert_eq!(picks(planned), ["schoolroom", "ntt", "schoolroom", "karatsuba", "karatsuba"]);
    assert_eq!(picks(planned.with(Op::Mul, Threshold::Parallel, Some(9)).unwrap()), picks(planned));
    assert_eq!(picks(planned.with(Op::Mul, Threshold::Karatsuba, Some(20)).unwrap()), picks(thresholds));
    assert_eq!(planned.without_plans(), thresholds);
    let ladder = Ladder::new(Cpu::PORTABLE, planned);
    assert_eq!([ladder.division_for(10, 90), ladder.division_for(90, 10)], [Division::Newton, Division::Schoolbook]);
}

#[test]
fn the_built_in_profiles_have_every_plan() {
    for (&backend, &op) in Backend::ALL.iter().flat_map(|backend| Op::ALL.iter().map(move |op| (backend, op))) {
        let covers =
            |&shapes: &Shapes| Profile::builtin(backend).plan_rows(op, shapes).last().is_some_and(|row| row.1 >= 512);
        assert!(Shapes::of(op).iter().all(covers), "{backend} {op}");
    }
}

#[test]
fn a_rehearsal_of_the_c_call_is_right_the_long_way_and_the_short_way() {
    let mut rng = Rng::with_seed(12);
    for cpu in cpus() {
        let ladder = Ladder::new(cpu, random_profile(&mut rng));
        for top in Step::ALL.into_iter().map(Some).chain([None]) {
            for (an, bn) in [(1, 1), (3, 40), (63, 20), (300, 70)] {
                let (mul, sqr) = (Rehearsal::new(ladder, top, an, bn), Rehearsal::new(ladder, top, an, 0));
                for _ in 0..2 {
                    let (a, b) = (Kind::Random.operand(&mut rng, an), Kind::Random.operand(&mut rng, bn));
                    let (mut product, mut square) = (vec![0; an + bn], vec![0; 2 * an]);
                    assert_eq!([mul.mul(&mut product, &a, &b), sqr.sqr(&mut square, &a)], [0; 2]);
                    assert!(int(&product) == int(&a) * int(&b) && int(&square) == int(&a).square());
                }
            }
        }
    }
}
