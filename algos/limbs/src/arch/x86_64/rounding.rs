//! The floating-point mode that the exact AVX2 kernels rest on.

use std::arch::asm;

/// Rounds to nearest, with no traps, while it lives: a C caller may have chosen otherwise, and the bounds need it.
pub struct DefaultRounding(Option<u32>);

impl DefaultRounding {
    const CONTROL: u32 = 0x1f80;
    const STATUS_FLAGS: u32 = 0x3f;

    /// Sets the mode, unless it is already so.
    #[inline(always)]
    #[expect(clippy::new_without_default, reason = "it has an effect")]
    pub fn new() -> Self {
        let mut callers = 0u32;
        // SAFETY: writes four bytes to `callers`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut callers, options(nostack, preserves_flags)) };
        if callers & !Self::STATUS_FLAGS == Self::CONTROL {
            return Self(None);
        }
        Self::set(Self::CONTROL);
        Self(Some(callers))
    }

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
