//! What the readings so far say of any cell.
//!
//! The cost of an algorithm is its *loss*: the logarithm of its time over that of the best one at the same shape. The
//! nearest readings say what to expect in a cell, and how far to trust that. The cell's own readings then correct it.

use super::grid::Cell;

/// The readings that speak for a cell.
const NEAREST: usize = 8;
/// The side of a bucket of readings, in doublings, and the most rings of buckets that are searched around a cell.
const BUCKET: f32 = 0.125;
const RINGS: isize = 64;
/// How far a difference of losses strays within one cell, and at least how far it wanders in one doubling.
const IN_CELL: f32 = 0.012;
const WANDER: f32 = 0.06;
/// How far off a reading may be that was taken beside a neighbour, and one that was taken over the first, rough plans.
const CROWDED_BIAS: f32 = 0.12;
const EARLY_BIAS: f32 = 0.05;
/// A reading counts as further away by this many doublings for each unit of its bias.
const BIAS_DISTANCE: f32 = 3.3;
/// Losses count up to this. One neighbour beyond a cliff must not outvote all the others.
const DECISIVE: f32 = 0.1;
/// A smaller loss is not worth a reading.
const NEGLIGIBLE: f32 = 0.005;

pub(super) struct Reading {
    /// How many came before it.
    pub number: usize,
    pub cell: Cell,
    pub position: [f32; 2],
    /// Of each algorithm. One that was too far behind to be timed has the loss that was expected of it.
    pub losses: Vec<f32>,
    /// The standard error of a loss, from the samples.
    pub error: f32,
    pub crowding: f64,
    /// The best algorithm's time for each unit of the sum of the lengths.
    pub rate_ns: f64,
}

/// What is expected in a cell.
pub(super) struct Outlook {
    /// Each algorithm's loss, counted up to [`DECISIVE`].
    pub losses: Vec<f32>,
    /// Each one's least loss nearby, in full.
    pub least: Vec<f32>,
    /// How much less than that it may lose here.
    pub margin: f32,
    /// What a wrong choice is expected to lose, with large losses weighing more.
    pub doubt: f32,
    pub rate_ns: f64,
}

impl Outlook {
    /// The first algorithm with the least loss.
    pub fn leader(&self) -> usize {
        leader(&self.losses)
    }
}

fn leader(losses: &[f32]) -> usize {
    (0..losses.len()).min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap_or(0)
}

#[derive(Default)]
pub(super) struct Readings {
    pub all: Vec<Reading>,
    /// The places in `all` of the readings in each square of the plane.
    buckets: Vec<Vec<Vec<usize>>>,
    /// A reading with more crowding than this had a neighbour.
    pub limit: f64,
    /// How many readings are from the first turn, once that is over.
    pub early: usize,
}

fn bucket(position: [f32; 2]) -> [usize; 2] {
    position.map(|octaves| (octaves / BUCKET) as usize)
}

impl Readings {
    pub fn add(&mut self, reading: Reading) {
        let [x, y] = bucket(reading.position);
        self.buckets.resize(self.buckets.len().max(x + 1), Vec::new());
        let strip = &mut self.buckets[x];
        strip.resize(strip.len().max(y + 1), Vec::new());
        strip[y].push(self.all.len());
        self.all.push(reading);
    }

    /// The readings in `cell`, and the nearest others with their distances, nearest first.
    fn around(&self, cell: Cell, position: [f32; 2]) -> (Vec<&Reading>, Vec<(f32, &Reading)>) {
        let (mut own, mut near, [x, y]) = (Vec::new(), Vec::with_capacity(64), bucket(position));
        for ring in 0..RINGS {
            for dx in -ring..=ring {
                let Some(strip) = self.buckets.get(x.wrapping_add_signed(dx)) else { continue };
                for dy in (-ring..=ring).step_by(if dx.abs() == ring { 1 } else { 2 * ring as usize }) {
                    for &place in strip.get(y.wrapping_add_signed(dy)).into_iter().flatten() {
                        let reading = &self.all[place];
                        let [a, b] = [0, 1].map(|axis| reading.position[axis] - position[axis]);
                        let handicap = BIAS_DISTANCE * self.bias(reading);
                        match reading.cell == cell {
                            true => own.push(reading),
                            false => near.push(((a * a + b * b).sqrt() + handicap, reading)),
                        }
                    }
                }
            }
            // All that lies within this distance has been seen. Readings far beyond the nearest would have no say.
            let seen = ring as f32 * BUCKET;
            let within = |distance: f32| near.iter().filter(|it| it.0 <= distance).count();
            if within(seen) >= NEAREST || within(seen / 2.5) >= 2 || own.len() + near.len() == self.all.len() {
                break;
            }
        }
        if near.len() > NEAREST {
            near.select_nth_unstable_by(NEAREST, |a, b| a.0.total_cmp(&b.0));
            near.truncate(NEAREST);
        }
        near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        (own, near)
    }

