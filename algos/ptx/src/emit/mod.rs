//! From instruction lists to text: a PTX module, or a CUDA header.

mod cuda;
mod ptx;
mod shared;

pub use cuda::cuda_header;
pub use ptx::{module_of, ptx_module};
