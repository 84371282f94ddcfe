//! The sizes from which `limblab-gmp` should do each routine in place of the GMP that is installed.
//!
//! The curves may cross more than once, and either side may lead at the smallest size. So each routine is swept over
//! its whole range, where a rung's search stops at a clear lead.

use std::time::Duration;

use anyhow::Result;
use limblab::{Ladder, Multiplier};
use limblab_harness::result::{Crossover, Run, Status};
use limblab_harness::search::Budget;
use limblab_harness::{Effort, Harness, Samples, Visit, sizes, sweep};
use limblab_mpn::{Routine, Takeover, knows};

use super::calls::{Calls, SIDES};
use super::ladders::Settings;
use crate::arithmetic::gmp::Gmp;
use crate::arithmetic::profiles;

/// The operation of these crossovers in a result.
pub const OP: &str = "takeover";

/// Adds the sizes to `run`, which has the thresholds and plans of the ladder.
pub fn tune(
    settings: &Settings,
    gmp: &Gmp,
    harness: &mut Harness,
    run: &mut Run,
    progress: &dyn Fn(&str),
) -> Result<()> {
    if !knows(gmp.identity().version()) {
        run.warnings.push(format!("limblab-gmp was not tuned, because it does not know {}.", gmp.identity()));
        return Ok(());
    }
    let ladder = Ladder::new(settings.start.cpu(), profiles::tuned(run, settings.start.profile())?);
    let builtin = Takeover::builtin(ladder.cpu().backend());
    let (mut budget, mut seeds) =
        (Budget::new(settings.for_gmp, Routine::ALL.len() as f64), fastrand::Rng::with_seed(settings.seed));
    for &routine in Routine::ALL {
        progress(&format!("racing GMP's {routine}"));
        let visit =
            |size, effort: &Effort| Calls::new(gmp, ladder, routine, size, seeds.u64(..))?.time(harness, effort);
        match search(routine, builtin.from(routine), settings.is_quick(), budget.take(1.0), visit) {
            Ok(crossover) => {
                run.takeover.insert(routine.name().into(), crossover.threshold.clone());
                run.crossovers.push(crossover);
            }
            // A fault here must not cost the user the tune, but the routine cannot be trusted with this GMP.
            Err(error) => {
                run.warnings.push(format!("{routine} is left to GMP, because it could not be timed: {error:#}."));
                run.takeover.insert(routine.name().into(), Default::default());
            }
        }
    }
    Ok(())
}

/// Sweeps the routine's sizes, and then more of them in the zone. `builtin` stands where the sizes cannot tell.
fn search(
    routine: Routine,
    builtin: Option<usize>,
    is_quick: bool,
    time: Duration,
    mut visit: impl FnMut(usize, &Effort) -> Result<Visit>,
) -> Result<Crossover> {
    let largest = match (routine, is_quick) {
        // A power is many products.
        (Routine::PowMod, true) => 64,
        (Routine::PowMod, false) | (_, true) => 512,
        (_, false) => 4096,
    };
    let (mut samples, mut budget) = (Samples::new(), Budget::new(time, 3.0));
    sweep(&mut samples, &sizes::geometric(1, largest, if is_quick { 1 } else { 2 }), budget.take(2.0), &mut visit)?;
    if let Some([low, high]) =
        samples.threshold(SIDES[0], SIDES[1]).zone.filter(|&[low, high]| low < high && !budget.left().is_zero())
    {
        let per_octave = (6.0 / (high as f64 / low as f64).log2()).clamp(1.0, 12.0);
        sweep(&mut samples, &sizes::geometric(low, high, per_octave as usize), budget.left(), &mut visit)?;
    }
    let mut crossover = samples.crossover(routine.name(), OP, SIDES[0], SIDES[1]);
    let threshold = &mut crossover.threshold;
    if threshold.value.is_none() && builtin > Some(largest) {
        (threshold.value, threshold.status) = (builtin, Status::Uncertain);
        threshold.notes.push("The value is the built-in one, which lies beyond the search, not a measurement.".into());
    }
    Ok(crossover)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The threshold where GMP takes a time of 1, and limblab takes `ours`.
    fn found(builtin: Option<usize>, ours: impl Fn(usize) -> f64) -> (Option<usize>, Status) {
        let visit = |size, _: &Effort| {
            Ok(Visit::new(
                [(SIDES[0], 1.0), (SIDES[1], ours(size))].map(|(name, time)| (name.to_owned(), vec![time; 2])),
            ))
        };
        let threshold = search(Routine::Mul, builtin, false, Duration::from_secs(60), visit).unwrap().threshold;
        (threshold.value, threshold.status)
    }

    #[test]
    fn an_early_lead_does_not_hide_the_sizes_at_which_gmp_is_faster() {
        let ours = |size| if (5..300).contains(&size) { 1.3 } else { 0.7 };
        assert!(matches!(found(Some(1), ours), (Some(300..=330), _)));
        assert_eq!(found(None, |_| 0.7), (Some(1), Status::Always));
    }

    #[test]
    fn a_routine_that_never_wins_is_left_to_gmp_unless_its_built_in_size_is_beyond_the_search() {
        assert_eq!(found(Some(8), |_| 1.3), (None, Status::Never));
        assert_eq!(found(Some(8192), |_| 1.3), (Some(8192), Status::Uncertain));
    }
}
