//! One value for several machines: the one whose worst loss over them is least.

use std::collections::BTreeSet;

use crate::result::project::{Advice, Parameter};
use crate::result::{Crossover, Machine, Run, Status, Threshold};

/// Worst losses that differ by no more than this are a tie, which goes to the value that a project already has.
const TIE: f64 = 0.005;
/// A threshold's loss is the mean over the sizes from this factor below the machines' own values to this far above.
const REACH: f64 = 2.0;
/// The most values that are weighed for one constant.
const MAX_CANDIDATES: usize = 2000;

/// The value of one threshold or parameter for all of some results.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Compromise {
    /// A threshold's operation. It is empty for a project's parameter.
    pub op: String,
    /// The name of the threshold or the parameter.
    pub name: String,
    /// The value. `None` switches a threshold's algorithm off.
    pub value: Option<i64>,
    /// For each result, the value that it would choose alone.
    pub own: Vec<Option<i64>>,
    /// For each result, the fraction of time that it loses by the common value, if it has timings that say.
    pub losses: Vec<Option<f64>>,
}

/// A compromise for each threshold and parameter whose timings allow one.
///
/// A parameter's loss is read from its curve, between the nearest values that were measured. A value that failed on any
/// machine is not chosen. A threshold's loss is the mean over the sizes around the machines' own values.
pub fn compromises(runs: &[&Run]) -> Vec<Compromise> {
    let thresholds =
        runs.iter().flat_map(|run| &run.thresholds).flat_map(|(op, all)| all.keys().map(move |it| (op, it)));
    let thresholds = BTreeSet::from_iter(thresholds).into_iter().filter_map(|(op, name)| threshold(runs, op, name));
    let parameters = BTreeSet::from_iter(runs.iter().flat_map(|run| run.parameters.keys()));
    thresholds.chain(parameters.into_iter().filter_map(|name| parameter(runs, name))).collect()
}

fn worst(losses: &[Option<f64>]) -> f64 {
    losses.iter().flatten().copied().fold(0.0, f64::max)
}

/// The candidate with the least worst loss, and of equals the one with the least total.
fn least<T>(candidates: impl Iterator<Item = (T, Vec<Option<f64>>)>) -> Option<(T, Vec<Option<f64>>)> {
    let score = |losses: &[Option<f64>]| worst(losses) + 1e-6 * losses.iter().flatten().sum::<f64>();
    candidates.filter(|(_, losses)| score(losses).is_finite()).min_by(|a, b| score(&a.1).total_cmp(&score(&b.1)))
}

fn thinned<T: Ord>(values: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let values = BTreeSet::from_iter(values);
    let step = values.len().div_ceil(MAX_CANDIDATES).max(1);
    values.into_iter().step_by(step)
}

fn parameter(runs: &[&Run], name: &str) -> Option<Compromise> {
    let found = Vec::from_iter(runs.iter().map(|run| run.parameters.get(name)));
    let failures = Vec::from_iter(runs.iter().map(|run| failures(run, name)));
    let losses = |value: i64| {
        let each = found.iter().zip(&failures);
        Vec::from_iter(each.map(|(it, failures)| {
            it.filter(|it| it.curve.len() > 1 || !failures.is_empty()).map(|it| parameter_loss(it, failures, value))
        }))
    };
    let measured = thinned(found.iter().flatten().flat_map(|it| &it.curve).map(|cost| cost.value));
    let best = least(measured.map(|value| (value, losses(value))).filter(|it| it.1.iter().any(Option::is_some)))?;
    let current = found.iter().flatten().next()?.current;
    let stays =
        found.iter().flatten().all(|it| it.current == current) && worst(&losses(current)) <= worst(&best.1) + TIE;
    let (value, losses) = if stays { (current, losses(current)) } else { best };
    let own = found.iter().map(|it| it.map(|it| it.value)).collect();
    Some(Compromise { op: String::new(), name: name.into(), value: Some(value), own, losses })
}

/// The values of a parameter that failed beside values of the others that are known to work.
fn failures(run: &Run, name: &str) -> BTreeSet<i64> {
    let works =
        |name: &str, value| run.parameters.get(name).is_some_and(|it| it.curve.iter().any(|it| it.value == value));
    let rejected = run.project.iter().flat_map(|project| &project.rejected).map(|it| &it.values);
    let blamed = rejected.filter(|values| values.iter().all(|(other, &value)| works(other, value) == (other != name)));
    blamed.filter_map(|values| values.get(name).copied()).collect()
}

