//! Asking a worker for a sample.

use std::process::Stdio;
use std::time::{Duration, Instant};

use super::program::{Fault, LINE_BYTES, Program, Running, quoted};
use crate::Error;
use crate::system::process::{Event, Launcher, TICK, Waiting};

/// A batch is long enough to refill the caches after the other subjects, and short enough that most escape the
/// scheduler.
const BATCH_NS: f64 = 1e6;
/// It bounds the batch of a worker whose operation has been optimised away.
const MAX_CALLS: usize = 1 << 20;
/// A batch stops growing once preparing its calls takes this long.
const PREPARING_NS: f64 = 50e6;

/// The nanoseconds and the checksum.
type Answer = (f64, Option<String>);

/// One sample, in nanoseconds for one call. The batch follows the worker, which may get faster as it warms up.
pub(super) fn sample(launcher: &mut Launcher, worker: &mut Program, size: usize) -> Result<f64, Error> {
    let mut running = match worker.running.take() {
        Some(running) => running,
        None => worker.start(launcher, size, worker.cores.unwrap_or(1), Stdio::piped())?,
    };
    let (mut calls, mut quickest) = worker.known.entry(size).or_default().batch.unwrap_or((1, f64::INFINITY));
    loop {
        let start = Instant::now();
        let answer = ask(&mut running, size, calls, worker.timeout)?;
        let wall = start.elapsed().as_nanos() as f64;
        let (ns, checksum) = match answer {
            Ok(answer) => answer,
            Err(fault) => return Err(worker.fault(running, None, size, fault)),
        };
        worker.note_checksum(size, checksum)?;
        quickest = quickest.min(wall);
        let wanted = ((calls as f64 * BATCH_NS / ns).ceil() as usize).clamp(1, MAX_CALLS.min(8 * calls));
        if ns < BATCH_NS / 2.0 && calls < MAX_CALLS && wall < 2.0 * quickest + PREPARING_NS {
            calls = wanted;
            continue;
        }
        if ns == 0.0 && calls == MAX_CALLS {
            let what = format!("reported no time for {calls} calls at size {size}; is the work optimised away?");
            return Err(worker.fault(running, None, size, Fault::Said(what)));
        }
        if ns > 2.0 * wall + BATCH_NS || (ns < 1e-4 * wall && calls > 1000) {
            let advice = "it must print nanoseconds, for all of its calls together";
            worker.warnings.insert(format!("`{}` reports times far from those that passed: {advice}.", worker.name));
        }
        worker.known.entry(size).or_default().batch =
            Some((if ns > 4.0 * BATCH_NS { wanted } else { calls }, quickest));
        worker.running = Some(running);
        return Ok(ns / calls as f64);
    }
}

/// The answer to one request. The outer error is an interruption.
fn ask(running: &mut Running, size: usize, calls: usize, timeout: Duration) -> Result<Result<Answer, Fault>, Error> {
    // Taking a surplus line for an answer would pair every later time with the wrong request.
    let surplus = |line: &str| {
        let line = quoted(&Some(line.trim_end().into()));
        let rule = "a worker prints one line for each that it reads, and all else on standard error";
        Fault::Said(format!("flooded its output at size {size}, with more lines than requests, such as {line}; {rule}"))
    };
    if let Some(Event::Line(line, _)) = running.process.next(Duration::ZERO) {
        return Ok(Err(surplus(&line)));
    }
    running.errors.prune();
    running.process.send(format!("{size} {calls}"));
    let mut waiting = Waiting::new();
    loop {
        let (event, waited) = (running.process.next(TICK), waiting.so_far()?);
        return Ok(match event {
            _ if running.errors.is_flooded() => Err(Fault::Flooded),
            Some(Event::Line(line, more)) => {
                parse(&line, size).and_then(|it| if more { Err(surplus(&line)) } else { Ok(it) })
            }
            Some(Event::Ended(ending)) => Err(Fault::Ended(ending.status)),
            None if waited > timeout => Err(Fault::Hung),
            None => continue,
        });
    }
}

fn parse(line: &str, size: usize) -> Result<Answer, Fault> {
    if line.len() as u64 >= LINE_BYTES && !line.ends_with('\n') {
        return Err(Fault::Said(format!("flooded its output at size {size}: a line may have {LINE_BYTES} bytes")));
    }
    let mut words = line.trim_start_matches('\u{feff}').split_whitespace();
    // Ten years: more is a difference of two clock readings that has wrapped round.
    let ns = words.next().and_then(|word| word.parse().ok()).filter(|ns| (0.0..3e17).contains(ns));
    match (ns, words.next(), words.next()) {
        (Some(ns), checksum, None) => Ok((ns, checksum.map(str::to_owned))),
        _ => Err(Fault::Said(format!(
            "printed nonsense at size {size}: {} is not a number of nanoseconds and an optional checksum",
            quoted(&Some(line.trim_end().into()))
        ))),
    }
}
