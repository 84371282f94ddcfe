//! Operations across the threads of the current rayon pool.
//!
//! [`Blocks`] cuts the operands of a linear pass, or the columns of a product, into pieces for the threads.
//! [`Karatsuba`] gives them the three products of each split.
//!
//! ```
//! use limblab_limbs::Cpu;
//! use limblab_parallel::Blocks;
//!
//! let mut sum = [0; 4];
//! let carry = Blocks::new(Cpu::best(), 2).add(&mut sum, &[u64::MAX; 4], &[1, 0, 0, 0]);
//! assert_eq!((sum, carry), ([0; 4], 1));
//! ```

mod arch;
mod bits;
mod blocks;
mod carry;
mod columns;
mod karatsuba;

pub use blocks::Blocks;
pub use karatsuba::Karatsuba;
