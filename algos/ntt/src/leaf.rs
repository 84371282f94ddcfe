//! The bottom of the tree: a subtree whose rows fit in the first-level cache, taken a pair of layers at a time.

use crate::butterfly::{Twiddles, each_column, forward_2, forward_4, grow, inverse_2, inverse_4, quarters};
use crate::engine::{Engine, Field, LANES, LIFT, Row};
use crate::prime::{Modulus, Prime, Roots, TABLE, Table};

/// The most rows in a leaf: 16 KiB.
pub(crate) const LEAF: usize = 256;

/// Where a leaf stands in the tree.
#[derive(Clone, Copy)]
pub(crate) struct Leaf {
    pub rows: usize,
    pub node: usize,
    /// The layers at its top, 0 or 2, that the caller does itself.
    pub skip: u32,
    /// The size of the rows that enter it.
    pub size: u32,
}

/// The twiddles of a subtree: those at depth `d` start at `node << d`.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a> {
    w: &'a [u64],
    quotient: &'a [u64],
    node: usize,
}

impl<'a> Tree<'a> {
    #[inline(always)]
    pub fn new(table: &'a Table, node: usize) -> Self {
        Self { w: &table.w, quotient: &table.quotient, node }
    }

    #[inline(always)]
    fn get<F: Field>(&self, f: F, depth: u32, index: usize) -> F::Twiddle {
        let node = (self.node << depth) + index;
        f.twiddle(self.w[node], self.quotient[..self.w.len()][node])
    }

    #[inline(always)]
    pub fn family<F: Field>(&self, f: F, depth: u32, index: usize) -> Twiddles<F> {
        [self.get(f, depth, index), self.get(f, depth + 1, 2 * index), self.get(f, depth + 1, 2 * index + 1)]
    }
}

/// Room for the twiddles of a leaf that the tables do not reach.
#[repr(align(64))]
struct Computed {
    w: [u64; LEAF],
    quotient: [u64; LEAF],
}

impl Computed {
    const EMPTY: Self = Self { w: [0; LEAF], quotient: [0; LEAF] };

    /// `w((node << d) + i) = w(node << d) * w(i)` for `i < 2^d`, and `w(j)` is the square of `w(2j)`.
    #[inline(always)]
    fn fill<F: Field>(&mut self, f: F, modulus: Modulus, roots: &Roots, leaf: Leaf) -> Tree<'_> {
        let (table, layers) = (F::table(roots), leaf.rows.ilog2() as usize);
        let (table_w, table_quotient) = (table.w.as_chunks().0, table.quotient.as_chunks().0);
        let mut factors = [0; LEAF.ilog2() as usize];
        let mut factor = roots.of_node(modulus, leaf.node << (layers - 1));
        for slot in factors[..layers].iter_mut().rev() {
            *slot = factor;
            factor = modulus.mul(factor, factor);
        }
        // A depth with under eight twiddles spills into the next, which is written after it.
        for (depth, &factor) in factors[..layers].iter().enumerate() {
            for i in 0..(1usize << depth).div_ceil(LANES) {
                let [w, quotient] = f.scale_twiddles(&table_w[i], &table_quotient[i], factor);
                let at = (1 << depth) + i * LANES;
                f.store(self.w[at..].first_chunk_mut().expect("within the leaf"), w);
                f.store(self.quotient[at..].first_chunk_mut().expect("within the leaf"), quotient);
            }
        }
        Tree { w: &self.w, quotient: &self.quotient, node: 1 }
    }
}

impl Leaf {
    /// Calls `work` with the twiddles of one direction.
    pub fn with_twiddles<E: Engine>(self, engine: E, prime: &Prime, roots: &Roots, work: impl FnOnce(Tree)) {
        if (self.node + 1) * self.rows <= 2 * TABLE {
            return work(Tree::new(E::Field::table(roots), self.node));
        }
        let mut computed = Computed::EMPTY;
        work(engine.run(
            #[inline(always)]
            || computed.fill(engine.field(prime.modulus), prime.modulus, roots, self),
        ));
    }

