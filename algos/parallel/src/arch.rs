//! `vectorised` runs a pass that is written in plain Rust, compiled for the vectors of a back end.

limblab_limbs::by_arch! {
    x86_64 => {
        #[inline(always)]
        pub fn vectorised<T>(cpu: limblab_limbs::Cpu, pass: impl FnOnce() -> T) -> T {
            #[target_feature(enable = "avx2")]
            fn with_avx2<T>(pass: impl FnOnce() -> T) -> T {
                pass()
            }
            // SAFETY: the `Cpu` proves its back end, and each of x86-64's has AVX2.
            if limblab_limbs::X86::of(cpu.backend()).is_some() { unsafe { with_avx2(pass) } } else { pass() }
        }
    }
    _ => {
        #[inline(always)]
        pub fn vectorised<T>(_: limblab_limbs::Cpu, pass: impl FnOnce() -> T) -> T {
            pass()
        }
    }
}
