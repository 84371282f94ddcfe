//! The interpreter in the place of a GPU, for tests.

use super::device::Device;
use crate::batch::Arrays;
use crate::{Arch, Error, Grid, Interpreter};

pub struct Interpreted<C> {
    clock: C,
    kernels: Vec<(String, String, Interpreter)>,
}

impl<C> Interpreted<C> {
    pub fn new(clock: C) -> Self {
        Interpreted { clock, kernels: Vec::new() }
    }
}

impl<C: FnMut(&str, Grid) -> f64> Device for Interpreted<C> {
    fn name(&self) -> &str {
        "the interpreter, with made-up times"
    }

    fn arch(&self) -> Arch {
        Arch::default()
    }

    fn load(&mut self, kernels: &[(String, String)]) -> Result<Vec<u32>, Error> {
        let parse = |(text, name): &(String, String)| Ok((text.clone(), name.clone(), Interpreter::parse(text)?));
        self.kernels = kernels.iter().map(parse).collect::<Result<_, Error>>()?;
        Ok(vec![1024; kernels.len()])
    }

    fn launch(&mut self, kernel: usize, grid: Grid, arrays: &Arrays) -> Result<(Vec<u32>, f64), Error> {
        let (text, name, module) = &self.kernels[kernel];
        Ok((arrays.interpret(module, name, grid)?, (self.clock)(text, grid)))
    }
}
