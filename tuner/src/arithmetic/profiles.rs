//! A profile as the plain values that the harness tunes, and that can be sent to another process.

use anyhow::Result;
use limblab::tuning::{OwnedRow, Shapes, choices};
use limblab::{Cpu, Ladder, Multiplier, Op, Profile, Threshold};
use limblab_harness::result::{Plan, Run};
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

/// `start` with the thresholds and plans that a tune has found.
pub fn tuned(run: &Run, start: Profile) -> Result<Profile> {
    let (mut profile, mut plans) = (start, Plans::NONE);
    for (op, threshold) in Op::ALL.iter().flat_map(|&op| Threshold::of(op).iter().map(move |&it| (op, it))) {
        if let Some(found) = run.threshold(op.name(), threshold.name()) {
            profile = profile.with(op, threshold, found.value)?;
        }
    }
    run.plans.iter().try_for_each(|plan| plans.adopt(plan)).map_err(anyhow::Error::msg)?;
    Ok(plans.over(profile))
}

/// Each operation, with each kind of shape that it has a plan for.
fn planned() -> impl Iterator<Item = (Op, Shapes)> {
    Op::ALL.iter().flat_map(|&op| Shapes::of(op).iter().map(move |&shapes| (op, shapes)))
}

/// The plans that a tune has made so far.
#[derive(Clone, Copy)]
pub struct Plans(Profile);

impl Plans {
    /// Those with which a tune starts.
    pub const NONE: Plans = Plans(Profile::OFF);

    /// Takes a plan in place of any earlier one for the same shapes.
    pub fn adopt(&mut self, plan: &Plan) -> Result<(), String> {
        let place = planned().find(|(op, shapes)| op.name() == plan.op && shapes.name() == plan.shapes);
        let (op, shapes) = place.ok_or("it is for no known shapes")?;
        let names = choices(op);
        let run = |(sum, name): &(usize, String)| {
            (*sum as u32, names.iter().position(|(known, _)| known == name).map_or(u8::MAX, |place| place as u8))
        };
        let rows =
            plan.rows.iter().map(|row| (row.from as u32, row.to as u32, Vec::from_iter(row.runs.iter().map(run))));
        self.0 = self.0.with_plan(op, shapes, &Vec::from_iter(rows))?;
        Ok(())
    }

    /// The thresholds of `profile` with these plans.
    pub fn over(self, profile: Profile) -> Profile {
        profile.with_plans_of(&self.0)
    }
}

/// A ladder on its way to another process.
#[derive(Serialize, Deserialize)]
pub struct SentLadder {
    backend: String,
    values: Vec<Vec<Option<usize>>>,
    plans: Vec<Vec<OwnedRow>>,
}

impl SentLadder {
    /// Packs a ladder.
    pub fn new(ladder: Ladder) -> SentLadder {
        let (backend, profile) = (ladder.cpu().backend().name().into(), ladder.profile());
        let plans = planned().map(|(op, shapes)| profile.plan_rows(op, shapes)).collect();
        SentLadder { backend, values: values(profile).0, plans }
    }

    /// The ladder that was packed.
    pub fn unpack(&self) -> Result<Ladder> {
        let mut profile = profile(&Values(self.values.clone()))?;
        for ((op, shapes), rows) in planned().zip(&self.plans) {
            profile = profile.with_plan(op, shapes, rows).map_err(anyhow::Error::msg)?;
        }
        Ok(Ladder::new(Cpu::new(self.backend.parse()?)?, profile))
    }
}
