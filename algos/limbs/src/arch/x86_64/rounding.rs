//! The floating-point mode that the exact kernels rest on.

use std::arch::asm;

/// Rounds to nearest, with no traps, while it lives: a C caller may have chosen otherwise, and the bounds need it. It
/// then gives the caller back its own mode and its own exception flags.
pub struct DefaultRounding(Option<u32>);

impl DefaultRounding {
    const CONTROL: u32 = 0x1f80;
    const STATUS_FLAGS: u32 = 0x3f;
    const INEXACT: u32 = 0x20;

    /// For work that can raise no flag but `inexact`. Most programs have raised that already, and then pay nothing more.
    #[inline(always)]
    #[expect(clippy::new_without_default, reason = "it has an effect")]
    pub fn new() -> Self {
        let callers = Self::enter();
        let unchanged = callers & (!Self::STATUS_FLAGS | Self::INEXACT) == Self::CONTROL | Self::INEXACT;
        Self((!unchanged).then_some(callers))
    }

    /// For work that may raise any flag.
    #[inline(always)]
    pub fn for_any_flag() -> Self {
        Self(Some(Self::enter()))
    }

    /// Sets the mode, unless it is already so, and returns the caller's mode and flags.
    #[inline(always)]
    fn enter() -> u32 {
        let mut callers = 0u32;
        // SAFETY: writes four bytes to `callers`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut callers, options(nostack, preserves_flags)) };
        if callers & !Self::STATUS_FLAGS != Self::CONTROL {
            Self::set(Self::CONTROL);
        }
        callers
    }

    #[inline(always)]
    fn set(control: u32) {
        // SAFETY: reads four bytes. The value is the default, or what the register held before.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &control, options(nostack)) };
    }
}

impl Drop for DefaultRounding {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(callers) = self.0 {
            Self::set(callers);
        }
    }
}
