//! A product in a given layout: three primes, then recombination.

use limblab_limbs::{Cpu, Limb};

use crate::digits::Digits;
use crate::engine::{Engine, LANES, Row};
use crate::layout::{Layout, Operands};
use crate::prime::PRIMES;
use crate::recombine::{add_carry, recombine};
use crate::threads::join;
use crate::transform::{CYCLIC, Task, Transform};

/// Sets `r` to `long * short`, and returns what carries out of a product that wraps around.
pub(crate) fn multiply<E: Engine>(
    engine: E,
    layout: Layout,
    r: &mut [Limb],
    long: &[Limb],
    short: &[Limb],
    scratch: &mut [Limb],
) -> u128 {
    assert!(scratch.len() >= layout.scratch(), "the scratch is too short");
    let misalignment = scratch.as_ptr().addr().wrapping_neg() % size_of::<Row>() / size_of::<Limb>();
    let (residues, spare) = scratch[misalignment..].as_chunks_mut::<LANES>().0.split_at_mut(3 * layout.length.rows());
    let long_limbs = long;
    let (long, short) = (&Digits::new(long, layout.bits), &Digits::new(short, layout.bits));
    let product = Product { engine, layout };
    let mut carry = 0;
    // Entering the pool once spares each later step the wait for it.
    let work = || {
        carry = match layout.operands {
            Operands::Square => product.whole(r, long, None, residues, spare),
            Operands::Whole => product.whole(r, long, Some(short), residues, spare),
            Operands::Pieces { step } => {
                product.prepare(residues, short);
                product.pieces(r, long_limbs, step, residues, spare)
            }
            Operands::Windows { step, groups } => {
                product.prepare(residues, short);
                let product = Product { engine, layout: Layout { threaded: layout.threaded && groups == 1, ..layout } };
                let windows = Windows { product, long, short: residues, overlap: short.len(), step };
                windows.run(r, 0, &mut spare[..residues.len() * groups])
            }
        }
    };
    join(layout.threaded, work, || ());
    carry
}

#[derive(Clone, Copy)]
struct Product<E> {
    engine: E,
    layout: Layout,
}

impl<E: Engine> Product<E> {
    fn whole(self, r: &mut [Limb], a: &Digits, b: Option<&Digits>, residues: &mut [Row], spare: &mut [Row]) -> u128 {
        self.each_prime(residues, spare, |transform, _, rows, spare| {
            transform.product(rows, self.layout.length, a, b, spare)
        });
        recombine(self.engine, self.layout.threaded, r, thirds(residues).map(|rows| &*rows), self.layout.bits)
    }

    /// Sets `residues` to the three transforms of an operand that is used again and again.
    fn prepare(self, residues: &mut [Row], short: &Digits) {
        self.each_prime(residues, &mut [], |transform, _, rows, _| {
            transform.enter(rows, short, CYCLIC);
            transform.finish(rows, Task::Prepare, CYCLIC);
        });
    }

    /// Sets `residues` to the cyclic product of `a` with an operand that was prepared.
    fn reuse(self, residues: &mut [Row], a: &Digits, prepared: &[Row]) {
        self.each_prime(residues, &mut [], |transform, prime, rows, _| {
            transform.enter(rows, a, CYCLIC);
            transform.finish(rows, Task::Reuse(&prepared[prime * rows.len()..][..rows.len()]), CYCLIC);
        });
    }

    /// A piece and the short operand have no more rows than the transform, so nothing wraps around. Each product
    /// overwrites the top of the last one, which is saved and added back.
    fn pieces(self, r: &mut [Limb], long: &[Limb], step: usize, short: &[Row], room: &mut [Row]) -> u128 {
        let (bits, (residues, saved)) = (self.layout.bits, room.split_at_mut(short.len()));
        let (limbs, saved) = (step * bits as usize / 8, &mut saved.as_flattened_mut()[..r.len() - long.len()]);
        for (i, piece) in long.chunks(limbs).enumerate() {
            let r = &mut r[i * limbs..][..piece.len() + saved.len()];
            saved.copy_from_slice(&r[..saved.len()]);
            self.reuse(residues, &Digits::new(piece, bits), short);
            recombine(self.engine, false, r, thirds(residues).map(|rows| &*rows), bits);
            if i > 0 {
                Cpu::PORTABLE.add_assign(r, saved);
            }
        }
        0
    }

    /// Calls `work` for each prime, with its number, its third of `residues`, and spare rows that no other is using.
    fn each_prime(
        self,
        residues: &mut [Row],
        spare: &mut [Row],
        work: impl Fn(Transform<E>, usize, &mut [Row], &mut [Row]) + Sync,
    ) {
        let (engine, threaded) = (self.engine, self.layout.threaded);
        let work = |i, rows: &mut [Row], spare: &mut [Row]| {
            work(Transform { engine, prime: &PRIMES[i], threaded }, i, rows, spare);
        };
        if threaded {
            let ([r0, r1, r2], [s0, s1, s2]) = (thirds(residues), thirds(spare));
            join(true, || join(true, || work(0, r0, s0), || work(1, r1, s1)), || work(2, r2, s2));
        } else {
            thirds(residues).into_iter().enumerate().for_each(|(i, rows)| work(i, rows, spare));
        }
    }
}

fn thirds(rows: &mut [Row]) -> [&mut [Row]; 3] {
    let third = rows.len() / 3;
    let (first, rest) = rows.split_at_mut(third);
    let (second, rest) = rest.split_at_mut(third);
    [first, second, rest]
}

/// A long operand times a short one that is transformed once.
///
/// In the cyclic product of a window of the long operand with the short one, only the first `overlap` rows are spoilt
/// by wrapping around. The others are finished coefficients, so windows overlap and nothing has to be added up.
struct Windows<'a, E> {
    product: Product<E>,
    long: &'a Digits<'a>,
    /// The short operand's three transforms.
    short: &'a [Row],
    overlap: usize,
    step: usize,
}

impl<E: Engine> Windows<'_, E> {
    /// Fills `r` from row `first` of the product on, with one thread for each three transforms that `room` holds.
    fn run(&self, r: &mut [Limb], first: usize, room: &mut [Row]) -> u128 {
        let Product { engine, layout: Layout { bits, length, threaded, .. } } = self.product;
        let n = length.rows();
        let (groups, limbs) = (room.len() / (3 * n), self.step * bits as usize / 8);
        if groups > 1 {
            let windows = r.len().div_ceil(limbs) * (groups / 2) / groups;
            let (low, high) = r.split_at_mut(windows * limbs);
            let (low_room, high_room) = room.split_at_mut(groups / 2 * 3 * n);
            let (mut between, mut out) = (0, 0);
            join(
                true,
                || between = self.run(low, first, low_room),
                || out = self.run(high, first + windows * self.step, high_room),
            );
            return out + add_carry(high, between);
        }
        let mut carry = 0;
        for (i, r) in r.chunks_mut(limbs).enumerate() {
            let window = self.long.starting_at(first + i * self.step, self.overlap);
            self.product.reuse(room, &window, self.short);
            let finished = thirds(room).map(|rows| &rows[self.overlap..][..self.step]);
            carry = recombine(engine, threaded, r, finished, bits) + add_carry(r, carry);
        }
        carry
    }
}
