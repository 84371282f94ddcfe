//! Choosing the reader.

use std::path::Path;

use super::table::{Error, MAX_BYTES, MAX_ROWS, Options, Table};
use super::{body, criterion, layout};
use crate::text;

impl Table {
    /// Reads a file, or a folder that criterion wrote.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Table, Error> {
        let path = path.as_ref();
        let table = if path.is_dir() {
            criterion::read(path, options).and_then(Table::checked)
        } else {
            Table::parse(&text::read(path, MAX_BYTES)?, options)
        };
        table.map_err(|error| error.within(path))
    }

    /// Parses comma-, semicolon-, tab-, bar- or space-separated columns, such as GMP's `speed` prints.
    pub fn parse(text: &str, options: &Options) -> Result<Table, Error> {
        if text.len() as u64 > MAX_BYTES || text.bytes().filter(|&byte| byte == b'\n').count() > MAX_ROWS {
            return Err(Error::new(format!(
                "the table is past the limit of {MAX_ROWS} lines or {} MiB",
                MAX_BYTES >> 20
            )));
        }
        body::read(text, &layout::Layout::find(text, options)?, options)?.checked()
    }
}
