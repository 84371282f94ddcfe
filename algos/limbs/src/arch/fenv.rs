//! The floating-point mode of an architecture that has no code of its own for it, through C's `<fenv.h>`.

use std::ffi::c_int;

/// Room for the `fenv_t` of any system.
#[repr(C, align(16))]
struct Environment([u8; 128]);

/// It is zero on every system.
const FE_TONEAREST: c_int = 0;

unsafe extern "C" {
    fn feholdexcept(saved: *mut Environment) -> c_int;
    fn fesetenv(saved: *const Environment) -> c_int;
    safe fn fesetround(mode: c_int) -> c_int;
}

/// Rounds to nearest, with no traps, while it lives. It then gives the caller back its own mode and exception flags.
pub struct DefaultRounding(Environment);

impl DefaultRounding {
    /// For work that may raise any flag.
    pub fn for_any_flag() -> Self {
        let mut callers = Environment([0; _]);
        // SAFETY: there is room for a `fenv_t`.
        unsafe { feholdexcept(&mut callers) };
        assert!(fesetround(FE_TONEAREST) == 0, "the CPU cannot round to nearest");
        Self(callers)
    }
}

impl Drop for DefaultRounding {
    fn drop(&mut self) {
        // SAFETY: `feholdexcept` wrote it.
        unsafe { fesetenv(&self.0) };
    }
}
