//! The search on made-up projects, with a fake clock and seeded noise.

use std::convert::Infallible;

use fastrand::Rng;

use super::contest::Contest;
use super::{Domain, Fault, Findings, Rig, Times, search};
use crate::result::project::Advice;

/// The time of a project at some values, or `None` if it crashes.
type Shape = fn(&[f64]) -> Option<f64>;

/// Its build takes a second. A trial has 1% of noise, one in 30 is a tenth slower, and the machine drifts.
struct Made {
    shape: Shape,
    noise: f64,
    /// The project's own check fails on these.
    is_broken: fn(&[f64]) -> bool,
    versions: Vec<Vec<f64>>,
    clock: f64,
    rng: Rng,
}

impl Made {
    fn new(shape: Shape, domains: &[Domain], seed: u64) -> Made {
        let versions = vec![domains.iter().map(|it| it.current as f64).collect()];
        Made { shape, noise: 0.01, is_broken: |_| false, versions, clock: 1.0, rng: Rng::with_seed(seed) }
    }

    fn tune(&mut self, domains: &[Domain], budget: Option<f64>) -> Findings {
        let Ok(findings) = search(self, domains, budget, usize::MAX);
        findings
    }
}

fn fault(cause: &'static str) -> Fault {
    Fault { cause, message: String::new() }
}

impl Rig for Made {
    type Error = Infallible;

    fn prepare(&mut self, values: &[i64]) -> Result<Option<Fault>, Infallible> {
        self.versions.push(values.iter().map(|&value| value as f64).collect());
        self.clock += 1.15;
        Ok((self.shape)(&self.versions[self.versions.len() - 1]).is_none().then(|| fault("crash")))
    }

    fn trial(&mut self, members: &[usize], _: usize) -> Result<Result<Times, (usize, Fault)>, Infallible> {
        self.clock += 0.08 * members.len() as f64;
        let drift = 1.0 + self.rng.f64();
        let mut time = |&member: &usize| {
            let normal = (0..12).map(|_| self.rng.f64()).sum::<f64>() - 6.0;
            let luck = (self.noise * normal).exp() * if self.rng.u8(..30) == 0 { 1.1 } else { 1.0 };
            vec![(self.shape)(&self.versions[member]).unwrap() * drift * luck]
        };
        Ok(Ok(members.iter().map(&mut time).collect()))
    }

    fn check(&mut self, version: usize) -> Result<Option<Fault>, Infallible> {
        Ok((self.is_broken)(&self.versions[version]).then(|| fault("check")))
    }

    fn has_layouts(&self, _: usize) -> bool {
        true
    }

    fn spent(&self) -> f64 {
        self.clock
    }

    fn build_seconds(&self) -> f64 {
        1.0
    }
}

/// The square of the doublings from `best` to `value`.
fn off(value: f64, best: f64) -> f64 {
    (value / best).log2().powi(2)
}

fn two() -> [Domain; 2] {
    [Domain::range(4, 2, 512), Domain::range(512, 8, 1024)]
}

fn values(findings: &Findings) -> Vec<f64> {
    findings.parameters.iter().map(|it| it.value as f64).collect()
}

/// Requires the pick to be within 2% of an exhaustive search in 19 of 20 runs, each of at most two minutes.
fn finds_the_best(shape: Shape, domains: &[Domain]) {
    let longer = |all: Vec<Vec<f64>>, domain: &Domain| {
        let with =
            |start: Vec<f64>| (domain.ends[0]..=domain.ends[1]).map(move |it| [&start[..], &[it as f64]].concat());
        all.into_iter().flat_map(with).collect()
    };
    let all: Vec<Vec<f64>> = domains.iter().fold(vec![Vec::new()], longer);
    let least = all.iter().filter_map(|values| shape(values)).fold(f64::INFINITY, f64::min);
    let losses = Vec::from_iter((0..20).map(|seed| {
        let mut made = Made::new(shape, domains, seed);
        let findings = made.tune(domains, None);
        assert!(made.clock < 120.0 && findings.tried <= 60, "{} s, {} builds", made.clock, findings.tried);
        assert!(findings.parameters.iter().all(|it| (it.zone[0]..=it.zone[1]).contains(&it.value)));
        shape(&values(&findings)).unwrap() / least
    }));
    assert!(losses.iter().filter(|&&loss| loss <= 1.02).count() >= 19, "{losses:.3?}");
}

