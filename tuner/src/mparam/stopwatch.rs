//! GMP's ladders for the search, and timing them through the driver.

use limblab_harness::export::{GMP_LADDERS, GmpRung};
use limblab_harness::isolate::Isolated;
use limblab_harness::search::ladder::{Algorithm, Contender, Ladder, Rung, Spot, Stopwatch, Values};
use limblab_harness::{Effort, Error, Harness, Visit};

use super::build::Build;
use super::driver::{ISOLATED, Macros, Request};
use crate::isolated;

/// A threshold that no size reaches. GMP doubles some, so it is far from the largest number.
const OFF: usize = 1 << 28;
/// The sizes at which the searches for the FFT and for division by an inverse end. Their values may be no greater.
const LARGEST: usize = 20_000;
/// Below these thresholds GMP keeps scratch in buffers of a fixed size, so they are never off.
const BOUNDED: [&str; 3] = ["MUL_TOOM33_THRESHOLD", "SQR_TOOM2_THRESHOLD", "SQR_TOOM3_THRESHOLD"];

pub struct Bench<'a> {
    gmp: &'a Build,
    harness: &'a mut Harness,
    process: Isolated,
}

fn greatest(gmp: &Build, rung: &GmpRung) -> usize {
    let of_assembly = gmp.shipped.get("TUNE_SQR_TOOM2_MAX").filter(|_| rung.name == "SQR_TOOM2_THRESHOLD");
    rung.greatest.min(LARGEST).min(*of_assembly.unwrap_or(&OFF))
}

/// Each ladder, starting from the shipped values.
pub fn ladders(gmp: &Build) -> Vec<Ladder> {
    let ladder = |&(op, base, rungs): &(&str, &str, &[GmpRung])| {
        let mut floor = 0;
        let each = rungs.iter().enumerate().map(|(place, rung)| {
            // In a header, a value below the one before means that the rung before is skipped.
            floor = gmp.shipped.get(rung.name).map_or(floor, |&value| value.max(floor));
            let (name, algorithm, searched) =
                (rung.name.into(), rung.function.into(), Some(rung.least..=greatest(gmp, rung)));
            let (start, weight) =
                (Some(floor.max(rung.least)).filter(|&it| it < OFF), if rungs.len() > 2 { 1.5 } else { 1.0 });
            Rung {
                name,
                algorithm,
                replaces: None,
                minimum: rung.least,
                searched,
                follows: place > 0,
                weight,
                start,
                threaded: false,
            }
        });
        let all = [(base, rungs[0].least)].into_iter().chain(rungs.iter().map(|rung| (rung.function, rung.least)));
        let algorithms = all.map(|(name, minimum)| Algorithm { name: name.into(), minimum, splits: false }).collect();
        let largest = greatest(gmp, &rungs[rungs.len() - 1]);
        Ladder {
            op: op.into(),
            algorithms,
            rungs: each.collect(),
            planes: Vec::new(),
            largest,
            validated: rungs[0].least..=largest,
            cheap: 0,
        }
    };
    GMP_LADDERS.iter().map(ladder).collect()
}

/// The macros that make GMP choose as a contender does at `size`.
///
/// The search lets the highest rung that a size reaches decide, and GMP the lowest that it does not reach. The two
/// agree once no threshold is above a higher one.
fn macros(gmp: &Build, timed: usize, size: usize, top: Option<&str>, values: &Values) -> Macros {
    let mut macros = Vec::new();
    for (ladder, ((_, _, rungs), values)) in GMP_LADDERS.iter().zip(&values.0).enumerate() {
        let top = top.filter(|_| ladder == timed).map(|top| rungs.iter().position(|rung| rung.function == top));
        let mut ceiling = OFF;
        for (place, (rung, value)) in rungs.iter().zip(values).enumerate().rev() {
            let value = match (value.unwrap_or(OFF), top) {
                (value, Some(top)) if top == Some(place) => value.min(size),
                (value, Some(top)) if top < Some(place) => value.max(size + 1),
                (value, _) => value,
            };
            ceiling = value.min(ceiling).min(if BOUNDED.contains(&rung.name) { greatest(gmp, rung) } else { OFF });
            macros.push((rung.name.into(), ceiling));
        }
    }
    macros
}

impl<'a> Bench<'a> {
    pub fn new(gmp: &'a Build, harness: &'a mut Harness) -> Result<Bench<'a>, Error> {
        let mut process = Isolated::start(harness, &mut isolated::command(ISOLATED))?;
        process.ask::<()>(&gmp.driver(), "while GMP was being loaded", |_| None)?;
        Ok(Bench { gmp, harness, process })
    }

    /// Times one ladder's operation with each named set of macros.
    pub fn time(
        &mut self,
        ladder: usize,
        size: usize,
        sides: Vec<(String, Macros)>,
        &effort: &Effort,
    ) -> Result<Visit, Error> {
        let request = Request { op: GMP_LADDERS[ladder].0.into(), size, sides, effort };
        let when = format!("in {} at {size} limbs", request.op);
        let visit = self.process.ask(&request, &when, |_| Some(isolated::usual_patience(size)))?;
        self.harness.absorb(&visit);
        Ok(visit)
    }
}

impl Stopwatch for Bench<'_> {
    type Error = Error;

    fn visit(&mut self, spot: Spot, contenders: &[Contender], effort: &Effort) -> Result<Visit, Error> {
        let (ladder, size) = (spot.ladder, spot.shape.short);
        let sides = contenders
            .iter()
            .map(|it| (it.name.clone(), macros(self.gmp, ladder, size, it.top.as_deref(), &it.values)));
        self.time(ladder, size, sides.collect(), effort)
    }
}
