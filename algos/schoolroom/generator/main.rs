//! Writes the x86-64 base cases, for `src/arch/x86_64` to include.

mod fixed;
mod function;
mod halves;
mod long;
mod narrow;
mod panel;
mod rows;
mod scalar;
mod straight;
mod vector;

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=generator");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo sets OUT_DIR"))?);
    fs::write(out.join("fixed.rs"), fixed::source())?;
    fs::write(out.join("panel.rs"), panel::source())?;
    fs::write(out.join("scalar.rs"), scalar::source())?;
    fs::write(out.join("vector.rs"), vector::source())
}
