//! `limblab verify`: every operation and algorithm, on generated operands or on files of test vectors.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use limblab::{Cpu, Ladder};

use crate::arithmetic::{Implementation, Operation};
use crate::exit;
use crate::options::Kernels;
use crate::verify::{Generated, Log};

const EXAMPLES: &str = "\
Examples:
  limblab verify
  limblab verify --op mul,sqr --algorithm ntt --limbs 100000 --cases 10
  limblab verify product_tests.txt --csv > checks.csv";

/// Check every operation and algorithm, on every back end that this CPU has
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files of `Key = hex` records [default: generate operands, and compare with GMP]
    #[arg(value_name = "VECTOR_FILE")]
    files: Vec<PathBuf>,
    /// Check only the record that starts on this line
    #[arg(long, value_name = "N", requires = "files")]
    line: Option<usize>,
    /// Check only these algorithms
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    algorithm: Vec<Implementation>,
    /// Generate operands only for these operations
    #[arg(long, value_name = "OP,...", value_delimiter = ',', ignore_case = true, conflicts_with = "files")]
    op: Vec<Operation>,
    /// How many cases to generate for each operation
    #[arg(long, value_name = "N", default_value_t = 60, conflicts_with = "files")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    cases: u64,
    /// Run only the case with this number
    #[arg(long, value_name = "N", requires = "seed", conflicts_with_all = ["files", "cases"])]
    case: Option<u64>,
    /// The longest generated operand, in limbs
    #[arg(long, value_name = "N", default_value_t = 2500, conflicts_with = "files")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    limbs: u32,
    /// The seed of the operands [default: a new one]
    #[arg(long, value_name = "N", conflicts_with = "files")]
    seed: Option<u64>,
    /// Compare with the portable schoolroom and identities, even if GMP is there
    #[arg(long, conflicts_with = "files")]
    no_gmp: bool,
    /// Write a CSV row for each check to standard output, and the summary to standard error
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    kernels: Kernels,
}

/// Runs the command.
pub fn run(args: Args) -> Result<ExitCode> {
    let ladders = ladders(&args.kernels)?;
    let mut log = Log::new(&ladders, args.algorithm, args.files.is_empty(), args.kernels.profile, args.csv);
    let source = if args.files.is_empty() {
        let numbers = args.case.map_or(0..=args.cases - 1, |case| case..=case);
        log.generated(Generated { ops: args.op, numbers, limbs: args.limbs, seed: args.seed, no_gmp: args.no_gmp })?
    } else {
        log.files(&args.files, args.line)?
    };
    let summary = log.summary(&ladders, &source)?;
    if args.csv {
        note!("{summary}");
    } else {
        outln!("{summary}")?;
    }
    Ok(if log.mismatches == 0 { ExitCode::SUCCESS } else { exit::check_failed() })
}

/// The ladder of the back end that was named, or else of each that the CPU has.
fn ladders(kernels: &Kernels) -> Result<Vec<Ladder>> {
    if kernels.backend.is_some() {
        return Ok(vec![kernels.ladder()?]);
    }
    Cpu::all().iter().map(|cpu| Kernels { backend: Some(cpu.backend()), ..kernels.clone() }.ladder()).collect()
}
