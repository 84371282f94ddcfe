//! Pairing the benchmarks of a project's versions by their names.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};

use super::build::{Copy, Project};
use super::links::Link;
use super::manifest::{self, Bench, Kind, Manifest};
use super::shell::ARGUMENTS;
use super::terms::Terms;
use crate::gate::{BASE, HEAD};
use crate::result::gate::Benchmark;
use crate::subject::program::Setting;
use crate::subject::race::{Programs, Race, Suites};
use crate::subject::suite::{Framework, Suite};
use crate::system::process::Launcher;
use crate::{Error, Program, text};

/// The most benchmarks in one gate.
const MAX_BENCHMARKS: usize = 5000;
/// If a command names none of the programs that a build made, all are given layouts, unless there are more than this.
/// So are its libraries.
const FEW: usize = 6;
const TIMEOUT: Duration = Duration::from_secs(60);

/// A benchmark that base and head both seem to have.
pub struct Pairing {
    pub benchmark: Benchmark,
    pub race: Box<dyn Race>,
    /// For each version in the race, the links that it runs.
    pub links: Vec<Vec<Link>>,
    /// Whether the base's own `limblab.toml` lacks it, so that it need not work there.
    pub is_new: bool,
}

#[derive(Default)]
pub struct Lineup {
    pub pairings: Vec<Pairing>,
    pub added: Vec<String>,
    pub removed: Vec<String>,
}

/// One version of one benchmark.
struct Entrant {
    /// The label of its suite, its name there, and its size.
    key: (String, String, usize),
    runs: Runs,
    links: Vec<Link>,
}

enum Runs {
    Program(Box<Program>),
    Suite(Rc<Suite>),
}

impl Lineup {
    pub fn new(project: &Project, copies: &[Copy], terms: &Terms, launcher: &mut Launcher) -> Result<Lineup> {
        let (benches, mut lineup) = (&project.plan.benches, Lineup::default());
        let old = text::read(copies[BASE].folder.join(manifest::FILE), manifest::MAX_BYTES).ok();
        let old = old.and_then(|text| Manifest::parse(&text).ok()).filter(|_| project.plan.is_declared);
        let gone = old.iter().flat_map(|old| &old.benches).filter(|old| benches.iter().all(|it| it.name != old.name));
        lineup.removed.extend(gone.map(|bench| bench.name.clone()).filter(|name| terms.admit(name, "")));
        for (index, bench) in benches.iter().enumerate() {
            let is_new = old.as_ref().is_some_and(|old| old.benches.iter().all(|it| it.name != bench.name));
            let mut sides = Vec::new();
            for (side, copy) in copies.iter().enumerate() {
                sides.push(match entrants(project, index, copy, terms, launcher) {
                    Ok(entrants) => entrants,
                    Err(error) if is_absent(side, &error, is_new) => Vec::new(),
                    Err(error) => return Err(blame(copy, error)),
                });
            }
            let is_found = bench.name.is_empty() || sides.iter().take(2).any(|entrants| !entrants.is_empty());
            ensure!(is_found, "`{}` in {} has no benchmark, in the base or in the head", bench.name, manifest::FILE);
            lineup.pair(bench, sides, copies, terms, is_new)?;
        }
        Ok(lineup)
    }

    fn pair(
        &mut self,
        bench: &Bench,
        sides: Vec<Vec<Entrant>>,
        copies: &[Copy],
        terms: &Terms,
        is_new: bool,
    ) -> Result<()> {
        let mut labels = BTreeMap::<String, BTreeSet<String>>::new();
        let both = sides[HEAD].iter().chain(&sides[BASE]).map(|entrant| entrant.key.clone());
        let keys = Vec::from_iter(both);
        for (label, id, _) in &keys {
            labels.entry(id.clone()).or_default().insert(label.clone());
        }
        let by_key = |side: Vec<Entrant>| BTreeMap::from_iter(side.into_iter().map(|it| (it.key.clone(), it)));
        let mut sides: Vec<_> = sides.into_iter().map(by_key).collect();
        for key @ (label, id, size) in &keys {
            // The label is needed only where two suites use one name.
            let parts = [bench.name.as_str(), if labels[id].len() > 1 { label } else { "" }, id];
            let algorithm = Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("/");
            let benchmark = Benchmark { algorithm, size: *size, ..Benchmark::default() };
            let (name, entrants) = (benchmark.name(), Vec::from_iter(sides.iter_mut().map(|side| side.remove(key))));
            if !terms.admit(&name, id) || bench.filter.as_ref().is_some_and(|filter| !filter.is_match(id)) {
                continue;
            }
            match (&entrants[BASE], &entrants[HEAD]) {
                (None, None) => {}
                (None, Some(_)) => self.added.push(name),
                (Some(_), None) => self.removed.push(name),
                (Some(_), Some(_)) if self.pairings.len() == MAX_BENCHMARKS => {
                    bail!("there are more benchmarks than the limit of {MAX_BENCHMARKS}: choose some with --filter")
                }
                (Some(_), Some(_)) => {
                    let (mut programs, mut suites, mut links) = (Vec::new(), Vec::new(), Vec::new());
                    for (entrant, copy) in entrants.into_iter().flatten().zip(copies) {
                        let name = format!("{} ({})", benchmark.algorithm.escape_debug(), copy.role);
                        match entrant.runs {
                            Runs::Program(program) => programs.push(program.named(name)),
                            Runs::Suite(suite) => suites.push((name, suite)),
                        }
                        links.push(entrant.links);
                    }
                    let race: Box<dyn Race> = match suites.is_empty() {
                        true => Box::new(Programs::new(name, programs, *size)),
                        false => Box::new(Suites::new(id.clone(), suites)),
                    };
                    self.pairings.push(Pairing { benchmark, race, links, is_new });
                }
            }
        }
        Ok(())
    }
}

