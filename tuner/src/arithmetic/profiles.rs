//! A profile as the plain values that the harness tunes, and that can be sent to another process.

use anyhow::Result;
use limblab::{Cpu, Ladder, Multiplier, Op, Profile, Threshold};
use limblab_harness::search::ladder::Values;
use serde::{Deserialize, Serialize};

/// A list for each of [`Op::ALL`], with a value for each of its thresholds.
pub fn values(profile: Profile) -> Values {
    Values(Op::ALL.iter().map(|&op| Threshold::of(op).iter().map(|&it| profile.get(op, it)).collect()).collect())
}

/// The profile of those lists.
pub fn profile(values: &Values) -> Result<Profile> {
    let keys = Op::ALL.iter().flat_map(|&op| Threshold::of(op).iter().map(move |&threshold| (op, threshold)));
    Ok(keys.zip(values.0.concat()).try_fold(Profile::OFF, |profile, ((op, it), value)| profile.with(op, it, value))?)
}

/// A ladder on its way to another process.
#[derive(Serialize, Deserialize)]
pub struct SentLadder(String, Vec<Vec<Option<usize>>>);

impl SentLadder {
    /// Packs a ladder.
    pub fn new(ladder: Ladder) -> SentLadder {
        SentLadder(ladder.cpu().backend().name().into(), values(ladder.profile()).0)
    }

    /// The ladder that was packed.
    pub fn unpack(&self) -> Result<Ladder> {
        Ok(Ladder::new(Cpu::new(self.0.parse()?)?, profile(&Values(self.1.clone()))?))
    }
}
