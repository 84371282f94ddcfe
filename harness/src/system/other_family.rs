//! An operating system on which the harness starts no processes, because it could not end their children.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::process::{Child, Command, ExitStatus};

pub fn start_group(_: &mut Command) -> io::Result<Child> {
    Err(ErrorKind::Unsupported.into())
}

pub fn await_end(_: u32) {}

pub fn kill_group(_: u32) {}

pub fn reap(_: u32) -> (ExitStatus, f64) {
    unreachable!("no process was started")
}

pub fn signal(_: ExitStatus) -> Option<i32> {
    None
}

pub fn take_stdout() -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

pub fn catch_interrupts() {}

pub fn interrupt() -> Option<i32> {
    None
}

pub fn obey_interrupt() {}

#[cfg(feature = "project")]
pub fn make_executable(_: &std::path::Path) -> io::Result<()> {
    Ok(())
}

/// Makes `link` stand for `target`.
#[cfg(feature = "project")]
pub fn symlink(target: &std::path::Path, link: &std::path::Path) -> io::Result<()> {
    std::fs::copy(link.with_file_name("").join(target), link).map(drop)
}
