//! The Rust libraries of the `peers` feature, each through its public integer type.

use anyhow::{Result, bail};
use dashu_int::UBig;
use limblab_limbs::Limb;
use malachite_base::num::arithmetic::traits::Square;
use malachite_nz::natural::Natural;
use num_bigint::BigUint;
use rug::Assign;
use rug::integer::Order;

use crate::arithmetic::job::Work;
use crate::arithmetic::operation::Operation;
use crate::arithmetic::problem::Problem;
use crate::arithmetic::shape::Operands;

/// The crate behind each subject but `rug`, and the series of its version.
const CRATES: [(&str, &str, &str); 3] =
    [("malachite", "malachite-nz", "0.14"), ("dashu", "dashu-int", "0.6"), ("num-bigint", "num-bigint", "0.5")];

/// `rug` computes into a product that has room. The others allocate theirs.
pub fn work<'p>(name: &str, problem: &'p Problem) -> Result<Work<'p>> {
    match name {
        "rug" => work_of::<rug::Integer>(problem),
        "malachite" => work_of::<Natural>(problem),
        "dashu" => work_of::<UBig>(problem),
        "num-bigint" => work_of::<BigUint>(problem),
        _ => bail!("there is no peer `{name}`"),
    }
}

/// The library behind the subject `name`, if that is one of these.
pub fn origin(name: &str) -> Option<String> {
    use gmp_mpfr_sys::gmp::{VERSION, VERSION_MINOR, VERSION_PATCHLEVEL};
    if name == "rug" {
        return Some(format!("GMP {VERSION}.{VERSION_MINOR}.{VERSION_PATCHLEVEL} (as rug builds it, fat)"));
    }
    let (_, package, version) = CRATES.iter().find(|(subject, ..)| *subject == name)?;
    Some(format!("{package} {version} (allocates each product)"))
}

/// A library's unsigned integer.
trait Number: Default + 'static {
    fn from_limbs(limbs: &[Limb]) -> Self;
    fn to_limbs(&self) -> Vec<Limb>;
    fn set_product(&mut self, a: &Self, b: &Self);
    fn set_square(&mut self, a: &Self);
}

fn work_of<N: Number>(problem: &Problem) -> Result<Work<'_>> {
    let to = |x: Operands| [N::default(), N::from_limbs(x.a), N::from_limbs(x.b)];
    let back = |[r, ..]: &[N; 3]| r.to_limbs();
    if problem.op == Operation::Sqr {
        problem.converted(to, |[r, a, _]| r.set_square(a), back, None)
    } else {
        problem.converted(to, |[r, a, b]| r.set_product(a, b), back, None)
    }
}

fn bytes(limbs: &[Limb]) -> Vec<u8> {
    limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect()
}

impl Number for rug::Integer {
    fn from_limbs(limbs: &[Limb]) -> Self {
        Self::from_digits(limbs, Order::Lsf)
    }

    fn to_limbs(&self) -> Vec<Limb> {
        self.to_digits(Order::Lsf)
    }

    fn set_product(&mut self, a: &Self, b: &Self) {
        self.assign(a * b);
    }

    fn set_square(&mut self, a: &Self) {
        self.assign(a.square_ref());
    }
}

impl Number for Natural {
    fn from_limbs(limbs: &[Limb]) -> Self {
        Self::from_limbs_asc(limbs)
    }

    fn to_limbs(&self) -> Vec<Limb> {
        self.to_limbs_asc()
    }

    fn set_product(&mut self, a: &Self, b: &Self) {
        *self = a * b;
    }

    fn set_square(&mut self, a: &Self) {
        *self = a.square();
    }
}

impl Number for UBig {
    fn from_limbs(limbs: &[Limb]) -> Self {
        Self::from_words(limbs)
    }

    fn to_limbs(&self) -> Vec<Limb> {
        self.as_words().to_vec()
    }

    fn set_product(&mut self, a: &Self, b: &Self) {
        *self = a * b;
    }

    fn set_square(&mut self, a: &Self) {
        *self = a.sqr();
    }
}

impl Number for BigUint {
    fn from_limbs(limbs: &[Limb]) -> Self {
        Self::from_bytes_le(&bytes(limbs))
    }

    fn to_limbs(&self) -> Vec<Limb> {
        self.to_u64_digits()
    }

    fn set_product(&mut self, a: &Self, b: &Self) {
        *self = a * b;
    }

    fn set_square(&mut self, a: &Self) {
        *self = a * a;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_recorded_versions_are_the_ones_that_are_built() {
        let lock = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../Cargo.lock")).unwrap();
        for (_, package, version) in super::CRATES {
            assert!(lock.contains(&format!("name = \"{package}\"\nversion = \"{version}.")), "{package}");
        }
    }
}
