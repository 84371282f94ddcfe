//! The small programs that a project's build is given: stand-ins for its compilers and linkers, which record each
//! link, and the libraries that are preloaded into its benchmarks.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::shell::Shell;
use crate::subject::race::{PRELOAD_SOURCE, Preloads};
use crate::system::family;

const COMPILER: &str = include_str!("tools/compiler.sh");
const LINKER: &str = include_str!("tools/linker.sh");
pub const GO_CLOCK: &str = include_str!("tools/clock.go");
/// What a build depends on, of all this.
pub const SOURCES: [&str; 3] = [COMPILER, LINKER, GO_CLOCK];

const COMPILERS: [&str; 6] = ["cc", "c++", "gcc", "g++", "clang", "clang++"];
/// Other linkers cannot add to their usual script.
const LINKERS: [&str; 3] = ["ld", "ld.bfd", "ld.lld"];
const GO_TOOL: &str = "limblab-go-tool";

/// Writes the stand-ins into `folder`, and returns the variables under which a build records its links in `links`.
pub fn recording(folder: &Path, links: &Path, go_flags: &str) -> Result<Vec<(String, OsString)>> {
    if cfg!(not(target_os = "linux")) {
        return Ok(Vec::new());
    }
    let (compilers, linkers, work) = (folder.join("compilers"), folder.join("linkers"), links.join("go"));
    let _ = fs::remove_dir_all(&compilers);
    [&compilers, &linkers, &work].into_iter().try_for_each(fs::create_dir_all)?;
    let list = |name| Vec::from_iter(env::var_os(name).iter().flat_map(env::split_paths));
    // A build may look for a compiler, and must not find one that is not there.
    let is_there = |name: &String| !name.contains('/') && list("PATH").iter().any(|it| it.join(name).is_file());
    let chosen = ["CC", "CXX"].into_iter().filter_map(|name| env::var(name).ok());
    let names = COMPILERS.map(String::from).into_iter().chain(chosen).filter(is_there);
    let files = names.map(|name| (compilers.join(name), COMPILER)).chain([(compilers.join(GO_TOOL), LINKER)]);
    for (file, text) in files.chain(LINKERS.map(|name| (linkers.join(name), LINKER))) {
        fs::write(&file, text).and_then(|()| family::make_executable(&file))?;
    }
    let before = |first: PathBuf, name| {
        env::join_paths([first].into_iter().chain(list(name)))
            .context("give --builds a folder with no colon in its path")
    };
    let variables = [
        ("PATH", before(compilers, "PATH")?),
        ("COMPILER_PATH", before(linkers, "COMPILER_PATH")?),
        ("LIMBLAB_LINKS", links.into()),
        // Go names its inputs in a file, so its whole working folder is kept.
        ("GOFLAGS", format!("{go_flags} -work -toolexec={GO_TOOL}").into()),
        ("GOTMPDIR", work.into()),
    ];
    Ok(variables.map(|(name, value)| (name.into(), value)).into())
}

/// The preloaded libraries, which are compiled in `folder` unless they were. There are none without a C compiler.
pub fn preloads(folder: &Path, shell: &mut Shell) -> Option<Preloads> {
    let (source, done) = (folder.join("preload.c"), folder.join("compiled.c"));
    if cfg!(not(target_os = "linux")) {
        return None;
    }
    if fs::read_to_string(&done).ok().as_deref() != Some(PRELOAD_SOURCE) {
        fs::create_dir_all(folder).and_then(|()| fs::write(&source, PRELOAD_SOURCE)).ok()?;
        for (file, option) in [(Preloads::HEAP, "-UCLOCK"), (Preloads::CLOCK, "-DCLOCK")] {
            shell.ask(folder, ["cc", "-O2", "-shared", "-fPIC", option, "preload.c", "-o", file, "-ldl"]).ok()?;
        }
        fs::rename(source, done).ok()?;
    }
    Some(Preloads { folder: folder.into() })
}
