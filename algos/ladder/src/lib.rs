//! Exact big-integer multiplication, with thresholds measured on your machine.
//!
//! A number is a slice of 64-bit [`Limb`]s, least significant first. [`mul`] and [`sqr`] use the fastest back end that
//! the CPU has, and the thresholds and plans in the result file that `LIMBLAB_PROFILE` names, or else built-in ones.
//!
//! ```
//! let mut product = [0; 3];
//! limblab::mul(&mut product, &[u64::MAX, u64::MAX], &[2])?;
//! assert_eq!(product, [u64::MAX - 1, u64::MAX, 1]);
//! # Ok::<(), limblab::Error>(())
//! ```
//!
//! A [`Ladder`] makes those choices explicit, and through [`Multiplier`] lets the caller own the working memory.
//!
//! ```
//! use limblab::{Cpu, Ladder, Op, Profile, Threshold};
//!
//! let cpu = Cpu::best();
//! let profile = Profile::builtin(cpu.backend()).with(Op::Sqr, Threshold::Karatsuba, Some(40))?;
//! let mut square = [0; 200];
//! Ladder::new(cpu, profile).try_sqr(&mut square, &[3; 100])?;
//! assert_eq!(square[..2], [9, 18]);
//! # Ok::<(), limblab::Error>(())
//! ```
//!
//! Nothing here is constant-time.

mod builtin;
mod c;
mod divide;
mod error;
mod global;
mod jump;
mod ladder;
mod level;
mod memory;
mod modular;
mod names;
mod plan;
mod pool;
mod profile;
mod profile_file;
mod rehearsal;
mod rungs;
mod step;
mod text;

pub use divide::OneDivision;
pub use error::Error;
pub use global::{mul, sqr};
pub use ladder::Ladder;
pub use level::OneLevel;
pub use limblab_limbs::{Backend, BackendError, Cpu, Limb, Multiplier, OutOfMemory, Scratch};
pub use memory::release_memory;
pub use names::{Division, MAX_LIMBS, Op};
pub use profile::Profile;
pub use rungs::{Algorithm, Threshold};
pub use text::{from_text, to_text};

/// What the `limblab` command needs to tune a ladder, and `limblab-gmp` to run one. It is no stable interface.
#[doc(hidden)]
pub mod tuning {
    pub use crate::global::from_environment;
    pub use crate::memory::{kept_memory, with_scratch};
    pub use crate::plan::{OwnedRow, Shapes, choices};
    pub use crate::rehearsal::Rehearsal;
    pub use crate::step::Step;

    /// Reading a profile from a file that is already parsed.
    pub mod file {
        pub use crate::profile_file::{MAX_BYTES, foreign, is_profile, read, thresholds};
    }

    /// The longest operands of equal length on which the ladder runs the FFT.
    pub const FFT_REACH: usize = limblab_fft::Fft::MAX_SIZE;
}
