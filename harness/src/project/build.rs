//! Building the versions of a project, each in a copy of its own outside the working tree.
//!
//! ```text
//! tools/                  the stand-ins for compilers and linkers, and the preloaded libraries
//! cargo/                  cargo's intermediate files, so that dependencies are built once
//! built/KEY/tree/         one version's files, and what its build wrote
//! built/KEY/programs/N/   the programs of its Nth bench, if limblab built them
//! built/KEY/links/        its links and their layouts
//! built/KEY/built.json    what it has; written last
//! ```

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::cache::Cache;
use super::git::{Repository, Sources};
use super::links::{self, Link};
use super::manifest::Kind;
use super::plan::{Plan, Wishes};
use super::shell::Shell;
use super::terms::{Event, Observer};
use super::{cargo, go, tools};
use crate::result::gate::Version;
use crate::result::write_atomic;
use crate::subject::race::Preloads;
use crate::subject::suite::Built;
use crate::system::process::Launcher;

/// How many versions of a project are kept.
const KEPT: usize = 5;
/// Enough digits of a hash to name a folder.
const DIGITS: usize = 16;
/// It prints the versions of the compilers, and then Go's flags on the last line.
const COMPILERS: &str =
    "exec 2>/dev/null; ${CC:-cc} --version; ${CXX:-c++} --version; rustc -vV; go version; go env GOFLAGS || echo";
const LOCK_FILE: &str = "Cargo.lock";

/// A repository with benchmarks.
pub struct Project {
    repository: Repository,
    pub(super) plan: Plan,
    pub(super) preloads: Option<Preloads>,
    cache: Cache,
    launcher: Launcher,
    compilers: String,
}

/// One version, built.
pub struct Copy {
    /// `base`, `head` or `reference`.
    pub(super) role: &'static str,
    pub(super) version: Version,
    /// The project's folder in it.
    pub(super) folder: PathBuf,
    pub(super) products: Products,
}

/// What a build made.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Products {
    /// The programs of each of the plan's benches.
    pub suites: Vec<Vec<Built>>,
    pub links: Vec<Link>,
    pub warnings: Vec<String>,
}

impl Project {
    /// Finds out what the project at the current folder has to time. Call it before the thread is pinned.
    pub fn open(
        repository: Repository,
        head: &str,
        wishes: Wishes,
        builds: Option<&Path>,
        observer: Observer,
    ) -> Result<Project> {
        let plan = Plan::find(&repository, &repository.sources(head).context("the head")?, wishes)?;
        let name = repository.hash(&repository.root().to_string_lossy())?;
        let (cache, mut launcher) = (Cache::open(builds, Some(&name[..DIGITS]), observer)?, Launcher::default());
        let mut shell = Shell { launcher: &mut launcher, variables: Vec::new() };
        let preloads = tools::preloads(&cache.folder().join("tools"), &mut shell);
        let compilers = shell.ask(cache.folder(), ["sh", "-c", COMPILERS])?;
        Ok(Project { repository, plan, preloads, cache, launcher, compilers })
    }

