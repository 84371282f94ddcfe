//! Timing a tune's contenders at one shape.

use anyhow::{Result, anyhow};
use limblab::tuning::{Shapes, Step};
use limblab::{Algorithm, Cpu, Ladder, Op};
use limblab_harness::result::Plan;
use limblab_harness::search::ladder::{Contender, LADDER, Spot, Stopwatch};
use limblab_harness::{Cache, Effort, Harness, Subject as Timed, Visit};
use rayon::ThreadPool;

use crate::arithmetic::profiles::Plans;
use crate::arithmetic::threads::{self, FromOutside};
use crate::arithmetic::work::ours;
use crate::arithmetic::{Job, Operation, Problem, Shape, Subject, profiles};

/// The real machine. A contender's top level may be any subject of `bench`.
pub struct Machine<'a> {
    harness: &'a mut Harness,
    cpu: Cpu,
    plans: Plans,
    pool: Option<ThreadPool>,
    operands: fastrand::Rng,
}

impl<'a> Machine<'a> {
    /// Threaded contenders get `threads` threads.
    pub fn new(harness: &'a mut Harness, cpu: Cpu, threads: usize) -> Result<Machine<'a>> {
        let pool = (threads > 1).then(|| threads::pool(harness, threads)).transpose()?;
        Ok(Machine { operands: fastrand::Rng::with_seed(harness.seed()), harness, cpu, plans: Plans::NONE, pool })
    }
}

/// The operands' lengths. A plane of division has the lengths of the quotient and the divisor.
fn operands(Spot { ladder, plane, shape }: Spot) -> Shape {
    let (op, long, short) = (Op::ALL[ladder], shape.long, shape.short);
    match (op, Shapes::ALL[plane]) {
        (_, Shapes::Equal) => Shape::usual(op.into(), short),
        (Op::Div, Shapes::ShortQuotient) => Shape { an: long + short, bn: long },
        (Op::Div, _) => Shape { an: long + short, bn: short },
        _ => Shape { an: long, bn: short },
    }
}

impl Stopwatch for Machine<'_> {
    type Error = anyhow::Error;

    fn visit(&mut self, spot: Spot, contenders: &[Contender], effort: &Effort) -> Result<Visit> {
        let (Machine { harness, cpu, plans, pool, operands: seeds }, op) =
            (self, Operation::from(Op::ALL[spot.ladder]));
        let cache_of = |contender: &Contender| contender.cache.unwrap_or(harness.cache());
        let mut problems = Vec::new();
        for &cache in Cache::ALL.iter().filter(|&&cache| contenders.iter().any(|each| cache_of(each) == cache)) {
            problems.push(Problem::new(op, operands(spot), cache, seeds.u64(..))?);
        }
        let mut jobs = Vec::new();
        for contender in contenders {
            let problem = problems.iter().find(|problem| problem.cache == cache_of(contender));
            let problem = problem.expect("each cache state in use has a problem");
            let profile = profiles::profile(&contender.values)?;
            let ladder = Ladder::new(*cpu, if contender.planned { plans.over(profile) } else { profile });
            let (name, top) = (&contender.name, contender.top.as_deref().unwrap_or(LADDER));
            jobs.push(match pool.as_ref().filter(|_| contender.threaded) {
                Some(pool) => {
                    Job::new(name, problem, problem.multiply(FromOutside { pool, ladder: ladder.threaded() })?, true)?
                }
                None if top == Step::Slices.name() => {
                    Job::new(name, problem, ours::multiply(problem, ladder, Some(Step::Slices))?, false)?
                }
                None => Subject::parse(top, op)?.job(name, problem, ladder, 1)?,
            });
        }
        let mut subjects: Vec<_> = jobs.iter_mut().map(|job| job as &mut dyn Timed).collect();
        Ok(harness.measure(&mut subjects, effort)?)
    }

    fn adopt(&mut self, plan: &Plan) -> Result<()> {
        self.plans.adopt(plan).map_err(|cause| anyhow!("the tune made a plan that cannot be used: {cause}"))
    }

    /// An algorithm that does not take a shape cuts it, and so stands for plain slices, or for Karatsuba's, which are as
    /// long as the shorter operand. A win of that kind must not choose it: in the same cell it may take a shape, and lose.
    fn repeats(&self, Spot { ladder, shape, .. }: Spot, algorithm: &str) -> bool {
        let pieces = |step: Step| step.pieces(shape.long, shape.short).filter(|_| Op::ALL[ladder] == Op::Mul);
        match Step::ALL.into_iter().find(|step| step.name() == algorithm) {
            Some(Step::Slices) => pieces(Step::Slices).is_none(),
            Some(step @ Step::Level(Algorithm::Karatsuba)) => {
                pieces(step).is_some() && pieces(step) == pieces(Step::Slices)
            }
            step => step.and_then(pieces).is_some(),
        }
    }

    fn preempted(&self) -> f64 {
        self.harness.conditions().preempted
    }
}
