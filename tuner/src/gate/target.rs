//! The two kinds of code that are gated, behind one call.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use limblab_harness::project::git::Repository;
use limblab_harness::project::{self, MANIFEST, Project, Terms};
use limblab_harness::result::Run;

use super::compare::{Settings, compare};
use super::side;
use crate::options::{self, Measuring};
use crate::progress;

/// What is gated.
pub enum Target {
    /// The products of limblab's own library, or of a `lib:`. Refs are built in this folder.
    Products(Box<Settings>, Option<PathBuf>),
    /// The benchmarks that a project has.
    Project(Box<Project>),
}

/// Whether this is limblab's own repository, and no `limblab.toml` says what else to time in it.
pub fn is_own(repository: &Repository) -> bool {
    let names_it = |file: &str| {
        let text = fs::read_to_string(repository.root().join(file)).unwrap_or_default();
        text.lines().any(|line| line.replace([' ', '"', '\''], "") == "name=limblab")
    };
    let has_manifest = repository.here().ancestors().any(|it| repository.root().join(it).join(MANIFEST).is_file());
    !has_manifest && (names_it("Cargo.toml") || names_it("algos/ladder/Cargo.toml"))
}

impl Target {
    /// Builds each `(role, version)`, and compares them. The thread is pinned only after that, since a build would
    /// inherit its single core.
    pub fn gate(&mut self, versions: &[(&'static str, &str)], terms: &Terms, measuring: &Measuring) -> Result<Run> {
        match self {
            Target::Products(settings, builds) => {
                let sides = side::prepare(versions, builds.as_deref())?;
                compare(&sides, settings, terms, &mut measuring.harness()?)
            }
            Target::Project(project) => {
                let observer = progress::observer();
                let copies = project.build(versions, &observer)?;
                let mut run = project::compare(project, &copies, terms, &mut measuring.harness()?, &observer)?;
                options::sign(None, &mut run);
                Ok(run)
            }
        }
    }
}
