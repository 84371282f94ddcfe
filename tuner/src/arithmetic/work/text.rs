//! Conversion to and from decimal text.
//!
//! The answer of `print` is the number whose hex digits are the decimal ones. `parse` reads the text of the operand, so
//! its answer is the operand.

use anyhow::Result;
use limblab::{Cpu, Ladder, Profile};
use limblab_limbs::Limb;

use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::int::Int;
use crate::arithmetic::job::Work;
use crate::arithmetic::numbers::{InGmp, Registers};
use crate::arithmetic::operation::Operation::{Parse, Print};
use crate::arithmetic::problem::Problem;

/// The calls that users make, which allocate their answers. One that fails leaves none, which the check sees.
pub fn tuned(problem: &Problem, ladder: Ladder) -> Result<Work<'_>> {
    if problem.op == Print {
        let print = move |(a, text): &mut (Vec<Limb>, String)| *text = ladder.to_text(a, 10).unwrap_or_default();
        problem.converted(|x| (x.a.to_vec(), String::new()), print, |(_, text)| digits(text.as_bytes()), None)
    } else {
        let parse = move |(text, a): &mut (String, Vec<Limb>)| *a = ladder.from_text(text, 10).unwrap_or_default();
        problem.converted(|x| (text_of(x.a), Vec::new()), parse, |(_, a)| a.clone(), None)
    }
}

/// `mpz_get_str` or `mpz_set_str`.
pub fn gmp<'p>(problem: &'p Problem, gmp: &'static Gmp) -> Result<Work<'p>> {
    if problem.op == Print {
        let new = |a: &[Limb]| InGmp::new(gmp, Print, &[&Int::new(false, a.to_vec())]);
        problem.converted(|x| new(x.a), InGmp::write, |registers| digits(registers.text()), None)
    } else {
        let new = |a: &[Limb]| InGmp::new(gmp, Parse, &[]).with_texts(&[text_of(a)]);
        problem.converted(|x| new(x.a), InGmp::read, |registers| registers.values()[0].limbs().to_vec(), None)
    }
}

/// A wrong text would make every subject's answer wrong, so it needs no check of its own.
fn text_of(a: &[Limb]) -> String {
    let cpu = Cpu::best();
    Ladder::new(cpu, Profile::builtin(cpu.backend())).to_text(a, 10).unwrap_or_default()
}

/// Empty unless `text` is digits with no leading zero.
fn digits(text: &[u8]) -> Vec<Limb> {
    let text = str::from_utf8(text).ok().filter(|text| !text.starts_with('0'));
    text.and_then(|text| Int::from_hex(false, text)).unwrap_or_default().limbs
}
