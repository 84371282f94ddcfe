//! A user's closures as checked subjects.

use std::cell::RefCell;
use std::hint::black_box;

use fastrand::Rng;

use crate::search::ladder::{Contender, Spot, Stopwatch};
use crate::{Effort, Error, Harness, Memory, Region, Subject, Visit};

/// What one unit of size is taken to occupy, when the input's memory is not named.
const ASSUMED_BYTES: usize = 8;

type Work<'a, I, O> = Box<dyn FnMut(&I, &[usize]) -> O + 'a>;
type Check<'a, I, O> = Box<dyn Fn(&I, &O) -> bool + 'a>;
type Evict<'a, I> = Box<dyn Fn(&I) -> Vec<Memory<'_>> + 'a>;
type Regions<'a, I> = Box<dyn Fn(&I) -> Vec<Region> + 'a>;

pub struct Closures<'a, I, O> {
    generate: Box<dyn FnMut(usize, u64) -> I + 'a>,
    /// The names in each family: a base case, and any recursive algorithms over it.
    pub families: Vec<Vec<String>>,
    /// Each family's one function, which takes a threshold for each of its recursive algorithms.
    pub works: Vec<Work<'a, I, O>>,
    pub check: Option<Check<'a, I, O>>,
    pub evict: Option<Evict<'a, I>>,
    pub shared: Vec<Memory<'a>>,
    pub regions: Option<Regions<'a, I>>,
}

impl<'a, I, O> Closures<'a, I, O> {
    pub fn new(generate: Box<dyn FnMut(usize, u64) -> I + 'a>) -> Self {
        let (families, works, check, evict, shared, regions) = Default::default();
        Closures { generate, families, works, check, evict, shared, regions }
    }

    pub fn names_memory(&self) -> bool {
        self.evict.is_some() || self.regions.is_some() || !self.shared.is_empty()
    }

    /// What `inputs` keep on the heap.
    fn heap<'i>(&self, inputs: &'i [I]) -> (Vec<Memory<'i>>, Vec<Region>) {
        let borrowed = self.evict.iter().flat_map(|evict| inputs.iter().flat_map(evict));
        (borrowed.collect(), self.regions.iter().flat_map(|regions| inputs.iter().flat_map(regions)).collect())
    }
}

/// A contender's top algorithm at `size`, its family, and the thresholds that make the family's function start with it.
fn resolve<'f>(families: &'f [Vec<String>], contender: &Contender, size: usize) -> (&'f str, usize, Vec<usize>) {
    // Rung r switches on algorithm r + 1.
    let values = &contender.values.0[0];
    let all = (0..families.len()).flat_map(|family| (0..families[family].len()).map(move |level| (family, level)));
    let forced = all.clone().position(|(family, level)| Some(&families[family][level]) == contender.top.as_ref());
    let reached = values.iter().rposition(|value| value.is_some_and(|value| value <= size));
    let top = forced.unwrap_or(reached.map_or(0, |rung| rung + 1));
    let (family, level) = all.clone().nth(top).expect("there is an algorithm for each rung");

    let (mut thresholds, mut limit) = (vec![size.saturating_add(1); families[family].len() - 1], size);
    for rung in (0..level).rev() {
        limit = limit.min(values[top - level + rung].unwrap_or(limit));
        thresholds[rung] = limit;
    }
    (&families[family][level], family, thresholds)
}

/// The closures on the real machine.
pub struct Timing<'h, 'a, I, O> {
    pub closures: Closures<'a, I, O>,
    pub harness: &'h mut Harness,
    pub random: Rng,
}

impl<I, O: PartialEq> Stopwatch for Timing<'_, '_, I, O> {
    type Error = Error;

