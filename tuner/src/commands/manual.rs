//! `limblab manual`, which packaging calls.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap_complete::{Generator, Shell};
use limblab_harness::result::write_atomic;

/// Write the shell completions and the man pages
#[derive(clap::Args)]
#[command(after_help = "Example:\n  limblab manual share")]
pub struct Args {
    /// The folder that gets completions/ and man1/
    dir: PathBuf,
}

pub fn run(args: Args, command: clap::Command) -> anyhow::Result<ExitCode> {
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command.clone(), "limblab", &mut script);
        write_atomic(args.dir.join("completions").join(shell.file_name("limblab")), script)?;
    }
    let mut command = command.disable_help_subcommand(true);
    command.build();
    write_pages(&command, &args.dir.join("man1"))?;
    outln!("{}", args.dir.display())?;
    Ok(ExitCode::SUCCESS)
}

/// Writes the page of `command`, and one for each command under it.
fn write_pages(command: &clap::Command, dir: &Path) -> anyhow::Result<()> {
    let page = clap_mangen::Man::new(command.clone());
    let mut text = Vec::new();
    page.render(&mut text)?;
    write_atomic(dir.join(page.get_filename()), text)?;
    command.get_subcommands().filter(|inner| !inner.is_hide_set()).try_for_each(|inner| write_pages(inner, dir))
}
