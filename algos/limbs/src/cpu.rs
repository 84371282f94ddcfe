//! The proof that this CPU has a back end.

use crate::{Backend, arch, names};
use std::str::FromStr;

impl FromStr for Backend {
    type Err = BackendError;

    fn from_str(name: &str) -> Result<Self, BackendError> {
        names::find(Backend::ALL, name).ok_or_else(|| BackendError::Unknown(name.to_owned()))
    }
}

/// Why a back end cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BackendError {
    /// No back end has this name.
    #[error("there is no back end {0:?}; choose {choices}", choices = names::choices(Backend::ALL))]
    Unknown(String),
    /// This CPU cannot run the back end.
    #[error("the {backend} back end needs {feature}, which this CPU lacks; the best that it has is {}", Cpu::best().0)]
    Unsupported {
        /// The back end that was asked for.
        backend: Backend,
        /// One feature that is missing.
        feature: &'static str,
    },
}

/// A back end that this CPU has. Holding one is the proof that its instructions may run.
///
/// Its methods are the linear passes. They panic when the lengths are not as documented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu(Backend);

impl Cpu {
    /// The back end that every CPU has.
    pub const PORTABLE: Cpu = Cpu(Backend::Portable);

    /// Checks that this CPU has `backend`.
    pub fn new(backend: Backend) -> Result<Cpu, BackendError> {
        match arch::missing_feature(backend) {
            None => Ok(Cpu(backend)),
            Some(feature) => Err(BackendError::Unsupported { backend, feature }),
        }
    }

    /// The fastest back end that this CPU has.
    pub fn best() -> Cpu {
        Backend::ALL.iter().rev().find_map(|&backend| Cpu::new(backend).ok()).unwrap_or(Cpu::PORTABLE)
    }

    /// Every back end that this CPU has, slowest first.
    pub fn all() -> Vec<Cpu> {
        Backend::ALL.iter().filter_map(|&backend| Cpu::new(backend).ok()).collect()
    }

    /// Which back end this is.
    #[inline]
    pub const fn backend(self) -> Backend {
        self.0
    }
}