    /// Leaves row `i` as the polynomial's remainder by the `i`th modulus of degree 8 under the node.
    #[inline(always)]
    pub fn forward<F: Field>(self, f: F, rows: &mut [Row], tree: Tree) {
        let (layers, mut depth, mut size) = (self.rows.ilog2(), self.skip, self.size);
        if (layers - depth) % 2 == 1 {
            let reduce = size > 5;
            each_pair(
                f,
                rows,
                tree,
                depth,
                #[inline(always)]
                |x, y, w| forward_2(f, if reduce { f.reduce::<LIFT>(x) } else { x }, y, w),
            );
            size = if reduce { 2 } else { size + 1 };
            depth += 1;
        }
        while depth < layers {
            let reduce;
            (size, reduce) = grow(size);
            if reduce {
                each_four(
                    f,
                    rows,
                    tree,
                    depth,
                    #[inline(always)]
                    |x, w| forward_4(f, x, w, true),
                );
            } else {
                each_four(
                    f,
                    rows,
                    tree,
                    depth,
                    #[inline(always)]
                    |x, w| forward_4(f, x, w, false),
                );
            }
            depth += 2;
        }
    }

    /// Multiplies each row of `a` by that of `b`, or by itself.
    #[inline(always)]
    pub fn multiply<F: Field>(self, f: F, a: &mut [Row], b: Option<&[Row]>, tree: Tree) {
        let depth = self.rows.ilog2() - 1;
        f.products(
            a,
            b,
            #[inline(always)]
            |i| tree.get(f, depth, i),
        );
    }

    /// Undoes [`forward`](Self::forward) but for a factor of 2 a layer.
    #[inline(always)]
    pub fn inverse<F: Field>(self, f: F, rows: &mut [Row], tree: Tree) {
        let mut depth = self.rows.ilog2();
        while depth >= self.skip + 2 {
            depth -= 2;
            each_four(
                f,
                rows,
                tree,
                depth,
                #[inline(always)]
                |x, w| inverse_4(f, x, w, None),
            );
        }
        if depth > self.skip {
            each_pair(
                f,
                rows,
                tree,
                self.skip,
                #[inline(always)]
                |x, y, w| inverse_2(f, x, y, w),
            );
        }
    }
}

/// One layer, at `depth`.
#[inline(always)]
fn each_pair<F: Field>(
    f: F,
    rows: &mut [Row],
    tree: Tree,
    depth: u32,
    butterfly: impl Fn(F::Vector, F::Vector, F::Twiddle) -> [F::Vector; 2],
) {
    let len = rows.len() >> depth;
    for i in 0..1 << depth {
        let w = tree.get(f, depth, i);
        let (low, high) = rows[i * len..][..len].split_at_mut(len / 2);
        for (low, high) in low.iter_mut().zip(high) {
            let [x, y] = butterfly(f.load(low), f.load(high), w);
            f.store(low, x);
            f.store(high, y);
        }
    }
}

/// Two layers, from `depth` down.
#[inline(always)]
fn each_four<F: Field>(
    f: F,
    rows: &mut [Row],
    tree: Tree,
    depth: u32,
    butterfly: impl Fn([F::Vector; 4], Twiddles<F>) -> [F::Vector; 4],
) {
    let len = rows.len() >> depth;
    if len == 4 {
        for (i, block) in rows.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let w = tree.family(f, depth, i);
            each_column(
                f,
                &mut quarters(block),
                #[inline(always)]
                |_, x| butterfly(x, w),
            );
        }
    } else {
        for i in 0..1 << depth {
            let w = tree.family(f, depth, i);
            each_column(
                f,
                &mut quarters(&mut rows[i * len..][..len]),
                #[inline(always)]
                |_, x| butterfly(x, w),
            );
        }
    }
}
