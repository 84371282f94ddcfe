//! The whole search, and what it says of each parameter.

use std::collections::BTreeMap;

use super::conclusion::Race;
use super::contest::{Contest, SURE, TIE};
use super::curve::{Curve, Spot, zone};
use super::domain::Domain;
use super::record::Estimate;
use super::terms::{Fault, Rig};
use crate::result::Ratio;
use crate::result::project::{Advice, Cost, Parameter};
use crate::stats::median;

/// A curve with a wider gap than this has not been searched.
const UNSEARCHED: f64 = 0.55;
/// Telling `keep` from `no-effect` may take the tune to this many times its budget.
const OVERRUN: f64 = 1.03;
/// A failure this near to the advised value is worth a note.
const CLOSE: f64 = 0.1;
/// With standard errors above the first, no effect can be ruled out. Above the second, nothing can be said.
const PRECISE: f64 = 0.015;
const NOISY: f64 = 0.05;
/// One benchmark alone feels a value if it differs by this much.
const FELT_ALONE: f64 = 0.03;

/// What a search found. Parameters and values are in the order of the domains.
pub struct Findings {
    /// Each lacks its place.
    pub parameters: Vec<Parameter>,
    /// The values of the last race, if there was one.
    pub raced: Option<Vec<i64>>,
    /// Their gain over the current values, and their gain in each benchmark.
    pub gain: Option<Ratio>,
    pub gains: Vec<Ratio>,
    pub trials: usize,
    pub has_layouts: bool,
    /// Each benchmark's time with the current values.
    pub times: Vec<f64>,
    pub rejected: Vec<(Vec<i64>, Fault)>,
    pub tried: usize,
    pub budget: f64,
}

/// Searches for at most `budget` seconds, if that is given, and through at most about `room` versions.
pub fn search<R: Rig>(rig: &mut R, domains: &[Domain], budget: Option<f64>, room: usize) -> Result<Findings, R::Error> {
    let mut contest = Contest::new(rig, domains, budget)?;
    contest.explore(room)?;
    let conclusion = contest.conclude()?;
    for parameter in 0..domains.len() {
        if !contest.changed(contest.best).contains(&parameter) {
            contest.confirm(parameter, OVERRUN * contest.budget())?;
        }
    }
    let (race, benchmarks) = (conclusion.race.as_ref(), 0..contest.record.benchmarks());
    let alone = Vec::from_iter(benchmarks.clone().map(|it| contest.record.costs(contest.best, Some(it))));
    let gain = |race: &Race, measure| race.record.published(0, race.candidate, measure);
    let describe = |parameter| contest.describe(parameter, &alone, conclusion.doubtful.contains(&parameter));
    let versions = contest.versions.iter();
    Ok(Findings {
        parameters: (0..domains.len()).map(describe).collect(),
        raced: race.map(|race| contest.versions[race.candidate].values.clone()),
        gain: race.map(|race| gain(race, None)),
        gains: race.iter().flat_map(|race| benchmarks.clone().map(|it| gain(race, Some(it)))).collect(),
        trials: race.map_or(0, |race| race.trials),
        has_layouts: contest.rig.has_layouts(race.map_or(0, |race| race.candidate)),
        times: benchmarks.map(|it| race.map_or(&contest.record, |race| &race.record).time(0, it)).collect(),
        rejected: versions.filter_map(|it| Some((it.values.clone(), it.fault.clone()?))).collect(),
        tried: contest.versions.len(),
        budget: contest.budget(),
    })
}

