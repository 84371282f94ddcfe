//! The x86-64 base cases.

mod adx;
mod blocks;
mod ifma;
mod kernel;

pub use kernel::Kernel;
use limblab_limbs::{Cpu, X86};

#[inline]
pub fn mul_kernel(cpu: Cpu, an: usize, bn: usize) -> Option<Kernel> {
    Some(match X86::of(cpu.backend())? {
        X86::Adx => adx::mul_kernel(an, bn),
        X86::Ifma => ifma::mul_kernel(an, bn),
    })
}

#[inline]
pub fn compact_kernel(cpu: Cpu, an: usize, bn: usize) -> Option<Kernel> {
    X86::of(cpu.backend()).map(|_| adx::scalar::compact_kernel(an, bn))
}

#[inline]
pub fn sqr_kernel(cpu: Cpu, n: usize) -> Option<Kernel> {
    Some(match X86::of(cpu.backend())? {
        X86::Adx => adx::sqr_kernel(n),
        X86::Ifma => ifma::sqr_kernel(n),
    })
}
