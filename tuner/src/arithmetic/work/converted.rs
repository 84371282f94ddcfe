//! Work in another number type. Sizes are still in limbs: 16 limbs are 308 digits.

use anyhow::Result;
use limblab::Ladder;
use limblab_limbs::Limb;

use crate::arithmetic::engine::Engine;
use crate::arithmetic::int::Int;
use crate::arithmetic::job::{Heap, Work};
use crate::arithmetic::numbers::Registers;
use crate::arithmetic::operation::{Operation::*, SHIFT_BITS};
use crate::arithmetic::problem::Problem;
use crate::arithmetic::shape::Operands;

const VALID: &str = "a problem's operands are positive, and fit in memory";

/// The operation alone. `new` converts the operands before the timing starts.
pub fn in_registers<'p, R: Registers + 'p>(
    problem: &'p Problem,
    new: impl Fn(&[&Int]) -> R,
    heap: Option<Heap<(R, Limb)>>,
) -> Result<Work<'p>> {
    let to = |x: Operands| {
        let b = if matches!(problem.op, Shl | Shr) { &[SHIFT_BITS.into()] } else { x.b };
        let operands = [x.a, b, x.m].map(|limbs| Int::new(false, limbs.to_vec()));
        (new(&operands.each_ref()[..problem.op.arity()]), x.a[0] << (Limb::BITS - SHIFT_BITS))
    };
    let back = |(registers, dropped): &(R, Limb)| {
        let ([value, remainder], length, bn) = (registers.values(), problem.output_limbs(), problem.shape.bn);
        match problem.op {
            Cmp => vec![value.sign() as Limb],
            // The bits that fall off are no part of the value.
            Shr => [laid_out(value, length - 1), vec![*dropped]].concat(),
            Div => [laid_out(value, length - bn), laid_out(remainder, bn)].concat(),
            _ => laid_out(value, length),
        }
    };
    problem.converted(to, |(registers, _)| registers.compute().expect(VALID), back, heap)
}

/// The trip from decimal text to decimal text.
pub fn through_text<'p, R: Registers + 'p>(
    problem: &'p Problem,
    ladder: Ladder,
    new: impl Fn() -> R,
) -> Result<Work<'p>> {
    let to = |x: Operands| new().with_texts(&[x.a, x.b].map(|it| ladder.to_text(it, 10).expect(VALID)));
    let work = |registers: &mut R| {
        registers.read();
        registers.compute().expect(VALID);
        registers.write();
    };
    let back = move |registers: &R| {
        let value = Engine::new(ladder).parse(&String::from_utf8_lossy(registers.text()));
        value.map(|value| laid_out(value, problem.output_limbs())).unwrap_or_default()
    };
    problem.converted(to, work, back, None)
}

/// At least `length` limbs. A negative value, which only a difference can be, wraps round and ends in a borrow.
fn laid_out(Int { negative, mut limbs }: Int, length: usize) -> Vec<Limb> {
    limbs.resize(length.max(limbs.len()), 0);
    if negative {
        limbs.iter_mut().for_each(|limb| *limb = !*limb);
        limblab_limbs::add_1(&mut limbs, 1);
        limbs[length - 1] = limbs[length - 1].wrapping_neg();
    }
    limbs
}
