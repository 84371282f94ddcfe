//! The kernels and the working memory that the operations share.

use crate::{Decimal, lanes::Lanes};
use limblab_limbs::Multiplier;
use std::cmp::Ordering;

/// The operations on [`Decimal`]s, with the memory that they work in.
pub struct Arithmetic {
    pub(crate) lanes: Lanes,
    pub(crate) multiplier: Box<dyn Multiplier + Send + Sync>,
    /// The longer factor of a product, between two runs of zeros.
    pub(crate) padded: Vec<u32>,
    /// The column sums of a product.
    pub(crate) columns: Vec<u64>,
    /// The running remainder of a long division, then its quotient.
    pub(crate) signed: Vec<i64>,
}

impl Arithmetic {
    /// Long products and conversions go to `multiplier`, and are subquadratic if it is. Its back end also picks the
    /// kernels: AVX2 for any but `portable`.
    pub fn new(multiplier: impl Multiplier + Send + Sync + 'static) -> Self {
        let lanes = Lanes(multiplier.cpu());
        Self { lanes, multiplier: Box::new(multiplier), padded: Vec::new(), columns: Vec::new(), signed: Vec::new() }
    }

    /// The order of `a` and `b`.
    pub fn compare(&self, a: &Decimal, b: &Decimal) -> Ordering {
        a.compare(b, self.lanes)
    }
}
