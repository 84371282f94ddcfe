//! The subject `gmp`: GMP's own function for each operation.

use anyhow::{Result, bail};
use limblab_limbs::Limb;

use super::converted::in_registers;
use super::foreign::Foreign;
use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::job::Work;
use crate::arithmetic::numbers::InGmp;
use crate::arithmetic::operation::{Operation::*, SHIFT_BITS};
use crate::arithmetic::problem::Problem;

pub fn work(problem: &Problem) -> Result<Work<'_>> {
    let (gmp, n) = (Gmp::get()?, problem.shape.an);
    match problem.op {
        // Through the very loop that calls any other library, so that the overhead is the same.
        Mul => Foreign::load("lib:gmp:__gmpn_mul", problem.op)?.work(problem),
        Sqr => Foreign::load("lib:gmp:__gmpn_sqr", problem.op)?.work(problem),
        Add => problem.on_limbs(0, move |r, x, _| r[n] = gmp.add_n(&mut r[..n], x.a, x.b)),
        Sub => problem.on_limbs(0, move |r, x, _| r[n] = gmp.sub_n(&mut r[..n], x.a, x.b)),
        Shl => problem.on_limbs(0, move |r, x, _| r[n] = gmp.lshift(&mut r[..n], x.a, SHIFT_BITS)),
        Shr => problem.on_limbs(0, move |r, x, _| r[n] = gmp.rshift(&mut r[..n], x.a, SHIFT_BITS)),
        And => problem.on_limbs(0, move |r, x, _| gmp.and_n(r, x.a, x.b)),
        Or => problem.on_limbs(0, move |r, x, _| gmp.ior_n(r, x.a, x.b)),
        Xor => problem.on_limbs(0, move |r, x, _| gmp.xor_n(r, x.a, x.b)),
        Cmp => problem.on_limbs(0, move |r, x, _| r[0] = gmp.cmp(x.a, x.b) as Limb),
        Div => problem.on_limbs(0, move |r, x, _| {
            let (quotient, remainder) = r.split_at_mut(r.len() - x.b.len());
            gmp.tdiv_qr(quotient, remainder, x.a, x.b);
        }),
        Powm => {
            in_registers(problem, |operands| InGmp::new(gmp, Powm, operands), Some(|(it, _): &(InGmp, _)| it.memory()))
        }
        Print | Parse => super::text::gmp(problem, gmp),
        other => bail!("gmp does not do {other}"),
    }
}
