//! Choosing the fixed version that a folder's history is measured against.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use limblab_harness::result::gate::Gate;
use limblab_harness::result::{Kind, Run};

use super::side;
use crate::arithmetic::is_foreign;

/// The reference of the newest run in `results` that timed the same thing as `head`. A new history starts from `base`.
pub fn usual(results: &Path, base: &str, head: &str) -> Result<String> {
    let function = is_foreign(head).then(|| side::library(head)).transpose()?;
    let symbol = |name: &str| name.rsplit(':').next().map(str::to_owned);
    let timed_the_same = |gate: &Gate| match &function {
        Some(function) => gate.head.commit.is_none() && symbol(&gate.head.name) == symbol(&function.name),
        None => gate.head.commit.is_some(),
    };
    let mut gates = newest_first(results).into_iter().filter_map(|path| Run::read(path).ok()?.gate);
    let Some(reference) = gates.find_map(|gate| gate.reference.clone().filter(|_| timed_the_same(&gate))) else {
        return Ok(base.into());
    };
    if reference.is_commit() {
        return Ok(reference.id);
    }
    // A result holds no path, so a library cannot be found again.
    ensure!(
        is_foreign(base) && side::library(base)?.id == reference.id,
        "the history in {} is measured against {reference}: name that file with --reference lib:PATH:SYMBOL",
        results.display()
    );
    Ok(base.into())
}

/// The gate's files in each CPU's folder. Their names start with the time.
fn newest_first(results: &Path) -> Vec<PathBuf> {
    let list = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let infix = format!("-{}-", Kind::Gate.name());
    let is_gate = |path: &PathBuf| path.file_name().is_some_and(|name| name.to_string_lossy().contains(&infix));
    let mut files: Vec<_> = list(results.into()).flat_map(list).filter(is_gate).collect();
    files.sort_by(|a, b| b.file_name().cmp(&a.file_name()));
    files
}
