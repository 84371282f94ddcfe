//! Who does a call that its gate has let in.

use crate::settings::{self, Settings};
use crate::{bindings, calls, memory, system};
use limblab::{Cpu, Ladder, Profile};
use limblab_mpn::{Arguments, Routine};
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

/// The short ways for one routine. They are all closed until a call has shown that every later one may take them.
#[repr(C, align(32))]
pub struct Gate {
    /// A call whose gauge reads below this jumps to `gmp`.
    from: AtomicUsize,
    gmp: AtomicUsize,
    /// Unless it is null, any other call that needs little memory is ours.
    ladder: AtomicPtr<Ladder>,
}

pub static GATES: [Gate; Routine::ALL.len()] =
    [const { Gate { from: AtomicUsize::new(0), gmp: AtomicUsize::new(0), ladder: AtomicPtr::new(ptr::null_mut()) } };
        _];

/// What the stub does next: it jumps to `function`, or returns `value` if that is zero.
#[repr(C)]
pub struct Outcome {
    value: usize,
    function: usize,
}

impl Outcome {
    fn of(answer: Option<usize>, function: usize) -> Outcome {
        answer.map_or(Outcome { value: 0, function }, |value| Outcome { value, function: 0 })
    }
}

/// # Safety
///
/// As for [`Routine::run`].
#[inline(always)]
pub unsafe fn enter(routine: Routine, arguments: &Arguments, caller: usize) -> Outcome {
    let gate = &GATES[routine as usize];
    // SAFETY: see above. A gate only ever holds null or the ladder of the settings, which are static.
    unsafe {
        match gate.ladder.load(Acquire).as_ref() {
            Some(ladder) if memory::is_little(routine.extent(arguments)) => {
                Outcome::of(routine.run(ladder, arguments), gate.gmp.load(Relaxed))
            }
            _ => decide(routine, arguments, caller),
        }
    }
}

#[inline(never)]
unsafe fn decide(routine: Routine, arguments: &Arguments, caller: usize) -> Outcome {
    let binding = bindings::of(routine, caller);
    // SAFETY: as in `enter`.
    let run =
        |ladder: &Ladder| memory::within_reach(routine.extent(arguments), || unsafe { routine.run(ladder, arguments) });
    let Some(binding) = binding else {
        calls::count(routine, true);
        return Outcome::of(run(&ladder_without_gmp()).or_else(|| give_up(routine)), 0);
    };
    // No setting is read for an unknown GMP. `None` means that they are not ready.
    let settings = if binding.is_known { settings::get() } else { Some(&Settings::ASIDE) };
    let Some(Settings { ladder, takeover }) = settings else {
        calls::count(routine, false);
        return Outcome::of(None, binding.function);
    };
    let ours = ladder.as_ref().zip(takeover.from(routine).map(|limbs| routine.reading_at(limbs)));
    let gate = &GATES[routine as usize];
    if binding.is_for_all && gate.gmp.load(Relaxed) == 0 && !calls::are_counted() {
        gate.gmp.store(binding.function, Relaxed);
        gate.from.store(ours.map_or(usize::MAX, |(_, from)| from), Release);
        gate.ladder.store(ours.map_or(ptr::null(), |(ladder, _)| ptr::from_ref(ladder)).cast_mut(), Release);
    }
    let answer = ours.filter(|&(_, from)| routine.gauge().read(arguments) >= from).and_then(|(ladder, _)| run(ladder));
    calls::count(routine, answer.is_some());
    Outcome::of(answer, binding.function)
}

/// With no GMP to hand it to, a call is ours at any size.
fn ladder_without_gmp() -> Ladder {
    let built_in = || Ladder::new(Cpu::best(), Profile::builtin(Cpu::best().backend()));
    settings::get().and_then(|settings| settings.ladder).unwrap_or_else(built_in)
}

/// GMP's routines have no way to fail, and GMP itself aborts.
fn give_up(routine: Routine) -> ! {
    system::warn(format_args!("limblab cannot do this call of {routine}, and the process has no GMP that could"));
    std::process::abort()
}
