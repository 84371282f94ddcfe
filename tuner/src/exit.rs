//! The exit status of every command.

use std::process::ExitCode;

use limblab_harness::Error;

/// A check failed: a wrong value, or a regression.
pub fn check_failed() -> ExitCode {
    ExitCode::from(1)
}

/// Bad input, or a missing prerequisite.
pub fn bad_input() -> ExitCode {
    ExitCode::from(2)
}

/// Noise prevented a verdict.
pub fn undecided() -> ExitCode {
    ExitCode::from(3)
}

/// The status for a command that ended in an error.
pub(crate) fn of(error: &anyhow::Error) -> ExitCode {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref());
    if causes.any(|cause| matches!(cause, Error::WrongAnswer { .. } | Error::Fault(_))) {
        check_failed()
    } else {
        bad_input()
    }
}
