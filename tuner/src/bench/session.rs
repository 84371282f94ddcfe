//! A benchmark from the side that survives it: which sizes are timed, for how long, and the result.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressFinish};
use limblab::{Backend, Multiplier};
use limblab_harness::isolate::{self, Isolated};
use limblab_harness::result::Run;
use limblab_harness::search::Comparison;
use limblab_harness::{Cache, Harness, Program, sizes};

use super::lineup::{Description, ISOLATED, Outcome, Request, Setup};
use super::proportion::Proportion;
use crate::arithmetic::{is_foreign, threads};
use crate::{isolated, options};

/// The most subjects that one run compares.
const MAX_SUBJECTS: usize = 64;
/// The largest size that programs are given. It is exact in any language's numbers.
const MAX_PROGRAM_SIZE: u64 = 1 << 53;
/// The usual budget in seconds for each size, and the least in all. A sample of a command takes much longer.
const USUAL_SECONDS: (f64, f64) = (0.2, 2.0);
const SECONDS_WITH_COMMANDS: (f64, f64) = (0.5, 9.0);

/// A benchmark whose subjects and sizes have been checked.
pub struct Session {
    setup: Setup,
    proportion: Option<Proportion>,
    programs: Vec<Program>,
    sizes: Vec<usize>,
    /// Whether sizes are added near the crossovers.
    fills: bool,
}

impl Session {
    /// `list` is that of `--sizes`.
    pub fn new(setup: Setup, list: Option<&str>, proportion: Option<Proportion>, cache: Cache) -> Result<Session> {
        let (op, count) = (setup.op, setup.texts.len());
        ensure!(count <= MAX_SUBJECTS, "{count} subjects are more than the limit of {MAX_SUBJECTS}");
        let programs: Vec<_> = setup.texts.iter().filter_map(|text| Program::parse(text)).collect::<Result<_, _>>()?;
        ensure!(proportion.is_none() || op.takes_unequal(), "--shape does not apply to {op}, only to mul and div");
        ensure!(proportion.is_none() || programs.is_empty(), "--shape does not apply to a command or a worker");
        ensure!(cache == Cache::Hot || programs.is_empty(), "--cache {cache} cannot reach into a command or a worker");
        let has_commands = programs.iter().any(|program| !program.is_worker());
        ensure!(has_commands || !(setup.in_turns || setup.same_output), "--in-turns and --same-output are for cmd:");

        let (has_arithmetic, proportion) = (programs.len() < count, proportion.filter(|it| !it.is_usual(op)));
        let has_sizes = has_arithmetic || programs.iter().any(Program::takes_size);
        let usual = if has_sizes { format!("8..{}", op.max_limbs().min(4096)) } else { "1".into() };
        let list = list.unwrap_or(&usual);
        let most = if has_arithmetic { op.max_limbs() } else { MAX_PROGRAM_SIZE.try_into().unwrap_or(usize::MAX) };
        let sizes = sizes::parse(list, most).context("--sizes")?;
        if has_arithmetic {
            Proportion::shape(proportion, op, sizes[sizes.len() - 1]).check(op)?;
        }
        let fills = count > 1 && list.contains("..") && !list.contains([':', ',', ' ']);
        Ok(Session { setup, proportion, programs, sizes, fills })
    }

