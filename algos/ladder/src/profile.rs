//! A set of thresholds that are known to be valid.

use crate::{Backend, Error, MAX_LIMBS, Op, Threshold};

/// No size reaches it.
const NEVER: u32 = u32::MAX;

/// The thresholds of every operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile([[u32; Threshold::ALL.len()]; Op::ALL.len()]);

impl Profile {
    /// Every rung switched off: schoolroom at all sizes.
    pub const OFF: Profile = Profile([[NEVER; Threshold::ALL.len()]; Op::ALL.len()]);

    /// The built-in thresholds of a back end.
    pub fn builtin(backend: Backend) -> Profile {
        let mut profile = Profile::OFF;
        for &threshold in Threshold::ALL {
            for &(op, values) in threshold.builtin() {
                let value = Some(values[backend as usize]).filter(|&value| value != 0);
                profile = profile.with(op, threshold, value).expect("the table is in range");
            }
        }
        profile
    }

    /// The first size that uses a rung, or `None` if it is switched off.
    pub fn get(&self, op: Op, threshold: Threshold) -> Option<usize> {
        Some(self.0[op as usize][threshold as usize]).filter(|&value| value != NEVER).map(|value| value as usize)
    }

    /// This profile with one threshold changed. `None` switches its rung off.
    pub fn with(mut self, op: Op, threshold: Threshold, value: Option<usize>) -> Result<Profile, Error> {
        if !Threshold::of(op).contains(&threshold) {
            return Err(Error::NoSuchThreshold { op, threshold });
        }
        self.0[op as usize][threshold as usize] = match value {
            None => NEVER,
            Some(value) if (threshold.minimum()..=MAX_LIMBS).contains(&value) => value as u32,
            Some(value) => return Err(Error::ThresholdRange { op, threshold, value }),
        };
        Ok(self)
    }

    /// Whether `size` is at or above a threshold.
    #[inline]
    pub(crate) fn reaches(&self, op: Op, threshold: Threshold, size: usize) -> bool {
        size >= self.0[op as usize][threshold as usize] as usize
    }
}
