//! `limblab tune`, the default command.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use limblab::Multiplier;

use crate::arithmetic::threads;
use crate::options::{self, Kernels, Measuring, Out};
use crate::progress::Progress;
use crate::tune::{Machine, Settings, peers, summary, tune};

/// The time for measuring. It leaves room, within 30 s and 5 s, for a last visit that overruns and for the report.
const FULL: Duration = Duration::from_secs(26);
const QUICK: Duration = Duration::from_millis(3600);
/// The most threads that `PARSTART` is measured with unless more are asked for.
const USUAL_THREADS: usize = 8;

/// Measure this machine's thresholds, validate them, and write a result and a report (the default command)
#[derive(clap::Args)]
#[command(after_help = "Examples:
  limblab tune
  limblab tune --quick --backend adx --out results --json
  mpirun -n 2 limblab tune

The thresholds of --profile are kept only where the tune has no time to measure them.")]
pub struct Args {
    /// Finish within 5 s in place of 30 s, with wider zones
    #[arg(long)]
    quick: bool,
    /// The time to measure for, in place of the usual or the quick one
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, allow_negative_numbers = true)]
    budget: Option<Duration>,
    /// The threads to measure PARSTART with; 1 leaves it out [default: the allowed cores, up to 8; 1 under a launcher]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    kernels: Kernels,
    #[command(flatten)]
    measuring: Measuring,
    #[command(flatten)]
    out: Out,
    /// Print the result on standard output, and the table on standard error
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let start = args.kernels.ladder()?;
    let mut harness = args.measuring.harness()?;
    // Under a launcher, the other cores belong to the other ranks.
    let usual = if harness.conditions().rank.is_some() { 1 } else { USUAL_THREADS };
    let threads = threads::count(args.threads, usual, &harness)?;
    let peers = peers(harness.cache())?;
    args.out.check()?;

    let budget = args.budget.unwrap_or(if args.quick { QUICK } else { FULL });
    let names = peers.iter().map(|&(name, _)| name).collect();
    let settings = Settings { start, budget, threads, peers: names, seed: harness.seed() };
    let progress = Progress::new(Some(budget), harness.conditions().rank);
    let machine = Machine::new(&mut harness, start.cpu(), threads)?;
    let mut run = tune(&settings, machine, &|step| progress.show(step))?;
    drop(progress);

    options::finish(&harness, Some(start.cpu().backend()), &mut run);
    // The report may use every core.
    drop(harness);
    run.conditions.get_or_insert_default().peers.extend(peers.into_iter().map(|(name, origin)| (name.into(), origin)));
    args.out.publish(&run, &summary::table(&run), args.json)?;
    Ok(ExitCode::SUCCESS)
}