/// It is infinite outside the curve, and between two values that have a failure between them.
fn parameter_loss(parameter: &Parameter, failures: &BTreeSet<i64>, value: i64) -> f64 {
    let costs = parameter.curve.iter().filter(|cost| cost.ratio.value > 0.0);
    let below = costs.clone().filter(|cost| cost.value <= value).max_by_key(|cost| cost.value);
    let above = costs.filter(|cost| cost.value >= value).min_by_key(|cost| cost.value);
    let Some((below, above)) = below.zip(above).filter(|(a, b)| failures.range(a.value..=b.value).next().is_none())
    else {
        return f64::INFINITY;
    };
    let [from, at, to] = [below.value, value, above.value].map(|value| (value as f64).asinh());
    let share = if to > from { (at - from) / (to - from) } else { 0.0 };
    (below.ratio.value.powf(1.0 - share) * above.ratio.value.powf(share) - 1.0).max(0.0)
}

/// What the upper algorithm gains, summed along the logarithm of the size. Beyond the sizes timed, the gain stays level.
struct Gains {
    /// The logarithm of each size, the gain there, and the sum up to it.
    points: Vec<[f64; 3]>,
}

impl Gains {
    fn new(crossover: &Crossover) -> Option<Gains> {
        let timed = crossover.sweep.series.get(1)?.points.iter().filter_map(|it| Some((it.size, it.ratio?.value)));
        let mut timed = Vec::from_iter(timed.filter(|&(size, ratio)| size > 0 && ratio > 0.0 && ratio.is_finite()));
        timed.sort_by_key(|point| point.0);
        timed.dedup_by_key(|point| point.0);
        let mut points: Vec<[f64; 3]> = Vec::new();
        for (place, gain) in timed.into_iter().map(|(size, ratio)| ((size as f64).ln(), -ratio.ln())) {
            let sum = points.last().map_or(0.0, |[from, before, sum]| sum + (place - from) * (before + gain) / 2.0);
            points.push([place, gain, sum]);
        }
        (points.len() > 1).then_some(Gains { points })
    }

    /// What is given up by starting the upper algorithm only at this size.
    fn forgone(&self, size: f64) -> f64 {
        let (place, after) = (size.ln(), self.points.partition_point(|point| point[0] <= size.ln()));
        let [from, gain, sum] = self.points[after.saturating_sub(1)];
        let slope =
            self.points.get(after).filter(|_| after > 0).map_or(0.0, |next| (next[1] - gain) / (next[0] - from));
        sum + (place - from) * (gain + slope * (place - from) / 2.0)
    }
}

fn crossover<'a>(run: &'a Run, op: &str, name: &str) -> Option<&'a Crossover> {
    run.crossovers.iter().find(|it| it.name == name && (it.sweep.op == op || run.thresholds.len() == 1))
}

fn threshold(runs: &[&Run], op: &str, name: &str) -> Option<Compromise> {
    let found = Vec::from_iter(runs.iter().map(|run| run.threshold(op, name)));
    let crossovers = Vec::from_iter(runs.iter().zip(&found).map(|(run, it)| it.and(crossover(run, op, name))));
    let gains = Vec::from_iter(crossovers.iter().map(|it| it.and_then(Gains::new)));
    let own = Vec::from_iter(found.iter().map(|it| it.and_then(|it| i64::try_from(it.value?).ok())));
    let values = BTreeSet::from_iter(found.iter().flatten().map(|it| it.value));
    let mut compromise = Compromise { op: op.into(), name: name.into(), value: None, own, losses: Vec::new() };
    if values.len() == 1 {
        compromise.value = compromise.own.iter().flatten().next().copied();
        compromise.losses = found.iter().map(|it| it.map(|_| 0.0)).collect();
        return Some(compromise);
    }
    gains.iter().flatten().next()?;
    let series = crossovers.iter().flatten().filter_map(|it| it.sweep.series.get(1));
    let sizes = BTreeSet::from_iter(series.flat_map(|it| &it.points).map(|point| point.size));
    let (&first, &last) = (values.iter().flatten().next()?, values.iter().flatten().next_back()?);
    let from = (first as f64 / REACH).max(0.5);
    let to = (REACH * last.max(1) as f64).max(if values.contains(&None) { *sizes.last()? as f64 } else { 0.0 });
    let inside = thinned(sizes.into_iter().filter(|&size| size >= first && (size <= last || values.contains(&None))));
    let candidates = Vec::from_iter(values.iter().copied().chain(inside.map(Some)));
    let forgone = |gains: &Gains, value: Option<usize>| gains.forgone(value.map_or(to, |it| (it as f64).max(from)));
    let floors = gains.iter().map(|it| {
        it.as_ref().map(|it| candidates.iter().map(|&value| forgone(it, value)).fold(f64::INFINITY, f64::min))
    });
    let floors = Vec::from_iter(floors);
    let losses = |value| {
        let loss = |gains: &Gains, floor: f64| ((forgone(gains, value) - floor) / (to / from).ln()).exp_m1();
        Vec::from_iter(gains.iter().zip(&floors).map(|(gains, floor)| Some(loss(gains.as_ref()?, (*floor)?))))
    };
    let (value, losses) = least(candidates.iter().map(|&value| (value, losses(value))))?;
    Some(Compromise { value: value.and_then(|value| value.try_into().ok()), losses, ..compromise })
}

