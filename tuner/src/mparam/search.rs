//! The stages of a tune of GMP: the search, its validation, and a race against the shipped values.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use limblab_harness::export::{GMP_LADDERS, gmp_values};
use limblab_harness::project::Event;
use limblab_harness::project::patch::{Change, Patch};
use limblab_harness::project::tune::Tuned;
use limblab_harness::result::{Kind, Ratio, Run, Sweep};
use limblab_harness::search::Budget;
use limblab_harness::search::ladder::Tuner;
use limblab_harness::{Harness, Samples, sizes, stats, sweep};

use super::build::Build;
use super::header;
use super::stopwatch::{Bench, ladders};

const USUAL: Duration = Duration::from_secs(120);
/// The names of the two sides of the last race.
const SIDES: [&str; 2] = ["shipped", "tuned"];

/// The result and the change to the sources, and the text of the new header.
pub fn tune(
    gmp: &Build,
    budget: Option<Duration>,
    harness: &mut Harness,
    observer: &dyn Fn(Event),
) -> Result<(Tuned, String)> {
    let (total, start, seed) = (budget.unwrap_or(USUAL), std::time::Instant::now(), harness.seed());
    let progress = |text: &str| observer(Event::Progress(text, start.elapsed().div_duration_f64(total)));
    let (mut run, mut budget) = (Run::new(Kind::Custom), Budget::new(total, 20.0));
    run.title = format!("GMP {}", gmp.version);
    let mut tuner = Tuner::new(Bench::new(gmp, harness)?, ladders(gmp), run, total < USUAL / 4, seed);
    tuner.progress = &progress;
    tuner.search(budget.take(13.0))?;
    tuner.validate(budget.take(4.0))?;
    (0..2).try_for_each(|_| tuner.revisit(budget.take(0.5)))?;
    let ends = Vec::from_iter(tuner.ladders.iter().map(|ladder| ladder.validated.clone().into_inner()));
    let mut run = tuner.finish();

    let found = gmp_values(&run, None)?;
    let (mut values, mut bench) = (BTreeMap::new(), Bench::new(gmp, harness)?);
    let mut racing = Budget::new(budget.left(), ends.iter().map(|&(from, to)| (to as f64 / from as f64).ln()).sum());
    for (ladder, (&(op, _, rungs), (from, to))) in GMP_LADDERS.iter().zip(ends).enumerate() {
        progress(&format!("racing {op} against the shipped values"));
        let own = rungs.iter().filter_map(|rung| Some((rung.name, found.iter().find(|it| it.0 == rung.name)?.1?)));
        let mut trial = values.clone();
        trial.extend(own);
        ascend(gmp, ladder, &mut trial);
        // Both sides have the new values of the ladders beneath, so the race shows what this ladder's own are worth.
        let side = |name: &str, values: &BTreeMap<&str, usize>| {
            (name.to_owned(), values.iter().map(|(&name, &value)| (name.to_owned(), value)).collect())
        };
        let (sides, mut samples) = (vec![side(SIDES[0], &values), side(SIDES[1], &trial)], Samples::new());
        let time = racing.take((to as f64 / from as f64).ln());
        sweep(&mut samples, &sizes::geometric(from, to, 4), time, |size, effort| {
            bench.time(ladder, size, sides.clone(), effort)
        })?;
        run.sweeps.push(samples.sweep_of(op, &SIDES));
        if gain(&run.sweeps[ladder]).high < 1.0 {
            run.warnings
                .push(format!("The header keeps the shipped values for {op}, which were faster than the new ones."));
            run.crossovers.retain(|crossover| crossover.sweep.op != op);
            run.thresholds.remove(op);
        } else {
            values = trial;
        }
    }
    for (name, _, why) in found.iter().filter(|line| line.1.is_none() && !values.contains_key(line.0.as_str())) {
        run.warnings.push(format!("{name} keeps its shipped value: {why}."));
    }
    drop(bench);
    harness.finish(&mut run);
    run.conditions
        .get_or_insert_default()
        .peers
        .insert("gmp".into(), format!("GMP {} ({})", gmp.version, gmp.header.display()));

    values.retain(|name, value| gmp.shipped.get(*name) != Some(value));
    let text = header::rewritten(&gmp.shipped_text, &values);
    let change = Change { path: gmp.header.clone(), old: gmp.shipped_text.clone().into(), new: text.clone().into() };
    let patch = Patch { folder: gmp.sources.clone(), changes: Vec::from_iter((!values.is_empty()).then_some(change)) };
    Ok((Tuned { run, patch }, text))
}

/// Makes the shipped values that remain in a ladder fit between the new ones.
fn ascend(gmp: &Build, ladder: usize, values: &mut BTreeMap<&'static str, usize>) {
    let (rungs, mut floor) = (GMP_LADDERS[ladder].2, 0);
    for (place, rung) in rungs.iter().enumerate() {
        let above = rungs[place..].iter().zip(0..).find_map(|(it, steps)| Some(values.get(it.name)? - steps));
        let own = values.get(rung.name).or(gmp.shipped.get(rung.name)).copied().unwrap_or(0);
        floor = own.min(above.unwrap_or(usize::MAX)).max(floor + 1);
        if floor != own && rungs.iter().any(|it| values.contains_key(it.name)) {
            values.insert(rung.name, floor);
        }
    }
}

/// The time with the shipped values over the time with the tuned ones: the geometric mean over the sizes.
///
/// The interval comes from the scatter of the sizes, which are a sample of all.
pub fn gain(sweep: &Sweep) -> Ratio {
    let points = sweep.series.iter().skip(1).flat_map(|series| &series.points);
    let logs = Vec::from_iter(points.filter_map(|point| Some(-point.ratio?.value.ln())));
    let (count, mean) = (logs.len() as f64, logs.iter().sum::<f64>() / logs.len() as f64);
    let error = (logs.iter().map(|log| (log - mean).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt();
    let reach = stats::t_quantile(0.975, logs.len().saturating_sub(1)) * error;
    Ratio::new(mean.exp(), (mean - reach).exp(), (mean + reach).exp())
}
