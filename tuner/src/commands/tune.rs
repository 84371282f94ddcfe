//! `limblab tune`, the default command.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};
use limblab::Multiplier;
use limblab_harness::Cache;

use super::tune_other::{self, Other};
use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::threads;
use crate::options::{self, Kernels, Measuring, Out};
use crate::progress::Progress;
use crate::tune::{Machine, Settings, peers, summary, takeover, tune};

/// The time for measuring. It leaves room, within 30 s and 5 s, for a last visit that overruns and for the report.
const FULL: Duration = Duration::from_secs(28);
const QUICK: Duration = Duration::from_millis(3800);
/// The most threads that `PARSTART` is measured with unless more are asked for.
const USUAL_THREADS: usize = 8;

/// Measure this machine's thresholds (the default command), or tune the constants of a project or of GMP
#[derive(clap::Args)]
#[command(after_help = "Examples:
  limblab tune
  limblab tune --quick --backend adx --out results --json
  mpirun -n 2 limblab tune
  limblab tune --project . --write
  limblab tune --gmp gmp-6.3.0 --out results

The thresholds of --profile are kept only where the tune has no time to measure them.

A project needs a limblab.toml such as this:

  build = \"make bench\"

  [[bench]]
  name = \"sort\"
  run = \"./bench {size}\"
  sizes = \"1000,100000\"

  [[parameter]]
  name = \"CUTOFF\"
  file = \"src/sort.c\"
  find = \"#define CUTOFF {}\"
  range = [2, 512]")]
pub struct Args {
    /// Finish within 5 s in place of 30 s, with wider zones
    #[arg(long, conflicts_with = "other")]
    quick: bool,
    /// The time to measure for, in place of the usual or the quick one. For a project it counts the builds too
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, allow_negative_numbers = true)]
    budget: Option<Duration>,
    /// The threads to measure PARSTART with; 1 leaves it out [default: the allowed cores, up to 8; 1 under a launcher]
    #[arg(long, value_name = "N", conflicts_with = "other")]
    threads: Option<usize>,
    #[command(flatten)]
    kernels: Kernels,
    #[command(flatten)]
    measuring: Measuring,
    /// The folder for the result and the report [default: results; beside the builds if that lies in the tuned project]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result on standard output, and the table on standard error
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Tuning other code")]
    other: Other,
}

pub fn run(args: Args) -> Result<ExitCode> {
    if args.other.is_asked_for() {
        let is_plain = args.kernels.backend.is_none() && args.kernels.profile.is_none();
        ensure!(
            is_plain && args.measuring.cache == Cache::default(),
            "--backend, --profile and --cache are for limblab's own ladder"
        );
        return tune_other::run(&args.other, args.budget, &args.measuring, args.out.as_deref(), args.json);
    }
    let (start, out) = (args.kernels.ladder()?, Out { out: args.out.unwrap_or(options::RESULTS.into()) });
    let mut harness = args.measuring.harness()?;
    // Under a launcher, the other cores belong to the other ranks.
    let usual = if harness.conditions().rank.is_some() { 1 } else { USUAL_THREADS };
    let threads = threads::count(args.threads, usual, &harness)?;
    let peers = peers(harness.cache())?;
    out.check()?;

    let budget = args.budget.unwrap_or(if args.quick { QUICK } else { FULL });
    let names = peers.iter().map(|&(name, _)| name).collect();
    // A cold call is too noisy for the thousands of brief visits that a plan rests on.
    let cold = harness.cache() == Cache::Cold;
    let gmp = Gmp::get().ok();
    let for_gmp = budget.mul_f64(if gmp.is_some() { takeover::SHARE } else { 0.0 });
    let settings = Settings { start, budget, for_gmp, threads, plans: !cold, cold, peers: names, seed: harness.seed() };
    let progress = Progress::new(Some(budget), harness.conditions().rank);
    let machine = Machine::new(&mut harness, start.cpu(), threads)?;
    let mut run = tune(&settings, machine, &|step| progress.show(step))?;
    if let Some(gmp) = gmp {
        takeover::tune(&settings, gmp, &mut harness, &mut run, &|step| progress.show(step))?;
    }
    drop(progress);

    options::finish(&harness, Some(start.cpu().backend()), &mut run);
    // The report may use every core.
    drop(harness);
    run.conditions.get_or_insert_default().peers.extend(peers.into_iter().map(|(name, origin)| (name.into(), origin)));
    out.publish(&run, &summary::table(&run), args.json)?;
    Ok(ExitCode::SUCCESS)
}
