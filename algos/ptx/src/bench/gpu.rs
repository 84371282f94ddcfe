//! A real GPU, through the CUDA driver, which is loaded at run time. Comments give what the driver's documentation
//! asks of each call.

use super::device::Device;
use crate::batch::{Arrays, POISON};
use crate::{Arch, Error, Grid};
use cudarc::driver::sys::{self, CUevent_flags};
use cudarc::driver::{CudaContext, CudaFunction, CudaStream, DriverError, LaunchConfig, PushKernelArg};
use cudarc::nvrtc::Ptx;
use std::sync::Arc;

pub struct Gpu {
    /// The default stream: between events in any other, `cuEventElapsedTime` may include other streams' work.
    stream: Arc<CudaStream>,
    name: String,
    arch: Arch,
    kernels: Vec<CudaFunction>,
}

fn failed(error: DriverError) -> Error {
    Error::Driver(format!("{:?}", error.0))
}

impl Gpu {
    pub fn open(ordinal: u16) -> Result<Gpu, Error> {
        // SAFETY: this loads the system's CUDA driver, whose initialisers ask nothing of the caller. Without the
        // question, cudarc panics at its first call.
        if !unsafe { sys::is_culib_present() } {
            return Err(Error::NoGpu("the CUDA driver (libcuda) is not installed".into()));
        }
        // cuInit, cuDeviceGet, cuDevicePrimaryCtxRetain and cuCtxSetCurrent, in the order required.
        let context = CudaContext::new(ordinal.into())
            .map_err(|error| Error::NoGpu(format!("the CUDA driver cannot open GPU {ordinal}: {:?}", error.0)))?;
        // A module loads on its target and on anything later, and an old target suits an old driver.
        let arch = match context.compute_capability().map_err(failed)? {
            capability if capability >= (7, 5) => Arch::default(),
            (5.., _) => "sm_50".parse()?,
            (major, minor) => return Err(Error::NoGpu(format!("compute capability {major}.{minor} is below 5.0"))),
        };
        Ok(Gpu { stream: context.default_stream(), name: context.name().map_err(failed)?, arch, kernels: Vec::new() })
    }

    fn time(&self, kernel: &CudaFunction, grid: Grid, arrays: &Arrays) -> Result<(Vec<u32>, f64), DriverError> {
        let stream = &self.stream;
        // cuMemAlloc refuses a size of 0. What it returns is aligned for any type, so for two-word loads too.
        let upload = |words: &[u32]| stream.clone_htod(if words.is_empty() { &[POISON][..] } else { words });
        let mut result = vec![POISON; arrays.result_len];
        let (mut r, a, b, m) = (upload(&result)?, upload(&arrays.a)?, upload(&arrays.b)?, upload(&arrays.m)?);
        // Events made with CU_EVENT_DISABLE_TIMING, cudarc's default, cannot be timed.
        let event = || stream.context().new_event(Some(CUevent_flags::CU_EVENT_DEFAULT));
        let (start, end) = (event()?, event()?);
        let config =
            LaunchConfig { grid_dim: (grid.blocks, 1, 1), block_dim: (grid.threads, 1, 1), shared_mem_bytes: 0 };
        let mut launch = stream.launch_builder(kernel);
        launch.arg(&mut r).arg(&a).arg(&b).arg(&m).arg(&arrays.count);
        // The copies are asynchronous, and must end before the clock starts.
        stream.synchronize()?;
        start.record(stream)?;
        // SAFETY: the kernel is one of ours, which all take these five arguments. The arrays were sized for it and
        // for `count`, it writes only `r`, and all four outlive the synchronisation below.
        unsafe { launch.launch(config) }?;
        end.record(stream)?;
        // This waits for both events, as cuEventElapsedTime needs, and so reports a fault in the kernel.
        let milliseconds = start.elapsed_ms(&end)?;
        stream.memcpy_dtoh(&r, &mut result)?;
        stream.synchronize()?;
        Ok((result, f64::from(milliseconds) * 1e6))
    }
}

impl Device for Gpu {
    fn name(&self) -> &str {
        &self.name
    }

    fn arch(&self) -> Arch {
        self.arch
    }

    fn load(&mut self, kernels: &[(String, String)]) -> Result<Vec<u32>, Error> {
        // cuModuleLoadData compiles PTX text itself; NVRTC is not involved. A function keeps its module loaded.
        let context = self.stream.context();
        let load = |(text, name): &(String, String)| context.load_module(Ptx::from_src(text))?.load_function(name);
        self.kernels = kernels.iter().map(load).collect::<Result<_, _>>().map_err(failed)?;
        // A launch fails in a block above CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, which falls as registers rise.
        let largest_block = |kernel: &CudaFunction| Ok(kernel.max_threads_per_block().map_err(failed)?.max(0) as u32);
        self.kernels.iter().map(largest_block).collect()
    }

    fn launch(&mut self, kernel: usize, grid: Grid, arrays: &Arrays) -> Result<(Vec<u32>, f64), Error> {
        self.time(&self.kernels[kernel], grid, arrays).map_err(failed)
    }
}
