//! The study that `ptx inspect` writes: the paper's comparisons, as far as static counts can make them.

use std::ops::RangeInclusive;

use limblab_harness::result::study::{Axis, Cell, Column, Plot, Section, Series, Study, Table, Verdict};
use limblab_ptx::inspect::Counts;
use limblab_ptx::{Arch, Carry, Op, Spec, words};

use super::paper::SOURCE;

/// The operations that are compared in both carry styles.
pub const COMPARED_OPS: [Op; 3] = [Op::Add, Op::ModAdd, Op::Mul];
/// The widest product that is compared in plain code. `ptxas` takes 4 s for it, and over 9 minutes at twice the width.
pub const WIDEST_PLAIN_PRODUCT: u32 = 2048;
/// The depths of Karatsuba that are compared with schoolbook.
pub const DEPTHS: RangeInclusive<u32> = 1..=3;
/// The paper's registers on Kepler: bits, schoolbook, Karatsuba.
const PUBLISHED_REGISTERS: [(u32, usize, usize); 2] = [(131, 25, 34), (239, 33, 49)];
const NO_TIMINGS: &str = "Speed was not measured: that needs a GPU and the command ptx bench. An instruction count does \
                          not see latency, occupancy, or that a multiplication costs more than an addition.";

/// One assembled kernel.
pub struct Row {
    pub spec: Spec,
    pub op: Op,
    pub counts: Counts,
}

impl Row {
    /// What sets it apart from the other kernels of its precision.
    pub fn name(&self) -> String {
        let depth = if self.op == Op::Karatsuba { format!(", depth {}", self.spec.depth) } else { String::new() };
        format!("{}{depth}{}", self.op, if self.spec.carry == Carry::Plain { ", plain" } else { "" })
    }

    fn is(&self, op: Op, carry: Carry) -> bool {
        self.op == op && self.spec.carry == carry
    }
}

/// A kernel and the one that it is measured against, at one precision.
struct Pair {
    bits: u32,
    rival: Counts,
    base: Counts,
}

impl Pair {
    fn ratio(&self, of: fn(&Counts) -> usize) -> f64 {
        of(&self.rival) as f64 / of(&self.base) as f64
    }
}

fn pairs(rows: &[Row], rival: impl Fn(&Row) -> bool, base: impl Fn(&Row) -> bool) -> Vec<Pair> {
    let pair = |row: &Row| {
        let base = rows.iter().find(|other| other.spec.bits == row.spec.bits && base(other))?;
        Some(Pair { bits: row.spec.bits, rival: row.counts, base: base.counts })
    };
    rows.iter().filter(|row| rival(row)).filter_map(pair).collect()
}

/// `spec` is the variant that was asked for.
pub fn study(rows: &[Row], spec: &Spec, arch: Arch, version: &str) -> Study {
    let Spec { operands, layout, repeat, carry, .. } = spec;
    let modulus = if spec.modulus.is_some() { "built in" } else { "an argument" };
    let intro = format!(
        "Static counts, not timings: what ptxas {version} makes of each kernel for {arch}, as nvdisasm lists it. Nothing \
         ran on a GPU. Instructions include loads, stores and addresses. Multiplies leave out address arithmetic, and \
         moves and additions that run on the multiplier. Carry: {carry}; operands: {operands}; layout: {layout}; \
         repeat: {repeat}; modulus: {modulus}."
    );
    let study = Study::new(format!("ptx-{arch}"), format!("GPU kernels: static counts for {arch}")).intro(intro);
    let sections = [karatsuba(rows, *carry), carries(rows), multiplies(rows, *carry), Some(everything(rows))];
    sections.into_iter().flatten().fold(study.source(SOURCE), Study::section)
}

fn plot(title: &str, y: Axis, series: impl IntoIterator<Item = Series>) -> Plot {
    let series = series.into_iter().filter(|series| !series.points.is_empty());
    series.fold(Plot::new(format!("{title} (static count)"), Axis::log("precision (bits)"), y), Plot::series)
}

