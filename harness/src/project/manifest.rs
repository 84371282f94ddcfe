//! `limblab.toml`: how a project is built, and what its benchmarks are.

use anyhow::{Result, anyhow, bail, ensure};
use regex::Regex;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::Spanned;

use crate::sizes;

/// Its name.
pub const FILE: &str = "limblab.toml";
pub const MAX_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub struct Manifest {
    pub build: Option<String>,
    /// A command that must succeed with the values that a tune advises.
    pub check: Option<String>,
    pub benches: Vec<Bench>,
}

/// One `[[bench]]`, or what stands for one where there is no file.
pub struct Bench {
    /// It is empty if the benchmarks were found without being named.
    pub name: String,
    pub kind: Kind,
    pub sizes: Vec<usize>,
    pub filter: Option<Regex>,
    /// Whether a tune requires a command to print the same with every value.
    pub same_output: bool,
}

#[derive(Debug)]
pub enum Kind {
    Run(String),
    Worker(String),
    /// One of cargo's bench targets, or all that use criterion or divan.
    Cargo(Option<String>),
    Google(String),
    Go(String),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    build: Option<String>,
    check: Option<String>,
    #[serde(default)]
    bench: Vec<Spanned<Entry>>,
    #[serde(rename = "parameter")]
    _parameters: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    run: Option<String>,
    worker: Option<String>,
    #[serde(alias = "divan")]
    criterion: Option<String>,
    google: Option<String>,
    go: Option<String>,
    sizes: Option<Sizes>,
    filter: Option<String>,
    same_output: Option<bool>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected sizes such as \"8..4096:x4\" or [1000, 100000]")]
enum Sizes {
    Text(String),
    One(u64),
    List(Vec<u64>),
}

/// The number of the line that holds the byte `at`.
pub fn line(text: &[u8], at: usize) -> usize {
    1 + text.iter().take(at).filter(|&&byte| byte == b'\n').count()
}

/// Reads the keys that `T` has. An error begins with its line.
pub fn deserialize<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let line = line(text.as_bytes(), error.span().unwrap_or(0..0).start);
        anyhow!("line {line}: {}", error.message().replace("field", "key"))
    })
}

impl Manifest {
    pub fn parse(text: &str) -> Result<Manifest> {
        let file: File = deserialize(text)?;
        let mut benches: Vec<Bench> = Vec::new();
        for entry in file.bench {
            let at = line(text.as_bytes(), entry.span().start);
            let bench = entry.into_inner().bench().map_err(|error| anyhow!("line {at}: {error:#}"))?;
            ensure!(
                benches.iter().all(|it| it.name != bench.name),
                "line {at}: two benches are named `{}`",
                bench.name
            );
            benches.push(bench);
        }
        Ok(Manifest { build: file.build, check: file.check, benches })
    }
}

impl Entry {
    fn bench(self) -> Result<Bench> {
        let Entry { name, run, worker, criterion, google, go, sizes, filter, same_output } = self;
        ensure!(!name.trim().is_empty(), "the name of a bench is empty");
        let texts = [&run, &worker, &criterion, &google, &go];
        ensure!(texts.into_iter().flatten().all(|text| !text.trim().is_empty()), "`{name}` names nothing to run");
        let cargo = criterion.map(|target| Kind::Cargo(Some(target)));
        let kinds = [run.map(Kind::Run), worker.map(Kind::Worker), cargo, google.map(Kind::Google), go.map(Kind::Go)];
        let Ok([kind]) = <[Kind; 1]>::try_from(Vec::from_iter(kinds.into_iter().flatten())) else {
            bail!("`{name}` needs just one of the keys run, worker, criterion, google and go");
        };
        let sizes = sizes.map(|sizes| match sizes {
            Sizes::Text(text) => text,
            Sizes::One(size) => size.to_string(),
            Sizes::List(list) => Vec::from_iter(list.iter().map(u64::to_string)).join(" "),
        });
        let sizes = sizes.map(|text| sizes::parse(&text, usize::MAX >> 1)).transpose()?.unwrap_or_default();
        let filter = filter.map(|text| Regex::new(&text).map_err(|error| anyhow!("its filter is wrong: {error}")));
        ensure!(same_output.is_none() || matches!(kind, Kind::Run(_)), "`{name}` has same_output, which is for a run");
        let bench = Bench { name, kind, sizes, filter: filter.transpose()?, same_output: same_output.unwrap_or(true) };
        let (name, is_program) = (&bench.name, matches!(bench.kind, Kind::Run(_) | Kind::Worker(_)));
        ensure!(!is_program || bench.filter.is_none(), "`{name}` has a filter, which is for criterion, google and go");
        ensure!(
            bench.sizes.is_empty() || bench.takes_size(),
            "`{name}` has sizes, which are for a worker, or for a run with {{size}} in it"
        );
        Ok(bench)
    }
}

impl Bench {
    /// One that no file has declared.
    pub fn new(name: &str, kind: Kind) -> Bench {
        Bench { name: name.into(), kind, sizes: Vec::new(), filter: None, same_output: true }
    }

    /// Whether its filter lets the benchmark with this name in its suite run.
    pub fn admits(&self, id: &str) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.is_match(id))
    }

    pub fn takes_size(&self) -> bool {
        matches!(&self.kind, Kind::Worker(_)) || matches!(&self.kind, Kind::Run(text) if text.contains("{size}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_kind_and_passes_over_the_parameters() {
        let text = "build = 'make'\r\n[[bench]]\nname = 'a'\nrun = './a {size}'\nsizes = '8,16'
            [[bench]]\nname = 'b'\nworker = './b'\nsizes = [3]
            [[bench]]\nname = 'c'\ngo = './...'\nfilter = '^x'
            [[parameter]]\nname = 'P'\nanything = 1";
        let Manifest { build, benches, .. } = Manifest::parse(text).unwrap();
        assert_eq!(
            (build.as_deref(), &benches[0].sizes[..], &benches[1].sizes[..]),
            (Some("make"), &[8, 16][..], &[3][..])
        );
        assert!(matches!(benches[2].kind, Kind::Go(_)) && benches[2].filter.as_ref().unwrap().is_match("xy"));
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        for (rest, cause) in [
            ("rnu = 'x'", "line 4: unknown key `rnu`"),
            ("", "line 2: `a` needs just one of"),
            ("run = 'x'\ngo = '.'", "line 2: `a` needs just one of"),
            ("run = ' '", "line 2: `a` names nothing"),
            ("run = 'x'\nsizes = '8'", "line 2: `a` has sizes"),
            ("run = 'x'\nfilter = 'y'", "line 2: `a` has a filter"),
            ("go = '.'\nfilter = '('", "line 2: its filter is wrong"),
            ("worker = 'x'\nsizes = true", "line 5: expected sizes"),
            ("run = 'x'\n[[bench]]\nname = 'a'\nrun = 'y'", "line 5: two benches"),
            ("run = 'x", "line 4: "),
        ] {
            let error = Manifest::parse(&format!("\n[[bench]]\nname = 'a'\n{rest}")).err().unwrap().to_string();
            assert!(error.starts_with(cause), "{error}");
        }
    }
}
