//! The values that one parameter may take, and where each lies on a scale from 0 to 1.

use std::collections::BTreeSet;

/// The share of a range's scale that is linear. The rest is logarithmic, since most constants act by their ratios.
const LINEAR: f64 = 0.25;
/// A range of at most this many values is treated as a list of them.
const FEW: i64 = 12;
/// Values that differ by the factor `e` to this power count as a whole scale apart, however wide their range is.
const WIDEST: f64 = 6.0;

#[derive(Clone, Debug)]
pub struct Domain {
    /// The project's own value. It need not be among the others.
    pub current: i64,
    pub ends: [i64; 2],
    /// In order, if the values are not the whole range.
    list: Option<Vec<i64>>,
}

impl Domain {
    /// `low` is at most `high`, and neither is larger than 2^53 in magnitude.
    pub fn range(current: i64, low: i64, high: i64) -> Domain {
        Domain { current, ends: [low, high], list: (high - low < FEW).then(|| (low..=high).collect()) }
    }

    /// There is at least one value.
    pub fn list(current: i64, mut values: Vec<i64>) -> Domain {
        values.sort_unstable();
        values.dedup();
        Domain { current, ends: [values[0], values[values.len() - 1]], list: Some(values) }
    }

    /// The values of a list.
    pub fn listed(&self) -> Option<&[i64]> {
        self.list.as_deref()
    }

    pub fn position(&self, value: i64) -> f64 {
        if let Some(list) = &self.list {
            let place = list.binary_search(&value).map_or_else(|after| after as f64 - 0.5, |place| place as f64);
            return place / (list.len() - 1).max(1) as f64;
        }
        let [low, high] = self.ends;
        let share = |scale: fn(f64) -> f64| {
            let [low, high, value] = [low, high, value].map(|it| scale(it as f64));
            ((value - low) / (high - low).max(f64::MIN_POSITIVE)).clamp(-0.2, 1.2)
        };
        LINEAR * share(|it| it) + (1.0 - LINEAR) * share(f64::asinh)
    }

    /// The value that lies nearest to a position.
    fn at(&self, position: f64) -> i64 {
        if let Some(list) = &self.list {
            return list[(position.clamp(0.0, 1.0) * (list.len() - 1) as f64).round() as usize];
        }
        let [mut low, mut high] = self.ends;
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if self.position(middle) <= position { &mut low } else { &mut high }) = middle;
        }
        if position - self.position(low) <= self.position(high) - position { low } else { high }
    }

    /// The roundest value within `slack` of a position. Powers of two are often special, and people prefer them.
    pub fn near(&self, position: f64, slack: f64) -> i64 {
        if self.list.is_some() {
            return self.at(position);
        }
        let (low, high) = (self.at(position - slack), self.at(position + slack));
        (0..63).rev().map(|bits| high >> bits << bits).find(|&value| value >= low).unwrap_or(high)
    }

    /// About `count` values, evenly spread, with both ends, and with every power of two if there is room for them.
    pub fn grid(&self, count: usize) -> Vec<i64> {
        let ([low, high], step) = (self.ends, 1.0 / (count.max(2) - 1) as f64);
        let with_ends = |inner: Vec<i64>| Vec::from_iter(BTreeSet::from_iter(inner.into_iter().chain([low, high])));
        let mut values = with_ends((0..53).map(|bits| 1 << bits).filter(|it| (low..high).contains(it)).collect());
        if self.list.is_some() || values.len() > count + 1 {
            return with_ends((1..count.max(2) - 1).map(|index| self.near(index as f64 * step, 0.45 * step)).collect());
        }
        while values.len() < count {
            let gaps =
                values.windows(2).filter_map(|it| Some((self.distance(it[0], it[1]), self.between(it[0], it[1])?)));
            let Some((_, middle)) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            values.insert(values.partition_point(|&value| value < middle), middle);
        }
        values
    }

    /// How far apart two values are.
    pub fn distance(&self, a: i64, b: i64) -> f64 {
        let by_ratio = ((a as f64).asinh() - (b as f64).asinh()).abs() / WIDEST;
        (self.position(a) - self.position(b)).abs().max(if self.list.is_some() { 0.0 } else { by_ratio })
    }

    /// A value near the middle between `low` and `high`, if there is any between them.
    pub fn between(&self, low: i64, high: i64) -> Option<i64> {
        if let Some(list) = &self.list {
            let inner = &list[list.partition_point(|&it| it <= low)..list.partition_point(|&it| it < high)];
            return inner.get(inner.len() / 2).copied();
        }
        let (first, last) = ((low + 1).max(self.ends[0]), (high - 1).min(self.ends[1]));
        let (from, to) = (self.position(low), self.position(high));
        (first <= last).then(|| self.near((from + to) / 2.0, (to - from) / 6.0).clamp(first, last))
    }
}
