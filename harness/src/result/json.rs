//! A result as JSON text.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;

use super::{FORMAT, Run};

/// Why a text is not a result that this version can read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// It is not JSON, is cut short, or has a field of the wrong type.
    #[error("not a valid result: {0}")]
    Invalid(String),
    /// It is JSON of some other kind.
    #[error("not a limblab result: it has no \"format\" number of 1 or more")]
    NoFormat,
    /// A later version wrote it.
    #[error(
        "it has format {0}, which is newer than format {FORMAT}, the last that this version reads: upgrade limblab"
    )]
    Newer(u64),
}

impl Run {
    /// Parses a result. Nesting deeper than 128 levels is refused.
    pub fn from_json(text: &str) -> Result<Run, ParseError> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<u64>,
        }
        let text = text.trim_start_matches('\u{feff}');
        // serde would also read a struct from an array.
        if text.trim_start().starts_with('[') {
            return Err(ParseError::NoFormat);
        }
        let supported = |format| match format {
            0 => Err(ParseError::NoFormat),
            1..=FORMAT => Ok(()),
            _ => Err(ParseError::Newer(format)),
        };
        match serde_json::from_str::<Run>(text) {
            Ok(run) => supported(run.format).map(|()| run),
            Err(error) => {
                // A newer format may have changed any field, and then its number is the cause to report.
                if let Ok(header) = serde_json::from_str::<Header>(text) {
                    supported(header.format.unwrap_or(0))?;
                }
                Err(ParseError::Invalid(error.to_string()))
            }
        }
    }

    /// The result as JSON, ending in a newline.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        let mut serializer = serde_json::Serializer::with_formatter(&mut bytes, Outline::default());
        self.serialize(&mut serializer).expect("every key of a result is a string");
        String::from_utf8(bytes).expect("JSON is UTF-8") + "\n"
    }
}

/// Indents the outer levels for people, and packs the inner ones, where nearly all the numbers are.
#[derive(Default)]
struct Outline {
    depth: usize,
    has_items: bool,
}

impl Outline {
    const INDENTED_LEVELS: usize = 4;

    fn line<W: Write + ?Sized>(&self, out: &mut W, indent: usize) -> io::Result<()> {
        if self.depth > Self::INDENTED_LEVELS { Ok(()) } else { write!(out, "\n{:1$}", "", 2 * indent) }
    }

    fn open<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        self.has_items = false;
        out.write_all(bracket)
    }

    fn item<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.has_items = true;
        out.write_all(if first { b"" } else { b"," })?;
        self.line(out, self.depth)
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.has_items {
            self.line(out, self.depth - 1)?;
        }
        self.depth -= 1;
        self.has_items = true;
        out.write_all(bracket)
    }
}

impl Formatter for Outline {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.depth > Self::INDENTED_LEVELS { b":" } else { b": " })
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}
