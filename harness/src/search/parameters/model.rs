//! A guess at the cost between the points that have been measured: a Gaussian process with the Matérn 5/2 kernel.
//!
//! It only proposes what to build next. Nothing that is reported comes from it.

use fastrand::Rng;

use super::domain::Domain;
use crate::stats::{mean, median};

/// How far a point's influence may reach along a parameter's scale. The last is for a parameter with no effect.
const REACHES: [f64; 7] = [0.08, 0.15, 0.3, 0.5, 0.9, 1.8, 8.0];
/// The share of the variance that no neighbour explains: noise, and spikes at single values.
const ROUGHNESS: [f64; 4] = [1e-5, 3e-4, 5e-3, 0.08];
/// The model is fitted to this many of the cheapest points, and weighs this many candidates.
const MOST_POINTS: usize = 80;
const CANDIDATES: usize = 400;

/// Some values, and their cost if they work.
pub type Point<'a> = (&'a [i64], Option<f64>);

struct Model {
    places: Vec<Vec<f64>>,
    reaches: Vec<f64>,
    /// The Cholesky factor of the points' correlations, by rows.
    factor: Vec<Vec<f64>>,
    /// The heights, solved with that factor.
    solved: Vec<f64>,
}

impl Model {
    fn new(places: &[Vec<f64>], heights: &[f64], reaches: &[f64], roughness: f64) -> Model {
        let mut model =
            Model { places: places.into(), reaches: reaches.into(), factor: Vec::new(), solved: Vec::new() };
        for (place, height) in places.iter().zip(heights) {
            let mut row = model.row(place);
            let own = (1.0 + roughness - dot(&row, &row)).max(1e-9).sqrt();
            model.solved.push((height - dot(&row, &model.solved)) / own);
            row.push(own);
            model.factor.push(row);
        }
        model
    }

    /// A place's correlations with the points, solved with the factor.
    fn row(&self, place: &[f64]) -> Vec<f64> {
        let mut row = Vec::with_capacity(self.factor.len() + 1);
        for (known, other) in self.factor.iter().zip(&self.places) {
            let distance = 5_f64.sqrt() * distance(place, other, &self.reaches);
            let correlation = (1.0 + distance + distance.powi(2) / 3.0) * (-distance).exp();
            row.push((correlation - dot(&row, known)) / known[row.len()]);
        }
        row
    }

    fn variance(&self) -> f64 {
        (dot(&self.solved, &self.solved) / self.solved.len() as f64).max(1e-12)
    }

    /// The logarithm of the likelihood, negated, less a constant.
    fn misfit(&self) -> f64 {
        let volume: f64 = self.factor.iter().map(|row| row[row.len() - 1].ln()).sum();
        volume + self.solved.len() as f64 / 2.0 * self.variance().ln()
    }

    /// The likeliest model, found by changing one setting at a time.
    fn fit(places: &[Vec<f64>], heights: &[f64]) -> Model {
        let (mut reaches, mut roughness) = (vec![REACHES[3]; places[0].len()], ROUGHNESS[2]);
        let likeliest = |choices: &[f64], model: &dyn Fn(f64) -> Model| {
            let misfits = choices.iter().map(|&choice| (model(choice).misfit(), choice));
            misfits.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(choices[0], |(_, choice)| choice)
        };
        for _ in 0..2 {
            for parameter in 0..reaches.len() {
                reaches[parameter] = likeliest(&REACHES, &|reach| {
                    let mut reaches = reaches.clone();
                    reaches[parameter] = reach;
                    Model::new(places, heights, &reaches, roughness)
                });
            }
            roughness = likeliest(&ROUGHNESS, &|roughness| Model::new(places, heights, &reaches, roughness));
        }
        Model::new(places, heights, &reaches, roughness)
    }

    /// By how much the height at a place is expected to undercut `lowest`.
    fn promise(&self, place: &[f64], lowest: f64) -> f64 {
        let row = self.row(place);
        let spread = (self.variance() * (1.0 - dot(&row, &row)).max(1e-12)).sqrt();
        let lead = (lowest - dot(&row, &self.solved)) / spread;
        spread * (lead * distrs::Normal::cdf(lead, 0.0, 1.0) + distrs::Normal::pdf(lead, 0.0, 1.0))
    }
}

fn distance(a: &[f64], b: &[f64], reaches: &[f64]) -> f64 {
    a.iter().zip(b).zip(reaches).map(|((a, b), reach)| ((a - b) / reach).powi(2)).sum::<f64>().sqrt()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The untried values that promise the most, unless they promise next to nothing.
pub fn propose(domains: &[Domain], points: &[Point], rng: &mut Rng) -> Option<Vec<i64>> {
    let place = |values: &[i64]| Vec::from_iter(domains.iter().zip(values).map(|(it, &value)| it.position(value)));
    let mut working = Vec::from_iter(points.iter().filter_map(|&(values, cost)| Some((values, cost?))));
    working.sort_by(|a, b| a.1.total_cmp(&b.1));
    working.truncate(MOST_POINTS);
    let least = working.first().filter(|_| working.len() > 2)?.1;
    // Costs far above the usual are squeezed, so that a cliff does not hide the shape of the valley.
    let scale = (median(&Vec::from_iter(working.iter().map(|it| it.1))) - least).max(0.03);
    let heights = Vec::from_iter(working.iter().map(|it| ((it.1 - least) / scale).ln_1p()));
    let level = mean(&heights);
    let heights = Vec::from_iter(heights.iter().map(|height| height - level));
    let places = Vec::from_iter(working.iter().map(|it| place(it.0)));
    let model = Model::fit(&places, &heights);

    let all = Vec::from_iter(points.iter().map(|&(values, cost)| (place(values), cost.is_some())));
    let (even, mut best) = (vec![1.0; domains.len()], None);
    for index in 0..CANDIDATES {
        // A third lie anywhere, and the others near one of the cheapest points.
        let (home, spread) = (rng.usize(..places.len().min(3)), [0.0, 0.2, 0.06][index % 3]);
        let draw = |(parameter, domain): (usize, &Domain)| match index % 3 {
            0 => domain.near(1.1 * rng.f64() - 0.05, 0.03),
            _ if rng.usize(..domains.len() + 2) > 2 => working[home].0[parameter],
            _ => domain.near(places[home][parameter] + spread * (2.0 * rng.f64() - 1.0), spread / 8.0),
        };
        let values = Vec::from_iter(domains.iter().enumerate().map(draw));
        let at = place(&values);
        // What lies nearest to a failure is likely to fail too.
        let nearest =
            all.iter().map(|(it, works)| (distance(&at, it, &even), works)).min_by(|a, b| a.0.total_cmp(&b.0));
        if nearest.is_some_and(|(_, works)| *works) && points.iter().all(|point| point.0 != values) {
            let promise = model.promise(&at, -level) * scale;
            best = best.filter(|(most, _)| *most >= promise).or(Some((promise, values)));
        }
    }
    best.filter(|(promise, _)| *promise > 2e-4).map(|(_, values)| values)
}
