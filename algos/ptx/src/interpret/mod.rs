//! A strict interpreter for integer PTX. It works from the text alone and shares no code with the generator.

mod decode;
mod execute;
mod lex;
mod parse;
mod program;

use crate::Error;
pub use execute::{Argument, Grid};

/// A parsed module, ready to run.
///
/// It refuses an unknown instruction; a register that is undeclared, unset or of the wrong width; a carry that is
/// unset, read twice, or passed between adding and subtracting, over a label, or out of an `asm` statement; and an
/// access that is out of bounds, misaligned, or a store to an input.
#[derive(Clone, Debug)]
pub struct Interpreter {
    kernels: Vec<program::Kernel>,
}

impl Interpreter {
    /// The longest text that it reads. The largest module that [`ptx_module`](crate::ptx_module) writes is a fifth of this.
    pub const MAX_BYTES: usize = 256 << 20;

    /// Reads a module.
    pub fn parse(text: &str) -> Result<Interpreter, Error> {
        if text.len() > Self::MAX_BYTES {
            return Err(Error::Setting(format!("the PTX is longer than the limit of {} MiB", Self::MAX_BYTES >> 20)));
        }
        Ok(Interpreter { kernels: parse::module(text)? })
    }

    /// The names of its kernels.
    pub fn kernels(&self) -> impl Iterator<Item = &str> {
        self.kernels.iter().map(|kernel| kernel.name.as_str())
    }

    /// Runs every thread of a grid to its end, one after another.
    pub fn launch(&self, kernel: &str, grid: Grid, arguments: &mut [Argument]) -> Result<(), Error> {
        let found = self.kernels.iter().find(|candidate| candidate.name == kernel);
        let found = found.ok_or_else(|| Error::Setting(format!("the module has no kernel {kernel}")))?;
        execute::launch(found, grid, arguments)
    }
}
