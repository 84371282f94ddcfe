//! Two versions of a library, timed against each other until the data gives a verdict.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, bail, ensure};
use limblab::{Ladder, Multiplier, Op, Threshold};
use limblab_harness::Harness;
use limblab_harness::gate::{BASE, HEAD, Pace, REFERENCE, formats, judge_at};
use limblab_harness::project::{Event, Terms};
use limblab_harness::result::gate::Gate;
use limblab_harness::result::{Kind, Run, write_atomic};
use serde_json::json;

use super::cases::{Case, cases};
use super::side::Side;
use super::trial::Trials;
use crate::{options, progress};

/// The usual budget for each benchmark.
const SHARE: Duration = Duration::from_millis(500);

/// What to compare.
pub struct Settings {
    /// The back end and the thresholds of base and head.
    pub ladder: Ladder,
    /// The sizes, if not the usual ones.
    pub sizes: Option<Vec<usize>>,
}

/// Compares `sides`, which are the base, the head and perhaps the reference.
pub fn compare(sides: &[Side], settings: &Settings, terms: &Terms, harness: &mut Harness) -> Result<Run> {
    let (mut run, mut gate) = (Run::new(Kind::Gate), Gate::default());
    let thresholds = thresholds(&settings.ladder);
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let profile = folder.path().join("profile.json");
    write_atomic(&profile, profile_text(&thresholds))?;
    let mut cases = cases(&sides[BASE], &sides[HEAD], &settings.ladder, settings.sizes.as_deref())?;
    cases.retain(|case| terms.admit(&case.benchmark().name(), ""));
    ensure!(!cases.is_empty(), "no benchmark matches --filter");
    let trials =
        Trials { sides, ladder: settings.ladder, profile: &profile, timeout: terms.timeout, count: cases.len() };
    let cases = loadable(cases, &trials, harness, &mut gate, &mut run.warnings)?;
    gate.benchmarks = cases.iter().map(Case::benchmark).collect();
    (gate.base, gate.head) = (sides[BASE].version.clone(), sides[HEAD].version.clone());
    (gate.tolerance, gate.reference) = (terms.tolerance, sides.get(REFERENCE).map(|side| side.version.clone()));

    let pace = Pace { is_patient: terms.is_patient, ..Pace::new(terms.budget, SHARE * cases.len() as u32) };
    let (observer, mut seeds, start) = (progress::observer(), fastrand::Rng::with_seed(harness.seed()), Instant::now());
    observer(Event::Note(&pace.announce(cases.len())));
    let trial = |number: usize, open: &[usize]| {
        let text = format!("trial {}: {} of {} benchmarks to settle", number + 1, open.len(), cases.len());
        observer(Event::Progress(&text, start.elapsed().div_duration_f64(pace.budget)));
        trials.run(harness, open.iter().map(|&place| cases[place].clone()).collect(), number, seeds.u64(..))
    };
    judge_at(&mut gate, pace, || start.elapsed(), trial)?;

    let layouts = sides.iter().map(Side::layouts).min();
    gate.benchmarks.iter_mut().for_each(|benchmark| benchmark.layouts = layouts.min(Some(benchmark.trials)));
    if gate.base.id == gate.head.id {
        run.warnings.push("Base and head are the same version.".into());
    }
    if sides.iter().any(|side| side.function().is_some()) {
        run.warnings.push(formats::one_layout("a lib: is timed as it was linked"));
    } else if layouts == Some(1) {
        run.warnings.push(formats::one_layout("the linker is not lld, and so cannot shuffle functions"));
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
fn loadable(
    cases: Vec<Case>,
    trials: &Trials,
    harness: &mut Harness,
    gate: &mut Gate,
    warnings: &mut Vec<String>,
) -> Result<Vec<Case>> {
    let mut kept = Vec::new();
    for (failures, case) in trials.probe(harness, &cases)?.into_iter().zip(cases) {
        let lacks = [BASE, HEAD].map(|side| failures[side].is_some());
        match failures.into_iter().zip(trials.sides).find_map(|(cause, side)| Some((cause?, side))) {
            None => kept.push(case),
            Some((cause, side)) if !case.is_level => bail!("the {}, {}: {cause}", side.role, side.version),
            Some((_, side)) => {
                warnings.push(format!("The {} has no {case}, so that was not compared.", side.role));
                let list = if lacks == [true, false] { &mut gate.added } else { &mut gate.removed };
                list.extend((lacks[BASE] != lacks[HEAD]).then(|| case.benchmark().name()));
            }
        }
    }
    warnings.dedup();
    ensure!(!kept.is_empty(), "there is no benchmark to run");
    Ok(kept)
}
