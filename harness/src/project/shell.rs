//! Running the steps of a build.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow};

use crate::Program;
use crate::subject::command;
use crate::subject::program::Setting;
use crate::system::process::Launcher;

/// A command that runs its arguments.
pub const ARGUMENTS: &str = r#"exec "$@""#;

/// Runs commands on all the cores.
pub struct Shell<'a> {
    pub launcher: &'a mut Launcher,
    pub variables: Vec<(String, OsString)>,
    /// The longest that one may take.
    pub limit: Duration,
}

impl<'a> Shell<'a> {
    /// A shell with the usual environment, and no limit on time.
    pub fn new(launcher: &'a mut Launcher) -> Shell<'a> {
        Shell { launcher, variables: Vec::new(), limit: Duration::MAX }
    }

    /// Runs a user's command.
    pub fn script(&mut self, folder: &Path, text: &str) -> Result<()> {
        // With both in one file, its messages stay in their order.
        let program = Program::command(&format!("exec 1>&2\n{text}")).named(Program::command(text).name());
        self.all(vec![self.step(program, folder, Vec::new())])
    }

    /// Runs a program, and returns its standard output. If it fails, the error shows the end of its standard error.
    pub fn ask<T: AsRef<OsStr>>(&mut self, folder: &Path, words: impl IntoIterator<Item = T>) -> Result<String> {
        let words: Vec<OsString> = words.into_iter().map(|word| word.as_ref().to_owned()).collect();
        let name = words.join(" ".as_ref());
        let program =
            Program::command(r#"exec "$@" >"$LIMBLAB_ANSWER""#).named(Program::command(&name.to_string_lossy()).name());
        let (mut step, answer) = (self.step(program, folder, words), tempfile::NamedTempFile::new()?);
        step.setting.get_or_insert_default().variables.push(("LIMBLAB_ANSWER".into(), answer.path().into()));
        self.all(vec![step])?;
        Ok(String::from_utf8_lossy(&std::fs::read(answer.path())?).into_owned())
    }

    pub fn step(&self, program: Program, folder: &Path, arguments: Vec<OsString>) -> Program {
        let mut program = program.timeout(self.limit);
        program.setting = Some(Setting { folder: folder.into(), variables: self.variables.clone(), arguments });
        program
    }

    /// Runs the steps side by side. One that fails is a missing prerequisite, not a failed check.
    pub fn all(&mut self, mut steps: Vec<Program>) -> Result<()> {
        let finished = command::time(self.launcher, &mut Vec::from_iter(&mut steps), 0, usize::MAX);
        finished.map(drop).map_err(|error| anyhow!("{error}"))
    }
}
