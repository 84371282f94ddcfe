//! The ladder and every algorithm under it, against `rug`.

#[cfg(target_os = "linux")]
mod c_library;
mod division;
mod driver;
#[path = "../../../limbs/tests/support/fenced.rs"]
mod fenced;
mod plans;
mod powers;
mod products;
mod profiles;
#[path = "../../../limbs/tests/support/mod.rs"]
mod support;
mod text;