/// Whether an error only shows that the version on this side does not have the benchmark.
pub fn is_absent(side: usize, error: &Error, is_new: bool) -> bool {
    match error {
        Error::Setup(_) => side != HEAD,
        Error::Fault(_) => side > HEAD || (side == BASE && is_new),
        _ => false,
    }
}

/// A head that fails has failed the gate. A base that fails leaves nothing to compare with.
pub fn blame(copy: &Copy, error: Error) -> anyhow::Error {
    match copy.role {
        "head" => anyhow::Error::new(error).context(format!("the head, {}", copy.version)),
        role => anyhow!("the {role}, {}: {error}", copy.version),
    }
}

/// What one version has of the plan's bench at `index`.
fn entrants(
    project: &Project,
    index: usize,
    copy: &Copy,
    terms: &Terms,
    launcher: &mut Launcher,
) -> Result<Vec<Entrant>, Error> {
    let (bench, all) = (&project.plan.benches[index], &copy.products.links);
    let settled = |program: Program, setting| {
        let mut program = program.timeout(terms.timeout.unwrap_or(TIMEOUT));
        program.setting = Some(setting);
        program
    };
    let at_root = || Setting { folder: copy.folder.clone(), ..Setting::default() };
    let mut suites = Vec::new();
    match &bench.kind {
        Kind::Run(text) | Kind::Worker(text) => {
            let program = if matches!(bench.kind, Kind::Run(_)) { Program::command } else { Program::worker };
            let entrant = |&size| {
                let runs = Runs::Program(Box::new(settled(program(text), at_root())));
                Entrant { key: (String::new(), String::new(), size), runs, links: used_by(text, all) }
            };
            return Ok(if bench.sizes.is_empty() { &[0] } else { &bench.sizes[..] }.iter().map(entrant).collect());
        }
        Kind::Google(text) => {
            let program = Program::command(&format!(r#"{} "$@""#, text.trim())).named(&bench.name);
            suites.push((
                "",
                Suite::list(launcher, settled(program, at_root()), Framework::Google, true)?,
                used_by(text, all),
            ));
        }
        Kind::Cargo(_) | Kind::Go(_) => {
            for built in &copy.products.suites[index] {
                let (folder, is_go) = (built.folder.clone(), built.framework == Framework::Go);
                let variables = Vec::from_iter((!is_go).then(|| ("CARGO_MANIFEST_DIR".into(), folder.clone().into())));
                let program =
                    Program::command(ARGUMENTS).named(if built.label.is_empty() { "." } else { &built.label });
                let program =
                    settled(program, Setting { folder, variables, arguments: vec![built.program.clone().into()] });
                let has_clock = built.has_processor_clock && (is_go || project.preloads.is_some());
                let links = all.iter().filter(|link| link.targets.contains(&built.program)).cloned().collect();
                suites.push((&built.label, Suite::list(launcher, program, built.framework, has_clock)?, links));
            }
        }
    }
    let mut entrants = Vec::new();
    for (label, suite, links) in suites {
        let suite = Rc::new(suite);
        let entrant = |id: &String| Entrant {
            key: (label.into(), id.clone(), 0),
            runs: Runs::Suite(suite.clone()),
            links: links.clone(),
        };
        entrants.extend(suite.ids.iter().map(entrant));
    }
    Ok(entrants)
}

/// The links that a command is likely to run: the programs that it names, and the project's libraries.
fn used_by(command: &str, links: &[Link]) -> Vec<Link> {
    let is_named = |link: &&Link| link.names().any(|name| command.contains(name));
    let (libraries, programs): (Vec<_>, Vec<_>) = links.iter().partition(|link| link.is_library());
    let takes_all = [libraries.len() <= FEW, programs.len() <= FEW && !programs.iter().any(is_named)];
    let chosen = [libraries, programs].into_iter().zip(takes_all);
    chosen.flat_map(|(links, all)| links.into_iter().filter(move |link| all || is_named(link))).cloned().collect()
}
