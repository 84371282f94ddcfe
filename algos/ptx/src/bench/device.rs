//! What a benchmark asks of a GPU.

use crate::{Arch, Error, Grid, batch::Arrays};

/// Something that runs kernels.
pub trait Device {
    fn name(&self) -> &str;

    fn arch(&self) -> Arch;

    /// Replaces the loaded kernels, each given as a module and a name. Returns the largest block that each can run in.
    fn load(&mut self, kernels: &[(String, String)]) -> Result<Vec<u32>, Error>;

    /// Runs a loaded kernel, and returns its result and its time in nanoseconds.
    fn launch(&mut self, kernel: usize, grid: Grid, arrays: &Arrays) -> Result<(Vec<u32>, f64), Error>;
}
