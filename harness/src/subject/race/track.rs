//! What all races share: the core, and the drawing of each trial's stack, heap and environment.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::rc::Rc;

use fastrand::Rng;

use crate::subject::suite::Suite;
use crate::system::process::Launcher;
use crate::{Error, Program, Visit};

/// The source of the two [`Preloads`].
pub const PRELOAD_SOURCE: &str = include_str!("preload.c");
/// A version measures for this long in a trial, unless its calls are slow. It is some of the scheduler's time slices.
pub const TARGET_NS: f64 = 20e6;
/// If the budget allows, it makes this many calls, so that one which is slow now and then is among them.
pub const CALLS: f64 = 256.0;

/// What one version of a benchmark runs.
pub enum Runs {
    Program(Box<Program>),
    Suite(Rc<Suite>),
}

/// One benchmark in several versions.
pub trait Race {
    /// Adds a version of the same kind as the others. The name is for messages.
    fn enter(&mut self, name: String, runs: Runs);
    /// Runs one version alone, to see that it works and how it must be timed.
    fn probe(&mut self, track: &mut Track, version: usize) -> Result<(), Error>;
    /// Leaves out the last version.
    fn drop_last(&mut self);
    /// Lets a version measure for up to `longest_ns` in a trial, and returns about how long a trial will take.
    fn plan(&mut self, track: &mut Track, longest_ns: f64) -> Result<f64, Error>;
    /// Times each of `versions` once, in new processes. The visit has them in that order.
    fn trial(&mut self, track: &mut Track, versions: &[usize]) -> Result<Visit, Error>;
    /// A version's checksum or output, if it has one and that has always been the same.
    fn answer(&self, _version: usize) -> Option<String> {
        None
    }
    /// How it is timed, in words.
    fn way(&self) -> String;
    /// What lowers the trust in one version's times or answers.
    fn remarks(&self, _version: usize) -> BTreeSet<String> {
        BTreeSet::new()
    }
    /// What lowers the trust in a comparison of the first two versions.
    fn warnings(&self) -> BTreeSet<String> {
        BTreeSet::new()
    }
}

/// The libraries that are preloaded. The first moves the heap, and the second replaces the clock too.
#[derive(Clone)]
pub struct Preloads {
    pub folder: PathBuf,
}

impl Preloads {
    pub const HEAP: &str = "limblab-heap.so";
    pub const CLOCK: &str = "limblab-clock.so";
}

pub struct Track<'a> {
    pub launcher: &'a mut Launcher,
    pub preloads: Option<Preloads>,
    pub rng: Rng,
    /// Whether versions must never run at once.
    pub in_turns: bool,
    /// The least time for which a version of a command or of a worker measures in a trial.
    pub least_ns: f64,
}

/// Where a trial's stack and heap start. All its versions get the same.
#[derive(Clone, Copy)]
pub struct Offsets {
    stack: usize,
    heap: usize,
}

impl Track<'_> {
    pub fn draw(&mut self) -> Offsets {
        Offsets { stack: self.rng.usize(..4096), heap: self.rng.usize(1..8192) }
    }

    /// Moves a program's memory, and gives it the `clock` of this name and speed in place of its own.
    pub fn place(&self, program: &mut Program, offsets: Offsets, clock: Option<(&str, f64)>) {
        let variables = &mut program.setting.get_or_insert_default().variables;
        let mut set = |name: &str, value: OsString| {
            variables.retain(|(other, _)| other != name);
            variables.push((name.into(), value));
        };
        let before = |name, mut first: OsString| {
            env::var_os(name)
                .iter()
                .filter(|rest| !rest.is_empty())
                .for_each(|rest| first.extend([":".as_ref(), &**rest]));
            first
        };
        // The stack starts below the environment. This moves it even where the system does not.
        set("LIMBLAB_PADDING", "x".repeat(offsets.stack).into());
        set("LIMBLAB_HEAP", offsets.heap.to_string().into());
        let Some(Preloads { folder }) = &self.preloads else { return };
        let file = if clock.is_some() { Preloads::CLOCK } else { Preloads::HEAP };
        // The loader splits this list at spaces too, but not its search path.
        if folder.to_string_lossy().contains(char::is_whitespace) {
            set("LD_LIBRARY_PATH", before("LD_LIBRARY_PATH", folder.into()));
            set("LD_PRELOAD", before("LD_PRELOAD", file.into()));
        } else {
            set("LD_PRELOAD", before("LD_PRELOAD", folder.join(file).into()));
        }
        set("ASAN_OPTIONS", before("ASAN_OPTIONS", "verify_asan_link_order=0".into()));
        if let Some((name, speed)) = clock {
            set("LIMBLAB_CLOCK", name.into());
            set("LIMBLAB_SPEED", speed.to_string().into());
        }
    }
}
