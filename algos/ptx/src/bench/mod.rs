//! Times kernels side by side on a GPU, and checks every output of every launch.
//!
//! The driver calls have not run on real hardware. The rest is tested with the interpreter as the device.

mod device;
mod gpu;
mod interpreted;

use crate::batch::{Batch, moduli};
use crate::{Error, Grid, Op, Spec, ptx_module, words};
use device::Device;

/// The most that one variant's arrays may take. The paper's largest launch, 2^20 products of 239 bits, just fits.
pub const MAX_BYTES: u64 = 128 << 20;
/// Distinct operand pairs, which a larger launch repeats. The code has no branch that their values could steer. It is
/// a prime, so a number stored a power of two away from its place is noticed.
const CASES: usize = 1021;

/// The launch times of each variant at one grid, in nanoseconds and by round. A variant has none if the grid is beyond
/// it: its registers do not allow so large a block, or its arrays would pass [`MAX_BYTES`].
pub type Times = Vec<Vec<f64>>;

/// A device to time kernels on.
pub struct Bench(Box<dyn Device>);

impl Bench {
    /// Opens the GPU of this number. Fails with [`Error::NoGpu`] if there is no driver or no such GPU.
    pub fn gpu(ordinal: u16) -> Result<Bench, Error> {
        Ok(Bench(Box::new(gpu::Gpu::open(ordinal)?)))
    }

    /// For tests: the interpreter as the device, with each launch's time made up from the module's text and the grid.
    #[doc(hidden)]
    pub fn interpreted(clock: impl FnMut(&str, Grid) -> f64 + 'static) -> Bench {
        Bench(Box::new(interpreted::Interpreted::new(clock)))
    }

    /// The name of the device.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// Times `variants` at each of `grids`, with a number for every thread.
    ///
    /// A round launches each variant once, starting one further along each time, so that drift hits them alike. The
    /// first round is a warm-up, and `rounds` more are kept.
    pub fn compare(&mut self, variants: &[(Spec, Op)], grids: &[Grid], rounds: usize) -> Result<Vec<Times>, Error> {
        if grids.iter().any(|grid| grid.blocks == 0 || grid.threads == 0) {
            return Err(Error::Setting("a launch needs at least one block and one thread".into()));
        }
        let module = |(spec, op): &(Spec, Op)| Ok((ptx_module(spec, &[*op], self.0.arch())?, spec.kernel_name(*op)));
        let modules = variants.iter().map(module).collect::<Result<Vec<_>, Error>>()?;
        let largest_blocks = self.0.load(&modules)?;
        let cases = grids.iter().map(|&grid| numbers(grid).min(CASES as u64) as usize).max().unwrap_or(0);
        let batch = |(spec, op): &(Spec, Op)| {
            let rng = &mut fastrand::Rng::with_seed(spec.bits.into());
            Batch::new(spec, *op, &moduli(spec, rng)[0], cases, rng)
        };
        let batches: Vec<_> = variants.iter().map(batch).collect();
        let time_grid = |&grid: &Grid| {
            let fits = |k: &usize| grid.threads <= largest_blocks[*k] && bytes(&variants[*k], grid) <= MAX_BYTES;
            let mut order: Vec<_> =
                (0..variants.len()).filter(fits).map(|k| (k, batches[k].arrays(numbers(grid) as usize))).collect();
            let mut times = vec![Vec::new(); variants.len()];
            for round in 0..=rounds {
                for (k, arrays) in &order {
                    let (result, time) = self.0.launch(*k, grid, arrays)?;
                    batches[*k].verify(&result)?;
                    times[*k].extend((round > 0).then_some(time));
                }
                let step = order.len().min(1);
                order.rotate_left(step);
            }
            Ok(times)
        };
        grids.iter().map(time_grid).collect()
    }
}

fn numbers(grid: Grid) -> u64 {
    u64::from(grid.blocks) * u64::from(grid.threads)
}

fn bytes((spec, op): &(Spec, Op), grid: Grid) -> u64 {
    let shape = spec.shape(*op);
    numbers(grid).saturating_mul(4 * (words(shape.r) + 2 * words(shape.a.max(shape.b))) as u64)
}
