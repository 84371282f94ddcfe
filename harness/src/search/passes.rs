//! Spreading visits over sizes and over time.
//!
//! On a shared host a neighbour shifts ratios for seconds at a stretch. So a size gets several short visits, far
//! apart, in place of one long one.

use std::time::{Duration, Instant};

use super::{Budget, Samples};
use crate::{Effort, Visit};

/// A size is left alone once this many visits agree to within [`PRECISION`].
pub(crate) const ENOUGH_VISITS: usize = 3;
pub(crate) const PRECISION: f64 = 0.005;
const PASSES: usize = 7;

/// Times all `sizes`, in several passes, until every ratio is tight or `budget` is spent.
///
/// `visit` prepares the subjects at a size and gives them to [`crate::Harness::measure`]. The first pass goes through
/// `sizes` in order, whatever the budget. After an error, `samples` keeps what was measured.
pub fn sweep<E>(
    samples: &mut Samples,
    sizes: &[usize],
    budget: Duration,
    mut visit: impl FnMut(usize, &Effort) -> Result<Visit, E>,
) -> Result<(), E> {
    let budget = Budget::new(budget, 1.0);
    let mut rng = fastrand::Rng::with_seed(sizes.len() as u64);
    // Each size, and how long its last visit took.
    let mut open: Vec<(usize, Duration)> = sizes.iter().map(|&size| (size, Duration::ZERO)).collect();
    for pass in 0..PASSES {
        let count = open.len();
        for (done, (size, cost)) in open.iter_mut().enumerate() {
            if pass == 0 || *cost < budget.left() {
                let start = Instant::now();
                samples.add(*size, visit(*size, &budget.share(count * (PASSES - pass) - done))?);
                *cost = start.elapsed();
            }
        }
        let tight = samples.tight_sizes(ENOUGH_VISITS, PRECISION);
        open.retain(|(size, _)| !tight.contains(size));
        rng.shuffle(&mut open);
    }
    Ok(())
}
