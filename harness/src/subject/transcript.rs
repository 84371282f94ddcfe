//! What a program prints, kept in a file with no name. A reader at the end of a pipe would compete for its core.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read, Seek, SeekFrom};

/// The most that a command may print in one run, or a worker on standard error for one request.
pub const MAX_BYTES: u64 = 256 << 20;
/// The longest output that stands for itself as a checksum.
const SHORT_BYTES: u64 = 64;
/// An error shows this much of its end for each line that is asked for.
const LINE_BYTES: u64 = 125;

pub struct Transcript(File);

impl Transcript {
    /// A new one, and the file to give the program.
    pub fn new() -> io::Result<(Transcript, File)> {
        let file = tempfile::tempfile()?;
        Ok((Transcript(file.try_clone()?), file))
    }

    fn bytes(&self) -> u64 {
        self.0.metadata().map_or(0, |file| file.len())
    }

    pub fn is_flooded(&self) -> bool {
        self.bytes() > MAX_BYTES
    }

    /// Empties it once it is long. The program shares our place in the file, so it starts again too.
    pub fn prune(&mut self) {
        if self.bytes() > MAX_BYTES >> 8 {
            let _ = self.0.set_len(0).and_then(|()| self.0.rewind());
        }
    }

    /// The text if it is short, and otherwise a hash of it. A program that printed nothing has none.
    pub fn checksum(&mut self) -> io::Result<Option<String>> {
        let (mut hasher, mut block) = (fnv::FnvHasher::default(), Vec::new());
        self.0.rewind()?;
        while (&self.0).take(1 << 16).read_to_end(&mut block)? > 0 && self.bytes() > SHORT_BYTES {
            hasher.write(&std::mem::take(&mut block));
        }
        Ok(match self.bytes() {
            ..=SHORT_BYTES => Some(String::from_utf8_lossy(&block).trim().to_owned()).filter(|text| !text.is_empty()),
            bytes => Some(format!("{bytes} bytes with the hash {:016x}", hasher.finish())),
        })
    }

    /// All of it.
    #[cfg(feature = "project")]
    pub fn text(&mut self) -> String {
        let mut bytes = Vec::new();
        let _ = self.0.rewind().and_then(|()| self.0.read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// Its last lines, to follow an error's message. Control characters would act on the terminal, so they go.
    pub fn end(&mut self, lines: usize) -> String {
        let (shown, mut bytes) = (LINE_BYTES * lines as u64, Vec::new());
        let start = self.bytes().saturating_sub(shown);
        let _ = self.0.seek(SeekFrom::Start(start)).and_then(|_| (&self.0).take(shown).read_to_end(&mut bytes));
        let text = String::from_utf8_lossy(&bytes);
        let lines = text.lines().skip(text.lines().count().saturating_sub(lines));
        lines.map(|line| format!("\n  | {}", line.replace(char::is_control, " "))).collect()
    }
}
