//! Runs an unchanged GMP program on limblab's arithmetic:
//!
//! ```sh
//! LD_PRELOAD=liblimblab_gmp.so PROGRAM
//! ```
//!
//! The library has the symbols of some of GMP's routines, so the system's loader sends their calls here, GMP's own
//! among them. It has no interface for Rust, and is empty except on Linux for x86-64. **It is not constant-time.**
//!
//! | module | job |
//! |---|---|
//! | `dispatch` | the symbols, and whether a call is ours or GMP's |
//! | `loader`, `bindings` | finding the GMP that a call was meant for, and remembering it |
//! | `settings`, `memory` | the ladder and the sizes to take over; whether there is room for a large call |
//! | `calls` | the counts that are printed at exit |
//! | `system` | the environment, standard error and `errno` |
//!
//! No call that GMP could do waits for another thread. One that finds something half done goes to GMP, so
//! neither `fork` nor a
//! `longjmp` out of a signal handler can leave a lock behind.
#![cfg(all(target_os = "linux", target_pointer_width = "64", target_arch = "x86_64"))]

mod bindings;
mod calls;
mod dispatch;
mod loader;
mod memory;
mod settings;
mod system;
