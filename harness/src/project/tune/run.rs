//! A whole tune of a project, from its manifest to a result and a patch.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use fastrand::Rng;

use super::rig::{Stand, TRIAL_NS};
use super::variants::{Places, Variants};
use crate::Harness;
use crate::gate::formats::{list, one_layout};
use crate::measure::UNOPTIMISED;
use crate::project::patch::Patch;
use crate::project::terms::{Observer, Terms};
use crate::result::project::{Advice, Benchmark, Project, Rejection};
use crate::result::{Kind, Ratio, Run};
use crate::search::parameters::{Findings, search};
use crate::subject::race::Track;
use crate::system::process::Launcher;

/// The most names in a warning.
const NAMED: usize = 5;
/// A benchmark that the new values slow by more than this is named.
const NOTABLE_LOSS: f64 = 0.02;

/// A project whose manifest has been checked.
pub struct Tune {
    variants: Variants,
    start: Instant,
}

/// The findings, and the change that they advise.
pub struct Tuned {
    pub run: Run,
    pub patch: Patch,
}

impl Tune {
    /// Reads the manifest and copies the project. Call it before the thread is pinned.
    pub fn open(places: &Places, observer: Observer) -> Result<Tune> {
        Ok(Tune { variants: Variants::open(places, observer)?, start: Instant::now() })
    }

    /// The user's own folder.
    pub fn folder(&self) -> &Path {
        &self.variants.folder
    }

    /// The folder of its builds.
    pub fn builds(&self) -> &Path {
        self.variants.workshop.cache.folder()
    }

    /// Searches, and races the best values against the current ones. The budget of `terms` counts the builds too.
    pub fn run(mut self, terms: &Terms, harness: &mut Harness, observer: Observer) -> Result<Tuned> {
        let variants = &mut self.variants;
        // Builds get all the cores, though this thread has only one.
        variants.workshop.launcher = Launcher::new(harness.launcher.cores.clone());
        let (rng, preloads) = (Rng::with_seed(harness.seed()), variants.workshop.preloads.clone());
        let (domains, track) = (
            variants.parameters.domains.clone(),
            Track { launcher: &mut harness.launcher, preloads, rng, in_turns: terms.in_turns, least_ns: TRIAL_NS },
        );
        let mut stand = Stand::new(variants, track, terms, self.start, observer)?;
        // The last race may need a few more builds.
        let room = stand.variants.kept.saturating_sub(2 * domains.len()).max(2);
        let findings = search(&mut stand, &domains, terms.budget.map(|it| it.as_secs_f64()), room)?;

        let values = Vec::from_iter(findings.parameters.iter().map(|parameter| parameter.value));
        let patch =
            Patch { folder: stand.variants.folder.clone(), changes: stand.variants.parameters.changes(&values) };
        let ways = stand.lanes.iter().map(|lane| (lane.benchmark.label(), lane.race.way())).collect();
        let mut run = result(&stand, findings);
        harness.finish(&mut run);
        // None of the code that was timed belongs to our own build.
        run.warnings.retain(|warning| warning != UNOPTIMISED);
        run.conditions.get_or_insert_default().timing = ways;
        Ok(Tuned { run, patch })
    }
}

fn result(stand: &Stand, findings: Findings) -> Run {
    let (variants, parameters) = (&stand.variants, &stand.variants.parameters);
    let title = variants.folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut run = Run { title, size_unit: String::new(), ..Run::new(Kind::Project) };
    for ((name, place), mut parameter) in parameters.names.iter().zip(&parameters.places).zip(findings.parameters) {
        parameter.place = place.describe();
        run.parameters.insert(name.clone(), parameter);
    }
    let is_advised = run.parameters.values().any(|parameter| parameter.status == Advice::Measured);
    run.gain = Some(findings.gain.filter(|_| is_advised).unwrap_or(Ratio::new(1.0, 1.0, 1.0)));
    let benchmarks = stand.lanes.iter().enumerate().map(|(index, lane)| Benchmark {
        checked: lane.expected().is_some(),
        current_ns: findings.times[index],
        gain: findings.gains.get(index).copied(),
        ..lane.benchmark.clone()
    });
    let rejected = findings.rejected.into_iter().map(|(values, fault)| Rejection {
        values: parameters.named(&values),
        cause: fault.cause.into(),
        message: fault.message,
    });
    let project = Project {
        raced: findings.raced.map(|values| parameters.named(&values)).unwrap_or_default(),
        raced_gain: findings.gain,
        benchmarks: benchmarks.collect(),
        trials: findings.trials,
        layouts: if findings.has_layouts { findings.trials } else { 1 },
        rejected: rejected.collect(),
        tried: findings.tried,
        builds: variants.builds,
        budget: findings.budget,
    };
    run.warnings = warnings(stand, &project, is_advised);
    run.project = Some(project);
    run
}

fn warnings(stand: &Stand, project: &Project, is_advised: bool) -> Vec<String> {
    let named = |wanted: &dyn Fn(&Benchmark) -> bool| {
        let names = Vec::from_iter(project.benchmarks.iter().filter(|it| wanted(it)).map(Benchmark::label));
        (!names.is_empty()).then(|| list(&names, NAMED))
    };
    let mut warnings = Vec::from_iter(stand.lanes.iter().flat_map(|lane| lane.race.remarks(0)));
    warnings.extend(named(&|it| !it.checked).filter(|_| stand.variants.check.is_none()).map(|names| {
        format!(
            "Nothing checks the answers of {names}, so a value that gives wrong ones would go unnoticed. \
             Give limblab.toml a `check` command, or have the benchmark print a steady checksum."
        )
    }));
    let is_slower = |it: &Benchmark| is_advised && it.gain.is_some_and(|gain| gain.high < 1.0 - NOTABLE_LOSS);
    warnings.extend(named(&is_slower).map(|names| format!("The new values gain overall, but are slower in {names}.")));
    if project.tried > 2 && project.rejected.iter().filter(|it| it.cause == "answer").count() == project.tried - 1 {
        let advice = "If a command prints its parameters or its folder, give its bench `same_output = false`.";
        warnings.push(format!("Every other value changed the output. {advice}"));
    }
    if project.layouts == 1 && stand.variants.parameters.need_builds() && stand.variants.workshop.plan.compiles() {
        warnings.push(one_layout("limblab could not link the benchmarks again"));
    }
    warnings
}
