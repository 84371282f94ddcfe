//! One parameter's cost against its value, through the best version.
//!
//! Versions that differ only in this parameter form a *line*. The best version moves during the search, and building
//! its whole line again each time would cost too much. So other lines are joined to it at a value that they share.

use std::collections::BTreeMap;

use super::contest::{Contest, TIE};
use super::domain::Domain;
use super::record::Estimate;
use super::terms::Rig;

/// A line stands in for the best one if they are not shown to differ by more than this at a value that they share,
/// and that value is at most `GOOD` above the best.
const AGREEMENT: f64 = 0.02;
const GOOD: f64 = 0.05;
/// Any other line adds only the values that have none this near.
const NEAR: f64 = 0.1;

/// What is known of one value.
#[derive(Clone)]
pub struct Spot {
    pub version: usize,
    /// Its cost over the best version's, if it works.
    pub estimate: Option<Estimate>,
    /// That cost is the version's own, plus the first's and minus the second's of each of these pairs.
    pub joints: Vec<[usize; 2]>,
    /// Whether its line is too far from the best one to stand in for it.
    pub elsewhere: bool,
}

impl Spot {
    /// Its cost by any measure, given each version's.
    pub fn cost(&self, costs: &BTreeMap<usize, Estimate>) -> f64 {
        let cost = |version| costs.get(&version).map_or(0.0, |it: &Estimate| it.cost);
        cost(self.version) + self.joints.iter().map(|&[near, far]| cost(near) - cost(far)).sum::<f64>()
    }

    /// Whether it works, and is not shown to be more than a tie slower than the best.
    pub fn ties(&self) -> bool {
        self.estimate.is_some_and(|it| it.cost - 2.0 * it.error.min(2.0 * TIE) <= TIE)
    }
}

pub type Curve = BTreeMap<i64, Spot>;

impl<R: Rig> Contest<'_, R> {
    /// The curve of a parameter. Lines that lie elsewhere are part of it only if it is to be `whole`.
    pub fn curve(&self, parameter: usize, whole: bool) -> Curve {
        let mut lines = BTreeMap::<Vec<i64>, Vec<(i64, usize)>>::new();
        for (index, version) in self.versions.iter().enumerate() {
            if self.costs.contains_key(&index) || !self.works(index) {
                lines.entry(self.with(index, parameter, 0)).or_default().push((version.values[parameter], index));
            }
        }
        let mut curve = Curve::new();
        let own = lines.remove(&self.with(self.best, parameter, 0)).unwrap_or_default();
        self.extend(&self.domains[parameter], &mut curve, &own, Vec::new(), false);
        let mut lines = Vec::from_iter(lines.into_values().filter(|line| line.len() > 2));
        for elsewhere in [false, true].into_iter().take(1 + usize::from(whole)) {
            while let Some((index, near, far)) = self.closest_joint(&curve, &lines, elsewhere) {
                let joints = [&near.joints[..], &[[near.version, far]]].concat();
                self.extend(&self.domains[parameter], &mut curve, &lines.swap_remove(index), joints, elsewhere);
            }
        }
        curve
    }

    /// The line that fits the curve best, with the spot of the curve and the version of the line that share a value.
    fn closest_joint(&self, curve: &Curve, lines: &[Vec<(i64, usize)>], any: bool) -> Option<(usize, Spot, usize)> {
        let shared = lines.iter().enumerate().flat_map(|(index, line)| line.iter().map(move |it| (index, *it)));
        let joints = shared.filter(|(_, (_, far))| self.works(*far)).filter_map(|(index, (value, far))| {
            let near = curve.get(&value)?;
            let (Estimate { cost, error, .. }, other) = (near.estimate?, self.costs[&far]);
            let (step, doubt) = ((other.cost - cost).abs(), (2.0 * error.hypot(other.error)).min(GOOD));
            (any || (step <= AGREEMENT + doubt && cost <= GOOD)).then_some((step + cost.abs(), index, near, far))
        });
        joints.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index, near, far)| (index, near.clone(), far))
    }

    fn extend(
        &self,
        domain: &Domain,
        curve: &mut Curve,
        line: &[(i64, usize)],
        joints: Vec<[usize; 2]>,
        elsewhere: bool,
    ) {
        let doubt: f64 = joints.iter().flatten().map(|version| self.costs[version].error.powi(2)).sum();
        let is_covered = |value: i64| curve.keys().any(|&known| domain.distance(known, value) < NEAR);
        for &(value, version) in Vec::from_iter(line.iter().filter(|(value, _)| !(elsewhere && is_covered(*value)))) {
            let spot = Spot { version, estimate: None, joints: joints.clone(), elsewhere };
            let estimate = self.costs.get(&version).filter(|_| self.works(version)).map(|own| Estimate {
                cost: spot.cost(&self.costs),
                error: (own.error.powi(2) + doubt).sqrt(),
                trials: own.trials,
            });
            curve.entry(value).or_insert(Spot { estimate, ..spot });
        }
    }
}

/// The first and the last value of the unbroken run of `ties` that holds `value`.
pub fn zone(curve: &Curve, value: i64, ties: fn(&Spot) -> bool) -> [i64; 2] {
    let ties = |(_, spot): &(&i64, &Spot)| ties(spot);
    let ends = [curve.range(..value).rev().take_while(ties).last(), curve.range(value..).take_while(ties).last()];
    ends.map(|end| end.map_or(value, |(value, _)| *value))
}