#[test]
fn finds_the_bottom_of_a_bowl() {
    finds_the_best(|it| Some(1.0 + 0.15 * off(it[0], 27.0) + 0.05 * off(it[1], 90.0)), &two());
}

#[test]
fn follows_a_narrow_valley_that_no_single_parameter_descends() {
    finds_the_best(|it| Some(1.0 + 0.4 * off(it[1], 5.0 * it[0]) + 0.02 * off(it[0] * it[1], 2880.0)), &two());
}

#[test]
fn leaves_a_valley_for_a_deeper_one() {
    let shape: Shape = |it| {
        let well = |a, b| (-(off(it[0], a) + off(it[1], b)) / 2.0).exp();
        Some(2.0 - 0.6 * well(4.0, 512.0) - well(110.0, 40.0))
    };
    finds_the_best(shape, &two());
}

#[test]
fn finds_a_narrow_valley_and_a_spike_at_a_power_of_two() {
    let domain = [Domain::range(16, 2, 512)];
    finds_the_best(|it| Some((1.2 + 0.05 * off(it[0], 12.0)).min(1.0 + 8.0 * off(it[0], 300.0))), &domain);
    finds_the_best(|it| Some(if it[0] == 64.0 { 0.8 } else { 1.0 + 0.02 * off(it[0], 20.0) }), &domain);
}

#[test]
fn a_noisy_plateau_does_not_use_up_the_builds_that_the_other_parameter_needs() {
    let domains = [Domain::range(2, 1, 14), Domain::range(4, 2, 128)];
    let shape: Shape = |it| {
        let by_width = [4.4, 2.5, 2.3, 1.8, 1.5, 1.7, 1.4, 1.2, 1.3, 1.3, 1.08, 1.04, 1.0, 1.12][it[0] as usize - 1];
        Some(by_width * (1.0 + it[0] / 13.0 * (8.0 / it[1]).powi(4)))
    };
    let is_right = |&seed: &u64| {
        let findings = Made { noise: 0.02, ..Made::new(shape, &domains, seed) }.tune(&domains, None);
        let is_searched =
            findings.parameters.iter().flat_map(|it| &it.notes).all(|note| !note.contains("time ran out"));
        shape(&values(&findings)).unwrap() < 1.02 && is_searched
    };
    assert!((0..20).filter(is_right).count() >= 19);
}

#[test]
fn goes_up_to_the_values_that_crash_and_reports_them() {
    let shape: Shape = |it| (it[0] <= 50.0).then(|| 1.0 + 0.03 * off(it[0], 300.0) + 0.03 * off(it[1], 64.0));
    finds_the_best(shape, &two());
    let findings = Made::new(shape, &two(), 1).tune(&two(), None);
    assert!(!findings.rejected.is_empty() && findings.rejected.iter().all(|(values, _)| values[0] > 50));
    assert!(findings.parameters[0].notes.iter().any(|note| note.contains("which fails")));
}

#[test]
fn never_advises_noise_and_tells_no_effect_from_keep() {
    let mut right = 0;
    for seed in 0..40 {
        let mut made = Made::new(|it| Some(1.0 + 0.05 * off(it[0], 4.0)), &two(), seed);
        made.noise = if seed < 20 { 0.01 } else { 0.05 };
        let findings = made.tune(&two(), None);
        assert_eq!(values(&findings), [4.0, 512.0], "seed {seed}");
        let statuses = Vec::from_iter(findings.parameters.iter().map(|it| it.status));
        right += usize::from(seed < 20 && statuses == [Advice::Keep, Advice::NoEffect]);
    }
    assert!(right >= 19, "{right}");
}

