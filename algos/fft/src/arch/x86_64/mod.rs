//! The x86-64 engine. `adx` and `ifma` both run it.

pub(crate) mod avx2;

macro_rules! on_engine {
    ($cpu:expr, $engine:ident => $work:expr) => {
        match $crate::arch::x86_64::avx2::Avx2::new($cpu) {
            Some($engine) => $work,
            None => {
                let $engine = $crate::arch::portable::Portable;
                $work
            }
        }
    };
}
pub(crate) use on_engine;
