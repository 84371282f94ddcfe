//! The shapes of a plane, and its cells.

use std::ops::RangeInclusive;
use std::rc::Rc;

use fastrand::Rng;

/// Two lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// The longer.
    pub long: usize,
    /// The shorter, which may be the same.
    pub short: usize,
}

impl Shape {
    /// Both lengths are `size`.
    pub fn equal(size: usize) -> Shape {
        Shape { long: size, short: size }
    }
}

/// The shapes that one plan covers.
#[derive(Clone)]
pub struct Plane {
    /// The plan's name for them.
    pub shapes: String,
    /// The shorter lengths.
    pub lengths: RangeInclusive<usize>,
    /// The greatest ratio of the lengths. With 1 the plane has equal lengths, and otherwise it has none.
    pub widest: usize,
    /// The first length of each cell. A plan has one choice for each cell of the shorter length and cell of the sum.
    pub first_length: Rc<dyn Fn(usize) -> usize>,
    /// Its share of the time.
    pub weight: f64,
}

/// The places of a shorter length and of a sum among the cells.
pub(super) type Cell = [usize; 2];

pub(super) struct Grid {
    pub plane: Plane,
    /// The first length of each cell, and the logarithm of its middle.
    edges: Vec<usize>,
    octaves: Vec<f32>,
}

impl Grid {
    pub fn new(plane: Plane) -> Grid {
        let beyond = 2 * plane.lengths.end() * (plane.widest + 1);
        let edges = Vec::from_iter((0..).map(&*plane.first_length).take_while(|&first| first <= beyond));
        let octaves = edges.windows(2).map(|pair| ((pair[0] + pair[1] - 1) as f32 / 2.0).log2()).collect();
        Grid { plane, edges, octaves }
    }

    pub fn is_line(&self) -> bool {
        self.plane.widest == 1
    }

    pub fn place(&self, length: usize) -> usize {
        self.edges.partition_point(|&first| first <= length).clamp(1, self.octaves.len()) - 1
    }

    pub fn lengths(&self, place: usize) -> RangeInclusive<usize> {
        self.edges[place]..=self.edges[place + 1] - 1
    }

    pub fn cell(&self, Shape { long, short }: Shape) -> Cell {
        [self.place(short), self.place(if self.is_line() { short } else { long + short })]
    }

    /// The places of the sums in a row.
    pub fn columns(&self, row: usize) -> RangeInclusive<usize> {
        let (first, last) = self.lengths(row).into_inner();
        if self.is_line() { row..=row } else { self.place(2 * first + 1)..=self.place(last * (self.plane.widest + 1)) }
    }

    /// Where a cell lies, in doublings. The shorter length decides more than the sum does, so its axis is stretched.
    pub fn position(&self, [row, column]: Cell) -> [f32; 2] {
        [1.25 * self.octaves[row], self.octaves[column]]
    }

    /// The nearest shape of the plane.
    pub fn shape(&self, short: f64, ratio: f64) -> Shape {
        let short = (short.round() as usize).clamp(*self.plane.lengths.start(), *self.plane.lengths.end());
        let long = ((short as f64 * ratio).round() as usize).max(short + 1).min(short * self.plane.widest);
        Shape { long, short }
    }

    /// A shape at random, evenly on logarithmic axes.
    pub fn draw(&self, rng: &mut Rng) -> Shape {
        let (least, most) = (*self.plane.lengths.start() as f64, *self.plane.lengths.end() as f64);
        self.shape(least * (most / least).powf(rng.f64()), (self.plane.widest as f64).powf(rng.f64()))
    }
}
