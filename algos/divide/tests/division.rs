//! Every method against GMP, on every back end of this CPU, with scratch of exactly the stated size.

#[path = "../../limbs/tests/support/mod.rs"]
mod support;

use limblab_divide::search::Search;
use limblab_divide::{Divider, Divisor, WrappingMultiplier, div_rem, div_rem_scratch, newton, recursive, schoolbook};
use limblab_limbs::{Cpu, Limb, Multiplier};
use rug::{Integer, integer::Order};
use support::{int, multiply_by_gmp, operand};

const DIRT: Limb = 0xDEAD_BEEF_0BAD_F00D;

#[derive(Clone, Copy, Debug)]
enum Division {
    Schoolbook,
    Recursive,
    /// With the length of the wrapped products, in eighths of what is asked for.
    Newton(Option<usize>),
    Search(Search),
}

/// One method at every level, over GMP's products.
#[derive(Clone, Copy, Debug)]
struct Under(Cpu, Division);

multiply_by_gmp!(Under, |under: &Under| under.0);

impl WrappingMultiplier for Under {
    fn wrapped_len(&self, n: usize, _: usize, _: usize) -> Option<usize> {
        let Division::Newton(eighths) = self.1 else { return None };
        eighths.map(|eighths| (n * eighths).div_ceil(8))
    }
    fn mul_wrapped(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        assert!(a.len().max(b.len()) <= r.len());
        scratch[..self.wrapped_scratch(r.len())].fill(DIRT);
        let modulus = (Integer::from(1) << (64 * r.len())) - 1;
        let product: Integer = int(a) * int(b) % &modulus;
        let other_zero = product == 0 && r.len().is_multiple_of(2);
        if other_zero { modulus } else { product }.write_digits(r, Order::Lsf);
    }
    fn wrapped_scratch(&self, m: usize) -> usize {
        m % 5 * 20
    }
}

impl Divider for Under {
    fn divide(&self, q: &mut [Limb], a: &mut [Limb], d: Divisor<'_>, scratch: &mut [Limb]) {
        let dn = d.limbs().len();
        match self.1 {
            Division::Recursive if dn >= recursive::MIN_SIZE => recursive::divide(self, q, a, d, scratch),
            Division::Newton(_) if dn >= newton::MIN_SIZE => newton::divide(self, q, a, d, scratch),
            Division::Search(search) => search.divide(self, q, a, d, scratch),
            _ => schoolbook::divide(self.0, q, a, d),
        }
    }
    fn divide_scratch(&self, qn: usize, dn: usize) -> usize {
        match self.1 {
            Division::Recursive if dn >= recursive::MIN_SIZE => recursive::scratch(self, qn, dn),
            Division::Newton(_) if dn >= newton::MIN_SIZE => newton::scratch(self, qn, dn),
            Division::Search(search) => search.scratch(self, qn, dn),
            _ => 0,
        }
    }
}

fn check(under: Under, a: &[Limb], d: &[Limb]) {
    let (mut q, mut r) = (vec![DIRT; a.len() - d.len() + 1], vec![DIRT; d.len()]);
    let mut scratch = vec![DIRT; div_rem_scratch(&under, a.len(), d.len())];
    div_rem(under.0, &under, &mut q, &mut r, a, d, &mut scratch);
    assert_eq!((int(&q), int(&r)), int(a).div_rem(int(d)), "{under:?}: {a:x?} by {d:x?}");
}

fn check_shapes(method: Division, shapes: impl Iterator<Item = (usize, usize)> + Clone, rounds: usize) {
    let mut rng = fastrand::Rng::with_seed(8);
    for cpu in Cpu::all() {
        for (qn, dn) in shapes.clone().flat_map(|shape| std::iter::repeat_n(shape, rounds)) {
            let mut d = operand(&mut rng, dn);
            d[dn - 1] = [d[dn - 1].max(1), d[dn - 1] | 1 << 63, 1 << rng.u32(..64)][rng.usize(..3)];
            check(Under(cpu, method), &operand(&mut rng, qn + dn), &d);

            // Remainders of 0 and d - 1 sit where an estimate is most easily off by one.
            let multiple = int(&operand(&mut rng, qn)) * int(&d);
            for a in [multiple.clone() + int(&d) - 1, multiple] {
                let mut digits = vec![0; qn + dn];
                a.write_digits(&mut digits, Order::Lsf);
                check(Under(cpu, method), &digits, &d);
            }
        }
    }
}

fn shapes_up_to(n: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..=n).flat_map(move |qn| (1..=n).map(move |dn| (qn, dn)))
}

const LARGE: [(usize, usize); 7] = [(64, 64), (129, 128), (257, 257), (300, 7), (7, 300), (101, 300), (500, 130)];

#[test]
fn schoolbook_agrees_with_gmp() {
    check_shapes(Division::Schoolbook, shapes_up_to(40).chain(LARGE), 6);
    check_shapes(Division::Schoolbook, shapes_up_to(4), 1000);
}

#[test]
fn divide_and_conquer_agrees_with_gmp() {
    check_shapes(Division::Recursive, shapes_up_to(24).chain(LARGE), 8);
}

#[test]
fn newton_agrees_with_gmp_over_whole_and_wrapped_products() {
    for eighths in [None, Some(4), Some(7), Some(8), Some(13)] {
        check_shapes(Division::Newton(eighths), shapes_up_to(16).chain(LARGE), 6);
    }
}

#[test]
fn searches_agree_with_gmp() {
    for search in [Search::Binary, Search::Octal] {
        check_shapes(Division::Search(search), shapes_up_to(4), 1);
    }
}
