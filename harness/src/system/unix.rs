//! Process groups and signals.

use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::{io, mem, ptr};

static INTERRUPT: AtomicI32 = AtomicI32::new(0);

/// Starts a process that leads a new group, so that all that it starts can be ended with it.
pub fn start_group(command: &mut Command) -> io::Result<Child> {
    // An inherited order to ignore this signal would have the system discard the status.
    if is_ignored(libc::SIGCHLD) {
        // SAFETY: the default action runs no code of ours.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    }
    command.process_group(0).spawn()
}

/// Waits until a child has ended. Its number stays taken until [`reap`].
pub fn await_end(child: u32) {
    // SAFETY: the structure is plain integers, and is the only thing written.
    retry(|| unsafe { libc::waitid(libc::P_PID, child, &mut mem::zeroed(), libc::WEXITED | libc::WNOWAIT) });
}

/// Kills what is left of the group of a child that has not been reaped.
pub fn kill_group(child: u32) {
    // SAFETY: these take numbers, which are still the child's own. It may have left its group.
    unsafe { (libc::killpg(child as libc::pid_t, libc::SIGKILL), libc::kill(child as libc::pid_t, libc::SIGKILL)) };
}

/// A child's status, and the nanoseconds of processor time that it used with the children that it waited for.
pub fn reap(child: u32) -> (ExitStatus, f64) {
    // SAFETY: the structure is plain integers. The status stays a failure unless it is written.
    let (mut status, mut usage): (_, libc::rusage) = (255 << 8, unsafe { mem::zeroed() });
    // SAFETY: it writes only the two places that it is given.
    retry(|| unsafe { libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage) });
    let times = [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as f64 * 1e9 + time.tv_usec as f64 * 1e3);
    (ExitStatus::from_raw(status), times[0] + times[1])
}

fn retry(mut call: impl FnMut() -> i32) {
    while call() == -1 && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted {}
}

/// The signal that ended a process.
pub fn signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}

/// Takes standard output for the caller alone. What other code prints goes to standard error from now on.
pub fn take_stdout() -> io::Result<File> {
    let own = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: it takes numbers, and leaves both descriptors open.
    unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) };
    Ok(own.into())
}

/// Makes a request to stop only set [`interrupt`].
pub fn catch_interrupts() {
    extern "C" fn note(signal: i32) {
        INTERRUPT.store(signal, Relaxed);
    }
    // One that is ignored, as under `nohup`, stays so.
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)) {
        // SAFETY: the handler only stores to an atomic.
        unsafe { libc::signal(signal, note as extern "C" fn(i32) as usize) };
    }
}

/// The signal that has been caught.
pub fn interrupt() -> Option<i32> {
    Some(INTERRUPT.load(Relaxed)).filter(|&signal| signal != 0)
}

/// Ends the process by the signal that has been caught, if one has.
pub fn obey_interrupt() {
    if let Some(signal) = interrupt() {
        // SAFETY: these take numbers, and the default action runs no code of ours.
        unsafe { (libc::signal(signal, libc::SIG_DFL), libc::raise(signal)) };
    }
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid action, and with no new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Lets a file be run.
#[cfg(feature = "project")]
pub fn make_executable(path: &std::path::Path) -> io::Result<()> {
    std::fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
}

/// Makes `link` stand for `target`.
#[cfg(feature = "project")]
pub fn symlink(target: &std::path::Path, link: &std::path::Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}
