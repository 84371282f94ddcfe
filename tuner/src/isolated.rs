//! Starting this program again, to run code that may crash or hang.

use std::process::Command;
use std::time::Duration;

use limblab_harness::Error;

/// This program, with the one argument that makes it serve its caller.
pub fn command(role: &str) -> Command {
    // The file is gone if the program has been rebuilt while it ran.
    let mut command =
        Command::new(std::env::current_exe().ok().filter(|it| it.is_file()).unwrap_or("/proc/self/exe".into()));
    command.arg(role);
    command
}

/// What a library gets for one call on this many limbs in all. The largest products take a fiftieth of it in GMP.
pub fn usual_patience(limbs: usize) -> Duration {
    Duration::from_secs(10) + Duration::from_micros(4).mul_f64(limbs as f64)
}

/// An error in the form that crosses between processes.
pub fn sendable(error: anyhow::Error) -> Error {
    error.downcast().unwrap_or_else(|other| Error::Setup(format!("{other:#}")))
}
