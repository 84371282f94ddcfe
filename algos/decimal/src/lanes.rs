//! The loops over words. `arch/portable.rs` says what each one does.

use crate::arch;
use limblab_limbs::Cpu;
use std::cmp::Ordering;

/// The kernels of one back end.
#[derive(Clone, Copy)]
pub struct Lanes(#[allow(dead_code, reason = "a portable build has no choice to make")] pub Cpu);

macro_rules! dispatch {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?;)*) => {$(
        pub fn $name(self, $($argument: $type),*) $(-> $output)? {
            arch::select!(self.0, $name($($argument),*), arch::portable::$name($($argument),*))
        }
    )*};
}

impl Lanes {
    pub fn best() -> Self {
        Self(Cpu::best())
    }

    dispatch! {
        fn parse(words: &mut [u32], text: &[u8]) -> bool;
        fn print(text: &mut [u8], words: &[u32]);
        fn compare(a: &[u32], b: &[u32]) -> Ordering;
        fn add(r: &mut [u32], a: &[u32], b: &[u32], carry: bool) -> bool;
        fn sub(r: &mut [u32], a: &[u32], b: &[u32], borrow: bool) -> bool;
        fn accumulate(r: &mut [u32], a: &[u32]);
        fn carry(r: &mut [u32], carry: u32) -> u32;
        fn scale(r: &mut [u32], a: &[u32], factor: u32);
        fn columns(columns: &mut [u64], a: &[u32], padded: &[u32]);
        fn submul(r: &mut [i64], a: &[u32], factor: i32);
    }

    /// The order of two magnitudes, neither with a zero at the top.
    pub fn compare_magnitudes(self, a: &[u32], b: &[u32]) -> Ordering {
        a.len().cmp(&b.len()).then_with(|| self.compare(a, b))
    }
}
