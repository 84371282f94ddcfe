//! The x86-64 engines.

mod avx2;
mod ifma;

use limblab_limbs::{Cpu, Limb};

use super::portable;
use crate::{layout::Layout, product};

pub(crate) fn multiply(cpu: Cpu, layout: Layout, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) -> u128 {
    if let Some(engine) = ifma::Ifma::new(cpu) {
        product::multiply(engine, layout, r, a, b, scratch)
    } else if let Some(engine) = avx2::Avx2::new(cpu) {
        product::multiply(engine, layout, r, a, b, scratch)
    } else {
        portable::multiply(cpu, layout, r, a, b, scratch)
    }
}
