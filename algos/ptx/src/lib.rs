//! Fixed-precision arithmetic for NVIDIA GPUs, one number to a thread, checked without a GPU.
//!
//! A [`Spec`] gives a precision and a variant. [`ptx_module`] and [`cuda_header`] write straight-line code for it,
//! [`check`] runs that text in a strict [`Interpreter`], [`inspect`] counts what NVIDIA's assembler makes of it, and
//! [`bench`](mod@bench) times it on a GPU.
//!
//! ```
//! use limblab_ptx::{Arch, Op, Spec, check, ptx_module};
//!
//! let spec = Spec::new(131);
//! let text = ptx_module(&spec, &[Op::MontMul], Arch::default())?;
//! assert!(text.contains(".entry limblab_131_mont_mul"));
//! check(&text, &spec, &[Op::MontMul], 100, 1)?;
//! # Ok::<(), limblab_ptx::Error>(())
//! ```

mod arch;
mod batch;
pub mod bench;
mod check;
mod emit;
mod error;
mod generate;
pub mod inspect;
mod interpret;
mod modulus;
mod precision;
mod reference;
mod spec;
#[cfg(test)]
mod tests;

pub use arch::Arch;
pub use check::{Checked, check};
pub use emit::{cuda_header, ptx_module};
pub use error::Error;
pub use interpret::{Argument, Grid, Interpreter};
pub use modulus::Modulus;
pub use precision::{MAX_BITS, words};
pub use spec::{Carry, Layout, Op, Operands, Spec};
