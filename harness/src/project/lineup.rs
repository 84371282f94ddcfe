//! Pairing the benchmarks of a project's versions by their names.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail, ensure};

use super::build::{Copy, Project};
use super::entrants::{self, Entrant, MAX_BENCHMARKS, TIMEOUT};
use super::links::Link;
use super::manifest::{self, Bench, Manifest};
use super::terms::Terms;
use crate::gate::{BASE, HEAD};
use crate::result::gate::Benchmark;
use crate::subject::race::Race;
use crate::system::process::Launcher;
use crate::{Error, text};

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

impl Lineup {
    pub fn new(project: &Project, copies: &[Copy], terms: &Terms, launcher: &mut Launcher) -> Result<Lineup> {
        let (benches, mut lineup) = (&project.workshop.plan.benches, Lineup::default());
        let old = text::read(copies[BASE].made.folder.join(manifest::FILE), manifest::MAX_BYTES).ok();
        let old = old.and_then(|text| Manifest::parse(&text).ok()).filter(|_| project.workshop.plan.is_declared);
        let gone = old.iter().flat_map(|old| &old.benches).filter(|old| benches.iter().all(|it| it.name != old.name));
        lineup.removed.extend(gone.map(|bench| bench.name.clone()).filter(|name| terms.admit(name, "")));
        let timeout = terms.timeout.unwrap_or(TIMEOUT);
        for (index, bench) in benches.iter().enumerate() {
            let is_new = old.as_ref().is_some_and(|old| old.benches.iter().all(|it| it.name != bench.name));
            let mut sides = Vec::new();
            for (side, copy) in copies.iter().enumerate() {
                sides.push(match entrants::of(&project.workshop, index, &copy.made, timeout, launcher) {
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
        let keys = Vec::from_iter(sides[HEAD].iter().chain(&sides[BASE]).map(|entrant| entrant.key.clone()));
        let by_key = |side: Vec<Entrant>| BTreeMap::from_iter(side.into_iter().map(|it| (it.key.clone(), it)));
        let mut sides: Vec<_> = sides.into_iter().map(by_key).collect();
        for (key @ (_, id, _), benchmark) in keys.iter().zip(entrants::benchmarks(bench, &keys)) {
            let (name, entrants) = (benchmark.name(), Vec::from_iter(sides.iter_mut().map(|side| side.remove(key))));
            if !terms.admit(&name, id) || !bench.admits(id) {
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
                    let entrants = Vec::from_iter(entrants.into_iter().flatten());
                    let (mut race, mut links) = (entrants[BASE].race(name), Vec::new());
                    for (entrant, copy) in entrants.into_iter().zip(copies) {
                        race.enter(format!("{} ({})", benchmark.algorithm.escape_debug(), copy.role), entrant.runs);
                        links.push(entrant.links);
                    }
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
