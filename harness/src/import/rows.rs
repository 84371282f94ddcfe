//! Splits text into rows of cells.

use csv::StringRecord;

use super::cell::{self, Unit};
use super::table::{Error, MAX_COLUMNS};

/// Longer lines are not tables. Spreadsheets can pad a row with thousands of empty cells.
const MAX_LINE_BYTES: usize = 1 << 20;

/// What lies between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// This character, with quoting as in CSV.
    Byte(u8),
    /// Any run of white space.
    Spaces,
}

impl Separator {
    /// In order of preference. The comma is late because numbers hold commas, and spaces last because names hold them.
    pub const ALL: [Separator; 5] = [
        Separator::Byte(b'\t'),
        Separator::Byte(b';'),
        Separator::Byte(b'|'),
        Separator::Byte(b','),
        Separator::Spaces,
    ];
}

/// The rows of a text that are not blank.
pub(super) struct Rows<'t> {
    text: &'t str,
    csv: Option<csv::Reader<&'t [u8]>>,
    /// The byte at which the next row may start, and its line.
    offset: usize,
    line: usize,
}

impl<'t> Rows<'t> {
    pub fn new(text: &'t str, separator: Separator) -> Rows<'t> {
        let csv = match separator {
            Separator::Byte(byte) => Some(
                csv::ReaderBuilder::new()
                    .delimiter(byte)
                    .has_headers(false)
                    .flexible(true)
                    .from_reader(text.as_bytes()),
            ),
            Separator::Spaces => None,
        };
        Rows { text, csv, offset: 0, line: 1 }
    }

    /// Puts the next row's cells in `row`, less any empty ones at the end, and returns its line number and its text.
    pub fn next(&mut self, row: &mut StringRecord) -> Result<Option<(usize, &'t str)>, Error> {
        while self.offset < self.text.len() {
            let rest = &self.text[self.offset..];
            let blank = rest.len() - rest.trim_start_matches(['\n', '\r']).len();
            let line = self.line + newlines(&rest[..blank]);
            let first_line = rest[blank..].find('\n').map_or(rest.len(), |end| blank + end + 1);
            if first_line - blank > MAX_LINE_BYTES {
                return Err(Error::at(line, format!("it is longer than the limit of {MAX_LINE_BYTES} bytes")));
            }
            let length = match &mut self.csv {
                Some(csv) => match csv.read_record(row) {
                    Ok(true) => csv.position().byte() as usize - self.offset,
                    Ok(false) => return Ok(None),
                    Err(error) => return Err(Error::at(line, error.to_string())),
                },
                None => {
                    split_at_spaces(&rest[blank..first_line], row);
                    first_line
                }
            };
            let source = &rest[blank.min(length)..length];
            (self.offset, self.line) = (self.offset + length, line + newlines(source));
            if length > first_line && source.matches('"').count() % 2 == 1 {
                return Err(Error::at(line, "a quotation mark is never closed"));
            }
            let width = (0..row.len()).rfind(|&i| !cell::trim(&row[i]).is_empty()).map_or(0, |last| last + 1);
            row.truncate(width);
            if width > 0 {
                return Ok(Some((line, source.trim())));
            }
        }
        Ok(None)
    }
}

/// Fails if a row of data is wider than a table may be.
pub(super) fn check_width(line: usize, width: usize) -> Result<(), Error> {
    if width > MAX_COLUMNS {
        return Err(Error::at(line, format!("{width} columns are past the limit of {MAX_COLUMNS}")));
    }
    Ok(())
}

fn newlines(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

/// A unit stays with the number before it, and a bracketed word with the heading before it.
fn split_at_spaces(line: &str, row: &mut StringRecord) {
    row.clear();
    let mut words = line.split_ascii_whitespace().peekable();
    while let Some(word) = words.next() {
        let is_unit = |next: &str| !next.starts_with(|c: char| c.is_ascii_digit()) && Unit::parse(next).is_some();
        let is_number = || matches!(cell::Cell::parse(word), cell::Cell::Number(_));
        match words.next_if(|next| next.starts_with(['(', '[']) || (is_unit(next) && is_number())) {
            Some(next) => row.push_field(&format!("{word} {next}")),
            None => row.push_field(word),
        }
    }
}
