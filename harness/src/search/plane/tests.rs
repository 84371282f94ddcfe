//! The search on a made-up plane, whose costs are formulas.

use fastrand::Rng;

use super::{Plane, PlaneSearch, Shape};
use crate::Visit;
use crate::result::Plan;

const NAMES: [&str; 3] = ["area", "split", "steps"];

/// Every length up to 32 has a cell, and then each doubling has 16.
fn first_length(cell: usize) -> usize {
    let shift = (cell / 16).saturating_sub(1);
    ((cell - 16 * shift) << shift) + 1
}

/// `split` takes only nearly equal lengths. `steps` is a staircase in their sum, which crosses the others many times.
fn cost(algorithm: usize, Shape { long, short }: Shape) -> f64 {
    let (area, sum) = ((long * short) as f64, long + short);
    match algorithm {
        0 => area,
        1 if long < 2 * short => 0.75 * (long * long) as f64 + 4.0 * sum as f64,
        1 => 1.5 * area,
        _ => 50.0 * sum.next_multiple_of(sum.next_power_of_two() / 8) as f64,
    }
}

/// The plan after at most `visits` visits. In a `crowded` share of them, `steps` seems a quarter faster than it is.
fn search(widest: usize, visits: usize, crowded: f64, longest_ns: f64) -> (Plan, Vec<Shape>) {
    let plane = Plane {
        shapes: String::new(),
        lengths: 4..=512,
        widest,
        first_length: std::rc::Rc::new(first_length),
        weight: 1.0,
    };
    let algorithms = NAMES.into_iter().map(String::from).zip([1, 8, 1]).collect();
    let (mut search, mut rng, mut timed) =
        (PlaneSearch::new(plane, algorithms, longest_ns, 1), Rng::with_seed(2), Vec::new());
    search.set_limit(1.2);
    while let Some(probe) = search.next(true).filter(|_| timed.len() < visits) {
        let is_crowded = rng.f64() < crowded;
        let mut times = |&algorithm: &usize| {
            let time = cost(algorithm, probe.shape) * if is_crowded && algorithm == 2 { 0.75 } else { 1.0 };
            (NAMES[algorithm], Vec::from_iter((0..3).map(|_| time * (1.0 + 0.01 * rng.f64()))))
        };
        let mut visit = Visit::new(probe.algorithms.iter().map(&mut times));
        visit.crowding = if is_crowded { 1.6 } else { 1.0 };
        timed.push(probe.shape);
        search.add(probe, &visit);
    }
    (Plan { rows: search.rows(1), ..Plan::default() }, timed)
}

fn loss(plan: &Plan, shape: Shape) -> f64 {
    let chosen = NAMES.iter().position(|&name| Some(name) == plan.choice(shape.long, shape.short)).unwrap();
    assert!(chosen != 1 || shape.short >= 8);
    let able = (0..NAMES.len()).filter(|&algorithm| algorithm != 1 || shape.short >= 8);
    cost(chosen, shape) / able.map(|algorithm| cost(algorithm, shape)).fold(f64::MAX, f64::min) - 1.0
}

/// How many of 3000 shapes lose more than 3%.
fn losers(plan: &Plan) -> usize {
    let mut rng = Rng::with_seed(3);
    let shapes = (0..3000).map(|_| {
        let short = (4.0 * 128_f64.powf(rng.f64())) as usize;
        Shape { long: (short as f64 * 16_f64.powf(rng.f64())) as usize + 1, short }
    });
    shapes.filter(|&shape| loss(plan, shape) > 0.03).count()
}

#[test]
fn the_plan_follows_a_ragged_border_that_the_scan_alone_misses() {
    let [scanned, refined] = [100, 1000].map(|visits| losers(&search(16, visits, 0.0, 1e9).0));
    assert!(scanned > 40 && refined <= 6, "{scanned} {refined}");
}

#[test]
fn visits_beside_a_neighbour_do_not_move_the_border() {
    let lost = losers(&search(16, 2000, 0.5, 1e9).0);
    assert!(lost <= 8, "{lost}");
}

#[test]
fn on_equal_lengths_it_returns_to_a_lower_algorithm_and_then_stops() {
    let (plan, timed) = search(1, 1000, 0.0, 1e9);
    assert!(timed.len() < 200, "{}", timed.len());
    // A cell is up to 6% wide, and has one choice.
    assert_eq!((4..=512).find(|&size| loss(&plan, Shape::equal(size)) > 0.06), None);
    assert_eq!([128, 130, 160].map(|size| plan.choice(size, size).unwrap()), ["steps", "split", "steps"]);
    assert_eq!([3, 513].map(|size| plan.choice(size, size)), [None; 2]);
}

#[test]
fn a_shape_that_is_too_slow_to_time_gets_the_choice_of_its_neighbours() {
    let (plan, timed) = search(16, 400, 0.0, 1e5);
    assert!(timed.iter().all(|shape| shape.long + shape.short < 3000));
    assert_eq!(plan.choice(8000, 500), Some("steps"));
}
