//! The process in which the subjects are loaded and timed.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use limblab_harness::isolate::Caller;
use limblab_harness::{Effort, Harness, Program, Subject as Timed, Visit};
use serde::{Deserialize, Serialize};

use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::profiles::SentLadder;
use crate::arithmetic::{Operation, Problem, Shape, Subject, Unsuited, threads, uses_gmp};
use crate::isolated::sendable;

/// The argument that makes the program [`serve`].
pub const ISOLATED: &str = "--isolated-bench";

/// The first request, which is answered with a [`Description`] of each subject.
#[derive(Serialize, Deserialize)]
pub struct Setup {
    /// The subjects, as the command line gives them.
    pub texts: Vec<String>,
    /// What limblab's own subjects and libraries do.
    pub op: Operation,
    /// What limblab's own subjects run on.
    pub ladder: SentLadder,
    /// The threads that were asked for.
    pub threads: Option<usize>,
    /// The longest that a call into a library, a command, or a worker's answer may take.
    pub timeout: Option<Duration>,
    /// Whether commands never run at once.
    pub in_turns: bool,
    /// Whether commands must print the same.
    pub same_output: bool,
}

/// What the result says of a subject.
#[derive(Serialize, Deserialize)]
pub struct Description {
    pub name: String,
    /// `None` for limblab's own, and for a program.
    pub origin: Option<String>,
    pub threaded: bool,
    /// Whether it runs limblab's kernels.
    pub is_ours: bool,
}

/// Each later request.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub size: usize,
    /// The places of the subjects to time.
    pub wanted: Vec<usize>,
    pub shape: Shape,
    pub seed: u64,
    pub effort: Effort,
}

/// Its answer: one visit, and why each subject that it lacks was left out.
pub type Outcome = (Visit, BTreeMap<String, String>);

enum Entrant {
    Here(Subject),
    Program(Box<Program>),
}

/// Answers the requests of a [`Session`](super::Session).
pub fn serve() -> Result<()> {
    let (mut caller, mut harness) = Caller::connect()?;
    let Some(setup) = caller.request()? else { return Ok(()) };
    let mut lineup = Vec::new();
    caller.answer(load(&setup, &harness, &mut lineup).map_err(sendable))?;
    while let Some(request) = caller.request()? {
        caller.answer(visit(&setup, &mut harness, &mut lineup, &request).map_err(sendable))?;
    }
    Ok(())
}

/// Loads every subject, and numbers those that would share a name.
fn load(setup: &Setup, harness: &Harness, lineup: &mut Vec<(String, Entrant)>) -> Result<Vec<Description>> {
    // The loader answers a request for the system's GMP with any copy that is already loaded, so ask first. If it
    // fails, the subject that needs it says so below.
    if let Some(text) = setup.texts.iter().find(|text| uses_gmp(text)) {
        harness.announce(text);
        let _ = Gmp::get();
    }
    let mut described: Vec<Description> = Vec::new();
    for text in &setup.texts {
        harness.announce(text);
        let unique = |plain: &str| {
            let mut names = [plain.to_owned()].into_iter().chain((2..).map(|copy| format!("{plain}#{copy}")));
            names.find(|name| described.iter().all(|other| other.name != *name)).expect("the numbers do not end")
        };
        let (description, entrant) = if let Some(program) = Program::parse(text).transpose()? {
            let (name, threaded) = (unique(program.name()), setup.threads.is_some());
            let program = Box::new(configured(program.named(&name), setup));
            (Description { name, origin: None, threaded, is_ours: false }, Entrant::Program(program))
        } else {
            let subject = Subject::parse(text, setup.op)?;
            let (name, origin, threaded) = (unique(&subject.name()), subject.origin(), subject.threaded());
            let is_ours = origin.as_ref().is_none_or(|origin| origin.starts_with("limblab"));
            (Description { name, origin, threaded, is_ours }, Entrant::Here(subject))
        };
        lineup.push((description.name.clone(), entrant));
        described.push(description);
    }
    harness.announce("");
    Ok(described)
}

fn configured(mut program: Program, setup: &Setup) -> Program {
    program = setup.timeout.into_iter().fold(program, Program::timeout);
    program = setup.threads.into_iter().fold(program, Program::cores);
    program = if setup.in_turns { program.in_turns() } else { program };
    if setup.same_output { program.same_output() } else { program }
}

fn visit(setup: &Setup, harness: &mut Harness, lineup: &mut [(String, Entrant)], request: &Request) -> Result<Outcome> {
    let (mut subjects, mut programs) = (Vec::new(), Vec::new());
    for (_, (name, entrant)) in lineup.iter_mut().enumerate().filter(|(index, _)| request.wanted.contains(index)) {
        match entrant {
            Entrant::Here(subject) => subjects.push((&*name, &*subject)),
            Entrant::Program(program) => programs.push(&mut **program),
        }
    }
    let (ladder, threads) = (setup.ladder.unpack()?, threads::count(setup.threads, usize::MAX, harness)?);
    let problem =
        subjects.first().map(|_| Problem::new(setup.op, request.shape, harness.cache(), request.seed)).transpose()?;
    let pool =
        subjects.iter().any(|(_, subject)| subject.threaded()).then(|| threads::pool(harness, threads)).transpose()?;
    let mut work = || {
        let (mut jobs, mut unsuited) = (Vec::new(), BTreeMap::new());
        for (&(name, subject), problem) in subjects.iter().zip(problem.iter().cycle()) {
            harness.announce(name);
            match subject.job(name, problem, ladder, threads) {
                Ok(job) => jobs.push(job),
                Err(error) => unsuited.extend([(name.clone(), error.downcast::<Unsuited>()?.0)]),
            }
        }
        let mut timed: Vec<_> = jobs.iter_mut().map(|job| job as &mut dyn Timed).collect();
        Ok((harness.measure_at(request.size, &mut timed, &mut programs, &request.effort)?, unsuited))
    };
    // All subjects run on one of the pool's workers, so that none competes with an idle one for its core.
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
