//! The product of two polynomials modulo one prime and `x^n - 1` or `x^n + 1`.
//!
//! The walk is depth-first and does everything at once: it splits both operands into four, finishes each quarter's
//! product, and joins the four. So once a piece fits in a cache, it stays there until it is done.

use crate::butterfly::{each_column, forward_2, forward_4, grow, inverse_4, quarters};
use crate::digits::Digits;
use crate::engine::{Engine, Field, LIFT, Row};
use crate::leaf::{LEAF, Leaf, Tree};
use crate::prime::{Prime, Roots};
use crate::threads::{GRAIN, columns, join};

/// The node of `x^n - 1`.
pub(crate) const CYCLIC: usize = 0;
/// The node of `x^n + 1`.
pub(crate) const NEGACYCLIC: usize = 1;

/// What to do with the first operand, once it has been [entered](Transform::enter).
pub(crate) enum Task<'a> {
    /// Multiply it by these rows, which have been entered too.
    Multiply(&'a mut [Row]),
    /// Multiply it by these rows, which have been through `Prepare`.
    Reuse(&'a [Row]),
    Square,
    /// Only transform it.
    Prepare,
}

impl Task<'_> {
    fn halves(&mut self) -> (Task<'_>, Task<'_>) {
        match self {
            Task::Multiply(b) => {
                let (low, high) = b.split_at_mut(b.len() / 2);
                (Task::Multiply(low), Task::Multiply(high))
            }
            Task::Reuse(b) => (Task::Reuse(&b[..b.len() / 2]), Task::Reuse(&b[b.len() / 2..])),
            Task::Square => (Task::Square, Task::Square),
            Task::Prepare => (Task::Prepare, Task::Prepare),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Transform<E> {
    pub engine: E,
    pub prime: &'static Prime,
    pub threaded: bool,
}

impl<E: Engine> Transform<E> {
    /// Calls `work`, which must be `#[inline(always)]`, with this prime's arithmetic.
    #[inline(always)]
    pub fn with_field(&self, work: impl FnOnce(E::Field)) {
        self.engine.run(
            #[inline(always)]
            || work(self.engine.field(self.prime.modulus)),
        );
    }

    /// Fills `rows` with the first `rows.len()` rows of `digits`, already through the top two layers.
    pub fn enter(&self, rows: &mut [Row], digits: &Digits, node: usize) {
        let quarter = rows.len() / 4;
        columns(self.threaded, quarters(rows), |slices, start| match digits.bits {
            64 => self.with_field(
                #[inline(always)]
                |f| self.enter_columns::<true>(f, slices, start, quarter, digits, node),
            ),
            _ => self.with_field(
                #[inline(always)]
                |f| self.enter_columns::<false>(f, slices, start, quarter, digits, node),
            ),
        });
    }

    #[inline(always)]
    fn enter_columns<const WHOLE: bool>(
        &self,
        f: E::Field,
        [q0, q1, q2, q3]: &mut [&mut [Row]; 4],
        start: usize,
        quarter: usize,
        digits: &Digits,
        node: usize,
    ) {
        let w = Tree::new(E::Field::table(&self.prime.forward), node).family(f, 0, 0);
        // Past `full` the upper half is zeros, so the first layer only copies.
        let full = digits.len().saturating_sub(2 * quarter + start).min(q0.len());
        each_column(
            f,
            &mut [&mut q0[..full], q1, q2, q3],
            #[inline(always)]
            |i, _| {
                let x0 = digits.get::<_, LIFT, WHOLE>(f, start + i);
                let x1 = digits.get::<_, LIFT, WHOLE>(f, start + i + quarter);
                let x2 = digits.get::<_, LIFT, WHOLE>(f, start + i + 2 * quarter);
                let x3 = digits.get::<_, LIFT, WHOLE>(f, start + i + 3 * quarter);
                forward_4(f, [x0, x1, x2, x3], w, false)
            },
        );
        each_column(
            f,
            &mut [&mut q0[full..], &mut q1[full..], &mut q2[full..], &mut q3[full..]],
            #[inline(always)]
            |i, _| {
                let x0 = digits.get::<_, LIFT, WHOLE>(f, start + full + i);
                let x1 = digits.get::<_, LIFT, WHOLE>(f, start + full + i + quarter);
                let ([y0, y1], [y2, y3]) = (forward_2(f, x0, x1, w[1]), forward_2(f, x0, x1, w[2]));
                [y0, y1, y2, y3]
            },
        );
    }

    /// Does the task. A product replaces `a`, and lies in `[-2p, 2p)`.
    pub fn finish(&self, a: &mut [Row], mut task: Task, node: usize) {
        // Two layers over rows of size 1.
        let size = 3;
        if a.len() <= LEAF {
            self.leaf(a, &mut task, Leaf { rows: a.len(), node, skip: 2, size });
        } else {
            self.descend(a, &mut task, node, size, 2);
        }
        if !matches!(task, Task::Prepare) {
            self.leave(a, node);
        }
    }

    /// Does the task on each node that is `depth` layers under `node`.
    fn descend(&self, a: &mut [Row], task: &mut Task, node: usize, size: u32, depth: u32) {
        if depth > 0 {
            let threaded = self.threaded && a.len() >= GRAIN;
            let ((low, high), (mut low_task, mut high_task)) = (a.split_at_mut(a.len() / 2), task.halves());
            return join(
                threaded,
                || self.descend(low, &mut low_task, 2 * node, size, depth - 1),
                || self.descend(high, &mut high_task, 2 * node + 1, size, depth - 1),
            );
        }
        if a.len() <= LEAF {
            return self.leaf(a, task, Leaf { rows: a.len(), node, skip: 0, size });
        }
        let (size, reduce) = grow(size);
        if let Task::Multiply(b) = task {
            self.split(b, node, reduce);
        }
        self.split(a, node, reduce);
        self.descend(a, task, node, size, 2);
        if !matches!(task, Task::Prepare) {
            self.merge(a, node);
        }
    }

    fn leaf(&self, a: &mut [Row], task: &mut Task, leaf: Leaf) {
        leaf.with_twiddles(self.engine, self.prime, &self.prime.forward, |tree| {
            let forward = |rows: &mut [Row]| {
                self.with_field(
                    #[inline(always)]
                    |f| leaf.forward(f, rows, tree),
                )
            };
            forward(a);
            let b = match task {
                Task::Multiply(b) => {
                    forward(b);
                    Some(&**b)
                }
                Task::Reuse(b) => Some(*b),
                Task::Square => None,
                Task::Prepare => return,
            };
            self.with_field(
                #[inline(always)]
                |f| leaf.multiply(f, a, b, tree),
            );
        });
        if !matches!(task, Task::Prepare) {
            leaf.with_twiddles(self.engine, self.prime, &self.prime.inverse, |tree| {
                self.with_field(
                    #[inline(always)]
                    |f| leaf.inverse(f, a, tree),
                );
            });
        }
    }

    /// The twiddles of a node and of its children.
    fn family(&self, roots: &Roots, node: usize) -> [u64; 3] {
        let w = |node| roots.of_node(self.prime.modulus, node);
        [w(node), w(2 * node), w(2 * node + 1)]
    }

    /// The top two layers of a node.
    pub fn split(&self, rows: &mut [Row], node: usize, reduce: bool) {
        let [w, left, right] = self.family(&self.prime.forward, node);
        columns(self.threaded, quarters(rows), |slices, _| {
            self.with_field(
                #[inline(always)]
                |f| {
                    let w = [f.constant(w), f.constant(left), f.constant(right)];
                    each_column(
                        f,
                        slices,
                        #[inline(always)]
                        |_, x| forward_4(f, x, w, reduce),
                    );
                },
            );
        });
    }

    /// Undoes [`split`](Self::split) but for a factor of 4.
    fn merge(&self, rows: &mut [Row], node: usize) {
        let [w, left, right] = self.family(&self.prime.inverse, node);
        columns(self.threaded, quarters(rows), |slices, _| {
            self.with_field(
                #[inline(always)]
                |f| {
                    let w = [f.constant(w), f.constant(left), f.constant(right)];
                    each_column(
                        f,
                        slices,
                        #[inline(always)]
                        |_, x| inverse_4(f, x, w, None),
                    );
                },
            );
        });
    }

    /// The last [`merge`](Self::merge), which also takes out the factors that the layers and the products left.
    fn leave(&self, rows: &mut [Row], node: usize) {
        let modulus = self.prime.modulus;
        let [w, left, right] = self.family(&self.prime.inverse, node);
        let scale = modulus.invert_power_of_two(rows.len());
        let scale = if E::Field::FLOAT { scale } else { modulus.shift_52(scale) };
        let (scaled, left, right) = (modulus.mul(w, scale), modulus.mul(left, scale), modulus.mul(right, scale));
        columns(self.threaded, quarters(rows), |slices, _| {
            self.with_field(
                #[inline(always)]
                |f| {
                    let w = [f.constant(w), f.constant(left), f.constant(right)];
                    let scale = [f.constant(scale), f.constant(scaled)];
                    each_column(
                        f,
                        slices,
                        #[inline(always)]
                        |_, x| inverse_4(f, x, w, Some(scale)),
                    );
                },
            );
        });
    }
}
