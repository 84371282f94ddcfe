//! Gating commit after commit against the base, on the benchmarks that failed.

use anyhow::Result;
use limblab_harness::project::Terms;
use limblab_harness::project::bisect::{Finding, first_slow};
use limblab_harness::project::git::Repository;
use limblab_harness::result::gate::{Gate, Verdict};

use super::target::Target;
use crate::options::Measuring;

/// Finds the first slow commit of a gate that has failed.
pub fn search(failed: &Gate, target: &mut Target, terms: &Terms, measuring: &Measuring) -> Result<Finding> {
    let slower = || failed.benchmarks.iter().filter(|benchmark| benchmark.verdict == Verdict::Slower);
    let (only, is_patient) = (Some(slower().map(|it| it.name()).collect()), slower().any(|it| it.sporadic));
    let terms = Terms { only, is_patient, ..terms.clone() };
    first_slow(&Repository::find()?, &failed.base, &failed.head, |commit| {
        let gate = match target.gate(&[("base", &failed.base.id), ("head", commit)], &terms, measuring) {
            Ok(run) => run.gate.unwrap_or_default(),
            Err(error) => {
                let cause = format!("{error:#}");
                note!("bisect: stepping over {}: {}", &commit[..12], cause.lines().next().unwrap_or_default());
                return Ok(None);
            }
        };
        // A commit must be put on one side, so the estimate decides what the interval cannot.
        let is_slow =
            gate.benchmarks.iter().any(|it| it.verdict != Verdict::Pass && it.ratio.value > 1.0 + gate.tolerance);
        let doubt = if gate.verdict == Verdict::Undecided { "probably " } else { "" };
        note!("bisect: {} is {doubt}{}", &commit[..12], if is_slow { "slow" } else { "not slow" });
        Ok(Some(is_slow))
    })
}
