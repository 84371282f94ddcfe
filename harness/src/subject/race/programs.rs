//! A race between the versions of a command or of a worker.

use std::collections::BTreeSet;
use std::time::Instant;

use super::track::{CALLS, Race, Runs, Track};
use crate::subject::{Turns, command, worker};
use crate::{Error, Program, Visit};

pub struct Programs {
    name: String,
    programs: Vec<Program>,
    size: usize,
    /// For how long each version runs in a trial.
    target_ns: f64,
    way: String,
}

impl Programs {
    pub fn new(name: String, size: usize) -> Programs {
        Programs { name, programs: Vec::new(), size, target_ns: 0.0, way: String::new() }
    }

    fn rounds(&mut self, track: &mut Track, wanted: &[usize]) -> Result<Visit, Error> {
        let (versions, is_worker, offsets) = (wanted.len(), self.programs[0].is_worker, track.draw());
        let mut all = Vec::from_iter(self.programs.iter_mut().map(Some));
        let mut programs: Vec<&mut Program> = wanted.iter().filter_map(|&version| all[version].take()).collect();
        programs.iter_mut().for_each(|program| track.place(program, offsets, None));
        let mut turns = Turns::new(track.launcher, &mut programs, self.size)?;
        let mut visit = Visit::new(turns.names().map(|name| (name, Vec::new())));
        let (mut order, mut round) = (Vec::from_iter(0..turns.count()), vec![0.0; versions]);
        // A worker's first sample starts it and warms it.
        let mut start = (!is_worker).then(Instant::now);
        while visit.times[0].is_empty() || start.is_some_and(|start| ns(start) < self.target_ns * versions as f64) {
            track.rng.shuffle(&mut order);
            order.iter().try_for_each(|&turn| turns.take(turn, &mut round, &mut track.rng))?;
            if start.is_some() {
                visit.times.iter_mut().zip(&round).for_each(|(times, &time)| times.push(time.max(1e-3)));
            }
            start.get_or_insert_with(Instant::now);
        }
        self.way = turns.check()?.timing().into_values().next().unwrap_or_default();
        Ok(visit)
    }
}

impl Race for Programs {
    fn enter(&mut self, name: String, runs: Runs) {
        let Runs::Program(program) = runs else { unreachable!("a bench is of one kind") };
        self.programs.push(program.named(name));
    }

    fn probe(&mut self, track: &mut Track, version: usize) -> Result<(), Error> {
        let (offsets, program) = (track.draw(), &mut self.programs[version]);
        track.place(program, offsets, None);
        program.in_turns = track.in_turns;
        if program.is_worker {
            worker::sample(track.launcher, program, self.size)?;
            program.running = None;
            return Ok(());
        }
        command::habit(track.launcher, program, self.size).map(drop)
    }

    fn drop_last(&mut self) {
        self.programs.pop();
    }

    fn plan(&mut self, track: &mut Track, longest_ns: f64) -> Result<f64, Error> {
        let (start, versions) = (Instant::now(), self.programs.len() as f64);
        let call_ns = self.trial(track, &Vec::from_iter(0..self.programs.len()))?.median(0);
        // Each run of a command is a new process, so a longer trial would show nothing that the next does not.
        let wanted = if self.programs[0].is_worker { (CALLS * call_ns).max(ns(start) / versions) } else { 0.0 };
        self.target_ns = wanted.min(longest_ns).max(track.least_ns);
        Ok(ns(start) + versions * self.target_ns)
    }

    fn trial(&mut self, track: &mut Track, versions: &[usize]) -> Result<Visit, Error> {
        let visit = self.rounds(track, versions);
        self.programs.iter_mut().for_each(|program| program.running = None);
        visit
    }

    fn answer(&self, version: usize) -> Option<String> {
        self.programs[version].checksum(self.size)
    }

    fn way(&self) -> String {
        self.way.clone()
    }

    fn remarks(&self, version: usize) -> BTreeSet<String> {
        self.programs[version].warnings.clone()
    }

    fn warnings(&self) -> BTreeSet<String> {
        let mut warnings: BTreeSet<_> = self.programs.iter().flat_map(|program| program.warnings.clone()).collect();
        let printed: Vec<_> = self.programs.iter().take(2).map(|program| program.checksum(self.size)).collect();
        if warnings.is_empty() && printed[0] != printed[1] {
            warnings.insert(format!("The two versions of `{}` do not print the same.", self.name));
        }
        warnings
    }
}

fn ns(since: Instant) -> f64 {
    since.elapsed().as_nanos() as f64
}
