//! limblab's own binary arithmetic.

use anyhow::{Result, bail};
use limblab::tuning::{Rehearsal, Step};
use limblab::{Division, Ladder, Multiplier};
use limblab_limbs::{Limb, Scratch};
use limblab_parallel::Blocks;

use crate::arithmetic::job::Work;
use crate::arithmetic::operation::{Operation::*, SHIFT_BITS};
use crate::arithmetic::problem::Problem;
use crate::arithmetic::shape::Shape;

/// The call that users make. The passes that the algorithms themselves use are called as they call them.
pub fn tuned(problem: &Problem, ladder: Ladder) -> Result<Work<'_>> {
    let (cpu, Shape { an: n, bn }) = (ladder.cpu(), problem.shape);
    match problem.op {
        Mul | Sqr => multiply(problem, ladder, None),
        Div => {
            // Its time includes finding the working memory, as GMP's does.
            reserve(limblab_divide::div_rem_scratch(&ladder, n, bn) + problem.output_limbs())?;
            problem.on_limbs(0, move |answer, x, _| {
                let (q, r) = answer.split_at_mut(answer.len() - x.b.len());
                ladder.div_rem(q, r, x.a, x.b).expect("the lengths agree, and the memory was there");
            })
        }
        Powm => problem.on_limbs(0, move |r, x, _| {
            let power = ladder.pow_mod(x.a, x.b, x.m).expect("a power within the limit needs under a megabyte");
            r.fill(0);
            r[..power.len()].copy_from_slice(&power);
        }),
        Add => problem.on_limbs(0, move |r, x, _| r[n] = cpu.add(&mut r[..n], x.a, x.b)),
        Sub => problem.on_limbs(0, move |r, x, _| r[n] = cpu.sub(&mut r[..n], x.a, x.b)),
        Shl => problem.on_limbs(0, move |r, x, _| r[n] = cpu.shl(&mut r[..n], x.a, SHIFT_BITS)),
        Shr => problem.on_limbs(0, move |r, x, _| r[n] = cpu.shr(&mut r[..n], x.a, SHIFT_BITS)),
        Print | Parse => super::text::tuned(problem, ladder),
        _ => in_blocks(problem, Blocks::new(cpu, 1)),
    }
}

/// The call of `limblab_mul` or `limblab_sqr`, if `ladder` were the global one and chose `top`.
///
/// Its time includes the checks of its arguments and finding the working memory.
pub fn multiply(problem: &Problem, ladder: Ladder, top: Option<Step>) -> Result<Work<'_>> {
    let Shape { an, bn } = problem.shape;
    let level = if let Some(Step::Level(algorithm)) = top { Some(ladder.one_level(algorithm)) } else { None };
    let by = level.as_ref().map_or(&ladder as &dyn Multiplier, |level| level);
    reserve(if problem.op == Sqr { by.sqr_scratch(an) } else { by.mul_scratch(an, bn) } + problem.output_limbs())?;
    // A call that fails leaves the output as it was, which the check of the answer sees.
    let call = Rehearsal::new(ladder, top, an, bn);
    if problem.op == Sqr {
        problem.on_limbs(0, move |r, x, _| _ = call.sqr(r, x.a))
    } else {
        problem.on_limbs(0, move |r, x, _| _ = call.mul(r, x.a, x.b))
    }
}

/// Makes a want of much memory an error now, and not a failure in the middle of the timing.
fn reserve(limbs: usize) -> Result<()> {
    Ok(Scratch::new(if limbs > 1 << 20 { limbs } else { 0 }).map(drop)?)
}

/// One level of a division over the ladder, called as the ladder is.
pub fn divide(problem: &Problem, ladder: Ladder, division: Division) -> Result<Work<'_>> {
    reserve(ladder.divider(division).div_rem_scratch(problem.shape.an, problem.shape.bn) + problem.output_limbs())?;
    problem.on_limbs(0, move |answer, x, _| {
        let (q, r) = answer.split_at_mut(answer.len() - x.b.len());
        ladder.div_rem_by(division, q, r, x.a, x.b).expect("the lengths agree, and the memory was there");
    })
}

/// With a block of the limbs, or of a product's columns, for each thread.
pub fn in_blocks(problem: &Problem, blocks: Blocks) -> Result<Work<'_>> {
    let n = problem.shape.an;
    match problem.op {
        Mul => problem.on_limbs(0, move |r, x, _| blocks.mul_columns(r, x.a, x.b)),
        Sqr => problem.on_limbs(0, move |r, x, _| blocks.mul_columns(r, x.a, x.a)),
        Add => problem.on_limbs(0, move |r, x, _| r[n] = blocks.add(&mut r[..n], x.a, x.b)),
        Sub => problem.on_limbs(0, move |r, x, _| r[n] = blocks.sub(&mut r[..n], x.a, x.b)),
        Shl => problem.on_limbs(0, move |r, x, _| r[n] = blocks.shl(&mut r[..n], x.a, SHIFT_BITS)),
        Shr => problem.on_limbs(0, move |r, x, _| r[n] = blocks.shr(&mut r[..n], x.a, SHIFT_BITS)),
        And => problem.on_limbs(0, move |r, x, _| blocks.and(r, x.a, x.b)),
        Or => problem.on_limbs(0, move |r, x, _| blocks.or(r, x.a, x.b)),
        Xor => problem.on_limbs(0, move |r, x, _| blocks.xor(r, x.a, x.b)),
        Cmp => problem.on_limbs(0, move |r, x, _| r[0] = blocks.cmp(x.a, x.b) as Limb),
        other => bail!("{other} cannot be done in blocks"),
    }
}
