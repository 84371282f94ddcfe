//! Subjects: names turned into checked work for the measuring loop.

use anyhow::{Result, ensure};
use limblab::tuning::Step;
use limblab::{Ladder, Multiplier};
use limblab_parallel::{Blocks, Karatsuba};

use super::gmp::Gmp;
use super::implementation::Implementation::{self, *};
use super::job::{Job, Work};
use super::numbers::{InDecimal, InGmp};
use super::operation::Operation;
use super::problem::Problem;
use super::shape::Shape;
use super::threads::at_any_size;
use super::work::foreign::{Foreign, is_foreign};
use super::work::{self, converted, ours};

/// The error of a subject that does not take operands of this shape, for this reason. The size is skipped.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unsuited(pub String);

/// Something that can be timed at any size.
pub struct Subject(Source);

enum Source {
    Listed(Implementation),
    Foreign(Foreign),
}

impl Subject {
    /// Finds the subject that `text` names for `op`, and loads its library if it has one.
    pub fn parse(text: &str, op: Operation) -> Result<Subject> {
        if is_foreign(text) {
            return Foreign::load(text, op).map(Source::Foreign).map(Subject);
        }
        let found = Implementation::find(text, op)?;
        uses_gmp(text).then(Gmp::get).transpose()?;
        Ok(Subject(Source::Listed(found)))
    }

    /// The name in tables and results. It holds no path.
    pub fn name(&self) -> String {
        match &self.0 {
            Source::Listed(listed) => listed.to_string(),
            Source::Foreign(foreign) => foreign.name(),
        }
    }

    /// Whether it uses the current rayon pool.
    pub fn threaded(&self) -> bool {
        matches!(self.0, Source::Listed(listed) if listed.threaded())
    }

    /// Where the code comes from, with its version and build if they can be told; `None` for limblab's own.
    pub fn origin(&self) -> Option<String> {
        match &self.0 {
            Source::Foreign(foreign) => Some(foreign.origin()),
            Source::Listed(Implementation::Gmp | GmpText) => Some(Gmp::get().ok()?.identity().to_string()),
            #[cfg(feature = "peers")]
            Source::Listed(Peer(name)) => work::peers::origin(name),
            Source::Listed(_) => None,
        }
    }

    /// Prepares the work for `problem`, and checks its answer. The error may be a wrong answer, or [`Unsuited`].
    ///
    /// Our own subjects run on `ladder`, and those that use threads expect a pool of `threads`.
    pub fn job<'p>(&self, name: &str, problem: &'p Problem, ladder: Ladder, threads: usize) -> Result<Job<'p>> {
        let work = match &self.0 {
            Source::Listed(listed) => work(*listed, problem, ladder, threads)?,
            Source::Foreign(foreign) => {
                let fits = !foreign.is_balanced() || [0, problem.shape.an].contains(&problem.shape.bn);
                ensure!(fits, Unsuited("it takes operands of one length".into()));
                foreign.refusal(problem.shape).map_or(Ok(()), |reason| Err(Unsuited(reason)))?;
                foreign.work(problem)?
            }
        };
        Job::new(name, problem, work, self.threaded())
    }
}

fn work(listed: Implementation, problem: &Problem, ladder: Ladder, threads: usize) -> Result<Work<'_>> {
    let (Shape { an, bn }, blocks) = (problem.shape, Blocks::new(ladder.cpu(), threads));
    // Below its minimum a level hands all of the work on, which would be timed under the wrong name.
    let (shorter, below) = (if bn == 0 { an } else { bn }, |least| Unsuited(format!("it starts at {least} limbs")));
    let multiplies = matches!(problem.op, Operation::Mul | Operation::Sqr);
    match listed {
        Tuned => ours::tuned(problem, ladder),
        // The C library's threaded call has a pool of its own.
        Threads if multiplies => problem.multiply(ladder.threaded()),
        Parallel if multiplies => problem.multiply(at_any_size(ladder)),
        Threads => ours::tuned(problem, ladder.threaded()),
        Multiply(algorithm) => {
            ensure!(shorter >= algorithm.min_size(), below(algorithm.min_size()));
            ours::multiply(problem, ladder, Some(Step::Level(algorithm)))
        }
        Divide(division) => {
            ensure!(shorter >= division.min_size(), below(division.min_size()));
            let most = division.max_size();
            ensure!(an <= most, Unsuited(format!("it stops at a dividend of {most} limbs")));
            ours::divide(problem, ladder, division)
        }
        Parallel if Threads.applies(problem.op) => ours::tuned(problem, at_any_size(ladder)),
        Parallel | Columns => ours::in_blocks(problem, blocks),
        ParallelKaratsuba => problem.multiply(Karatsuba::for_threads(ladder, threads)),
        Decimal => converted::in_registers(problem, |operands| InDecimal::new(ladder, problem.op, operands), None),
        DecimalText => converted::through_text(problem, ladder, || InDecimal::new(ladder, problem.op, &[])),
        GmpText => {
            Gmp::get().and_then(|gmp| converted::through_text(problem, ladder, || InGmp::new(gmp, problem.op, &[])))
        }
        Implementation::Gmp => work::gmp::work(problem),
        #[cfg(feature = "peers")]
        Peer(name) => work::peers::work(name, problem),
        _ => unreachable!("{listed} is not among those that are timed"),
    }
}

/// Whether `text` is `gmp`, `gmp-text` or `lib:gmp:SYMBOL`.
pub fn uses_gmp(text: &str) -> bool {
    ["gmp", "gmp-text"].iter().any(|name| name.eq_ignore_ascii_case(text)) || text.starts_with("lib:gmp:")
}
