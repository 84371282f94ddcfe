//! Assembling kernels and their rivals, to count what is in them.

use limblab_harness::result::study::Study;
use limblab_ptx::inspect::Tools;
use limblab_ptx::{Arch, Carry, Error, Op, Spec, words};

use super::counts::{self, COMPARED_OPS, DEPTHS, Row, WIDEST_PLAIN_PRODUCT};
use super::paper::changed;

/// The study, and its table for the terminal. `version` is that of `tools`.
pub fn study(tools: &Tools, version: &str, specs: &[Spec], ops: &[Op], arch: Arch) -> Result<(Study, String), Error> {
    let mut rows = Vec::new();
    for spec in specs {
        let kernels = with_rivals(spec, ops);
        let wait = match spec.carry {
            _ if spec.bits <= WIDEST_PLAIN_PRODUCT => "",
            Carry::Plain => "; ptxas can take over ten minutes for each product this wide in plain code",
            _ => "; this takes ptxas a minute or two",
        };
        note!("assembling {} kernels of {} bits for {arch}{wait}", kernels.len(), spec.bits);
        let counts = tools.count(&kernels, arch)?;
        rows.extend(kernels.into_iter().zip(counts).map(|((spec, op), counts)| Row { spec, op, counts }));
    }
    let heading = format!("Static counts from ptxas {version} for {arch}; not timings.");
    Ok((counts::study(&rows, &specs[0], arch, version), summary(&heading, &rows)))
}

/// Each kernel, and after it those that the study compares it with.
fn with_rivals(spec: &Spec, ops: &[Op]) -> Vec<(Spec, Op)> {
    let mut kernels = Vec::new();
    for &op in ops {
        kernels.push((spec.clone(), op));
        let other = if spec.carry == Carry::Flag { Carry::Plain } else { Carry::Flag };
        let too_slow = op == Op::Mul && other == Carry::Plain && spec.bits > WIDEST_PLAIN_PRODUCT;
        if COMPARED_OPS.contains(&op) && !too_slow {
            kernels.push((changed(spec, |spec| spec.carry = other), op));
        }
        if op == Op::Karatsuba {
            let others = DEPTHS.filter(|&depth| depth != spec.depth && words(spec.bits) > 1 << (depth - 1));
            kernels.extend(others.map(|depth| (changed(spec, |spec| spec.depth = depth), op)));
        }
    }
    kernels
}

fn summary(heading: &str, rows: &[Row]) -> String {
    let mut text =
        format!("{heading}\nbits  kernel               registers  spilled bytes  instructions  multiplies\n");
    for row @ Row { counts, .. } in rows {
        let (bits, name, registers, spills) = (row.spec.bits, row.name(), counts.registers, counts.spill_stores);
        text += &format!(
            "{bits:4}  {name:26} {registers:3} {spills:14} {:13} {:11}\n",
            counts.instructions, counts.multiplies
        );
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_widest_products_get_no_plain_rival() {
        let plain = |bits| {
            let kernels = with_rivals(&Spec::new(bits), &COMPARED_OPS).into_iter();
            Vec::from_iter(kernels.filter(|(spec, _)| spec.carry == Carry::Plain).map(|(_, op)| op))
        };
        assert_eq!(plain(2048), COMPARED_OPS);
        assert_eq!(plain(4096), [Op::Add, Op::ModAdd]);
    }
}