#[test]
fn an_effect_that_few_trials_have_seen_is_not_called_none() {
    let domains = [Domain::list(8, vec![4, 8, 16])];
    let mut made = Made::new(|it| Some(if it[0] == 4.0 { 1.2 } else { 1.0 }), &domains, 1);
    made.noise = 0.002;
    let mut contest = Contest::new(&mut made, &domains, None).unwrap();
    let (slow, tie) = (contest.enter(&[4]).unwrap(), contest.enter(&[16]).unwrap());
    contest.race(&[slow, tie]).unwrap();
    (0..12).for_each(|_| contest.race(&[tie]).unwrap());
    assert_eq!(contest.describe(0, &[], false).status, Advice::Keep);
}

#[test]
fn only_the_parameter_that_matters_moves_and_the_interval_holds_its_gain() {
    let (shape, mut held): (Shape, _) = (|it| Some(1.0 + 0.02 * off(it[0], 40.0)), 0);
    for seed in 0..40 {
        let findings = Made::new(shape, &two(), seed).tune(&two(), None);
        assert_eq!((findings.parameters[0].status, findings.parameters[1].value), (Advice::Measured, 512));
        let (gain, truth) = (findings.gain.unwrap(), shape(&[4.0]).unwrap() / shape(&values(&findings)).unwrap());
        held += usize::from(gain.low <= truth && truth <= gain.high);
        let [low, high] = findings.parameters[0].zone;
        assert!(low >= 12 && high <= 128 && low < high, "{low} to {high}");
    }
    assert!(held >= 36, "{held}");
}

#[test]
fn says_when_the_best_value_is_the_end_of_the_range() {
    let domains = [Domain::list(8, vec![64, 8, 16, 32])];
    let findings = Made::new(|it| Some(1.0 + 8.0 / it[0]), &domains, 1).tune(&domains, None);
    assert_eq!((findings.parameters[0].value, findings.tried), (64, 4));
    assert!(findings.parameters[0].notes[0].starts_with("The best value lies at the end of the range"));
}

#[test]
fn values_that_fail_the_projects_check_give_way_to_the_next_best() {
    let domains = [Domain::list(8, vec![8, 16, 32, 64])];
    let mut made = Made::new(|it| Some(1.0 + 8.0 / it[0]), &domains, 1);
    made.is_broken = |it| it[0] == 64.0;
    let findings = made.tune(&domains, None);
    assert_eq!((findings.parameters[0].value, findings.rejected[0].1.cause), (32, "check"));
}

#[test]
fn a_short_budget_is_kept_and_leaves_the_rest_uncertain() {
    let mut made = Made::new(|it| Some(1.0 + 0.05 * off(it[0], 4.0)), &two(), 1);
    let findings = made.tune(&two(), Some(6.0));
    assert!(made.clock < 7.0 && findings.parameters[1].status == Advice::Uncertain);
}

#[test]
fn four_parameters_are_tuned_together() {
    let domains = [2, 400, 30, 9].map(|current| Domain::range(current, 2, 512));
    let shape: Shape = |it| Some(1.0 + 0.03 * (off(it[0], 20.0) + off(it[1], 3.0 * it[0]) + off(it[2], 200.0)));
    for seed in 0..3 {
        let values = values(&Made::new(shape, &domains, seed).tune(&domains, None));
        assert!(shape(&values).unwrap() < 1.03 && values[3] == 9.0, "{values:?}");
    }
}

#[test]
fn a_domain_offers_round_values_within_its_ends() {
    assert_eq!(Domain::range(0, 2, 512).grid(8), [2, 4, 8, 16, 32, 64, 128, 256, 512]);
    for (low, high) in [(0, 1), (-100, 100), (1000, 1100), (1, 1 << 53), (-(1 << 53), -7), ((1 << 53) - 99, 1 << 53)] {
        let (domain, inside) = (Domain::range(0, low, high), low..=high);
        let grid = domain.grid(9);
        assert!(grid.is_sorted() && grid.iter().all(|it| inside.contains(it)), "{grid:?}");
        assert!(domain.between(low - 5, low + 2).is_some_and(|it| inside.contains(&it) && it < low + 2));
    }
}
