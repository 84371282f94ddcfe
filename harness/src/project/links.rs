//! The links that a build recorded: which files they made, and how to repeat one with its functions in another order.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fastrand::Rng;
use serde::{Deserialize, Serialize};

/// Functions are dealt into this many groups, by one letter of their names.
const GROUPS: usize = 24;
const LETTERS: &[u8] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";

/// One program or shared library.
#[derive(Clone, Serialize, Deserialize)]
pub struct Link {
    /// What `tools/linker.sh` left, and the layouts that have been made since.
    pub record: PathBuf,
    /// The files that hold its output.
    pub targets: Vec<PathBuf>,
    pub is_go: bool,
}

/// The links in `records` whose output lies in one of `folders`. The other records are removed.
pub fn gather(records: &Path, folders: &[&Path]) -> Vec<Link> {
    let mut by_size = BTreeMap::<u64, Vec<PathBuf>>::new();
    folders.iter().for_each(|folder| walk(folder, &mut by_size));
    let entries = fs::read_dir(records).into_iter().flatten().flatten().map(|entry| entry.path());
    let link =
        |record: PathBuf| Some(Link { is_go: words(&record).ok()?.get(1)? == "env", record, targets: Vec::new() });
    let mut links: Vec<Link> = entries.filter_map(link).collect();
    // Go may call on another linker, which then records the same file.
    links.sort_by_key(|link| !link.is_go);
    for link in &mut links {
        let output = fs::read(link.record.join("output")).unwrap_or_default();
        if let Some(files) = by_size.get_mut(&(output.len() as u64)).filter(|_| output.starts_with(b"\x7fELF")) {
            link.targets = files.extract_if(.., |file| fs::read(file).is_ok_and(|bytes| bytes == output)).collect();
        }
        if link.targets.iter().all(|file| serves_the_build(file)) {
            link.targets.clear();
            let _ = fs::remove_dir_all(&link.record);
        }
    }
    links.retain(|link| !link.targets.is_empty());
    links.sort_by(|a, b| a.targets.cmp(&b.targets));
    links
}

fn walk(folder: &Path, by_size: &mut BTreeMap<u64, Vec<PathBuf>>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        match entry.metadata() {
            Ok(about) if about.is_dir() => walk(&entry.path(), by_size),
            Ok(about) if about.is_file() => by_size.entry(about.len()).or_default().push(entry.path()),
            _ => {}
        }
    }
}

/// Whether it is one of cargo's build scripts or macros, one of CMake's probes, or a partly linked object.
fn serves_the_build(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().replace('_', "-");
    let is_probe = file.iter().any(|folder| folder == "CMakeFiles");
    is_probe || name.starts_with("build-script-") || name.ends_with(".o") || file.with_file_name("").ends_with("deps")
}

fn words(record: &Path) -> Result<Vec<String>> {
    Ok(fs::read_to_string(record.join("command"))?.split_terminator('\0').map(str::to_owned).collect())
}

impl Link {
    pub fn is_library(&self) -> bool {
        self.names().any(|name| name.ends_with(".so") || name.contains(".so."))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.targets.iter().filter_map(|file| file.file_name()?.to_str())
    }

    /// The folder and the command that write `output`, in a layout or else just as the build did.
    pub fn command(&self, layout: Option<usize>, output: &Path) -> Result<(PathBuf, Vec<OsString>)> {
        let mut words: Vec<OsString> = words(&self.record)?.into_iter().map(OsString::from).collect();
        let folder = PathBuf::from(words.first().context("the record of a link is empty")?);
        let mut options = vec!["-o".into(), output.into()];
        match layout {
            Some(layout) if self.is_go => options.extend(["-w".into(), format!("-randlayout={}", layout + 1).into()]),
            Some(layout) => {
                let file = self.record.join(format!("{layout}.ld"));
                fs::write(&file, script(layout))?;
                options.extend(["--strip-debug".into(), "-T".into(), file.into()]);
            }
            None => {}
        }
        let place = words.iter().position(|word| word == "-o").filter(|place| place + 1 < words.len());
        words.splice(place.map_or(words.len()..words.len(), |place| place..place + 2), options);
        Ok((if folder.is_dir() { folder } else { self.record.clone() }, words.split_off(1)))
    }
}

/// A script that puts each group of functions at a random place in a cache line and in a page.
///
/// It goes by names, so a function that both versions have tends to lie alike in both, and that noise cancels.
fn script(layout: usize) -> String {
    let (mut rng, mut letters) = (Rng::with_seed(layout as u64), LETTERS.to_vec());
    rng.shuffle(&mut letters);
    // The names of Rust and C++ begin alike, so the letter is counted from the end.
    let rest = "?".repeat(rng.usize(1..5));
    let groups = letters.chunks(letters.len().div_ceil(GROUPS)).map(|letters| {
        let (gap, letters) = (16 * rng.usize(..256), String::from_utf8_lossy(letters));
        format!("    . = ALIGN(64) + {gap}; *(.text.*[{letters}]{rest})\n")
    });
    format!("SECTIONS {{\n  .text.moved : ALIGN(64) {{\n{}  }}\n}} INSERT BEFORE .text;\n", groups.collect::<String>())
}
