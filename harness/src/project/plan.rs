//! What to build and run: from the command line, from `limblab.toml`, or from the kind of project that is there.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::git::{Repository, Sources};
use super::manifest::{Bench, FILE, Kind, MAX_BYTES, Manifest};
use crate::{Program, text};

const CARGO: &str = "Cargo.toml";
const GO: &str = "go.mod";

/// What the command line says.
#[derive(Default)]
pub struct Wishes {
    /// The command that builds a version.
    pub build: Option<String>,
    /// The one command to time.
    pub run: Option<String>,
    /// The sizes of the benchmarks that take one.
    pub sizes: Option<Vec<usize>>,
}

/// It serves every version alike.
pub struct Plan {
    /// The project's folder, from the root of the repository.
    pub folder: PathBuf,
    pub build: Option<String>,
    pub benches: Vec<Bench>,
    /// Whether the benches are those of a `limblab.toml`.
    pub is_declared: bool,
}

impl Plan {
    /// A file counts if the working tree or the head has it. The working tree's comes first.
    pub fn find(repository: &Repository, head: &Sources, wishes: Wishes) -> Result<Plan> {
        let files = repository.files(head)?;
        let has = |folder: &Path, name: &str| {
            repository.root().join(folder).join(name).is_file() || files.contains(&folder.join(name))
        };
        let (here, upward) = (repository.here(), || repository.here().ancestors());
        let folder = match &wishes.run {
            Some(_) => Some(here),
            None => upward().find(|it| has(it, FILE)).or_else(|| upward().find(|it| has(it, CARGO) || has(it, GO))),
        };
        let folder = folder.map_or_else(|| below(here, &files), Ok)?.to_owned();
        let manifest =
            if has(&folder, FILE) { read(repository, head, &folder.join(FILE))? } else { Manifest::default() };
        Plan::new(folder.clone(), manifest, wishes, |name| has(&folder, name))
    }

    /// `has` says whether the project's folder holds a file of some name.
    pub fn new(folder: PathBuf, mut manifest: Manifest, wishes: Wishes, has: impl Fn(&str) -> bool) -> Result<Plan> {
        let is_declared = wishes.run.is_none() && !manifest.benches.is_empty();
        if let Some(run) = wishes.run {
            ensure!(!run.trim().is_empty(), "--run needs a command");
            manifest.benches = vec![Bench::new(Program::command(&run).name(), Kind::Run(run.clone()))];
        } else if manifest.benches.is_empty() {
            manifest.benches.extend(has(CARGO).then(|| Bench::new("", Kind::Cargo(None))));
            manifest.benches.extend(has(GO).then(|| Bench::new("", Kind::Go("./...".into()))));
            ensure!(!manifest.benches.is_empty(), "{FILE} has no [[bench]]");
        }
        let mut sized = manifest.benches.iter_mut().filter(|bench| bench.takes_size()).peekable();
        ensure!(
            wishes.sizes.is_none() || sized.peek().is_some(),
            "--sizes is for a worker, or a command with {{size}} in it; choose among a suite's benchmarks with --filter"
        );
        for bench in sized {
            bench.sizes = wishes.sizes.clone().unwrap_or(std::mem::take(&mut bench.sizes));
            ensure!(!bench.sizes.is_empty(), "`{}` needs sizes: give --sizes, or `sizes` in {FILE}", bench.name);
        }
        Ok(Plan { folder, build: wishes.build.or(manifest.build), benches: manifest.benches, is_declared })
    }

    /// Whether anything is built at all.
    pub fn compiles(&self) -> bool {
        self.build.is_some() || self.benches.iter().any(|bench| matches!(bench.kind, Kind::Cargo(_) | Kind::Go(_)))
    }
}

fn read(repository: &Repository, head: &Sources, path: &Path) -> Result<Manifest> {
    let file = repository.root().join(path);
    let text = match file.is_file() {
        true => text::read(file, MAX_BYTES)?,
        false => repository.read(head, path, MAX_BYTES).with_context(|| format!("the head's {}", path.display()))?,
    };
    Manifest::parse(&text).map_err(|error| anyhow!("{}, {error}", path.display()))
}

/// The one project that lies nearest beneath a folder.
fn below<'a>(here: &Path, files: &'a [PathBuf]) -> Result<&'a Path> {
    let marks =
        files.iter().filter(|file| file.starts_with(here) && [FILE, CARGO, GO].iter().any(|it| file.ends_with(it)));
    let mut folders: Vec<&Path> = marks.filter_map(|file| file.parent()).collect();
    folders.sort_by_key(|folder| (folder.components().count(), *folder));
    folders.dedup();
    match folders[..] {
        [] => bail!(
            "there is no {FILE}, {CARGO} or {GO} here, so limblab cannot tell what to time: \
             give --build and --run, or write a {FILE}"
        ),
        [first, second, ..] if first.components().count() == second.components().count() => {
            bail!("there are projects in {} and {}: run this in one of them", first.display(), second.display())
        }
        [first, ..] => Ok(first),
    }
}
