//! Thresholds and plans that are known to be valid.

use crate::plan::{OwnedRow, Plan, Row, Shapes};
use crate::{Backend, Error, MAX_LIMBS, Op, Threshold, builtin};

/// No size reaches it.
const NEVER: u32 = u32::MAX;

/// The thresholds of every operation, and the plans that a tune made with them.
///
/// A plan names the algorithm for each pair of lengths up to a few thousand limbs. The thresholds decide wherever
/// there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile {
    values: [[u32; Threshold::ALL.len()]; Op::ALL.len()],
    plans: [[&'static Plan; Shapes::ALL.len()]; Op::ALL.len()],
}

impl Profile {
    /// Every rung switched off: schoolroom at all sizes.
    pub const OFF: Profile = Profile {
        values: [[NEVER; Threshold::ALL.len()]; Op::ALL.len()],
        plans: [[Plan::NONE; Shapes::ALL.len()]; Op::ALL.len()],
    };

    /// The built-in thresholds and plans of a back end.
    pub fn builtin(backend: Backend) -> Profile {
        builtin::profile(backend)
    }

    /// The first size that uses a rung, or `None` if it is switched off.
    pub fn get(&self, op: Op, threshold: Threshold) -> Option<usize> {
        Some(self.values[op as usize][threshold as usize]).filter(|&value| value != NEVER).map(|value| value as usize)
    }

    /// This profile with one threshold changed. `None` switches its rung off.
    ///
    /// The operation loses its plan, so that the threshold is obeyed. `PARSTART` chooses no algorithm, and keeps it.
    pub fn with(mut self, op: Op, threshold: Threshold, value: Option<usize>) -> Result<Profile, Error> {
        if !Threshold::of(op).contains(&threshold) {
            return Err(Error::NoSuchThreshold { op, threshold });
        }
        self.values[op as usize][threshold as usize] = match value {
            None => NEVER,
            Some(value) if (threshold.minimum()..=MAX_LIMBS).contains(&value) => value as u32,
            Some(value) => return Err(Error::ThresholdRange { op, threshold, value }),
        };
        if threshold != Threshold::Parallel {
            self.plans[op as usize] = Profile::OFF.plans[op as usize];
        }
        Ok(self)
    }

    /// This profile with its thresholds alone.
    pub fn without_plans(self) -> Profile {
        self.with_plans_of(&Profile::OFF)
    }

    /// These thresholds with the plans of `other`.
    #[doc(hidden)]
    pub fn with_plans_of(self, other: &Profile) -> Profile {
        Profile { plans: other.plans, ..self }
    }

    /// This profile with one plan replaced. The error says which row is at fault.
    #[doc(hidden)]
    pub fn with_plan(
        mut self,
        op: Op,
        shapes: Shapes,
        rows: &[(u32, u32, impl AsRef<[(u32, u8)]>)],
    ) -> Result<Profile, String> {
        let rows: Vec<Row> = rows.iter().map(|(from, to, runs)| (*from, *to, runs.as_ref())).collect();
        self.plans[op as usize][shapes as usize] = Plan::keep(op, shapes, &rows)?;
        Ok(self)
    }

    /// The rows from which [`with_plan`](Self::with_plan) makes the same plan.
    #[doc(hidden)]
    pub fn plan_rows(&self, op: Op, shapes: Shapes) -> Vec<OwnedRow> {
        self.plan(op, shapes).rows()
    }

    #[inline]
    pub(crate) fn plan(&self, op: Op, shapes: Shapes) -> &'static Plan {
        self.plans[op as usize][shapes as usize]
    }

    /// Whether `size` is at or above a threshold.
    #[inline]
    pub(crate) fn reaches(&self, op: Op, threshold: Threshold, size: usize) -> bool {
        size >= self.values[op as usize][threshold as usize] as usize
    }
}
