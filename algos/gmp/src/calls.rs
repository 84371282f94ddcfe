//! The counts of calls that `LIMBLAB_GMP_CALLS` asks for, and their report at exit.

use crate::settings;
use crate::system::{variable, warn};
use libc::c_char;
use limblab::Multiplier;
use limblab_mpn::Routine;
use std::ffi::{CStr, OsStr};
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8, AtomicU64};

/// For each routine, the calls that were left to GMP and those that were taken.
static COUNTS: [[AtomicU64; 2]; Routine::ALL.len()] = [const { [const { AtomicU64::new(0) }; 2] }; _];

/// A GMP that was called. Its strings are the loader's and its own.
struct Seen {
    file: AtomicPtr<c_char>,
    version: AtomicPtr<c_char>,
    is_known: AtomicBool,
}

/// The report names this many.
static SEEN: [Seen; 4] = [const {
    Seen { file: AtomicPtr::new(null_mut()), version: AtomicPtr::new(null_mut()), is_known: AtomicBool::new(false) }
}; _];

#[used]
#[unsafe(link_section = ".fini_array")]
static AT_EXIT: extern "C" fn() = at_exit;

fn setting() -> Option<&'static CStr> {
    variable(c"LIMBLAB_GMP_CALLS").filter(|&value| value != c"0")
}

pub fn are_counted() -> bool {
    /// Zero until the setting is read, and then one more than the answer.
    static ANSWER: AtomicU8 = AtomicU8::new(0);
    extern "C" fn forget() {
        COUNTS.as_flattened().iter().for_each(|count| count.store(0, Relaxed));
    }
    if ANSWER.load(Relaxed) == 0 && ANSWER.swap(1 + u8::from(setting().is_some()), Relaxed) == 0 && setting().is_some()
    {
        // SAFETY: the handler only stores to atomics. With it, a child reports its own calls alone.
        unsafe { libc::pthread_atfork(None, None, Some(forget)) };
    }
    ANSWER.load(Relaxed) == 2
}

pub fn count(routine: Routine, is_taken: bool) {
    if are_counted() {
        COUNTS[routine as usize][usize::from(is_taken)].fetch_add(1, Relaxed);
    }
}

/// Remembers a GMP for the report. It must never be unloaded.
pub fn note(file: Option<*const c_char>, version: Option<&'static CStr>, is_known: bool) {
    let Some(file) = file.map(<*const c_char>::cast_mut) else { return };
    let is_its =
        |seen: &&Seen| seen.file.compare_exchange(null_mut(), file, Release, Relaxed).err().is_none_or(|it| it == file);
    if let Some(seen) = SEEN.iter().find(is_its) {
        seen.is_known.store(is_known, Relaxed);
        seen.version.store(version.map_or(null_mut(), |version| version.as_ptr().cast_mut()), Release);
    }
}

extern "C" fn at_exit() {
    let Some(setting) = setting().map(CStr::to_bytes) else { return };
    // One write, so that the reports of several processes do not mix.
    let report = report().iter().map(|line| format!("limblab: {line}\n")).collect::<String>();
    if setting.contains(&b'/') {
        let path = OsStr::from_bytes(setting);
        if let Err(error) =
            File::options().append(true).create(true).open(path).and_then(|mut it| it.write_all(report.as_bytes()))
        {
            warn(format_args!("LIMBLAB_GMP_CALLS names {}, which cannot be written: {error}", path.display()));
        }
    } else {
        _ = io::stderr().write_all(report.as_bytes());
    }
}

fn report() -> Vec<String> {
    let counts = COUNTS.each_ref().map(|pair| pair.each_ref().map(|count| count.load(Relaxed)));
    let [left, taken] = [0, 1].map(|side| counts.iter().map(|pair| pair[side]).sum::<u64>());
    let program = std::env::current_exe().unwrap_or_default();
    let program = program.file_name().unwrap_or("the program".as_ref()).display();
    let mut lines = vec![format!("took {taken} of {} calls in {program}", left + taken)];
    if left + taken == 0 {
        lines[0] += ". If it multiplies with GMP, that GMP is linked in, or binds its own calls";
        return lines;
    }
    lines.extend(SEEN.iter().filter_map(describe));
    let settings = settings::if_ready();
    lines.extend(settings.and_then(|it| it.ladder).map(|ladder| format!("the back end is {}", ladder.cpu().backend())));
    let row = |name: &str, cells: [String; 3]| format!("{name:<18}{:>12}{:>13}{:>12}", cells[0], cells[1], cells[2]);
    lines.push(row("routine", ["taken", "left to GMP", "from limbs"].map(String::from)));
    for (&routine, [left, taken]) in Routine::ALL.iter().zip(counts).filter(|(_, pair)| *pair != [0, 0]) {
        let from = settings.and_then(|it| it.takeover.from(routine)).map_or("never".into(), |from| from.to_string());
        lines.push(row(routine.name(), [taken.to_string(), left.to_string(), from]));
    }
    lines
}

fn describe(seen: &Seen) -> Option<String> {
    // SAFETY: `note` stores only null, or a string of a library that stays loaded.
    let text =
        |at: &AtomicPtr<c_char>| unsafe { at.load(Acquire).as_ref().map(|it| CStr::from_ptr(it).to_string_lossy()) };
    let (file, version) = (text(&seen.file)?, text(&seen.version));
    Some(match (version, seen.is_known.load(Relaxed)) {
        (Some(version), true) => format!("{file} is GMP {version}"),
        (Some(version), false) => format!("{file} is GMP {version}, which limblab does not know, so it steps aside"),
        (None, _) => format!("{file} is no GMP that limblab knows, so it steps aside"),
    })
}