fn ratios(title: &str, groups: &[(String, Vec<Pair>)], of: fn(&Counts) -> usize) -> Plot {
    let series = |(name, pairs): &(String, Vec<Pair>)| {
        Series::new(name, pairs.iter().map(|pair| (pair.bits.into(), pair.ratio(of))))
    };
    plot(title, Axis::linear("ratio"), groups.iter().map(series)).baseline(1.0)
}

fn list(bits: impl Iterator<Item = u32>) -> String {
    let bits: Vec<_> = bits.map(|bits| bits.to_string()).collect();
    if bits.is_empty() { "none of these precisions".into() } else { format!("{} bits", bits.join(", ")) }
}

fn karatsuba(rows: &[Row], carry: Carry) -> Option<Section> {
    let at_depth =
        |depth| pairs(rows, |row| row.op == Op::Karatsuba && row.spec.depth == depth, |row| row.is(Op::Mul, carry));
    let groups: Vec<_> = DEPTHS.map(|depth| (format!("depth {depth}"), at_depth(depth))).collect();
    let one_level = Some(&groups[0].1).filter(|pairs| !pairs.is_empty())?;
    let wherever = |test: fn(&Pair) -> bool| list(one_level.iter().filter(|pair| test(pair)).map(|pair| pair.bits));
    let finding = format!(
        "One level of Karatsuba takes more registers at {}, and spills at {}. It has fewer instructions at {}.",
        wherever(|pair| pair.rival.registers > pair.base.registers),
        wherever(|pair| pair.rival.spill_stores > 0),
        wherever(|pair| pair.rival.instructions < pair.base.instructions),
    );
    let mut claims = Vec::new();
    for pair in one_level.iter().filter(|pair| matches!(pair.bits, 131 | 239)) {
        claims.push(pair.rival.registers > pair.base.registers);
        claims.extend((pair.bits == 239).then_some(pair.rival.spill_stores > 0));
    }
    let verdict = match (claims.contains(&true), claims.contains(&false)) {
        (true, false) => Verdict::Holds,
        (true, true) => Verdict::Partly,
        (false, true) => Verdict::DoesNotHold,
        (false, false) => Verdict::NotMeasured,
    };

    let both = ["multiplies", "instructions", "registers"].into_iter();
    let both =
        both.flat_map(|count| ["schoolbook", "Karatsuba"].map(|method| Column::from(format!("{method} {count}"))));
    let published = ["schoolbook", "Karatsuba"].map(|method| Column::published(format!("{method} registers, Kepler")));
    let mut table =
        Table::new("One level of Karatsuba (static counts)", ["bits".into()].into_iter().chain(both).chain(published));
    for Pair { bits, rival, base } in one_level {
        let ours =
            [base.multiplies, rival.multiplies, base.instructions, rival.instructions, base.registers, rival.registers];
        let paper = PUBLISHED_REGISTERS.iter().find(|(at, ..)| at == bits);
        let paper = paper.map_or([Cell::Empty, Cell::Empty], |&(_, x, y)| [x, y].map(Cell::count));
        table.row([*bits as usize].into_iter().chain(ours).map(Cell::count).chain(paper));
    }
    let each = |of: fn(&Counts) -> usize| {
        let schoolbook =
            Series::new("schoolbook", one_level.iter().map(|pair| (pair.bits.into(), of(&pair.base) as f64)));
        let depths = groups.iter().map(move |(name, pairs)| {
            Series::new(name, pairs.iter().map(|pair| (pair.bits.into(), of(&pair.rival) as f64)))
        });
        [schoolbook].into_iter().chain(depths)
    };
    let section = Section::new("Schoolbook against Karatsuba")
        .claim("On Kepler, Karatsuba takes more registers than schoolbook at 131 and 239 bits, and spills at 239.")
        .verdict(verdict, finding)
        .plot(ratios("Multiplies, Karatsuba over schoolbook", &groups, |counts| counts.multiplies))
        .plot(ratios("Instructions, Karatsuba over schoolbook", &groups, |counts| counts.instructions))
        .plot(plot("Registers", Axis::linear("registers for each thread"), each(|counts| counts.registers)))
        .plot(plot("Spills", Axis::linear("bytes stored"), each(|counts| counts.spill_stores)));
    Some(section.table(table).left_out(NO_TIMINGS))
}