    /// It is `None` until there is a reading.
    pub fn outlook(&self, cell: Cell, position: [f32; 2]) -> Option<Outlook> {
        let (own, mut near) = self.around(cell, position);
        if near.is_empty() {
            near.push((1.0, *own.first()?));
        }
        let (distance, count) = (near[0].0, near[0].1.losses.len());
        let loss = |reading: &Reading, algorithm: usize| reading.losses[algorithm].min(DECISIVE);
        let mean = |readings: &[(f32, &Reading)], of: &dyn Fn(&Reading) -> f32| {
            let (sum, weight) = readings.iter().fold((0.0, 0.0), |sums, it| (sums.0 + it.0 * of(it.1), sums.1 + it.0));
            if weight > 0.0 { sum / weight } else { 0.0 }
        };
        let sharp = Vec::from_iter(near.iter().map(|&(distance, reading)| (distance.powi(-2), reading)));
        let soft = Vec::from_iter(near.iter().map(|&(distance, reading)| (distance.recip(), reading)));
        let precise = Vec::from_iter(own.iter().map(|&reading| (self.variance(reading).recip(), reading)));
        let precision: f32 = precise.iter().map(|it| it.0).sum();

        // Half of it is a root mean square, so that an algorithm which loses much at a few places nearby is shunned.
        let expected = Vec::from_iter((0..count).map(|algorithm| {
            (mean(&sharp, &|it| loss(it, algorithm)) + mean(&soft, &|it| loss(it, algorithm).powi(2)).sqrt()) / 2.0
        }));
        let found = Vec::from_iter((0..count).map(|algorithm| mean(&precise, &|it| loss(it, algorithm))));
        // How far each algorithm's lag behind the expected leader varies from place to place.
        let first = leader(&expected);
        let roughness = Vec::from_iter((0..count).map(|algorithm| {
            let lag = expected[algorithm] - expected[first];
            let scatter = mean(&soft, &|it| (loss(it, algorithm) - loss(it, first) - lag).powi(2));
            scatter + IN_CELL * IN_CELL + WANDER * WANDER * distance
        }));
        let trust = precision / (precision + roughness.iter().copied().fold(0.0, f32::max).recip());
        let losses = Vec::from_iter((0..count).map(|it| expected[it] + trust * (found[it] - expected[it])));

        let seen = || own.iter().copied().chain(near.iter().map(|it| it.1));
        let least = (0..count).map(|algorithm| seen().map(|it| it.losses[algorithm]).fold(f32::MAX, f32::min));
        let (least, chosen) = (Vec::from_iter(least), leader(&losses));
        // Readings that share a bias agree with each other, so their scatter does not show it.
        let bias = seen().take(own.len() + 1).map(|it| self.bias(it)).fold(f32::MAX, f32::min);
        let doubts = (0..count).filter(|&rival| rival != chosen).map(|rival| {
            let lag = |losses: &[f32]| losses[rival] - losses[chosen];
            // A reading that contradicts its neighbours is taken again.
            let surprise = if own.is_empty() { 0.0 } else { (lag(&found) - lag(&expected)) * trust / 3.0 };
            let unknown = (roughness[rival].max(roughness[chosen]).recip() + precision).recip();
            let variance = unknown + bias * bias + (surprise / own.len().max(1) as f32).powi(2);
            // About the mean square of a normal variable's excess over so many standard deviations.
            let deviations = (lag(&losses).max(least[rival]) + NEGLIGIBLE) / variance.sqrt();
            variance / 2.0 * (-deviations * (1.6 + 0.3 * deviations)).exp()
        });
        let (doubt, margin) = (doubts.fold(0.0, f32::max), 0.04 + 0.5 * distance.sqrt());
        Some(Outlook { losses, least, margin, doubt, rate_ns: near[0].1.rate_ns })
    }

    fn variance(&self, reading: &Reading) -> f32 {
        IN_CELL * IN_CELL + reading.error * reading.error + self.bias(reading).powi(2)
    }

    fn bias(&self, reading: &Reading) -> f32 {
        match reading {
            _ if reading.crowding > self.limit => CROWDED_BIAS,
            _ if reading.number < self.early => EARLY_BIAS,
            _ => 0.0,
        }
    }
}