/// One result that holds the `compromises` of `runs`, for the exports. The error names what has no compromise.
pub fn combine(runs: &[&Run], compromises: &[Compromise]) -> Result<Run, String> {
    let mut all = runs.first().map_or_else(Run::default, |&first| first.clone());
    let of = |op: &str, name: &str| {
        let found = compromises.iter().find(|it| it.op == op && it.name == name);
        found.ok_or_else(|| {
            format!("the results have no timings of `{}` from which to choose one value for all", name.escape_debug())
        })
    };
    let is_shared = |it: &Compromise| {
        runs.iter().all(|run| run.threshold(&it.op, &it.name).is_some() || run.parameters.contains_key(&it.name))
    };
    if !compromises.is_empty() && !compromises.iter().any(is_shared) {
        return Err("the results have no threshold or parameter in common, so they are not of the same code".into());
    }
    all.crossovers.clear();
    for run in runs {
        for (name, found) in &run.parameters {
            let value = of("", name)?.value.unwrap_or(found.current);
            let status = if value == found.current { Advice::Keep } else { Advice::Measured };
            all.parameters.insert(name.clone(), Parameter { value, status, zone: [value; 2], ..found.clone() });
        }
        for (op, name) in run.thresholds.iter().flat_map(|(op, of_op)| of_op.keys().map(move |name| (op, name))) {
            let value = of(op, name)?.value.and_then(|value| value.try_into().ok());
            let found = Vec::from_iter(runs.iter().filter_map(|run| run.threshold(op, name)));
            // It is as sure as the surest of the results that agree on whether the algorithm is used at all.
            let alike = found.iter().filter(|it| it.value.is_some() == value.is_some());
            let like = alike.min_by_key(|it| (it.status != Status::Measured, it.value != value)).unwrap_or(&found[0]);
            let ends = |of: fn(&Threshold) -> Option<[usize; 2]>| {
                found.iter().filter_map(|it| of(it)).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            };
            let threshold = Threshold {
                value,
                zone: ends(|it| it.zone),
                searched: ends(|it| it.searched),
                superseded_by: None,
                ..(*like).clone()
            };
            if let Some(drawn) =
                crossover(run, op, name).filter(|_| crossover(&all, op, name).is_none_or(|it| it.sweep.op != *op))
            {
                all.crossovers.push(Crossover { threshold: threshold.clone(), ..drawn.clone() });
            }
            all.thresholds.entry(op.clone()).or_default().insert(name.clone(), threshold);
        }
    }
    let conditions = Vec::from_iter(runs.iter().flat_map(|run| &run.conditions));
    let backends = Vec::from_iter(BTreeSet::from_iter(conditions.iter().filter_map(|it| it.backend.as_deref())));
    if let Some(common) = &mut all.conditions {
        common.cpu = Machine { name: format!("{} results", runs.len()), ..Machine::default() };
        common.backend = (!backends.is_empty()).then(|| backends.join(" or "));
        common.peers.extend(conditions.iter().flat_map(|it| it.peers.clone()));
    }
    Ok(all)
}
