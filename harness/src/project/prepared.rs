//! A source tree that one script has built, in a copy.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::cache::{Cache, key};
use super::shell::Shell;
use super::snapshot::Snapshot;
use super::terms::{Event, Observer};
use crate::system::process::Launcher;

/// How many builds of one tree are kept.
const KEPT: usize = 2;

/// The built copy. No other run uses it until this is dropped.
pub struct Prepared {
    pub tree: PathBuf,
    pub cache: Cache,
}

impl Prepared {
    /// Copies the canonical folder `sources`, less `skipped`, and adds `files`. It runs `script` there, unless all that
    /// was done before. Call it before the thread is pinned.
    pub fn new(
        sources: &Path,
        skipped: &[PathBuf],
        files: &[(&str, &str)],
        script: &str,
        builds: Option<&Path>,
        observer: Observer,
    ) -> Result<Prepared> {
        let cache = Cache::open(builds, Some(&key(("prepared", sources))), observer)?;
        let snapshot = Snapshot::sources(sources, skipped)?;
        let flags = ["CC", "CFLAGS", "CPPFLAGS", "ABI"].map(std::env::var_os);
        let home = cache.version(&key((snapshot.hash(&[])?, files, script, flags)));
        let (tree, done) = (home.join("tree").join(sources.strip_prefix(&snapshot.root)?), home.join("done"));
        if !done.exists() {
            observer(Event::Note(&format!("building in {}", home.display())));
            let _ = fs::remove_dir_all(&home);
            cache.forget_the_oldest(KEPT - 1);
            snapshot.copy(&home.join("tree"), &[])?;
            files.iter().try_for_each(|(name, text)| fs::write(tree.join(name), text))?;
            Shell::new(&mut Launcher::default()).script(&tree, script)?;
            fs::write(done, "")?;
        }
        Ok(Prepared { tree, cache })
    }
}