    /// Times the subjects. If it stops early, the result holds what was measured, and comes with the reason.
    ///
    /// limblab's C library, if it is among them, gets the back end and the `profile` of the built-in ones.
    pub fn run(
        &self,
        harness: &mut Harness,
        profile: Option<&Path>,
        budget: Option<Duration>,
    ) -> Result<(Run, Result<()>)> {
        let (setup, backend) = (&self.setup, self.setup.ladder.unpack()?.cpu().backend());
        let threads = threads::count(setup.threads, usize::MAX, harness)?;
        let mut command = isolated::command(ISOLATED);
        command.env("LIMBLAB_BACKEND", backend.name()).envs(profile.map(|path| ("LIMBLAB_PROFILE", path)));
        isolate::catch_interrupts();
        let mut lineup = Isolated::start(harness, &mut command)?;
        let patience = |limbs| setup.timeout.unwrap_or(isolated::usual_patience(limbs));
        let described: Vec<Description> =
            lineup.ask(setup, "while it was being loaded", |text| is_foreign(text).then(|| patience(0)))?;
        if setup.threads.is_some() && !described.iter().any(|subject| subject.threaded) {
            note!("warning: none of these subjects uses --threads");
        }
        let is_library =
            |name: &str| described.iter().zip(&setup.texts).any(|(it, text)| it.name == name && is_foreign(text));

        let mut comparison = Comparison::new(self.title(), described.iter().map(|it| it.name.clone()).collect());
        let (mut operands, mut gaps) = (fastrand::Rng::with_seed(harness.seed()), BTreeMap::new());
        // It draws only between visits, and has no thread.
        let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        let measured =
            comparison.run(&self.sizes, self.fills, budget.unwrap_or(self.usual_budget()), |size, wanted, &effort| {
                progress.set_message(format!("{:.0} s, at size {size}", harness.seconds()));
                let shape = Proportion::shape(self.proportion, setup.op, size);
                let request = Request { size, wanted: wanted.into(), shape, seed: operands.u64(..), effort };
                let when = if self.has_arithmetic() { format!("at {shape}") } else { format!("at size {size}") };
                let (visit, unsuited): Outcome =
                    lineup.ask(&request, &when, |name| is_library(name).then(|| patience(shape.an + shape.bn)))?;
                harness.absorb(&visit);
                gaps.extend(unsuited);
                anyhow::Ok(visit)
            });
        drop((lineup, progress));

        let mut run = comparison.to_run();
        run.warnings
            .extend(gaps.iter().map(|(name, why)| format!("`{name}` is left out where it does not apply: {why}.")));
        if run.sweeps[0].series.is_empty() {
            measured?;
            bail!("nothing was timed. {}", run.warnings.join(" "));
        }
        self.record_conditions(harness, backend, threads, described, &mut run);
        Ok((run, measured))
    }

    fn has_arithmetic(&self) -> bool {
        self.programs.len() < self.setup.texts.len()
    }

    fn title(&self) -> String {
        let op = if self.has_arithmetic() { self.setup.op.name() } else { "run".into() };
        self.proportion.iter().fold(op, |op, parts| format!("{op} {parts}"))
    }

    fn usual_budget(&self) -> Duration {
        let (each, least) =
            if self.programs.iter().all(Program::is_worker) { USUAL_SECONDS } else { SECONDS_WITH_COMMANDS };
        Duration::from_secs_f64(least.max(each * self.sizes.len() as f64))
    }

    fn record_conditions(
        &self,
        harness: &Harness,
        backend: Backend,
        threads: usize,
        described: Vec<Description>,
        run: &mut Run,
    ) {
        let commands = self.programs.iter().filter(|program| !program.is_worker());
        if (1..described.len()).contains(&commands.clone().count()) {
            run.warnings.push("A command's time includes starting it, and the other subjects' times do not.".into());
        }
        for fixed in commands.filter(|command| !command.takes_size() && self.sizes.len() > 1) {
            run.warnings.push(format!("`{}` has no {{size}} in it, so it does the same at every size.", fixed.name()));
        }
        if !self.has_arithmetic() {
            run.size_unit = "items".into();
        }
        options::finish(harness, described.iter().any(|subject| subject.is_ours).then_some(backend), run);
        let conditions = run.conditions.get_or_insert_default();
        conditions.pinning.threads = described.iter().any(|subject| subject.threaded).then_some(threads);
        conditions.peers.extend(described.into_iter().filter_map(|subject| Some((subject.name, subject.origin?))));
    }
}
