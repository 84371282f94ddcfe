//! The real machine, as the loop sees it.

use std::hint::black_box;

use super::rounds::Platform;
use crate::Subject;
use crate::result::{Clock, Machine};
use crate::system::beacon::Beacon;
use crate::system::clock::Timer;
use crate::system::cores::Pin;
use crate::system::evict::Evictor;
use crate::system::usage::Usage;
use crate::system::{PROBES, os};

pub(super) struct Host {
    timer: Timer,
    pub pin: Pin,
    pub evictor: Evictor,
    /// Where to say whose code is running, if another process is watching.
    pub beacon: Option<Beacon>,
    /// Where the pinned thread was last seen.
    core: Option<usize>,
}

impl Host {
    pub fn new(timer: Timer, pin: Pin, cpu: &Machine) -> Host {
        let evictor = Evictor::new(cpu.caches.iter().map(|cache| cache.bytes).max());
        Host { timer, pin, evictor, beacon: None, core: os::current_core() }
    }
}

impl Platform for Host {
    fn clock(&self) -> &Clock {
        &self.timer.calibration
    }

    fn span(&mut self, subject: &mut dyn Subject, calls: usize) -> i64 {
        span(&self.timer, subject, calls)
    }

    fn clock_advances(&self) -> bool {
        self.timer.advances()
    }

    fn wall_ns(&self) -> f64 {
        self.timer.wall_ns()
    }

    fn usage(&self) -> Option<Usage> {
        os::usage()
    }

    fn evict(&mut self, subject: &dyn Subject) {
        self.evictor.evict(&subject.evict(), subject.memory());
        // It brings the timing code itself back into the caches.
        idle(&self.timer, 0);
    }

    fn announce(&self, name: &str) {
        self.beacon.iter().for_each(|beacon| beacon.set(name));
    }

    fn crowding(&mut self) -> f64 {
        // A clock with coarse steps cannot time the probes.
        let Some([wide, narrow]) = PROBES.filter(|_| self.clock().step_ticks < 30.0 * self.clock().ticks_per_ns) else {
            return 0.0;
        };
        let time = |probe: fn()| {
            let start = self.timer.now();
            probe();
            self.timer.now().wrapping_sub(start).max(1) as f64
        };
        // The first run of each brings its code back into the caches.
        time(wide).min(time(wide)) / time(narrow).min(time(narrow))
    }

    fn migrated(&mut self) -> bool {
        // A pool's worker has a core of its own. Whoever moved the pinned thread had the right to, so it stays there.
        let is_worker = self.pin.pinned && !self.pin.holds_this_thread();
        let core = os::current_core();
        !is_worker && std::mem::replace(&mut self.core, core) != core
    }
}

/// The ticks that `calls` calls take, overhead included; negative if the clock went back.
///
/// Never inlined, so that calibration and every subject go through the same instructions.
#[inline(never)]
fn span(timer: &Timer, subject: &mut dyn Subject, calls: usize) -> i64 {
    let start = timer.now();
    subject.run(calls);
    timer.now().wrapping_sub(start) as i64
}

/// The span of a subject that only counts.
pub(super) fn idle(timer: &Timer, count: usize) -> i64 {
    span(timer, black_box(&mut Idle), count)
}

struct Idle;

impl Subject for Idle {
    fn name(&self) -> &str {
        "idle"
    }

    fn run(&mut self, calls: usize) {
        for call in 0..calls {
            black_box(call);
        }
    }

    fn check(&mut self) -> Result<(), String> {
        Ok(())
    }
}
