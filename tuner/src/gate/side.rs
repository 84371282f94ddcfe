//! The versions that are compared, as library files to load.

use std::fs::File;
use std::hash::Hasher;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use limblab_harness::project::git::Repository;
use limblab_harness::result::gate::Version;

use super::builds::Builds;
use crate::arithmetic::{Operation, is_foreign, library_path};

/// One version, ready to load.
pub struct Side {
    /// `base`, `head` or `reference`.
    pub role: &'static str,
    pub version: Version,
    code: Code,
}

enum Code {
    /// The layouts of limblab's C library, which has an entry point for each algorithm.
    Built(Vec<PathBuf>),
    /// One function, as `lib:PATH:SYMBOL`.
    Function(String),
}

/// Finds each `(role, text)`, and then builds those that are refs, so that a mistake in the last costs no build.
pub fn prepare(wanted: &[(&'static str, &str)], builds: Option<&Path>) -> Result<Vec<Side>> {
    let any_ref = wanted.iter().any(|(_, text)| !is_foreign(text));
    let repository = any_ref.then(Repository::find).transpose()?;
    let (mut sides, mut unbuilt) = (Vec::new(), Vec::new());
    for &(role, text) in wanted {
        let side = match repository.as_ref().filter(|_| !is_foreign(text)) {
            Some(repository) => repository.sources(text).map(|sources| {
                let version = sources.version.clone();
                unbuilt.push((sides.len(), sources));
                (version, Code::Built(Vec::new()))
            }),
            None => library(text).map(|version| (version, Code::Function(text.into()))),
        };
        let (version, code) = side.with_context(|| format!("the {role}"))?;
        sides.push(Side { role, version, code });
    }
    if let Some(repository) = repository {
        let builds = Builds::open(builds)?;
        for (index, sources) in unbuilt {
            let layouts =
                builds.layouts(&repository, &sources).with_context(|| format!("the {}", sides[index].role))?;
            sides[index].code = Code::Built(layouts);
        }
    }
    Ok(sides)
}

/// A library is known by the FNV-1a hash of its file. One that the loader must search for has only its name.
pub fn library(text: &str) -> Result<Version> {
    let path = Path::new(library_path(text)?);
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut version = Version::default();
    version.name = format!("{name}:{}", symbol(text)?);
    let contents: Box<dyn Read> = if path.is_file() {
        Box::new(File::open(path).with_context(|| format!("cannot read {}", path.display()))?)
    } else {
        Box::new(name.as_bytes())
    };
    let mut bytes = BufReader::new(contents.chain(symbol(text)?.as_bytes())).bytes();
    let mut hasher = fnv::FnvHasher::default();
    bytes.try_for_each(|byte| byte.map(|byte| hasher.write_u8(byte)))?;
    version.id = format!("{:016x}", hasher.finish());
    Ok(version)
}

fn symbol(text: &str) -> Result<&str> {
    let rest = &text["lib:".len() + library_path(text)?.len() + 1..];
    Ok(rest.split(':').next().unwrap_or(rest))
}

impl Side {
    /// Its `lib:PATH:SYMBOL`, if it is a single function.
    pub fn function(&self) -> Option<&str> {
        match &self.code {
            Code::Function(text) => Some(text),
            Code::Built(_) => None,
        }
    }

    /// That function's symbol.
    pub fn symbol(&self) -> Option<&str> {
        symbol(self.function()?).ok()
    }

    /// How many code layouts it has.
    pub fn layouts(&self) -> usize {
        if let Code::Built(layouts) = &self.code { layouts.len() } else { 1 }
    }

    /// The subject that does `op` in this layout, by one `level` of an algorithm or by the whole ladder.
    pub fn subject(&self, op: Operation, level: Option<&str>, layout: usize) -> String {
        match &self.code {
            Code::Function(text) => text.clone(),
            Code::Built(layouts) => {
                let level = level.map(|name| format!("_{name}")).unwrap_or_default();
                format!("lib:{}:limblab_{op}{level}", layouts[layout % layouts.len()].display())
            }
        }
    }
}
