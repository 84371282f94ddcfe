//! Finding symbols in shared libraries.

use std::ffi::OsStr;

use anyhow::{Result, anyhow};
use libloading::Library;

/// Loads a shared library that the user named. The error is the system loader's own.
pub fn open(path: &OsStr) -> Result<Library> {
    // SAFETY: loading runs the library's initialisers, and running its code is what the user asked for.
    unsafe { Library::new(path) }.map_err(|error| anyhow!("{}", anyhow!(error).root_cause()))
}

/// The address of `name`, as a `T`.
///
/// # Safety
///
/// `T` must be the function's type, or a pointer to the variable's, and must not be used once `library` is dropped.
pub unsafe fn symbol<T: Copy>(library: &Library, name: &str) -> Result<T> {
    // SAFETY: the caller vouches for the type and for the lifetime.
    unsafe { library.get::<T>(name) }.map(|symbol| *symbol).map_err(|_| anyhow!("it has no symbol `{name}`"))
}
