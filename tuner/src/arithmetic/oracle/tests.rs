use clap::ValueEnum;
use limblab::{Cpu, Ladder, Limb, Profile};
use limblab_harness::Cache;

use super::Oracle;
use super::identities::{divides, holds};
use crate::arithmetic::Operation::{self, *};
use crate::arithmetic::job::Order;
use crate::arithmetic::work::ours;
use crate::arithmetic::{Int, Problem, Shape};

fn value(op: Operation, operands: &[&Int]) -> Int {
    Oracle::Plain.value(op, &operands[..op.arity()]).unwrap()
}

#[test]
fn each_identity_rejects_a_value_that_is_one_out() {
    let (a, b, one) = (Int::new(true, vec![0x1234_5678_9012_3456, 0x98_7654]), Int::from(5), Int::from(1));
    for step in [Add, Sub] {
        for &op in Operation::value_variants().iter().filter(|op| op.arity() < 3) {
            let wrong = value(step, &[&value(op, &[&a, &b]), &one]);
            assert!(!holds(op, a.view(), [&a, &b][op.arity() - 1].view(), wrong.view()), "{op}");
        }
        // These add up, but the remainder is too large or has the wrong sign.
        let q = value(step, &[&value(Div, &[&a, &b]), &one]);
        let r = value(Sub, &[&a, &value(Mul, &[&q, &b])]);
        assert!(!divides(a.view(), b.view(), q.view(), r.view()));
    }
}

#[test]
fn a_timed_answer_is_refused_if_any_limb_is_wrong() {
    let ladder = Ladder::new(Cpu::best(), Profile::OFF);
    for (op, seed) in Operation::all_timed().flat_map(|op| (0..8).map(move |seed| (op, seed))) {
        let problem = Problem::new(op, Shape::usual(op, 3), Cache::Hot, seed).unwrap();
        let (x, mut work) = (problem.sets().next().unwrap(), ours::tuned(&problem, ladder).unwrap());
        work.run(&mut Order::only(0), 1);
        let right: Vec<Limb> = work.answer(0, problem.output_limbs()).unwrap().into();
        assert!(Oracle::Plain.accepts(op, x, &right), "{op}");
        for (limb, bit) in (0..right.len()).flat_map(|limb| [(limb, 0), (limb, 63)]) {
            let mut wrong = right.clone();
            wrong[limb] ^= 1 << bit;
            assert!(!Oracle::Plain.accepts(op, x, &wrong), "{op}, limb {limb}");
        }
    }
}
