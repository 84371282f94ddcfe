//! Timing a tune's contenders at one size.

use anyhow::Result;
use limblab::{Cpu, Ladder, Op};
use limblab_harness::search::ladder::{Contender, LADDER, Stopwatch};
use limblab_harness::{Cache, Effort, Harness, Subject as Timed, Visit};
use rayon::ThreadPool;

use crate::arithmetic::threads::{self, FromOutside};
use crate::arithmetic::{Job, Operation, Problem, Shape, Subject, profiles};

/// The real machine. A contender's top level may be any subject of `bench`.
pub struct Machine<'a> {
    harness: &'a mut Harness,
    cpu: Cpu,
    pool: Option<ThreadPool>,
    operands: fastrand::Rng,
}

impl<'a> Machine<'a> {
    /// Threaded contenders get `threads` threads.
    pub fn new(harness: &'a mut Harness, cpu: Cpu, threads: usize) -> Result<Machine<'a>> {
        let pool = (threads > 1).then(|| threads::pool(harness, threads)).transpose()?;
        Ok(Machine { operands: fastrand::Rng::with_seed(harness.seed()), harness, cpu, pool })
    }
}

impl Stopwatch for Machine<'_> {
    type Error = anyhow::Error;

    fn visit(&mut self, ladder: usize, size: usize, contenders: &[Contender], effort: &Effort) -> Result<Visit> {
        let (Machine { harness, cpu, pool, operands }, op) = (self, Operation::from(Op::ALL[ladder]));
        let cache_of = |contender: &Contender| contender.cache.unwrap_or(harness.cache());
        let mut problems = Vec::new();
        for &cache in Cache::ALL.iter().filter(|&&cache| contenders.iter().any(|each| cache_of(each) == cache)) {
            problems.push(Problem::new(op, Shape::usual(op, size), cache, operands.u64(..))?);
        }
        let mut jobs = Vec::new();
        for contender in contenders {
            let problem = problems.iter().find(|problem| problem.cache == cache_of(contender));
            let problem = problem.expect("each cache state in use has a problem");
            let (name, ladder) = (&contender.name, Ladder::new(*cpu, profiles::profile(&contender.values)?));
            // A ladder's division is timed as its rivals are, with its working memory at hand.
            let chosen = if op == Operation::Div { ladder.division(size).name() } else { LADDER };
            jobs.push(match pool.as_ref().filter(|_| contender.threaded) {
                Some(pool) => {
                    Job::new(name, problem, problem.multiply(FromOutside { pool, ladder: ladder.threaded() })?, true)?
                }
                None => {
                    Subject::parse(contender.top.as_deref().unwrap_or(chosen), op)?.job(name, problem, ladder, 1)?
                }
            });
        }
        let mut subjects: Vec<_> = jobs.iter_mut().map(|job| job as &mut dyn Timed).collect();
        Ok(harness.measure(&mut subjects, effort)?)
    }

    fn preempted(&self) -> f64 {
        self.harness.conditions().preempted
    }
}
