//! Running whole commands, and finding out whether their processor time is their time.

use std::time::{Duration, Instant};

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
pub(super) const PARALLEL: f64 = 0.1;

/// While a project's commands are timed, they are looked at this often, in case one waits in only some of its runs.
const GLANCE: Duration = Duration::from_millis(5);
/// Their watcher wakes more often than it looks. Each waking lets the scheduler switch between them, and the shorter
/// their turns are, the more of the machine's noise they share.
const NUDGE: Duration = Duration::from_millis(1);

/// A run that has succeeded.
pub(crate) struct Finished {
    pub ending: Ending,
    /// The time for which it was seen to wait, if that was looked for.
    pub idle_ns: f64,
    #[cfg_attr(not(feature = "project"), expect(dead_code))]
    pub output: Transcript,
}

/// Runs the commands at once, each on the same `cores` cores. `look` is called with each one's place and group, every
/// `interval`.
fn run(
    launcher: &mut Launcher,
    commands: &mut [&mut Program],
    size: usize,
    cores: usize,
    (interval, look): (Duration, &mut dyn FnMut(usize, u32)),
) -> Result<Vec<Finished>, Error> {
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
                    look(*index, running.process.id());
                    continue;
                }
            };
            let (index, running, output) = started.remove(place);
            return Err(match commands[index].fault(running, Some(output), size, fault) {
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
        command.note_checksum(size, checksum).map(|()| Finished { ending, idle_ns: 0.0, output })
    });
    endings.collect()
}

/// As [`run`], with nobody watching.
pub(crate) fn time(
    launcher: &mut Launcher,
    commands: &mut [&mut Program],
    size: usize,
    cores: usize,
) -> Result<Vec<Finished>, Error> {
    run(launcher, commands, size, cores, (TICK, &mut |_, _| ()))
}

/// Runs the commands at once on one core, so that their processor times can be compared.
pub(super) fn together(
    launcher: &mut Launcher,
    commands: &mut [&mut Program],
    size: usize,
) -> Result<Vec<Finished>, Error> {
    if commands.iter().all(|command| command.setting.is_none()) {
        return time(launcher, commands, size, 1);
    }
    // For each, the times of the first and the last look in each row of looks that found it idle.
    let (mut rests, mut is_resting) = (vec![Vec::new(); commands.len()], vec![false; commands.len()]);
    let mut looked = vec![Instant::now(); commands.len()];
    let mut look = |index: usize, group| {
        if looked[index].elapsed() < GLANCE {
            return;
        }
        let (now, is_idle) = (Instant::now(), os::is_idle(group));
        looked[index] = now;
        match rests[index].last_mut() {
            Some((_, last)) if is_idle && is_resting[index] => *last = now,
            _ => rests[index].extend(is_idle.then_some((now, now))),
        }
        is_resting[index] = is_idle;
    };
    let mut finished = run(launcher, commands, size, 1, (NUDGE, &mut look))?;
    for (finished, rests) in finished.iter_mut().zip(rests) {
        // A single look may have come between the end of one process and the waking of another.
        let lengths = rests.into_iter().map(|(first, last)| last - first).filter(|length| *length > GLANCE / 2);
        finished.idle_ns = lengths.map(|length| (length + GLANCE).as_nanos() as f64).sum();
    }
    Ok(finished)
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
    let mut looks = Vec::new();
    for _ in 0..RUNS {
        if looks.len() < LOOKS {
            looks.extend(watch_once(launcher, command, size)?.1);
        }
    }
    Ok(judge(&looks, PARALLEL))
}

/// Runs a command, and counts its runnable threads again and again. It gets every core, since it may start a thread
/// for each.
pub(super) fn watch_once(
    launcher: &mut Launcher,
    command: &mut Program,
    size: usize,
) -> Result<(Finished, Vec<usize>), Error> {
    let (cores, mut looks) = (command.cores.unwrap_or(usize::MAX), Vec::new());
    // A look is no snapshot, and misses a process that is just starting. So an odd one is taken again.
    let mut look = |_, group| match os::runnable(group) {
        Some(1) => looks.push(1),
        first => looks.extend(first.and_then(|_| os::runnable(group))),
    };
    let finished = run(launcher, &mut [command], size, cores, (LOOK, &mut look))?.remove(0);
    // The shell stays runnable for up to a time slice after it has started the program. Unless the times show that
    // they ran side by side, that is no second thread.
    if finished.ending.cpu_ns < (1.0 + PARALLEL) * finished.ending.wall_ns {
        looks.iter_mut().take(STARTING).for_each(|runnable| *runnable = 1.min(*runnable));
    }
    Ok((finished, looks))
}

/// `looks` are counts of runnable threads. A single odd look is put down to chance, and so are several threads in up
/// to the share `parallel` of them.
pub(super) fn judge(looks: &[usize], parallel: f64) -> Option<&'static str> {
    let often = |share: f64, odd: fn(&&usize) -> bool| {
        looks.iter().filter(odd).count() as f64 > (share * looks.len() as f64).max(1.0)
    };
    let threads = often(parallel, |&&runnable| runnable > 1).then_some("uses several threads or processes");
    threads.or(often(IDLE, |&&runnable| runnable == 0).then_some("waits"))
}
