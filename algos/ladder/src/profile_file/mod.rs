//! Reads a [`Profile`] from a result file. Everything in it but the format, the thresholds' values, the plans and where
//! they were measured is ignored.

mod origin;
mod plans;
mod thresholds;

use crate::{Backend, Error, Profile};
use limblab_format::thresholds::Thresholds;
use limblab_format::{Document, Warnings, encoding};
use std::{fs::File, io::Read, path::Path};

pub use origin::foreign;
pub use thresholds::{is_profile, thresholds};

/// The most bytes of a profile. A tune writes well under 1 MiB.
pub const MAX_BYTES: u64 = 64 << 20;

impl Profile {
    /// Reads the thresholds and plans of a result file. A threshold that is missing keeps the built-in value of
    /// `backend`, and null switches its rung off. But where the file has `NTTSTART`, a missing `FFTSTART` is off.
    ///
    /// An operation of which the file has a threshold gets no built-in plan, and gets the file's own only if that was
    /// made with the same thresholds. Each distinct plan, of some tens of kilobytes, is kept until the process ends.
    pub fn load(path: impl AsRef<Path>, backend: Backend) -> Result<Profile, Error> {
        Self::load_with_warning(path, backend).map(|(profile, _)| profile)
    }

    /// As [`load`](Self::load), and also a warning if the file has an unknown name, was tuned on another CPU or back
    /// end, or has a plan that is left out. Each cause has a line. Products are right with any profile, but may be
    /// slower.
    pub fn load_with_warning(path: impl AsRef<Path>, backend: Backend) -> Result<(Profile, Option<String>), Error> {
        Self::load_and(path.as_ref(), backend, |_, _| Ok(()))
    }

    /// As [`load_with_warning`](Self::load_with_warning), and lets `also` read the rest of the file.
    pub(crate) fn load_and(
        path: &Path,
        backend: Backend,
        also: impl FnOnce(&Document, &mut Warnings) -> Result<(), String>,
    ) -> Result<(Profile, Option<String>), Error> {
        let mut warnings = Warnings::default();
        let failed = |cause| Error::Profile { path: path.to_owned(), cause };
        let text = text(path).map_err(failed)?;
        let document = Document::open(&text, &mut warnings).map_err(|refusal| failed(refusal.to_string()))?;
        let (profile, _) = read(&document, backend, &mut warnings).map_err(failed)?;
        also(&document, &mut warnings).map_err(failed)?;
        let reasons = warnings.all().iter().cloned().chain(foreign(&document, backend));
        let lines = Vec::from_iter(reasons.map(|reason| format!("profile {}: {reason}", path.display())));
        Ok((profile, (!lines.is_empty()).then(|| lines.join("\n"))))
    }
}

/// The profile that a file describes, and the thresholds that it takes from there.
pub fn read<'d>(
    document: &'d Document,
    backend: Backend,
    warnings: &mut Warnings,
) -> Result<(Profile, Thresholds<'d>), String> {
    let given = thresholds(document, warnings)?;
    let profile = thresholds::obey(&given, Profile::builtin(backend)).map_err(|error| error.to_string())?;
    Ok((plans::obey(document, profile, warnings)?, given))
}

fn text(path: &Path) -> Result<String, String> {
    let too_large = || format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20);
    let file = File::open(path).map_err(|error| error.to_string())?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_BYTES) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    // A pipe does not know its length.
    if file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())? as u64 > MAX_BYTES {
        return Err(too_large());
    }
    encoding::decode(&bytes).map_err(|cause| format!("it {cause}"))
}
