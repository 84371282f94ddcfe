//! Choosing which values to build.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::contest::{Contest, SURE, TIE};
use super::curve::{Curve, Spot, zone};
use super::model;
use super::record::Estimate;
use super::terms::Rig;

/// The most versions for each parameter, and besides. A search that has converged stops sooner.
const MOST_EACH: usize = 22;
const MOST_BESIDES: usize = 10;
/// Beside the best value, a gap is split until it is this narrow. If the cost climbs steeply across it, it is split
/// until it is `FINEST`.
const FINE: f64 = 0.06;
const FINEST: f64 = 0.006;
const STEEP: f64 = 0.025;
/// With time to spare, no gap of a curve is left wider than this, on its scale or as a share of its range.
const WIDE: f64 = 0.09;
/// The rounds, the trials and the caution with which the best version is settled. During the search it changes only for
/// a clear gain, since the sweeps must follow it.
const MEANWHILE: (usize, usize, f64) = (4, 6, 2.5);
const FINALLY: (usize, usize, f64) = (200, 48, 0.5);
/// The trials that a new version takes, with its share of the best one's.
const TRIALS_EACH: f64 = 4.0;

struct Exploration<'a, 'b, R> {
    contest: &'a mut Contest<'b, R>,
    most: usize,
    rng: Rng,
    /// The seconds that the last few versions took to prepare.
    preparing: Option<f64>,
}

impl<R: Rig> Contest<'_, R> {
    /// When the search for new versions must end, and when the choice among them must. The rest is for the last race.
    pub fn deadlines(&self) -> [f64; 2] {
        let (budget, members) = (self.budget(), 2.0 + self.domains.len().min(3) as f64);
        let racing = (40.0 * members * self.run_seconds + self.rig.build_seconds()).min(0.22 * budget);
        [budget - (2.4 * racing).min(0.45 * budget), budget - racing]
    }

    /// Tries up to `room` versions, and leaves the best one crowned.
    pub fn explore(&mut self, room: usize) -> Result<(), R::Error> {
        let most = room.min(MOST_BESIDES + MOST_EACH * self.domains.len());
        // With the same draws each time, a second tune finds more of its builds in the cache.
        Exploration { contest: self, most, rng: Rng::with_seed(1), preparing: None }.run()?;
        self.show("choosing among the best values");
        let [_, deadline] = self.deadlines();
        self.settle(FINALLY, 0.25 * self.rig.spent() + 0.75 * deadline)?;
        self.sharpen(deadline)
    }

    /// Gives more trials to the values that seem to make a difference, until one is sure to, or none seems to.
    pub fn confirm(&mut self, parameter: usize, deadline: f64) -> Result<(), R::Error> {
        for _ in 0..6 {
            let spots = self.curve(parameter, true).into_values().filter_map(|it| Some((it.estimate?, it)));
            let differing = Vec::from_iter(spots.filter(|(known, _)| known.cost.abs() - 2.0 * known.error > TIE));
            let is_sure =
                |known: &Estimate| known.cost.abs() > SURE || (known.trials >= 6 && known.cost.abs() > 4.0 * TIE);
            if differing.is_empty()
                || differing.iter().any(|it| is_sure(&it.0) && it.1.joints.is_empty())
                || self.rig.spent() > deadline
            {
                break;
            }
            let behind = differing.iter().flat_map(|(_, it)| it.joints.iter().flatten().chain([&it.version]));
            let mut versions = Vec::from_iter(BTreeSet::from_iter(behind.copied().filter(|&it| it != self.best)));
            versions.sort_by_key(|version| self.costs[version].trials);
            versions.truncate(4);
            // If the advised values fail even now, no others have passed a last race.
            let advised = self.best;
            self.race(&versions)?;
            if self.best != advised {
                self.crown(0);
            }
        }
        Ok(())
    }

    /// Gives more trials to the values of which it is not clear whether they are in their zone.
    fn sharpen(&mut self, deadline: f64) -> Result<(), R::Error> {
        for most in 2..=10 {
            let spots = (0..self.domains.len()).flat_map(|parameter| self.curve(parameter, false).into_values());
            let mut unclear = Vec::from_iter(spots.filter_map(|spot| {
                let known = spot.estimate?;
                let is_close = (known.cost - TIE).abs() < 2.0 * known.error || (known.trials < 4 && known.cost < SURE);
                (is_close && known.trials < most && spot.version != self.best).then_some(spot.version)
            }));
            unclear.sort_unstable();
            unclear.dedup();
            for heat in unclear.chunks(4) {
                if self.rig.spent() > deadline {
                    return Ok(());
                }
                self.show("placing the zones");
                self.race(heat)?;
            }
        }
        self.settle(FINALLY, deadline)
    }
}

