//! What both studies share.

use limblab_ptx::Spec;

pub const SOURCE: &str = "Alexandre Carlessi and Sahand Kashani, \"Implementing generic multiple-precision arithmetic on \
                      CUDA GPUs\", EPFL, 2013.";

/// A copy of `spec` with one setting changed.
pub fn changed(spec: &Spec, change: impl FnOnce(&mut Spec)) -> Spec {
    let mut spec = spec.clone();
    change(&mut spec);
    spec
}
