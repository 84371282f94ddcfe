//! The walk over the tree of butterflies. It is depth-first, so a subtree goes down, is multiplied, and comes back up
//! while it is in the cache.

use std::{ops::Range, slice::from_raw_parts_mut};

use crate::butterfly::{forward, forward_half, inverse, inverse_half, leaf, twiddles};
use crate::engine::{Complex, Engine, Row};
use crate::length::Length;
use crate::threads::{GRAIN, Shared, join, ranges};
use crate::twiddles::Node;

/// So many rows, and as many of the other operand's, stay in the first-level cache. They are taken a level at a time.
const CACHED_ROWS: usize = 128;

/// What becomes of the leaves.
#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    /// They are the result.
    Keep,
    /// They are squared, and transformed back.
    Square,
    /// They are multiplied by leaves that were kept, and transformed back.
    Multiply(&'a [Row]),
}

impl Task<'_> {
    fn from(self, row: usize) -> Self {
        if let Task::Multiply(kept) = self { Task::Multiply(&kept[row..]) } else { self }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Tree<E> {
    pub engine: E,
    pub nodes: &'static [Node],
    pub length: Length,
    pub threaded: bool,
}

impl<E: Engine> Tree<E> {
    /// Does `task` on some `blocks`, with which `rows` starts.
    pub fn walk_blocks(&self, rows: &mut [Row], blocks: Range<usize>, task: Task) {
        let (length, count) = (self.length, blocks.len());
        if count == 1 || !length.has_gaps() && count << length.depth <= CACHED_ROWS {
            return self.walk(&mut rows[..count << length.depth], length.block_rows(), blocks.start, task);
        }
        let half = count / 2;
        let (low, high) = rows.split_at_mut(length.start(half));
        self.both(
            length.start(half),
            || self.walk_blocks(low, blocks.start..blocks.start + half, task),
            || self.walk_blocks(high, blocks.start + half..blocks.end, task.from(length.start(half))),
        );
    }

    /// Runs two pieces of work, each on about so many `rows`.
    #[inline]
    fn both(&self, rows: usize, mut low: impl FnMut() + Send, mut high: impl FnMut() + Send) {
        if self.threaded && rows >= GRAIN / 4 {
            join(&mut low, &mut high);
        } else {
            low();
            high();
        }
    }

    /// Does `task` on the nodes from `first` on that `rows` holds. Each has `size` rows.
    #[inline]
    fn walk(&self, rows: &mut [Row], size: usize, first: usize, task: Task) {
        if rows.len() <= CACHED_ROWS {
            self.engine.run(
                #[inline(always)]
                || self.by_levels(rows, size, first, task),
            );
        } else {
            self.by_subtrees(rows, size, first, task);
        }
    }

    fn by_subtrees(&self, rows: &mut [Row], size: usize, first: usize, task: Task) {
        if rows.len() == size {
            self.pass::<true>(rows, &self.nodes[first]);
            self.walk(rows, size / 4, 4 * first + self.length.blocks, task);
            if !matches!(task, Task::Keep) {
                self.pass::<false>(rows, &self.nodes[first]);
            }
            return;
        }
        let half = rows.len() / 2;
        let (low, high) = rows.split_at_mut(half);
        self.both(
            half,
            || self.walk(low, size, first, task),
            || self.walk(high, size, first + (half >> size.ilog2()), task.from(half)),
        );
    }

    fn pass<const FORWARD: bool>(&self, rows: &mut [Row], node: &Node) {
        let (e, quarter, rows) = (self.engine, rows.len() / 4, Shared::new(rows));
        ranges(self.threaded, quarter, GRAIN / 4, |columns| {
            // SAFETY: the columns lie in each quarter, and each task has its own.
            let part = |k| unsafe { from_raw_parts_mut(rows.at(k * quarter + columns.start), columns.len()) };
            let parts = [part(0), part(1), part(2), part(3)];
            e.run(
                #[inline(always)]
                || butterflies::<E, FORWARD>(e, parts, node),
            )
        });
    }

    #[inline(always)]
    fn by_levels(&self, rows: &mut [Row], top: usize, mut first: usize, task: Task) {
        let (e, mut size) = (self.engine, top);
        while size > 4 {
            level::<E, true>(e, rows, size, &self.nodes[first..]);
            (size, first) = (size / 4, 4 * first + self.length.blocks);
        }
        match size {
            4 => bottom::<E, 4>(e, rows, &self.nodes[first..], task),
            _ => bottom::<E, 2>(e, rows, &self.nodes[first..], task),
        }
        while size < top && !matches!(task, Task::Keep) {
            (size, first) = (4 * size, (first - self.length.blocks) / 4);
            level::<E, false>(e, rows, size, &self.nodes[first..]);
        }
    }
}

#[inline(always)]
fn quarters(rows: &mut [Row]) -> [&mut [Row]; 4] {
    let quarter = rows.len() / 4;
    let (low, high) = rows.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    [a, b, c, d]
}

#[inline(always)]
fn level<E: Engine, const FORWARD: bool>(e: E, mut rows: &mut [Row], size: usize, nodes: &[Node]) {
    // The commonest sizes have so few butterflies that a loop's set-up would show.
    match size {
        8 => level_of::<E, FORWARD, 8>(e, rows, nodes),
        16 => level_of::<E, FORWARD, 16>(e, rows, nodes),
        _ => {
            for node in nodes {
                let Some(rows) = rows.split_off_mut(..size) else { break };
                butterflies::<E, FORWARD>(e, quarters(rows), node);
            }
        }
    }
}

#[inline(always)]
fn level_of<E: Engine, const FORWARD: bool, const SIZE: usize>(e: E, rows: &mut [Row], nodes: &[Node]) {
    for (rows, node) in rows.as_chunks_mut::<SIZE>().0.iter_mut().zip(nodes) {
        butterflies::<E, FORWARD>(e, quarters(rows), node);
    }
}

#[inline(always)]
fn butterflies<E: Engine, const FORWARD: bool>(e: E, [a, b, c, d]: [&mut [Row]; 4], node: &Node) {
    let (w, count) = (twiddles(e, node), a.len());
    let (b, c, d) = (&mut b[..count], &mut c[..count], &mut d[..count]);
    for i in 0..count {
        let x = [Complex::load(e, &a[i]), Complex::load(e, &b[i]), Complex::load(e, &c[i]), Complex::load(e, &d[i])];
        let y = if FORWARD { forward(x, w) } else { inverse(x, w) };
        (a[i], b[i], c[i], d[i]) = (y[0].row(), y[1].row(), y[2].row(), y[3].row());
    }
}

/// The last level, whose nodes have `SIZE` leaves. Its rows stay in registers from the way down to the way up.
#[inline(always)]
fn bottom<E: Engine, const SIZE: usize>(e: E, rows: &mut [Row], nodes: &[Node], task: Task) {
    let groups = rows.as_chunks_mut::<SIZE>().0;
    let nodes = &nodes[..groups.len()];
    match task {
        Task::Keep => {
            for (rows, node) in groups.iter_mut().zip(nodes) {
                store(rows, down(e, rows, node));
            }
        }
        Task::Square => {
            for (rows, node) in groups.iter_mut().zip(nodes) {
                let leaves = down(e, rows, node);
                store(rows, leaves);
                // Broadcasts from memory cost no shuffles.
                let squares = up(e, leaves, std::hint::black_box(&*rows), node);
                store(rows, squares);
            }
        }
        Task::Multiply(kept) => {
            let kept = &kept.as_chunks::<SIZE>().0[..groups.len()];
            for ((rows, node), kept) in groups.iter_mut().zip(nodes).zip(kept) {
                store(rows, up(e, down(e, rows, node), kept, node));
            }
        }
    }
}

/// A node's leaves. With two, the other places are not used.
type Leaves<E> = [Complex<E>; 4];

#[inline(always)]
fn store<E: Engine, const SIZE: usize>(rows: &mut [Row; SIZE], leaves: Leaves<E>) {
    for k in 0..SIZE {
        rows[k] = leaves[k].row();
    }
}

#[inline(always)]
fn down<E: Engine, const SIZE: usize>(e: E, rows: &[Row; SIZE], node: &Node) -> Leaves<E> {
    let (x0, x1) = (Complex::load(e, &rows[0]), Complex::load(e, &rows[1]));
    if let [_, _, x2, x3] = &rows[..] {
        return forward([x0, x1, Complex::load(e, x2), Complex::load(e, x3)], twiddles(e, node));
    }
    let [y0, y1] = forward_half([x0, x1], Complex::splat(e, node[1]));
    [y0, y1, y0, y1]
}

#[inline(always)]
fn up<E: Engine, const SIZE: usize>(e: E, leaves: Leaves<E>, kept: &[Row; SIZE], node: &Node) -> Leaves<E> {
    let [re, im] = node[if SIZE == 4 { 0 } else { 1 }];
    let (y0, y1) = (leaf(e, leaves[0], &kept[0], [re, im]), leaf(e, leaves[1], &kept[1], [-re, -im]));
    if let [_, _, k2, k3] = &kept[..] {
        let (y2, y3) = (leaf(e, leaves[2], k2, [-im, re]), leaf(e, leaves[3], k3, [im, -re]));
        return inverse([y0, y1, y2, y3], twiddles(e, node));
    }
    let [x0, x1] = inverse_half([y0, y1], Complex::splat(e, node[1]));
    [x0, x1, x0, x1]
}
