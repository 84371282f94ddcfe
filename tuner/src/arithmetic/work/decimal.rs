//! Base 10^8 as a subject, and the trip from decimal text to decimal text in it and in GMP.
//!
//! Sizes are still in limbs: 16 limbs are 308 digits. Operands are converted before the timing starts.

use std::ffi::CString;

use anyhow::{Result, bail};
use limblab::Ladder;
use limblab_decimal::{Arithmetic, Decimal, Error};
use limblab_limbs::Limb;

use crate::arithmetic::gmp::{Gmp, Mpz};
use crate::arithmetic::job::Work;
use crate::arithmetic::operation::{Operation, Operation::*, SHIFT_BITS};
use crate::arithmetic::problem::Problem;
use crate::arithmetic::shape::Operands;

/// One set of operands, with room for the answer.
struct Set {
    arithmetic: Arithmetic,
    operands: [Decimal; 3],
    value: Decimal,
    remainder: Decimal,
    /// The limb of the answer that is no part of the value: an order, or the bits that a right shift drops.
    extra: Limb,
}

impl Set {
    fn new(ladder: Ladder, x: Operands) -> Set {
        let mut arithmetic = Arithmetic::new(ladder);
        let operands = [x.a, x.b, x.m].map(|limbs| {
            let mut operand = Decimal::default();
            arithmetic.set_binary(&mut operand, limbs);
            operand
        });
        let (value, remainder) = Default::default();
        Set { arithmetic, operands, value, remainder, extra: x.a[0] << (Limb::BITS - SHIFT_BITS) }
    }

    /// The answer as the operation lays it out.
    fn answer(&self, problem: &Problem) -> Vec<Limb> {
        let (length, bn) = (problem.output_limbs(), problem.shape.bn);
        let limbs = |value: &Decimal, length| laid_out(value.is_negative(), self.arithmetic.to_binary(value), length);
        match problem.op {
            Cmp => vec![self.extra],
            Shr => [limbs(&self.value, length - 1), vec![self.extra]].concat(),
            Div => [limbs(&self.value, length - bn), limbs(&self.remainder, bn)].concat(),
            _ => limbs(&self.value, length),
        }
    }
}

/// At least `length` limbs. A negative value, which only a difference can be, wraps round and ends in a borrow.
fn laid_out(negative: bool, mut limbs: Vec<Limb>, length: usize) -> Vec<Limb> {
    limbs.resize(length.max(limbs.len()), 0);
    if negative {
        limbs.iter_mut().for_each(|limb| *limb = !*limb);
        limblab_limbs::add_1(&mut limbs, 1);
        limbs[length - 1] = limbs[length - 1].wrapping_neg();
    }
    limbs
}

fn work(op: Operation) -> Result<fn(&mut Set)> {
    fn valid(outcome: Result<(), Error>) {
        outcome.expect("a problem's operands are positive, and fit in memory");
    }
    Ok(match op {
        Mul => |s| s.arithmetic.mul(&mut s.value, &s.operands[0], &s.operands[1]),
        Sqr => |s| s.arithmetic.mul(&mut s.value, &s.operands[0], &s.operands[0]),
        Add => |s| s.arithmetic.add(&mut s.value, &s.operands[0], &s.operands[1]),
        Sub => |s| s.arithmetic.sub(&mut s.value, &s.operands[0], &s.operands[1]),
        Shl => |s| valid(s.arithmetic.shl(&mut s.value, &s.operands[0], SHIFT_BITS.into())),
        Shr => |s| valid(s.arithmetic.shr(&mut s.value, &s.operands[0], SHIFT_BITS.into())),
        Cmp => |s| s.extra = s.arithmetic.compare(&s.operands[0], &s.operands[1]) as Limb,
        Div => |s| valid(s.arithmetic.div_rem(&mut s.value, &mut s.remainder, &s.operands[0], &s.operands[1])),
        Powm => |s| valid(s.arithmetic.pow_mod(&mut s.value, &s.operands[0], &s.operands[1], &s.operands[2])),
        other => bail!("base 10^8 does not do {other}"),
    })
}

pub fn decimal(problem: &Problem, ladder: Ladder) -> Result<Work<'_>> {
    problem.converted(|x| Set::new(ladder, x), work(problem.op)?, |set| set.answer(problem), None)
}

pub fn decimal_text(problem: &Problem, ladder: Ladder) -> Result<Work<'_>> {
    let work = work(problem.op)?;
    problem.converted(
        |x| {
            let mut set = Set::new(ladder, x);
            let texts = [0, 1].map(|index| std::mem::take(&mut set.operands[index]).to_string());
            (set, texts, String::new())
        },
        move |(set, texts, answer)| {
            for (operand, text) in set.operands.iter_mut().zip(texts) {
                set.arithmetic.parse(operand, text).expect("it was printed from a number");
            }
            work(set);
            set.arithmetic.print(answer, &set.value);
        },
        |(set, _, answer)| match answer.parse::<Decimal>() {
            Ok(value) => laid_out(value.is_negative(), set.arithmetic.to_binary(&value), problem.output_limbs()),
            Err(_) => Vec::new(),
        },
        None,
    )
}

pub fn gmp_text(problem: &Problem) -> Result<Work<'_>> {
    let gmp = Gmp::get()?;
    let work: fn(&mut Mpz, &Mpz, &Mpz) = match problem.op {
        Add => Mpz::add,
        Sub => Mpz::sub,
        Mul => Mpz::mul,
        other => bail!("gmp-text does not do {other}"),
    };
    let text = |limbs: &[Limb]| {
        CString::new(Mpz::from_limbs(gmp, false, limbs).to_string()).expect("digits hold no zero byte")
    };
    problem.converted(
        |x| ([(); 3].map(|()| Mpz::new(gmp)), [text(x.a), text(x.b)], Vec::new()),
        move |([a, b, value], texts, answer)| {
            assert!(a.read(&texts[0], 10) && b.read(&texts[1], 10), "they were printed from numbers");
            work(value, a, b);
            value.write(answer, 10);
        },
        move |(_, _, answer)| match Mpz::parse(gmp, &String::from_utf8_lossy(answer), 10) {
            Some(value) => laid_out(value.is_negative(), value.limbs().to_vec(), problem.output_limbs()),
            None => Vec::new(),
        },
        None,
    )
}
