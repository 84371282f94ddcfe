//! A product in a given layout.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use limblab_limbs::{Cpu, Limb};

use crate::digits::Parts;
use crate::engine::{Engine, Row};
use crate::layout::{Layout, Operands};
use crate::length::ROW_LIMBS;
use crate::threads::GRAIN;
use crate::tree::{Task, Tree};
use crate::{carry, top, twiddles};

pub(crate) struct Product<E> {
    tree: Tree<E>,
    bits: usize,
    operands: Operands,
}

impl<E: Engine> Product<E> {
    /// It needs rounding to nearest, and so do its methods.
    #[inline]
    pub fn new(engine: E, Layout { bits, length, operands, .. }: Layout, threaded: bool) -> Self {
        let threaded = threaded && length.rows() >= GRAIN;
        let tree = Tree { engine, nodes: twiddles::of(length), length, threaded };
        Product { tree, bits, operands }
    }

    pub fn multiply(&self, cpu: Cpu, r: &mut [Limb], long: &[Limb], short: &[Limb], scratch: &mut [Limb]) {
        let scratch = aligned(scratch);
        match self.operands {
            Operands::Square => self.finish(r, self.square(long, scratch)),
            Operands::Whole { batch } => self.finish(r, self.whole(long, short, batch, scratch)),
            Operands::Pieces { limbs } => self.pieces(cpu, r, long.chunks(limbs), short, scratch),
        }
    }

    /// The blocks of `a a`.
    pub fn square<'s>(&self, a: &[Limb], scratch: &'s mut [Limb]) -> &'s mut [Row] {
        let (rows, room) = self.rows(scratch, 0);
        self.transform(self.blocks(), rows, self.unpack(a, room), Task::Square);
        rows
    }

    /// The blocks of `long short`.
    ///
    /// Two whole transforms may break the bound on memory, so the short operand's is made a batch of blocks at a time,
    /// from the last. Each batch goes a batch further on than the long operand's same blocks. So the first fills spare
    /// rows, and each later one replaces blocks that have been used.
    pub fn whole<'s>(&self, long: &[Limb], short: &[Limb], batch: usize, scratch: &'s mut [Limb]) -> &'s mut [Row] {
        let (length, (kept, room)) = (self.tree.length, self.rows(scratch, 0));
        self.transform(self.blocks(), kept, self.unpack(long, room), Task::Keep);

        let (spare, mut end) = (length.start(batch), length.blocks);
        let (rows, room) = self.rows(scratch, spare);
        let parts = self.unpack(short, room);
        while end > 0 {
            let first = end.saturating_sub(batch).next_multiple_of(if batch > 1 { 2 } else { 1 });
            let (kept, rows) = rows[length.start(first)..].split_at_mut(spare);
            self.transform(first..end, rows, parts, Task::Multiply(kept));
            end = first;
        }
        &mut rows[spare..]
    }

    /// Each piece's product overwrites the top of the last one, which is saved and added back.
    fn pieces(&self, cpu: Cpu, r: &mut [Limb], pieces: std::slice::Chunks<Limb>, short: &[Limb], scratch: &mut [Limb]) {
        let (kept, scratch) = self.rows(scratch, 0);
        let (rows, scratch) = self.rows(scratch, 0);
        let (room, saved) = scratch.split_at_mut(scratch.len() - short.len());
        self.transform(self.blocks(), kept, self.unpack(short, room), Task::Keep);
        let mut done = 0;
        for piece in pieces {
            let r = &mut r[done..][..piece.len() + short.len()];
            saved.copy_from_slice(&r[..short.len()]);
            self.transform(self.blocks(), rows, self.unpack(piece, room), Task::Multiply(kept));
            self.finish(r, rows);
            if done > 0 {
                cpu.add_assign(r, saved);
            }
            done += piece.len();
        }
    }

    /// Leaves the transform of `b` in the first rows of `scratch`.
    pub fn keep(&self, b: &[Limb], scratch: &mut [Limb]) {
        let (kept, room) = self.rows(aligned(scratch), 0);
        self.transform(self.blocks(), kept, self.unpack(b, room), Task::Keep);
    }

    /// Multiplies by what [`keep`](Self::keep) has left in `scratch`, and leaves that as it is.
    pub fn times_kept(&self, r: &mut [Limb], a: &[Limb], scratch: &mut [Limb]) {
        let (kept, scratch) = self.rows(aligned(scratch), 0);
        let (rows, room) = self.rows(scratch, 0);
        self.transform(self.blocks(), rows, self.unpack(a, room), Task::Multiply(kept));
        self.finish(r, rows);
    }

    /// Splits off the rows of a transform, and `spare` more.
    #[inline]
    fn rows<'s>(&self, scratch: &'s mut [Limb], spare: usize) -> (&'s mut [Row], &'s mut [Limb]) {
        let (rows, rest) = scratch.split_at_mut((self.tree.length.span() + spare) * ROW_LIMBS);
        (cast_slice_mut(rows), rest)
    }

    #[inline]
    fn unpack<'s>(&self, a: &[Limb], room: &'s mut [Limb]) -> Parts<'s> {
        Parts::new(self.tree.engine, self.tree.threaded, self.tree.length, self.bits, a, room)
    }

    #[inline]
    fn blocks(&self) -> Range<usize> {
        0..self.tree.length.blocks
    }

    fn transform(&self, blocks: Range<usize>, rows: &mut [Row], parts: Parts, task: Task) {
        top::enter(self.tree.engine, self.tree.threaded, self.tree.length, blocks.clone(), rows, parts);
        self.tree.walk_blocks(rows, blocks, task);
    }

    fn finish(&self, r: &mut [Limb], blocks: &mut [Row]) {
        let Tree { engine, threaded, .. } = self.tree;
        top::leave(engine, threaded, self.tree.length, blocks, carry::offset(self.bits));
        carry::pack(engine, threaded, r, self.tree.length, blocks, self.bits);
    }
}

/// `scratch` from its first whole row on.
#[inline]
fn aligned(scratch: &mut [Limb]) -> &mut [Limb] {
    let misalignment = scratch.as_ptr().addr().wrapping_neg() % size_of::<Row>() / size_of::<Limb>();
    &mut scratch[misalignment..]
}
