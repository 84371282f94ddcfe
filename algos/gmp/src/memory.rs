//! Whether there is room for a call. Ours take more working memory than GMP's do.
//!
//! An allocation that fails makes a routine decline. But Linux seldom refuses one: it kills the process later, when the
//! pages are used. So a large call first asks how much is left.

use crate::system::keeping_errno;
use limblab::tuning::kept_memory;
use limblab_mpn::LITTLE;
use std::fs::File;
use std::io::{Read, Write};

/// A call takes at most about this many bytes for each limb of its extent, with the FFT's roots of unity.
const BYTES_PER_LIMB: usize = 100;
/// Up to this extent, a call is not worth the reading of three files.
const MODERATE: usize = 1 << 19;

/// Does a `call` of this extent, unless memory is short.
#[inline]
pub fn within_reach(extent: usize, call: impl FnOnce() -> Option<usize>) -> Option<usize> {
    if extent <= LITTLE {
        return call();
    }
    keeping_errno(|| {
        if extent > MODERATE && available().is_some_and(|bytes| bytes / BYTES_PER_LIMB < extent) {
            limblab::release_memory();
            return None;
        }
        let kept = kept_memory().len();
        let answer = call();
        // What a thread keeps for its next call could be just what the program needs.
        if answer.is_none() || kept_memory().len() > kept && is_limited() {
            limblab::release_memory();
        }
        answer
    })
}

/// Whether the process has a limit on what it may allocate, as `ulimit -v` or `-d` sets.
fn is_limited() -> bool {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the limit is ours to write.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur != libc::RLIM_INFINITY
    })
}

/// The bytes that the machine has left, or the least that a control group above the process has.
fn available() -> Option<usize> {
    let machine = number(format_args!("/proc/meminfo"), "MemAvailable:").map(|kib| kib.saturating_mul(1024));
    let mut buffer = [0; 4096];
    let own = text(format_args!("/proc/self/cgroup"), &mut buffer)
        .and_then(|it| it.lines().find_map(|it| it.strip_prefix("0::")));
    let groups =
        std::iter::successors(own.map(|own| own.trim_end_matches('/')), |group| Some(group.rsplit_once('/')?.0));
    let left = |group| {
        let limit = number(format_args!("/sys/fs/cgroup{group}/memory.max"), "")?;
        // The rest of what it uses is mostly cached files, which give way.
        Some(limit.saturating_sub(number(format_args!("/sys/fs/cgroup{group}/memory.stat"), "anon ")?))
    };
    groups.filter_map(left).chain(machine).min()
}

/// The number after `label` at the start of a line.
fn number(path: std::fmt::Arguments, label: &str) -> Option<usize> {
    let mut buffer = [0; 512];
    text(path, &mut buffer)?.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The start of a file. Nothing is allocated, since there may be no memory.
fn text<'b>(path: std::fmt::Arguments, buffer: &'b mut [u8]) -> Option<&'b str> {
    // The standard library opens a path of this length from the stack.
    let mut name = std::io::Cursor::new([0; 380]);
    name.write_fmt(path).ok()?;
    let length =
        File::open(str::from_utf8(&name.get_ref()[..name.position() as usize]).ok()?).ok()?.read(buffer).ok()?;
    str::from_utf8(&buffer[..length]).ok()
}
