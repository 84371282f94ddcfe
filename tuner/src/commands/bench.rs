//! `limblab bench`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use limblab_harness::result::Run;

use crate::arithmetic::profiles::SentLadder;
use crate::arithmetic::{Implementation, Operation, squares_only};
use crate::bench::{Proportion, Session, Setup, print};
use crate::options::{self, Kernels, Measuring, Out};

const EXAMPLES: &str = "Examples:
  limblab bench gmp tuned --sizes 1..2^16:x2
  limblab bench gmp tuned --sizes 2,16,256 --shape 1000:1 --csv
  limblab bench lib:gmp:mpn_mul_basecase lib:gmp:mpn_toom22_mul --sizes 8..100 --out results
  limblab bench gmp lib:./libmine.so:my_product:mul_n
  limblab bench cmd:'./sort-a {size}' cmd:'./sort-b {size}' --sizes 1000..1000000
  limblab bench worker:./sort-c worker:'python3 sort.py' --sizes 8..4096

A command is timed from start to end, with each {size} in it replaced. A worker reads lines `SIZE CALLS`, and answers
each with one line: the nanoseconds that so many calls took at that size, and optionally a checksum.";

/// Time subjects side by side, and find the crossover of each neighbouring pair
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, after_long_help = format!("{}\n{EXAMPLES}", catalogue()))]
pub struct Args {
    /// Names such as `tuned` and `gmp`, lib:PATH:SYMBOL[:mul|mul_n|sqr], cmd:COMMAND or worker:COMMAND.
    /// Speeds are over the first
    #[arg(value_name = "SUBJECT", required = true)]
    subjects: Vec<String>,
    /// Sizes, in limbs for arithmetic: 8,16,0x40 or 8..64:4 or 1..2^20:x2. A plain range gets more sizes near each
    /// crossover [default: 8..4096, or as far as the operation goes]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    sizes: Option<String>,
    /// The operation [default: mul, or sqr for a function that only squares]
    #[arg(long, value_parser = Operation::parse_timed)]
    op: Option<Operation>,
    /// The lengths of the operands of mul or div, such as 10:1. A size is then the shorter length
    #[arg(long, value_name = "A:B")]
    shape: Option<Proportion>,
    /// The threads of the subjects that use them [default: the allowed cores; 1 for a worker]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The most time to measure for, though every size is timed once [default: 0.2 for each size, and at least 2;
    /// with a command, 0.5 and 9]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, allow_negative_numbers = true)]
    budget: Option<Duration>,
    /// The time after which a call into a library, a command or a worker counts as hung [default: 10, and 4 more for
    /// each million limbs; 60 for a command or a worker]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Run commands in turns and time them by the wall clock, as those that share a file or a port need
    #[arg(long)]
    in_turns: bool,
    /// Fail unless the commands print the same at each size
    #[arg(long)]
    same_output: bool,
    #[command(flatten)]
    kernels: Kernels,
    #[command(flatten)]
    measuring: Measuring,
    /// Also write the result and a report in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result in place of the table
    #[arg(long, conflicts_with_all = ["csv", "ticks"])]
    json: bool,
    /// Print the table as CSV
    #[arg(long)]
    csv: bool,
    /// Print times in ticks of the clock in place of nanoseconds
    #[arg(long)]
    ticks: bool,
}

/// Every operation and named subject, for `--help`.
fn catalogue() -> String {
    let mut text = "Operations:\n".to_owned();
    text.extend(Operation::all_timed().filter_map(|op| Some(format!("  {op:20}{}\n", op.timed()?.1))));
    text += "\nSubjects:\n";
    text.extend(
        Implementation::timed().map(|it| format!("  {it:20}{} ({})\n", it.about().1, it.timed_operations().join(" "))),
    );
    text
}

pub fn run(args: Args) -> Result<ExitCode> {
    let Args { threads, timeout, in_turns, same_output, .. } = args;
    let usual = if args.subjects.iter().any(|text| squares_only(text)) { Operation::Sqr } else { Operation::Mul };
    let (texts, op, ladder) =
        (args.subjects.clone(), args.op.unwrap_or(usual), SentLadder::new(args.kernels.ladder()?));
    let setup = Setup { texts, op, ladder, threads, timeout, in_turns, same_output };
    let session = Session::new(setup, args.sizes.as_deref(), args.shape, args.measuring.cache)?;
    let mut harness = args.measuring.harness()?;
    let out = args.out.clone().map(|out| Out { out });
    out.iter().try_for_each(Out::check)?;

    let (mut run, measured) = session.run(&mut harness, args.kernels.profile.as_deref(), args.budget)?;
    drop(harness);
    run.warnings.iter().for_each(|warning| note!("warning: {warning}"));
    // The lines after the first are a program's own, and may hold what its user would not share.
    let cause = measured.as_ref().err().and_then(|error| Some(format!("{error:#}").lines().next()?.to_owned()));
    run.warnings.extend(cause.map(|cause| format!("The run stopped early: {cause}.")));
    // Neither a full disk nor a broken standard output may lose what the other could have kept.
    let printed = show(&args, &run);
    let saved = out.map(|out| out.save(&run)).transpose();
    measured.and(saved).and(printed).map(|()| ExitCode::SUCCESS)
}

fn show(args: &Args, run: &Run) -> Result<()> {
    let (sweep, conditions) = (&run.sweeps[0], run.conditions.as_ref().expect("they were just recorded"));
    if args.json || args.csv {
        print::timing(conditions).for_each(|line| note!("{line}"));
    }
    if args.json {
        out!("{}", run.to_json())
    } else if args.csv {
        run.crossovers.iter().for_each(|crossover| note!("{crossover}"));
        out!("{}", print::csv(run, sweep, conditions, args.ticks)?)
    } else {
        out!("{}", print::table(run, sweep, conditions, args.ticks))
    }
}