impl<R: Rig> Contest<'_, R> {
    /// `alone` has each benchmark's own costs.
    pub(super) fn describe(
        &self,
        parameter: usize,
        alone: &[BTreeMap<usize, Estimate>],
        is_doubtful: bool,
    ) -> Parameter {
        let ((domain, value), curve) = (self.axis(parameter), self.curve(parameter, true));
        let current = domain.current;
        let working = curve.iter().filter_map(|(&value, spot)| Some((value, spot, spot.estimate?)));
        let others = Vec::from_iter(working.clone().filter(|it| it.0 != value));
        let error = median(&Vec::from_iter(others.iter().map(|it| it.2.error)));
        // Any sign of an effect rules out `no-effect`. But among many benchmarks, some single trial is always unlucky.
        let is_felt = others.iter().any(|(_, spot, known)| {
            let differs_alone = |costs: &BTreeMap<usize, Estimate>| {
                let (cost, error) = (spot.cost(costs).abs(), costs.get(&spot.version).map_or(1.0, |it| it.error));
                cost - 5.0 * error > FELT_ALONE && (known.trials >= 3 || cost > SURE)
            };
            // A value from another line also carries the luck of the versions that join the lines.
            let counts =
                spot.joints.is_empty() || known.trials >= 4 || known.cost.abs() > SURE / 2.0 + 3.0 * known.error;
            counts && (known.cost.abs() - 3.0 * known.error > TIE || alone.iter().any(differs_alone))
        });
        let is_searched = is_searched(domain, &curve);
        let status = match () {
            () if value != current => Advice::Measured,
            () if is_doubtful || !is_searched || (error > NOISY && !is_felt) => Advice::Uncertain,
            () if !is_felt && error <= PRECISE => Advice::NoEffect,
            () => Advice::Keep,
        };
        let zone =
            zone(&curve, value, if status == Advice::NoEffect { |it| it.estimate.is_some() } else { Spot::ties });

        let mut notes = Vec::new();
        let mut note = |applies: bool, text: String| notes.extend(applies.then_some(text));
        let is_open = is_searched && status != Advice::NoEffect && zone != domain.ends && !others.is_empty();
        for end in [0, 1].into_iter().filter(|&end| is_open && zone[end] == domain.ends[end]) {
            let what = if value == zone[end] { "The best value lies at" } else { "The best values reach" };
            note(true, format!("{what} the end of the range, {}. A wider range may hold a better one.", zone[end]));
        }
        let failing = curve.iter().filter(|(_, spot)| spot.estimate.is_none()).map(|(&other, _)| other);
        if let Some(other) = failing.min_by_key(|other| other.abs_diff(value)).filter(|_| status == Advice::Measured) {
            let is_close =
                domain.distance(value, other) < CLOSE || domain.between(value.min(other), value.max(other)).is_none();
            note(is_close, format!("It lies close to {other}, which fails. Test it well."));
        }
        note(others.is_empty() && curve.len() > 1, "Every other value that was tried failed.".into());
        note(!is_searched, "The time ran out before its range was searched. Raise --budget.".into());
        note(
            is_doubtful && value == current,
            "Another value may be faster, but the noise hid it. Raise --budget.".into(),
        );

        let cost = |(value, spot, known): (i64, &Spot, Estimate)| Cost {
            value,
            ratio: Ratio::new(
                known.cost.exp(),
                (known.cost - 2.0 * known.error).exp(),
                (known.cost + 2.0 * known.error).exp(),
            ),
            trials: known.trials,
            elsewhere: spot.elsewhere,
            benchmarks: alone.iter().map(|costs| (spot.cost(costs).exp() * 1e4).round() / 1e4).collect(),
        };
        let (range, curve) = (domain.ends, working.map(cost).collect());
        Parameter { current, value, zone, status, range, place: String::new(), notes, curve }
    }
}

/// Whether the curve has both ends of the range, and no wide gap with a value in it.
fn is_searched(domain: &Domain, curve: &Curve) -> bool {
    let is_narrow = |(&low, &high): (&i64, &i64)| {
        domain.between(low, high).is_none() || domain.position(high) - domain.position(low) <= UNSEARCHED
    };
    domain.ends.iter().all(|end| curve.contains_key(end)) && curve.keys().zip(curve.keys().skip(1)).all(is_narrow)
}
