//! Why no report was written.

use std::io;
use std::path::PathBuf;

/// Why no report was written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A path that the caller gave cannot be opened.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
    /// None of the paths holds a result that this version reads.
    #[error("no result to report:\n  {}", causes.join("\n  "))]
    NoResults {
        /// Each file or folder, and what is wrong with it.
        causes: Vec<String>,
    },
    /// A file or folder of the site could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
}
