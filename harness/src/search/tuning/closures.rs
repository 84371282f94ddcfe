//! A user's closures as checked subjects.

use std::cell::RefCell;
use std::hint::black_box;

use fastrand::Rng;

use crate::search::ladder::{Contender, Stopwatch};
use crate::{Effort, Error, Harness, Memory, Region, Subject, Visit};

/// What one unit of size is taken to occupy, when the input's memory is not named.
const ASSUMED_BYTES: usize = 8;

type Work<'a, I, O> = RefCell<Box<dyn FnMut(&I, &[usize]) -> O + 'a>>;
type Check<'a, I, O> = Box<dyn Fn(&I, &O) -> bool + 'a>;
type Evict<'a, I> = Box<dyn Fn(&I) -> Vec<Memory<'_>> + 'a>;
type Regions<'a, I> = Box<dyn Fn(&I) -> Vec<Region> + 'a>;

/// A base case, and any recursive algorithms over it. Their one function takes a threshold for each of those.
pub struct Family<'a, I, O> {
    pub names: Vec<String>,
    pub work: Work<'a, I, O>,
}

pub struct Closures<'a, I, O> {
    generate: Box<dyn FnMut(usize, u64) -> I + 'a>,
    pub families: Vec<Family<'a, I, O>>,
    pub check: Option<Check<'a, I, O>>,
    pub evict: Option<Evict<'a, I>>,
    pub shared: Vec<Memory<'a>>,
    pub regions: Option<Regions<'a, I>>,
}

impl<'a, I, O> Closures<'a, I, O> {
    pub fn new(generate: Box<dyn FnMut(usize, u64) -> I + 'a>) -> Self {
        Closures { generate, families: Vec::new(), check: None, evict: None, shared: Vec::new(), regions: None }
    }

    pub fn names_memory(&self) -> bool {
        self.evict.is_some() || self.regions.is_some() || !self.shared.is_empty()
    }

    /// What `inputs` keep on the heap.
    fn heap<'i>(&self, inputs: &'i [I]) -> (Vec<Memory<'i>>, Vec<Region>) {
        let borrowed = self.evict.iter().flat_map(|evict| inputs.iter().flat_map(evict));
        (borrowed.collect(), self.regions.iter().flat_map(|regions| inputs.iter().flat_map(regions)).collect())
    }

    /// A contender's top algorithm at `size`, its function, and the thresholds that make that function start with it.
    fn resolve(&self, contender: &Contender, size: usize) -> (&str, &Work<'a, I, O>, Vec<usize>) {
        // Rung r switches on algorithm r + 1.
        let values = &contender.values.0[0];
        let all = self.families.iter().flat_map(|family| (0..family.names.len()).map(move |level| (family, level)));
        let forced = all.clone().position(|(family, level)| Some(&family.names[level]) == contender.top.as_ref());
        let reached = values.iter().rposition(|value| value.is_some_and(|value| value <= size));
        let top = forced.unwrap_or(reached.map_or(0, |rung| rung + 1));
        let (family, level) = all.clone().nth(top).expect("there is an algorithm for each rung");

        let (mut thresholds, mut limit) = (vec![size.saturating_add(1); family.names.len() - 1], size);
        for rung in (0..level).rev() {
            limit = limit.min(values[top - level + rung].unwrap_or(limit));
            thresholds[rung] = limit;
        }
        (&family.names[level], &family.work, thresholds)
    }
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
    fn visit(&mut self, _: usize, size: usize, contenders: &[Contender], effort: &Effort) -> Result<Visit, Error> {
        let Timing { closures, harness, random } = self;
        let mut inputs = vec![(closures.generate)(size, random.u64(..))];
        let (borrowed, regions) = closures.heap(&inputs);
        let named: usize = borrowed.iter().map(|it| it.0).chain(regions).map(|region| region.bytes).sum();
        let sets = harness.cache().input_sets(if named > 0 { named } else { size.saturating_mul(ASSUMED_BYTES) });
        inputs.extend((1..sets).map(|_| (closures.generate)(size, random.u64(..))));
        let mut memory = closures.heap(&inputs);
        memory.0.extend(closures.shared.iter().chain(&[Memory::of(inputs.as_slice())]));

        let (first, work, thresholds) = closures.resolve(&contenders[0], size);
        let expected: Vec<O> = inputs.iter().map(|input| work.borrow_mut()(input, &thresholds)).collect();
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
        for (name, work, thresholds) in contenders.iter().map(|contender| closures.resolve(contender, size)) {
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
struct Timed<'v, 'a, I, O> {
    name: &'v str,
    work: &'v Work<'a, I, O>,
    thresholds: Vec<usize>,
    inputs: &'v [I],
    memory: &'v (Vec<Memory<'v>>, Vec<Region>),
    judge: &'v dyn Fn(usize, &O) -> Result<(), String>,
    random: Rng,
    /// The last call's input and output.
    last: Option<(usize, O)>,
}

impl<I, O> Subject for Timed<'_, '_, I, O> {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&mut self, calls: usize) {
        let mut work = self.work.borrow_mut();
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
        let mut closures = Closures::<(), ()>::new(Box::new(|_, _| ()));
        for names in [&["plain"][..], &["base", "two", "three", "four"], &["transform"]] {
            let names = names.iter().map(|&name| name.into()).collect();
            closures.families.push(Family { names, work: RefCell::new(Box::new(|_, _| ())) });
        }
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
            let found = closures.resolve(&contender, size);
            assert_eq!((found.0, found.2.as_slice()), (name, thresholds), "{top:?} at {size}");
        }
    }
}
