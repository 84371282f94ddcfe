//! Timing kernels against their rivals.

use limblab_harness::result::study::Study;
use limblab_harness::{Samples, Visit};
use limblab_ptx::bench::Bench;
use limblab_ptx::{Carry, Error, Grid, Layout, Op, Operands, Spec};

use super::paper::changed;
use super::timings::{self, KARATSUBA, Map, Rival, SCHOOLBOOK};

/// A block of this many threads fits even at 255 registers each, and as many blocks fit the memory limit at 4096 bits.
const ALWAYS_FITS: u32 = 256;

/// The launch sizes of the heat maps, and the precisions of the crossover, each in order.
pub struct Launches {
    pub blocks: Vec<u32>,
    pub threads: Vec<u32>,
    pub crossover_bits: Vec<u32>,
    pub rounds: usize,
}

impl Launches {
    pub fn study(&self, bench: &mut Bench, spec: &Spec, op: Op) -> Result<Study, Error> {
        let vary = |change: fn(&mut Spec)| [(spec.clone(), op), (changed(spec, change), op)];
        let mut maps = Vec::new();
        for (rival, pair) in [
            (Rival::Global, vary(|spec| spec.operands = Operands::Global)),
            (Rival::Plain, vary(|spec| spec.carry = Carry::Plain)),
            (Rival::PerNumber, vary(|spec| spec.layout = Layout::PerNumber)),
            (Rival::Interleaved, vary(|spec| spec.layout = Layout::Interleaved)),
            (Rival::Karatsuba, products(spec)),
        ] {
            note!("timing {} at {} bits", rival.title(), spec.bits);
            let (blocks, threads) = (&self.blocks, self.threads.clone());
            let grids = blocks.iter().flat_map(|&blocks| threads.iter().map(move |&threads| Grid { blocks, threads }));
            let grids: Vec<_> = grids.collect();
            let cells = grids.iter().copied().zip(bench.compare(&pair, &grids, self.rounds)?).collect();
            maps.push((rival, Map { threads, cells }));
        }

        let largest = |sizes: &[u32]| sizes.iter().copied().max().unwrap_or(1).min(ALWAYS_FITS);
        let grid = Grid { blocks: largest(&self.blocks), threads: largest(&self.threads) };
        let mut samples = Samples::new();
        for &bits in &self.crossover_bits {
            note!("timing schoolbook against Karatsuba at {bits} bits");
            for times in bench.compare(&products(&changed(spec, |spec| spec.bits = bits)), &[grid], self.rounds)? {
                samples.add(bits as usize, Visit::new([SCHOOLBOOK, KARATSUBA].into_iter().zip(times)));
            }
        }
        Ok(timings::study(bench.name(), spec, op, &maps, &samples, grid))
    }
}

fn products(spec: &Spec) -> [(Spec, Op); 2] {
    [Op::Mul, Op::Karatsuba].map(|op| (spec.clone(), op))
}

#[cfg(test)]
mod tests {
    use limblab_harness::result::study::{Block, Verdict};

    use super::*;

    #[test]
    fn the_study_finds_what_a_made_up_clock_holds() {
        let crossover_bits = vec![64, 131, 239, 256, 288, 320];
        let launches = Launches { blocks: vec![1, 2], threads: vec![1, 3, 4], crossover_bits, rounds: 9 };
        let mut bench = Bench::interpreted(|text, grid| {
            let late = ["256", "288", "320"].iter().any(|bits| text.contains(&format!("limblab_{bits}")));
            let costs =
                [("Operands: global", 3.0), ("Carry: plain", 1.5), ("_karatsuba", if late { 0.8 } else { 1.2 })];
            let cost = costs.iter().find(|(mark, _)| text.contains(mark)).map_or(1.0, |&(_, cost)| cost);
            1200.0 * cost * f64::from(grid.blocks)
        });
        let study = launches.study(&mut bench, &changed(&Spec::new(40), |spec| spec.repeat = 2), Op::Mul).unwrap();
        let verdicts: Vec<_> = study.sections.iter().filter_map(|section| section.verdict).collect();
        use Verdict::*;
        assert_eq!(verdicts, [Holds, DoesNotHold, Undecided, Undecided, Partly]);
        let values = |section: usize| match &study.sections[section].blocks[0] {
            Block::HeatMap(map) => map.rows[1].1.iter().map(|value| value.unwrap().round()).collect::<Vec<_>>(),
            other => panic!("{other:?}"),
        };
        assert_eq!((values(0), values(1)), (vec![600.0, 200.0, 150.0], vec![3.0; 3]));
        let crossover = &study.sections.last().unwrap().finding;
        let found: usize = crossover.strip_prefix("Karatsuba wins from ").unwrap()[..3].parse().unwrap();
        assert!((240..=256).contains(&found), "{crossover}");
    }
}
