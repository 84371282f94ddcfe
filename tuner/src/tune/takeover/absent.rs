//! On a system that `limblab-gmp` is not built for, there is nothing to take over.

use anyhow::Result;
use limblab_harness::Harness;
use limblab_harness::result::Run;

use super::ladders::Settings;
use crate::arithmetic::gmp::Gmp;

/// The share of a tune's time that this takes.
pub const SHARE: f64 = 0.0;

/// Leaves the result as it is.
pub fn tune(_: &Settings, _: &Gmp, _: &mut Harness, _: &mut Run, _: &dyn Fn(&str)) -> Result<()> {
    Ok(())
}
