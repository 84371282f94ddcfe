//! Reading a repository without writing to it.
//!
//! Every call that could write is given an index and an object folder of ours, so the user's index, objects, refs and
//! files stay as they are.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail, ensure};
use tempfile::TempDir;

use crate::result::gate::Version;

/// What stands for the working tree on the command line. No ref can have this name.
pub const WORKING_TREE: &str = ".";

/// Settings that would make git run a user's programs, leave files out, or keep state in the repository.
const PLAIN: [&str; 6] = [
    "core.fsmonitor=false",
    "core.hooksPath=/dev/null",
    "core.splitIndex=false",
    "core.sparseCheckout=false",
    "core.safecrlf=false",
    "submodule.recurse=false",
];

/// The repository that holds the current folder.
pub struct Repository {
    root: PathBuf,
    git_dir: PathBuf,
    objects: PathBuf,
    /// The index and the new objects of the working tree's snapshot.
    scratch: TempDir,
}

/// Sources that can be built.
pub struct Sources {
    pub version: Version,
    tree: String,
    /// A listing that differs whenever the files do, recorded results aside.
    pub listing: String,
}

impl Repository {
    pub fn find() -> Result<Repository> {
        let ask =
            |question: &str| output(Command::new("git").args(["rev-parse", "--path-format=absolute", question]), "");
        let root = ask("--show-toplevel").context("a ref or the working tree needs a git repository in this folder")?;
        ensure!(
            ask("--is-shallow-repository")? == "false",
            "this is a shallow clone, which lacks the history that refs are found and ordered in: \
             run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`"
        );
        Ok(Repository {
            root: root.into(),
            git_dir: ask("--git-dir")?.into(),
            objects: Path::new(&ask("--git-common-dir")?).join("objects"),
            scratch: TempDir::new().context("cannot make a temporary folder")?,
        })
    }

    /// The sources of a ref, or of the working tree with its edits and the new files that git does not ignore.
    pub fn sources(&self, name: &str) -> Result<Sources> {
        let wanted = if name == WORKING_TREE { "HEAD" } else { name };
        // In two steps, because a suffix would become part of the pattern in a name such as `:/text`.
        let verify = |name: &str| self.run(&["rev-parse", "--verify", "--quiet", "--end-of-options", name]);
        let commit = verify(wanted).and_then(|object| verify(&format!("{object}^{{commit}}")));
        let Some(commit) = commit.ok().filter(|commit| !commit.starts_with('^')) else {
            let hint =
                if name.contains(".so") { "name a library as lib:PATH:SYMBOL" } else { "it may need a `git fetch`" };
            bail!("unknown ref `{}`: no commit of this repository has that name; {hint}", wanted.escape_debug());
        };
        let depth = self.run(&["rev-list", "--count", &commit, "--"])?.parse().ok();
        let version = Version { name: name.into(), id: commit.clone(), commit: Some(commit.clone()), depth };
        let mut sources = Sources { version, listing: self.listing(&commit)?, tree: commit };
        if name == WORKING_TREE {
            self.run(&["read-tree", "HEAD"])?;
            self.run(&["add", "--all"]).context("cannot read the working tree")?;
            sources.tree = self.run(&["write-tree"])?;
            let listing = self.listing(&sources.tree)?;
            if listing != sources.listing {
                (sources.version.id, sources.listing) = (self.hash(&listing)?, listing);
            }
            sources.version.name = "working tree".into();
        }
        Ok(sources)
    }

    /// Makes `folder` hold exactly `sources`. Files that `index` shows to be right keep their dates, for cargo's sake.
    pub fn check_out(&self, sources: &Sources, folder: &Path, index: &Path) -> Result<()> {
        output(self.git(folder, index).args(["read-tree", "--reset", "-u", &sources.tree]), "")?;
        output(self.git(folder, index).args(["clean", "-dfxq"]), "").map(drop)
    }

    pub fn hash(&self, text: &str) -> Result<String> {
        output(self.git(&self.root, &self.scratch.path().join("index")).args(["hash-object", "--stdin"]), text)
    }

    fn listing(&self, tree: &str) -> Result<String> {
        let entries = self.run(&["ls-tree", tree])?;
        Ok(entries.lines().filter(|entry| !entry.ends_with("\tresults")).collect::<Vec<_>>().join("\n"))
    }

    fn run(&self, arguments: &[&str]) -> Result<String> {
        output(self.git(&self.root, &self.scratch.path().join("index")).args(arguments), "")
    }

    fn git(&self, work_tree: &Path, index: &Path) -> Command {
        // Quoted, because a colon would otherwise separate two folders.
        let objects = format!("\"{}\"", self.objects.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\""));
        let mut git = Command::new("git");
        git.current_dir(work_tree).args(PLAIN.iter().flat_map(|setting| ["-c", setting])).envs([
            ("GIT_DIR", self.git_dir.as_os_str()),
            ("GIT_WORK_TREE", work_tree.as_os_str()),
            ("GIT_INDEX_FILE", index.as_os_str()),
            ("GIT_OBJECT_DIRECTORY", self.scratch.path().as_os_str()),
            ("GIT_ALTERNATE_OBJECT_DIRECTORIES", OsStr::new(&objects)),
        ]);
        git
    }
}

/// What git prints for `input`. If it fails, the error is what it said.
fn output(git: &mut Command, input: &str) -> Result<String> {
    let spawned = git.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| anyhow!("cannot run git: {error}"))?;
    // If git has already ended, its status says why.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "git: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).trim_end_matches('\n').to_owned())
}
