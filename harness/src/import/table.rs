//! What every reader is given, and what it yields.

use std::path::{Path, PathBuf};

use crate::text;

/// The largest table that is read, in bytes.
pub const MAX_BYTES: u64 = 128 << 20;
/// The most lines in a table, and the most samples in a criterion folder.
pub const MAX_ROWS: usize = 5_000_000;
/// The most columns in a table.
pub const MAX_COLUMNS: usize = 64;

/// Why timings could not be read. The message names the line, the value and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is missing, too large, or not text.
    #[error(transparent)]
    Text(#[from] text::Error),
    /// The contents are not timings, or can be read in more than one way.
    #[error("{}{}{cause}", path.as_ref().map_or(String::new(), |path| format!("{}: ", path.display())), line.map_or(String::new(), |line| format!("line {line}: ")))]
    #[non_exhaustive]
    Invalid {
        /// The file or folder, if the text came from one.
        path: Option<PathBuf>,
        /// The line, counted from 1, if the fault is on one.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
}

impl Error {
    pub(super) fn new(cause: impl Into<String>) -> Error {
        Error::Invalid { path: None, line: None, cause: cause.into() }
    }

    pub(super) fn at(line: usize, cause: impl Into<String>) -> Error {
        Error::Invalid { path: None, line: Some(line), cause: cause.into() }
    }

    pub(super) fn within(mut self, file: &Path) -> Error {
        if let Error::Invalid { path, .. } = &mut self {
            path.get_or_insert_with(|| file.to_owned());
        }
        self
    }
}

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What to assume where a table does not say. The default works everything out from the table.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The name of the size column.
    pub size_column: Option<String>,
    /// The names of the time columns to compare, in order; all of them if this is empty.
    pub columns: Vec<String>,
}

/// Times of two or more algorithms over sizes.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub(super) size_unit: String,
    pub(super) time_unit: String,
    /// Each row's size. Rows of one size are repeated samples.
    pub(super) sizes: Vec<usize>,
    pub(super) columns: Vec<Column>,
    /// What was skipped or assumed.
    pub(super) notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Column {
    pub name: String,
    /// Only columns of one group are compared.
    pub group: String,
    /// Each row's time; NaN where there is none.
    pub times: Vec<f64>,
}

impl Table {
    /// The names of the time columns, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// Each neighbouring pair of columns.
    pub(super) fn pairs(&self) -> impl Iterator<Item = &[Column]> {
        self.columns.windows(2).filter(|pair| pair[0].group == pair[1].group)
    }

    pub(super) fn checked(self) -> Result<Table, Error> {
        if self.pairs().next().is_none() {
            let found = self.names().collect::<Vec<_>>().join(", ");
            return Err(Error::new(format!(
                "two or more time columns are needed, one for each algorithm; found [{found}]"
            )));
        }
        for pair in self.pairs() {
            let in_both = |&row: &usize| pair.iter().all(|column| !column.times[row].is_nan());
            let mut sizes = (0..self.sizes.len()).filter(in_both).map(|row| self.sizes[row]);
            if !sizes.next().is_some_and(|first| sizes.any(|size| size != first)) {
                let (lower, upper) = (&pair[0].name, &pair[1].name);
                return Err(Error::new(format!(
                    "`{lower}` and `{upper}` have times on the same row at fewer than two sizes; choose others with --columns"
                )));
            }
        }
        Ok(self)
    }
}

/// The position of the name that an option gives.
pub(super) fn position<'n>(wanted: &str, names: impl Iterator<Item = &'n str> + Clone) -> Result<usize, Error> {
    let exactly = names.clone().position(|name| name == wanted);
    exactly.or_else(|| names.clone().position(|name| name.eq_ignore_ascii_case(wanted.trim()))).ok_or_else(|| {
        Error::new(format!("there is no column `{wanted}`; the columns are {}", names.collect::<Vec<_>>().join(", ")))
    })
}
