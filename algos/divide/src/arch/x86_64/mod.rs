//! The x86-64 short divisions.

mod adx;

use crate::short::{Kernels, PORTABLE};
use limblab_limbs::{Cpu, X86};

#[inline]
pub(crate) fn kernels(cpu: Cpu) -> &'static Kernels {
    if X86::of(cpu.backend()).is_some() { &adx::KERNELS } else { &PORTABLE }
}
