//! The engine of each instruction set. `on_engine!(cpu, engine => expression)` evaluates with that of a back end.

pub(crate) mod portable;

limblab_limbs::by_arch! {
    x86_64 => {
        pub(crate) mod x86_64;
        pub(crate) use x86_64::on_engine;
    }
    _ => {
        macro_rules! on_engine {
            ($cpu:expr, $engine:ident => $work:expr) => {{
                let (_, $engine) = ($cpu, $crate::arch::portable::Portable);
                $work
            }};
        }
        pub(crate) use on_engine;
    }
}

// For rustfmt, which does not look into macros.
#[cfg(false)]
mod x86_64;