impl<R: Rig> Exploration<'_, '_, R> {
    fn run(&mut self) -> Result<(), R::Error> {
        let (domains, affordable) = (self.contest.domains, self.affordable());
        let count = domains.len();
        // The sweeps have the first claim, because the zones need them.
        let joint = if count == 1 { 0 } else { affordable.saturating_sub(9 * count).min(10 + 6 * count) };
        let joint = if joint < 6 { 0 } else { joint };
        let steps = ((affordable - joint) / count).saturating_sub(2).clamp(3, if count == 1 { 13 } else { 8 });
        let combinations = domains.iter().try_fold(1_usize, |all, it| all.checked_mul(it.listed()?.len()));
        if combinations.is_some_and(|all| all <= affordable.min(16 * count)) {
            let longer = |all: Vec<Vec<i64>>, values: &[i64]| {
                all.iter().flat_map(|start| values.iter().map(move |&value| [&start[..], &[value]].concat())).collect()
            };
            self.attempt(domains.iter().filter_map(|it| it.listed()).fold(vec![Vec::new()], longer))?;
        } else if joint > 0 {
            let scattered = self.scatter((joint * 9 / 20).max(4));
            let rest = joint - scattered.len();
            self.attempt(scattered)?;
            self.follow_the_model(rest)?;
        }

        let (mut modelled, mut turn) = (None, 0);
        while self.affordable() > 0 {
            let contest = &*self.contest;
            let curves = Vec::from_iter((0..count).map(|parameter| contest.curve(parameter, false)));
            // The parameters take turns, so that one whose best value keeps moving does not starve the others.
            let first = |wanted: &dyn Fn(usize, &Curve) -> Vec<i64>| {
                (turn..turn + count).map(|it| it % count).find_map(|parameter| {
                    let values = wanted(parameter, &curves[parameter]).into_iter();
                    let all = values.map(|value| contest.with(contest.best, parameter, value));
                    let new = Vec::from_iter(all.filter(|values| contest.find(values).is_none()));
                    (!new.is_empty()).then_some((parameter, new))
                })
            };
            let urgent = first(&|parameter, _| vec![domains[parameter].current])
                .or_else(|| first(&|parameter, curve| self.unswept(parameter, curve, steps)))
                .or_else(|| first(&|parameter, curve| self.beside_the_best(parameter, curve)))
                .or_else(|| first(&|parameter, curve| self.borrowed_edges(parameter, curve)));
            let is_modelled = urgent.is_some() || modelled == Some(contest.best);
            match urgent.or_else(|| first(&|parameter, curve| self.widest_gaps(parameter, curve))) {
                _ if !is_modelled => {
                    modelled = Some(contest.best);
                    self.follow_the_model(2)?;
                }
                Some((parameter, wanted)) => {
                    turn = parameter + 1;
                    self.attempt(wanted)?;
                }
                None => break,
            }
        }
        Ok(())
    }

    /// How many more versions there is time and room for. The first few are tried whatever the budget.
    fn affordable(&self) -> usize {
        let contest = &*self.contest;
        let preparing = self.preparing.unwrap_or(contest.rig.build_seconds() + contest.run_seconds);
        let each = preparing + TRIALS_EACH * contest.run_seconds;
        let in_time = ((contest.deadlines()[0] - contest.rig.spent()) / each) as usize;
        in_time
            .min(self.most.saturating_sub(contest.versions.len()))
            .max(2_usize.saturating_sub(contest.versions.len()))
    }

    /// Builds as many of these as can be afforded, and races them.
    fn attempt(&mut self, wanted: Vec<Vec<i64>>) -> Result<(), R::Error> {
        for wanted in wanted.chunks(4) {
            let first = self.contest.versions.len();
            for values in wanted {
                if self.affordable() > 0 && self.contest.find(values).is_none() {
                    self.contest.show(&format!("trying values, set {}", self.contest.versions.len()));
                    let start = self.contest.rig.spent();
                    self.contest.enter(values)?;
                    let seconds = self.contest.rig.spent() - start;
                    self.preparing = Some(self.preparing.map_or(seconds, |usual| 0.7 * usual + 0.3 * seconds));
                }
            }
            if first < self.contest.versions.len() {
                self.contest.race(&Vec::from_iter(first..self.contest.versions.len()))?;
                self.contest.settle(MEANWHILE, self.contest.deadlines()[0])?;
            }
        }
        Ok(())
    }