    /// The inputs are fresh, and each contender is checked on each of them first.
    fn visit(&mut self, spot: Spot, contenders: &[Contender], effort: &Effort) -> Result<Visit, Error> {
        let (Timing { closures, harness, random }, size) = (self, spot.shape.short);
        let mut inputs = vec![(closures.generate)(size, random.u64(..))];
        let (borrowed, regions) = closures.heap(&inputs);
        let named: usize = borrowed.iter().map(|it| it.0).chain(regions).map(|region| region.bytes).sum();
        let sets = harness.cache().input_sets(if named > 0 { named } else { size.saturating_mul(ASSUMED_BYTES) });
        inputs.extend((1..sets).map(|_| (closures.generate)(size, random.u64(..))));
        let mut memory = closures.heap(&inputs);
        memory.0.extend(closures.shared.iter().chain(&[Memory::of(inputs.as_slice())]));

        // Two contenders may be of one family.
        let works = Vec::from_iter(closures.works.iter_mut().map(RefCell::new));
        let (first, family, thresholds) = resolve(&closures.families, &contenders[0], size);
        let expected: Vec<O> = inputs.iter().map(|input| works[family].borrow_mut()(input, &thresholds)).collect();
        let judge = |set: usize, output: &O| match &closures.check {
            Some(is_right) if !is_right(&inputs[set], output) => {
                Err(format!("at size {size}, its output fails the check"))
            }
            None if *output != expected[set] => {
                Err(format!("at size {size}, its output differs from that of `{first}`"))
            }
            _ => Ok(()),
        };
        let mut subjects = Vec::new();
        for (name, family, thresholds) in contenders.iter().map(|it| resolve(&closures.families, it, size)) {
            let work = &works[family];
            for (set, input) in inputs.iter().enumerate() {
                let output = work.borrow_mut()(input, &thresholds);
                judge(set, &output).map_err(|cause| Error::WrongAnswer { subject: name.into(), cause })?;
            }
            let (inputs, memory, judge, random) = (&inputs, &memory, &judge, random.fork());
            subjects.push(Timed { name, work, thresholds, inputs, memory, judge, random, last: None });
        }
        let mut subjects: Vec<_> = subjects.iter_mut().map(|subject| subject as &mut dyn Subject).collect();
        // A subject has its algorithm's name, which is the one that an error should give.
        let mut visit = harness.measure(&mut subjects, effort)?;
        visit.names = contenders.iter().map(|contender| contender.name.clone()).collect();
        Ok(visit)
    }
}

/// One algorithm at one size.
struct Timed<'v, 'w, 'a, I, O> {
    name: &'v str,
    work: &'v RefCell<&'w mut Work<'a, I, O>>,
    thresholds: Vec<usize>,
    inputs: &'v [I],
    memory: &'v (Vec<Memory<'v>>, Vec<Region>),
    judge: &'v dyn Fn(usize, &O) -> Result<(), String>,
    random: Rng,
    /// The last call's input and output.
    last: Option<(usize, O)>,
}

impl<I, O> Subject for Timed<'_, '_, '_, I, O> {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&mut self, calls: usize) {
        let work = &mut ***self.work.borrow_mut();
        for _ in 0..calls {
            let set = if self.inputs.len() == 1 { 0 } else { self.random.usize(..self.inputs.len()) };
            self.last = Some((set, black_box(work(black_box(&self.inputs[set]), &self.thresholds))));
        }
    }

    fn check(&mut self) -> Result<(), String> {
        self.last.as_ref().map_or(Ok(()), |(set, output)| (self.judge)(*set, output))
    }

    fn evict(&self) -> Vec<Memory<'_>> {
        self.memory.0.clone()
    }

    fn memory(&self) -> Vec<Region> {
        self.memory.1.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::ladder::Values;

    #[test]
    fn a_contender_runs_its_top_algorithm_over_the_rungs_below() {
        let families = [&["plain"][..], &["base", "two", "three", "four"], &["transform"]];
        let families = families.map(|names| names.iter().map(|&name| name.into()).collect());
        let values = Values(vec![vec![Some(4), Some(20), None, Some(100), Some(900)]]);
        for (top, size, name, thresholds) in [
            (None, 3, "plain", &[][..]),
            (None, 19, "base", &[20, 20, 20]),
            (None, 99, "two", &[20, 100, 100]),
            (None, 500, "four", &[20, 100, 100]),
            (None, 900, "transform", &[]),
            (Some("three"), 50, "three", &[20, 50, 51]),
            (Some("four"), 10, "four", &[10, 10, 10]),
            (Some("base"), 500, "base", &[501, 501, 501]),
        ] {
            let contender = Contender { top: top.map(String::from), ..Contender::ladder("", &values) };
            let found = resolve(&families, &contender, size);
            assert_eq!((found.0, found.2.as_slice()), (name, thresholds), "{top:?} at {size}");
        }
    }
}
