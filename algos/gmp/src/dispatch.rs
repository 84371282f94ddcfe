//! The library's symbols, and who does a call that takes no short way.

use crate::settings::{self, Settings};
use crate::{bindings, calls, memory, system};
use limblab::{Cpu, Ladder, Profile};
use limblab_mpn::{Arguments, Outcome, Routine};

limblab_mpn::entries!(
    #[unsafe(no_mangle)]
    decide
);

/// A gate is opened by the first call that shows that every later one may take the same ways.
///
/// # Safety
///
/// As for [`Routine::run`].
#[inline(never)]
unsafe fn decide(routine: Routine, arguments: &Arguments, caller: usize) -> Outcome {
    let binding = bindings::of(routine, caller);
    // SAFETY: see above.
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
    if binding.is_for_all && !gate.is_open() && !calls::are_counted() {
        ours.inspect(|(ladder, _)| gate.kernels.fill(routine, ladder));
        // SAFETY: GMP stays loaded, and the settings are static.
        unsafe { gate.open(binding.function, ours) };
    }
    let ours = ours.filter(|&(_, from)| routine.gauge().read(arguments) >= from);
    // SAFETY: see above.
    let ours = ours.filter(|(ladder, _)| unsafe { routine.suits(ladder, arguments) });
    let answer = ours.and_then(|(ladder, _)| run(ladder));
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
