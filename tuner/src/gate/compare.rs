//! Two versions of a library, timed against each other until the data gives a verdict.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context as _, Result, bail, ensure};
use limblab::{Ladder, Multiplier, Op, Threshold};
use limblab_harness::Harness;
use limblab_harness::gate::{BASE, HEAD, REFERENCE, judge};
use limblab_harness::result::gate::{Benchmark, Gate};
use limblab_harness::result::{Kind, Run, write_atomic};
use serde_json::json;

use super::cases::{Case, cases};
use super::side::Side;
use super::trial::Trials;
use crate::options;
use crate::progress::Progress;

/// How to compare.
pub struct Settings {
    /// The back end and the thresholds of base and head.
    pub ladder: Ladder,
    /// The sizes, if not the usual ones.
    pub sizes: Option<Vec<usize>>,
    /// The slowdown that is allowed, as a fraction.
    pub tolerance: f64,
    /// No trial starts after this long.
    pub budget: Duration,
    /// The longest that one call may take.
    pub timeout: Option<Duration>,
}

/// Compares `sides`, which are the base, the head and perhaps the reference.
pub fn compare(sides: &[Side], settings: &Settings, harness: &mut Harness) -> Result<Run> {
    let (mut run, mut gate) = (Run::new(Kind::Gate), Gate::default());
    let thresholds = thresholds(&settings.ladder);
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let profile = folder.path().join("profile.json");
    write_atomic(&profile, profile_text(&thresholds))?;
    let trials = Trials { sides, ladder: settings.ladder, profile: &profile, timeout: settings.timeout };

    let cases = cases(&sides[BASE], &sides[HEAD], &settings.ladder, settings.sizes.as_deref())?;
    let cases = loadable(cases, &trials, harness, &mut run.warnings)?;
    for Case { name, op, size, .. } in &cases {
        let benchmark = gate.benchmarks.push_mut(Benchmark::default());
        (benchmark.algorithm, benchmark.op, benchmark.size) = (name.clone(), op.name(), *size);
    }
    (gate.base, gate.head) = (sides[BASE].version.clone(), sides[HEAD].version.clone());
    (gate.tolerance, gate.reference) = (settings.tolerance, sides.get(REFERENCE).map(|side| side.version.clone()));
    let (progress, mut seeds) = (Progress::new(None, None), fastrand::Rng::with_seed(harness.seed()));
    judge(&mut gate, settings.budget, |number, open| {
        progress.show(format_args!("trial {}: {} of {} benchmarks to settle", number + 1, open.len(), cases.len()));
        trials.run(harness, open.iter().map(|&place| cases[place].clone()).collect(), number, seeds.u64(..))
    })?;

    if gate.base.id == gate.head.id {
        run.warnings.push("Base and head are the same version.".into());
    }
    if sides.iter().any(Side::has_one_layout) {
        run.warnings.push("The linker cannot shuffle functions, so each version was timed in one code layout.".into());
    }
    let ours = sides.iter().any(|side| side.symbol().is_none_or(|symbol| symbol.starts_with("limblab_")));
    if ours {
        gate.thresholds = thresholds;
    }
    (run.title, run.gate) = (format!("{} against {}", gate.head, gate.base), Some(gate));
    options::finish(harness, ours.then(|| settings.ladder.cpu().backend()), &mut run);
    Ok(run)
}

type Thresholds = BTreeMap<String, BTreeMap<String, Option<usize>>>;

/// Every threshold is stated, so that neither side falls back on a default of its own.
fn thresholds(ladder: &Ladder) -> Thresholds {
    let of = |op| Threshold::of(op).iter().map(move |&name| (name.to_string(), ladder.profile().get(op, name)));
    [Op::Mul, Op::Sqr].into_iter().map(|op| (op.to_string(), of(op).collect())).collect()
}

fn profile_text(thresholds: &Thresholds) -> String {
    let mut profile = json!({ "format": 1 });
    for (op, of_op) in thresholds {
        of_op.iter().for_each(|(name, value)| profile["thresholds"][op][name]["value"] = json!(value));
    }
    profile.to_string()
}

/// The cases that every side has. The base may lack an algorithm that the head adds, which gets a warning.
fn loadable(cases: Vec<Case>, trials: &Trials, harness: &mut Harness, warnings: &mut Vec<String>) -> Result<Vec<Case>> {
    let mut kept = Vec::new();
    for (failures, case) in trials.probe(harness, &cases)?.into_iter().zip(cases) {
        match failures.into_iter().zip(trials.sides).find_map(|(cause, side)| Some((cause?, side))) {
            None => kept.push(case),
            Some((cause, side)) if !case.is_level => bail!("the {}, {}: {cause}", side.role, side.version),
            Some((_, side)) => warnings.push(format!("The {} has no {case}, so that was not compared.", side.role)),
        }
    }
    warnings.dedup();
    ensure!(!kept.is_empty(), "there is no benchmark to run");
    Ok(kept)
}