    /// Points that each have their own value of every parameter, and of many such sets the one that is best spread.
    fn scatter(&mut self, count: usize) -> Vec<Vec<i64>> {
        let domains = self.contest.domains;
        let mut draw = || {
            let columns = Vec::from_iter(domains.iter().map(|domain| {
                let slack = 0.4 / count as f64;
                let mut column =
                    Vec::from_iter((0..count).map(|it| domain.near((it as f64 + 0.5) / count as f64, slack)));
                self.rng.shuffle(&mut column);
                column
            }));
            Vec::from_iter((0..count).map(|row| Vec::from_iter(columns.iter().map(|column| column[row]))))
        };
        let apart = |a: &[i64], b: &[i64]| -> f64 {
            domains.iter().zip(a.iter().zip(b)).map(|(it, (&a, &b))| (it.position(a) - it.position(b)).powi(2)).sum()
        };
        let spread = |points: &[Vec<i64>]| {
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
            pairs.map(|(a, b)| apart(&points[a], &points[b])).fold(f64::INFINITY, f64::min)
        };
        (0..40).map(|_| draw()).max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or_default()
    }

    fn follow_the_model(&mut self, steps: usize) -> Result<(), R::Error> {
        for _ in 0..steps.min(self.affordable()) {
            let contest = &*self.contest;
            let points = Vec::from_iter(contest.versions.iter().enumerate().map(|(index, version)| {
                (&version.values[..], contest.costs.get(&index).filter(|_| contest.works(index)).map(|it| it.cost))
            }));
            let Some(values) = model::propose(contest.domains, &points, &mut self.rng) else { break };
            self.attempt(vec![values])?;
        }
        Ok(())
    }

    /// The values of a grid that the curve has nothing near. The nearest to the best come first.
    fn unswept(&self, parameter: usize, curve: &Curve, steps: usize) -> Vec<i64> {
        let (domain, best) = self.contest.axis(parameter);
        let is_near = |value: i64, known: i64| {
            let is_special = domain.ends.contains(&value) || value.unsigned_abs().is_power_of_two();
            let reach = if is_special { 0.0 } else { 0.3 / (steps - 1) as f64 };
            (domain.position(value) - domain.position(known)).abs() <= reach
        };
        let mut values = domain.grid(steps);
        values.retain(|&value| !curve.keys().any(|&known| is_near(value, known)));
        values.sort_by(|&a, &b| domain.distance(a, best).total_cmp(&domain.distance(b, best)));
        values
    }

    /// A value in each gap beside the best one that may hide a better one.
    fn beside_the_best(&self, parameter: usize, curve: &Curve) -> Vec<i64> {
        let (domain, best) = self.contest.axis(parameter);
        let neighbours = [curve.range(..best).next_back(), curve.range(best + 1..).next()];
        let is_flat = curve.values().all(|spot| spot.ties());
        let split = |(&value, spot): (&i64, &Spot)| {
            let is_steep = spot.estimate.is_none_or(|it| it.cost - 2.0 * it.error > STEEP);
            let narrow = if is_steep { FINEST } else { FINE };
            domain
                .between(value.min(best), value.max(best))
                .filter(|_| domain.distance(value, best) > narrow && !is_flat)
        };
        neighbours.into_iter().flatten().filter_map(split).collect()
    }

    /// The values that end the zone, if they are known only from another line. That may differ just there.
    fn borrowed_edges(&self, parameter: usize, curve: &Curve) -> Vec<i64> {
        let [first, last] = zone(curve, self.contest.axis(parameter).1, Spot::ties);
        let edges = [curve.range(..first).next_back(), curve.range(last + 1..).next()].into_iter().flatten();
        edges.filter(|(_, spot)| !spot.joints.is_empty() && spot.estimate.is_some()).map(|(&value, _)| value).collect()
    }

    /// Values in the gaps at the ends of the zone, or else in the widest gap, which may hide another valley.
    fn widest_gaps(&self, parameter: usize, curve: &Curve) -> Vec<i64> {
        let (domain, best) = self.contest.axis(parameter);
        let ([first, last], span) = (zone(curve, best, Spot::ties), (domain.ends[1] - domain.ends[0]).max(1) as f64);
        let gaps = curve.iter().zip(curve.iter().skip(1)).filter_map(|((&low, below), (&high, above))| {
            let share = if domain.listed().is_some() { 1.0 } else { (high - low) as f64 / span };
            let weight = match () {
                () if high == first || low == last => WIDE / FINE,
                () if [first, last] == domain.ends => 0.5,
                () => 1.0,
            };
            let width = domain.distance(low, high).max(share.min(1.0)) * weight;
            let is_open = width > WIDE && (below.estimate.is_some() || above.estimate.is_some());
            Some((width, domain.between(low, high).filter(|_| is_open)?))
        });
        let mut gaps = Vec::from_iter(gaps);
        gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
        gaps.into_iter().take(2).map(|(_, value)| value).collect()
    }
}