fn carries(rows: &[Row]) -> Option<Section> {
    let of_op = |op: Op| (op.to_string(), pairs(rows, |row| row.is(op, Carry::Plain), |row| row.is(op, Carry::Flag)));
    let groups: Vec<_> = COMPARED_OPS.map(of_op).into_iter().filter(|(_, pairs)| !pairs.is_empty()).collect();
    let range = |(op, pairs): &(String, Vec<Pair>)| {
        let ratios = || pairs.iter().map(|pair| pair.ratio(|counts| counts.instructions));
        format!("{:.2} to {:.2} for {op}", ratios().fold(f64::MAX, f64::min), ratios().fold(0.0, f64::max))
    };
    let ranges = groups.iter().map(range).reduce(|list, range| list + ", " + &range)?;
    let all = || groups.iter().flat_map(|(_, pairs)| pairs);
    let fewer = all().filter(|pair| pair.rival.registers < pair.base.registers).count();
    let finding = format!(
        "Instructions of plain code over those of carry instructions: {ranges}. Plain code takes fewer registers in \
         {fewer} of {} pairs.",
        all().count()
    );
    let section = Section::new("Carry instructions against plain code")
        .claim("For a 131-bit addition the two differ negligibly in time, and plain code can take fewer registers.")
        .verdict(Verdict::NotMeasured, finding)
        .plot(ratios("Instructions, plain over carry", &groups, |counts| counts.instructions))
        .plot(ratios("Registers, plain over carry", &groups, |counts| counts.registers));
    let unpaired = |row: &&Row| {
        row.op == Op::Mul
            && !rows.iter().any(|other| other.spec.bits == row.spec.bits && other.is(Op::Mul, Carry::Plain))
    };
    let section = match rows.iter().filter(unpaired).map(|row| row.spec.bits).min() {
        Some(bits) => {
            section.left_out(format!("The plain product is left out from {bits} bits: ptxas needs too long."))
        }
        None => section,
    };
    Some(section.left_out(NO_TIMINGS))
}

fn multiplies(rows: &[Row], carry: Carry) -> Option<Section> {
    let columns = ["bits", "words n", "kernel", "multiplies", "bound", "within it", "spilled bytes"];
    let mut table = Table::new("Multiplies against n² + n for mul, and 2n² + 2n for mont_mul (static counts)", columns);
    for row in rows.iter().filter(|row| row.is(Op::Mul, carry) || row.is(Op::MontMul, carry)) {
        let (n, Counts { multiplies, spill_stores, .. }) = (words(row.spec.bits), row.counts);
        let bound = (n * n + n) * if row.op == Op::Mul { 1 } else { 2 };
        let within = Cell::text(if multiplies <= bound { "yes" } else { "NO" });
        let [bits, n, multiplies, bound, spills] =
            [row.spec.bits as usize, n, multiplies, bound, spill_stores].map(Cell::count);
        table.row([bits, n, Cell::text(row.name()), multiplies, bound, within, spills]);
    }
    (!table.rows.is_empty()).then(|| Section::new("One instruction for each word product").table(table))
}

fn everything(rows: &[Row]) -> Section {
    let columns = [
        "bits",
        "kernel",
        "registers",
        "spill stores (bytes)",
        "spill loads (bytes)",
        "instructions",
        "multiplies",
        "other IMAD",
    ];
    let mut table = Table::new("Every kernel (static counts)", columns);
    for row in rows {
        let Counts { registers, spill_stores, spill_loads, instructions, multiplies, other_imad, .. } = row.counts;
        let counts = [registers, spill_stores, spill_loads, instructions, multiplies, other_imad].map(Cell::count);
        table.row([Cell::count(row.spec.bits as usize), Cell::text(row.name())].into_iter().chain(counts));
    }
    Section::new("All counts").table(table)
}
