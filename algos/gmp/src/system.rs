//! What we share with the program: its environment, its standard error and `errno`.

use std::ffi::CStr;
use std::fmt::Arguments;
use std::io::{self, Write};

/// Whether the program has more rights than its user, so that the environment must not make it open files.
pub fn is_privileged() -> bool {
    // SAFETY: it has no precondition.
    unsafe { libc::getauxval(libc::AT_SECURE) != 0 }
}

/// A variable that is set and not empty. It allocates nothing.
pub fn variable(name: &CStr) -> Option<&'static CStr> {
    // SAFETY: the C library never frees a value that it has given out.
    let value = unsafe { libc::getenv(name.as_ptr()).as_ref().map(|first| CStr::from_ptr(first)) };
    value.filter(|value| !value.is_empty() && !is_privileged())
}

pub fn warn(message: Arguments) {
    _ = writeln!(io::stderr(), "limblab: warning: {message}");
}

/// GMP's routines leave `errno` alone, so a program may read it after one.
pub fn keeping_errno<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: each thread has its own.
    let errno = unsafe { *libc::__errno_location() };
    let value = work();
    // SAFETY: as above.
    unsafe { *libc::__errno_location() = errno };
    value
}
