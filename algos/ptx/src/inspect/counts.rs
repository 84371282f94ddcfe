//! Reads the counts of a kernel from `ptxas`'s log and `nvdisasm`'s listing.
//!
//! `ptxas` also uses `IMAD` to move, add, shift and form addresses, so the opcode does not tell a multiplication. One
//! counts here unless a factor is 0 or 1, it is marked as a shift, or neither factor derives from a load. Whatever
//! comes back from a spill counts as loaded, so a doubt raises the count.

use crate::Error;
use std::collections::HashSet;

/// What one kernel compiled to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Registers for each thread.
    pub registers: usize,
    /// Bytes stored to local memory for lack of registers.
    pub spill_stores: usize,
    /// Bytes loaded back.
    pub spill_loads: usize,
    /// Machine instructions, loads and stores included, padding not.
    pub instructions: usize,
    /// Those that multiply words of the operands.
    pub multiplies: usize,
    /// The other instructions that run on the multiplier: address arithmetic, and moves, shifts and additions.
    pub other_imad: usize,
}

/// Reads what `ptxas --verbose` says of one kernel.
pub fn resources(log: &str, kernel: &str) -> Option<Counts> {
    let report = log.split("Compiling entry function ").find(|report| report.starts_with(&format!("'{kernel}'")))?;
    let before = |words: &str| report.split_once(words)?.0.rsplit(' ').next()?.parse().ok();
    Some(Counts {
        registers: before(" registers")?,
        spill_stores: before(" bytes spill stores")?,
        spill_loads: before(" bytes spill loads")?,
        ..Counts::default()
    })
}

pub fn count(listing: &str, kernel: &str, counts: &mut Counts) -> Result<(), Error> {
    let label = format!(".text.{kernel}:");
    let section = listing.lines().skip_while(|line| *line != label).take_while(|line| !line.contains(".section"));
    let mut code: Vec<_> = section.filter_map(Instruction::parse).filter(|found| found.opcode != "NOP").collect();
    // Every kernel is followed by a jump to itself, which is never reached.
    code.pop_if(|last| last.opcode == "BRA");
    if code.is_empty() {
        return Err(Error::Tool(format!("nvdisasm listed no code for {kernel}")));
    }
    counts.instructions = code.len();
    let mut loaded = HashSet::new();
    for instruction in &code {
        if matches!(instruction.family(), "IMAD" | "IMUL" | "XMAD") {
            *(if instruction.multiplies(&loaded) { &mut counts.multiplies } else { &mut counts.other_imad }) += 1;
        }
        instruction.follow_data(&mut loaded);
    }
    Ok(())
}

/// A register file, such as `R` or `UP`, and a number in it.
type Register<'a> = (&'a str, u32);

fn register(operand: &str) -> Option<Register<'_>> {
    let name = operand.trim_start_matches(['-', '~', '!']).split('.').next()?;
    let (file, number) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    matches!(file, "R" | "UR" | "P" | "UP").then_some((file, number.parse().ok()?))
}

fn is_predicate(operand: &str) -> bool {
    operand.trim_start_matches('U').starts_with('P')
}

struct Instruction<'a> {
    guard: Option<&'a str>,
    opcode: &'a str,
    outputs: Vec<&'a str>,
    inputs: Vec<&'a str>,
}

impl<'a> Instruction<'a> {
    /// `/*0390*/ @P0 IMAD.WIDE.U32 R8, P2, R23, R20, R8 ;`
    fn parse(line: &'a str) -> Option<Instruction<'a>> {
        let text = line.trim_start().strip_prefix("/*")?.split_once("*/")?.1.split_once(';')?.0;
        let mut pieces = text.split([' ', '\t', ',']).filter(|piece| !piece.is_empty()).peekable();
        let guard = pieces.next_if(|piece| piece.starts_with('@')).map(|guard| &guard[1..]);
        let opcode = pieces.next()?;
        let mut outputs: Vec<_> = pieces.collect();
        // The destination comes first, and predicates that are written follow it. LOP3 puts its predicate before.
        let first = if opcode.starts_with("LOP3") && is_predicate(outputs.first()?) { 2 } else { 1 };
        let written = first + outputs.iter().skip(first).take(2).take_while(|operand| is_predicate(operand)).count();
        let inputs = outputs.split_off(written.min(outputs.len()));
        Some(Instruction { guard, opcode, outputs, inputs })
    }

    fn family(&self) -> &str {
        self.opcode.split('.').next().unwrap_or_default()
    }

    fn has(&self, modifier: &str) -> bool {
        self.opcode.split('.').any(|part| part == modifier)
    }

    fn multiplies(&self, loaded: &HashSet<Register>) -> bool {
        let factors = || self.inputs.iter().take(2);
        !self.has("SHL")
            && factors().all(|&factor| !matches!(factor, "RZ" | "URZ" | "0x1"))
            && factors().filter_map(|factor| register(factor)).any(|factor| loaded.contains(&factor))
    }

    /// Marks what it writes as derived from a load, or as not.
    fn follow_data(&self, loaded: &mut HashSet<Register<'a>>) {
        let inputs = self.inputs.iter().copied().chain(self.guard);
        let from_load = matches!(self.family(), "LDG" | "LDL" | "LD" | "LDS")
            || inputs.filter_map(register).any(|input| loaded.contains(&input));
        let pair = self.has("WIDE") || self.has("64") || self.family() == "CS2R";
        let width = if self.has("128") { 4 } else { 1 + u32::from(pair) };
        for (file, first) in self.outputs.iter().filter_map(|output| register(output)) {
            for number in first..first.saturating_add(if is_predicate(file) { 1 } else { width }) {
                if from_load {
                    loaded.insert((file, number));
                } else if self.guard.is_none() {
                    loaded.remove(&(file, number));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_products_of_loaded_words_are_multiplies() {
        let listing = "\
.text.other:
    /*0000*/ EXIT ;
    .section .text.k
.text.k:
    /*0000*/ IMAD.WIDE.U32 R2, R19, 0x4, R2 ;
    /*0010*/ LDG.E.64 R4, desc[UR4][R2.64] ;
    /*0020*/ IMAD.MOV.U32 R6, RZ, RZ, R5 ;
    /*0030*/ IMAD.WIDE.U32.X R8, P0, R6.reuse, UR7, R8, P1 ;
    /*0040*/ IMAD.X R10, R9, 0x1, R4, P0 ;
    /*0050*/ IMAD R11, R9, -0x3, RZ ;
    /*0060*/ LDC.64 R4, c[0x0][0x210] ;
    /*0070*/ IMAD R4, R5, 0x24, RZ ;
    /*0080*/ @P0 EXIT ;
.L_x_4:
    /*0090*/ BRA `(.L_x_4);
    /*00a0*/ NOP;";
        let mut counts = Counts::default();
        count(listing, "k", &mut counts).unwrap();
        assert_eq!((counts.instructions, counts.multiplies, counts.other_imad), (9, 2, 4));
        assert!(count(listing, "absent", &mut counts).is_err());
    }
}