    /// Finds each `(role, ref)`, and then builds those that were not built before. A reference that is the base is
    /// not built again.
    pub fn build(&mut self, wanted: &[(&'static str, &str)], observer: Observer) -> Result<Vec<Copy>> {
        let find = |&(role, name)| self.repository.sources(name).with_context(|| format!("the {role}"));
        let all = wanted.iter().map(find).collect::<Result<Vec<_>>>()?;
        let mut copies = Vec::new();
        for (place, (&(role, _), sources)) in wanted.iter().zip(&all).enumerate() {
            // Versions that run at once need a folder each, even if they are the same.
            let twins = all[..place].iter().filter(|other| other.tree == sources.tree).count();
            let is_base = role == "reference" && sources.tree == all[0].tree;
            let key = self.repository.hash(&format!(
                "{} {} {}",
                sources.tree,
                if is_base { 0 } else { twins },
                self.recipe()
            ))?;
            let home = self.cache.version(&key[..DIGITS]);
            let (file, version) = (home.join("built.json"), sources.version.clone());
            let products = match fs::read(&file).ok().and_then(|text| serde_json::from_slice(&text).ok()) {
                Some(products) => products,
                None => {
                    observer(Event::Note(&format!("building {version} in {}", home.display())));
                    self.cache.forget_the_oldest(KEPT - 1);
                    let products =
                        self.make(sources, &home).with_context(|| format!("the {role}, {version}, does not build"))?;
                    write_atomic(&file, serde_json::to_string(&products)?)?;
                    products
                }
            };
            copies.push(Copy { role, version, folder: home.join("tree").join(&self.plan.folder), products });
        }
        Ok(copies)
    }

    /// All that is known to decide a build besides its sources.
    fn recipe(&self) -> String {
        let Plan { folder, build, benches, .. } = &self.plan;
        let matters = |name: &str| {
            let starts = ["CARGO_PROFILE_", "CARGO_BUILD_", "CGO_", "GOAMD64", "GOEXPERIMENT", "RUSTUP_TOOLCHAIN"];
            let is_used = |text: &String| text.contains(&format!("${name}")) || text.contains(&format!("${{{name}"));
            name.ends_with("FLAGS")
                || starts.iter().any(|it| name.starts_with(it))
                || build.as_ref().is_some_and(is_used)
        };
        let mut variables: Vec<_> = env::vars_os().filter(|(name, _)| matters(&name.to_string_lossy())).collect();
        variables.sort();
        let kinds = Vec::from_iter(
            benches.iter().map(|it| Some(&it.kind).filter(|it| matches!(it, Kind::Cargo(_) | Kind::Go(_)))),
        );
        let locks =
            Vec::from_iter(folder.ancestors().map(|it| fs::read(self.repository.root().join(it).join(LOCK_FILE)).ok()));
        let locks = if self.repository.ignores(&folder.join(LOCK_FILE)) { locks } else { Vec::new() };
        format!("{:?}", (folder, build, kinds, variables, locks, &self.compilers, self.cache.folder(), tools::SOURCES))
    }

    /// The files all get new dates, so cargo cannot take another version's results for theirs. Those that were never
    /// committed may be left from an earlier build, so they become the oldest, in their own order, for make's sake.
    fn copy(&self, sources: &Sources, tree: &Path, index: &Path) -> Result<()> {
        let (start, mut new) = (SystemTime::now(), self.repository.new_files(sources)?);
        new.sort_by_cached_key(|file| {
            fs::metadata(self.repository.root().join(file)).and_then(|it| it.modified()).ok()
        });
        // The clock that dates files is coarse.
        thread::sleep(Duration::from_millis(20) + Duration::from_micros(new.len() as u64));
        self.repository.check_out(sources, tree, index)?;
        for (file, rank) in new.iter().map(|file| tree.join(file)).filter(|file| !file.is_symlink()).zip(0..) {
            fs::File::open(file)?.set_modified(start + Duration::from_micros(rank))?;
        }
        Ok(())
    }

    fn make(&mut self, sources: &Sources, home: &Path) -> Result<Products> {
        if home.exists() {
            fs::remove_dir_all(home).context("cannot remove an unfinished build")?;
        }
        let [tree, programs, records] = ["tree", "programs", "links"].map(|name| home.join(name));
        [&tree, &records].into_iter().try_for_each(fs::create_dir_all)?;
        self.copy(sources, &tree, &home.join("index"))?;
        let (folder, shared) = (tree.join(&self.plan.folder), self.cache.folder());
        ensure!(folder.is_dir(), "it has no folder {}", self.plan.folder.display());
        // Where the repository has no lock file, all its versions must still get the same dependencies.
        let locks: Vec<_> = self.plan.folder.ancestors().map(|folder| folder.join(LOCK_FILE)).collect();
        let locks: Vec<_> = locks.iter().enumerate().filter(|(_, lock)| !tree.join(lock).exists()).collect();
        let kept = |height: usize| shared.join(format!("{LOCK_FILE}.{height}"));
        for &(height, lock) in &locks {
            let _ = fs::copy(self.repository.root().join(lock), tree.join(lock))
                .or_else(|_| fs::copy(kept(height), tree.join(lock)));
        }

        let go_flags = self.compilers.lines().last().unwrap_or_default();
        let mut variables = tools::recording(&shared.join("tools"), &records, go_flags)?;
        variables.push(("GIT_CEILING_DIRECTORIES".into(), home.into()));
        let mut shell = Shell { launcher: &mut self.launcher, variables };
        self.plan.build.iter().try_for_each(|build| shell.script(&folder, build))?;
        shell.variables.push(("CARGO_TARGET_DIR".into(), home.join("target").into()));
        shell.variables.push(("CARGO_BUILD_BUILD_DIR".into(), shared.join("cargo").into()));
        let mut products = Products::default();
        for (index, bench) in self.plan.benches.iter().enumerate() {
            let programs = programs.join(index.to_string());
            fs::create_dir_all(&programs)?;
            products.suites.push(match &bench.kind {
                Kind::Cargo(target) => {
                    cargo::build(&mut shell, &folder, target.as_deref(), &programs, &mut products.warnings)?
                }
                Kind::Go(packages) => go::build(&mut shell, &folder, packages, &programs)?,
                _ => Vec::new(),
            });
        }
        locks.iter().for_each(|&(height, lock)| drop(fs::copy(tree.join(lock), kept(height))));
        Ok(Products { links: links::gather(&records, &[&tree, &programs]), ..products })
    }
}
