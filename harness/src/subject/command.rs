//! Running whole commands, and finding out whether their processor time is their time.

use std::time::Duration;

use super::program::{Fault, Program};
use super::transcript::Transcript;
use crate::Error;
use crate::system::os;
use crate::system::process::{Ending, Event, Launcher, TICK, Waiting};

/// A command is watched at this interval, for this many looks or this many runs, whichever comes first.
const LOOK: Duration = Duration::from_millis(1);
const LOOKS: usize = 50;
const RUNS: usize = 10;
/// The first looks of a run, in which it is still starting.
const STARTING: usize = 6;
/// It waits if no thread of it could run in this share of the looks. It uses threads if several could in that share.
const IDLE: f64 = 0.03;
const PARALLEL: f64 = 0.1;

/// Runs the commands at once, each on the same `cores` cores. `look` is called with a group every `interval`.
pub(super) fn run(
    launcher: &mut Launcher,
    commands: &mut [&mut Program],
    size: usize,
    cores: usize,
    (interval, look): (Duration, &mut dyn FnMut(u32)),
) -> Result<Vec<Ending>, Error> {
    let mut started = Vec::new();
    for (index, command) in commands.iter().enumerate() {
        let (output, file) = Transcript::new().map_err(|error| command.cannot_run(error))?;
        started.push((index, command.start(launcher, size, cores, file.into())?, output));
    }
    let (mut ended, mut waiting) = (Vec::new(), Waiting::new());
    while !started.is_empty() {
        // Each has had only its share of the core.
        let waited = waiting.so_far()? / commands.len() as u32;
        for place in (0..started.len()).rev() {
            let (index, running, output) = &mut started[place];
            let fault = match running.process.next(if place == 0 { interval } else { Duration::ZERO }) {
                _ if output.is_flooded() || running.errors.is_flooded() => Fault::Flooded,
                Some(Event::Ended(ending)) if ending.status.success() => {
                    let (index, _, output) = started.remove(place);
                    ended.push((index, ending, output));
                    continue;
                }
                Some(Event::Ended(ending)) => Fault::Ended(ending.status),
                _ if waited > commands[*index].timeout => Fault::Hung,
                _ => {
                    look(running.process.id());
                    continue;
                }
            };
            let (index, running, _) = started.remove(place);
            return Err(match commands[index].fault(running, size, fault) {
                Error::Fault(message) if commands.len() > 1 => Error::Fault(format!(
                    "{message}\nIt ran at once with the other commands. If they share a file or a port, add --in-turns."
                )),
                error => error,
            });
        }
    }
    ended.sort_by_key(|(index, ..)| *index);
    let endings = ended.into_iter().zip(commands).map(|((_, ending, mut output), command)| {
        let checksum = output.checksum().map_err(|error| command.cannot_run(error))?;
        command.note_checksum(size, checksum).map(|()| ending)
    });
    endings.collect()
}

/// As [`run`], with nobody watching.
pub(super) fn time(
    launcher: &mut Launcher,
    commands: &mut [&mut Program],
    size: usize,
    cores: usize,
) -> Result<Vec<Ending>, Error> {
    run(launcher, commands, size, cores, (TICK, &mut |_| ()))
}

/// Why processor time would misjudge a command at this size, if it would.
///
/// Comparing its processor time with the wall clock cannot tell waiting from a busy machine. The states of its threads
/// can: one that only lacks a core is still runnable.
pub(super) fn habit(
    launcher: &mut Launcher,
    command: &mut Program,
    size: usize,
) -> Result<Option<&'static str>, Error> {
    if let Some(habit) = command.known.get(&size).and_then(|known| known.habit) {
        return Ok(habit);
    }
    // A first run may wait for the disk, where later ones do not.
    let habit = if watch(launcher, command, size)?.is_some() { watch(launcher, command, size)? } else { None };
    Ok(*command.known.entry(size).or_default().habit.insert(habit))
}

fn watch(launcher: &mut Launcher, command: &mut Program, size: usize) -> Result<Option<&'static str>, Error> {
    // It gets every core, since it may start a thread for each.
    let (cores, mut looks) = (command.cores.unwrap_or(usize::MAX), Vec::new());
    for _ in 0..RUNS {
        let before = looks.len();
        if before < LOOKS {
            // A look is no snapshot, and misses a process that is just starting. So an odd one is taken again.
            let mut look = |group| match os::runnable(group) {
                Some(1) => looks.push(1),
                first => looks.extend(first.and_then(|_| os::runnable(group))),
            };
            let ending = run(launcher, &mut [command], size, cores, (LOOK, &mut look))?[0];
            // The shell stays runnable for up to a time slice after it has started the program. Unless the times
            // show that they ran side by side, that is no second thread.
            if ending.cpu_ns < (1.0 + PARALLEL) * ending.wall_ns {
                looks[before..].iter_mut().take(STARTING).for_each(|runnable| *runnable = 1.min(*runnable));
            }
        }
    }
    Ok(judge(&looks))
}

/// `looks` are counts of runnable threads. A single odd look is put down to chance.
pub(super) fn judge(looks: &[usize]) -> Option<&'static str> {
    let often = |share: f64, odd: fn(&&usize) -> bool| {
        looks.iter().filter(odd).count() as f64 > (share * looks.len() as f64).max(1.0)
    };
    let threads = often(PARALLEL, |&&runnable| runnable > 1).then_some("uses several threads or processes");
    threads.or(often(IDLE, |&&runnable| runnable == 0).then_some("waits"))
}
