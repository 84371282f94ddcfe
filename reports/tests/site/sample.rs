//! Made-up results of every kind.

use limblab_harness::result::gate::{Benchmark, Gate};
use limblab_harness::result::study::{self, Axis, Cell, Column, HeatMap, Plot, Section, Study, Table, Verdict};
use limblab_harness::result::{Conditions, Kind, Plan, PlanRow, Purpose, Ratio, Regret, Run, Sensitivity, Validation};
use limblab_harness::{Samples, sizes};

/// A name, and the factor and the exponent of its time.
type Curve<'a> = (&'a str, f64, f64);

fn samples(curves: &[Curve], from: usize, to: usize) -> Samples {
    let mut samples = Samples::new();
    for size in sizes::geometric(from, to, 2) {
        for (index, &(name, factor, exponent)) in curves.iter().enumerate() {
            for round in 0..7 {
                let jitter = 1.0 + 0.004 * ((size + 3 * round * (index + 1)) % 7) as f64;
                samples.push(size, name, factor * (size as f64).powf(exponent) * jitter);
            }
        }
    }
    samples
}

fn run(kind: Kind, cpu: &str) -> Run {
    let mut conditions = Conditions::default();
    conditions.cpu.name = cpu.into();
    conditions.backend = Some("adx".into());
    (conditions.clock.name, conditions.clock.ticks_per_ns) = ("rdtsc".into(), 2.5);
    let mut run = Run::new(kind);
    (run.created, run.conditions) = ("2030-01-02T03:04:05Z".into(), Some(conditions));
    run
}

/// A tune in which Karatsuba takes over at about 32 limbs, and which is twice as fast as `peer`.
pub fn tune(cpu: &str, peer: &str) -> Run {
    let mut run = run(Kind::Tune, cpu);
    let rungs = [("schoolroom", 1.0, 2.0), ("karatsuba", 4.0, 1.6), ("zuras4", 14.0, 1.4), ("tc8", 9e3, 1.3)];
    for op in ["mul", "sqr"] {
        for (pair, name) in rungs.windows(2).zip(["KSTART", "Z4START", "TC8START"]) {
            run.add_threshold(samples(pair, 8, 4096).crossover(name, op, pair[0].0, pair[1].0));
        }
    }
    let sweeps: [(_, &[Curve]); 3] = [
        (Purpose::Algorithms, &rungs),
        (Purpose::Caches, &[("hot", 1.0, 1.6), ("warm", 1.2, 1.58), ("cold", 20.0, 1.3)]),
        (Purpose::Peers, &[("tuned", 1.0, 1.6), (peer, 2.0, 1.6)]),
    ];
    for (purpose, curves) in sweeps {
        let mut sweep = samples(curves, 4, 65536).sweep("mul");
        sweep.purpose = purpose;
        sweep.series[0].exponent = Some(2.0);
        run.sweeps.push(sweep);
    }
    let mut sensitivity = Sensitivity::default();
    (sensitivity.op, sensitivity.name, sensitivity.sizes) = ("mul".into(), "KSTART".into(), vec![64, 512]);
    sensitivity.points = samples(&[("a", 1.0, 0.0), ("b", 0.9, 0.03)], 8, 128).sweep("mul").series[1].points.clone();
    run.sensitivity.push(sensitivity);
    let mut regret = Regret::default();
    (regret.op, regret.size, regret.chosen, regret.rival) = ("mul".into(), 33, "karatsuba".into(), peer.into());
    (regret.regret, regret.ratio) = (0.012, Ratio::new(1.012, 1.01, 1.02));
    let (mut plan, mut row, mut unequal) = (Plan::default(), PlanRow::default(), regret.clone());
    (row.from, row.to, row.runs) = (4, 64, vec![(0, "schoolroom".into()), (200, peer.into())]);
    (plan.op, plan.shapes, plan.widest, plan.rows) = ("mul".into(), "unequal".into(), 64, vec![row]);
    (unequal.longer, unequal.shapes, unequal.regret) = (Some(500), Some("unequal".into()), 0.004);
    run.plans.push(plan);
    let mut validation = Validation::default();
    (validation.max_regret, validation.mean_regret, validation.points) = (0.012, 0.003, vec![regret, unequal]);
    run.validation = Some(validation);
    run.warnings.push(format!("{cpu} was busy."));
    run.conditions.as_mut().unwrap().peers.insert(peer.into(), format!("{peer} 1.0"));
    run
}

/// A benchmark, a user's tuning or a table, of `subject` against another.
pub fn comparison(kind: Kind, cpu: &str, subject: &str) -> Run {
    let mut run = run(kind, cpu);
    let samples = samples(&[("plain", 1.0, 2.0), (subject, 8.0, 1.5)], 8, 1024);
    run.add_threshold(samples.crossover(subject, subject, "plain", subject));
    run.sweeps.push(samples.sweep(subject));
    (run.title, run.size_unit) = (format!("plain against {subject}"), subject.into());
    run.conditions.take_if(|_| kind == Kind::Table);
    run
}

/// A study with every kind of block, each full of `text`.
pub fn study(cpu: &str, text: &str) -> Run {
    let mut table = Table::new(text, [Column::from(text), Column::published(text)]);
    table.row([Cell::text(text), Cell::number(-1.5, 2)]);
    table.row([Cell::count(65536), Cell::Empty]);
    let plot = Plot::new(text, Axis::log(text), Axis::linear(text))
        .series(study::Series::new(text, [(8.0, 1.0), (64.0, 2.0)]).band([(8.0, 0.9, 1.1), (64.0, 1.9, 2.1)]))
        .series(study::Series::new(text, [(8.0, 1.5), (64.0, 1.7)]).published())
        .baseline(1.0);
    let mut map = HeatMap::new(text, text, text, [text, "32", "64"]);
    map.row(text, [Some(1.0), None, Some(250.5)]);
    map.row(2, [Some(40.0), Some(120.0), Some(170.0)]);
    let section = Section::new(text).claim(text).verdict(Verdict::Partly, text).text(text).left_out(text);
    let section = section.plot(plot.clone()).heat_map(map).plot(plot).table(table);
    let mut run = run(Kind::Study, cpu);
    run.study = Some(Study::new(text, text).intro(text).source(text).section(section.clone()).section(section));
    run
}

/// A run of the gate at the commit with this depth, where `algorithm` takes `ratio` times the reference's time.
pub fn gate(cpu: &str, algorithm: &str, depth: u64, ratio: f64) -> Run {
    let (mut run, mut gate, mut benchmark) = (run(Kind::Gate, cpu), Gate::default(), Benchmark::default());
    (benchmark.algorithm, benchmark.op, benchmark.size) = (algorithm.into(), "mul".into(), 64);
    benchmark.over_reference = Some(Ratio::new(ratio, ratio - 0.002, ratio + 0.002));
    (gate.head.id, gate.head.depth, gate.tolerance) = (format!("commit{depth}"), Some(depth), 0.02);
    (gate.reference, gate.benchmarks) = (Some(gate.base.clone()), vec![benchmark]);
    (run.title, run.gate) = (format!("{algorithm} {depth}"), Some(gate));
    run
}

/// One result of each kind.
pub fn all(cpu: &str, text: &str) -> Vec<Run> {
    let comparisons = [Kind::Bench, Kind::Custom, Kind::Table].map(|kind| comparison(kind, cpu, text));
    [tune(cpu, text), study(cpu, text), gate(cpu, text, 1, 1.1)].into_iter().chain(comparisons).collect()
}
