//! A subject made of two closures, for an experiment that no subject of `bench` does.

use std::hint::black_box;

use limblab_harness::Subject;

/// `work` is timed on `state`, and `is_right` checks what it left there.
pub struct Timed<S, W, C> {
    name: &'static str,
    threaded: bool,
    state: S,
    work: W,
    is_right: C,
}

/// It is `threaded` if it waits for other threads.
pub fn timed<S, W: Fn(&mut S), C: Fn(&mut S) -> bool>(
    name: &'static str,
    threaded: bool,
    state: S,
    work: W,
    is_right: C,
) -> Timed<S, W, C> {
    Timed { name, threaded, state, work, is_right }
}

impl<S, W: Fn(&mut S), C: Fn(&mut S) -> bool> Subject for Timed<S, W, C> {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&mut self, calls: usize) {
        (0..calls).for_each(|_| (self.work)(black_box(&mut self.state)));
    }

    fn check(&mut self) -> Result<(), String> {
        if (self.is_right)(&mut self.state) { Ok(()) } else { Err("the value is wrong".into()) }
    }

    fn threaded(&self) -> bool {
        self.threaded
    }
}
