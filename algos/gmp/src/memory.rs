//! Whether there is room for a call. Ours take more working memory than GMP's do.
//!
//! An allocation that fails makes a routine decline. But Linux seldom refuses one: it kills the process later, when the
//! pages are used. So a large call first asks how much is left.

use crate::system::keeping_errno;
use limblab::tuning::kept_memory;
use limblab_mpn::LITTLE;
use std::fs::File;
use std::io::{Read, Write};
use std::iter::successors;

/// A call takes at most about this many bytes for each limb of its extent, with the FFT's roots of unity.
const BYTES_PER_LIMB: usize = 100;
/// Up to this extent, a call is not worth the reading of several files.
const MODERATE: usize = 1 << 19;

/// Does a `call` of this extent, unless memory is short.
#[inline]
pub fn within_reach(extent: usize, call: impl FnOnce() -> Option<usize>) -> Option<usize> {
    if extent <= LITTLE {
        return call();
    }
    keeping_errno(|| {
        if extent > MODERATE && available("").is_some_and(|bytes| bytes / BYTES_PER_LIMB < extent) {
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

/// For each version of control groups: its controllers as a process lists them, its folder, the file of a group's limit,
/// and the label of what the group uses. The rest of its use is mostly cached files, which give way.
const HIERARCHIES: [[&str; 4]; 2] =
    [["", "", "memory.max", "anon "], ["memory", "/memory", "memory.limit_in_bytes", "total_rss "]];

/// The bytes that the machine has left, or the least that a control group above the process has. The system's files are
/// under `root`.
fn available(root: &str) -> Option<usize> {
    let machine = number(format_args!("{root}/proc/meminfo"), "MemAvailable:").map(|kib| kib.saturating_mul(1024));
    let mut buffer = [0; 2048];
    let listed = text(format_args!("{root}/proc/self/cgroup"), &mut buffer).unwrap_or_default();
    let left = |[controllers, folder, limit, used]: [&str; 4]| {
        let own =
            listed.lines().find_map(|line| line.split_once(':')?.1.strip_prefix(controllers)?.strip_prefix(':'))?;
        let groups = successors(Some(own.trim_end_matches('/')), |group| Some(group.rsplit_once('/')?.0));
        let left = |group| {
            let read = |file, label| number(format_args!("{root}/sys/fs/cgroup{folder}{group}/{file}"), label);
            Some(read(limit, "")?.saturating_sub(read("memory.stat", used)?))
        };
        groups.filter_map(left).min()
    };
    HIERARCHIES.into_iter().filter_map(left).chain(machine).min()
}

/// The number after `label` at the start of a line.
fn number(path: std::fmt::Arguments, label: &str) -> Option<usize> {
    let mut buffer = [0; 2048];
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

#[cfg(test)]
mod tests {
    use std::fs;

    fn available(files: &[(&str, &str)]) -> Option<usize> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files.iter().map(|(path, text)| (root.path().join(path), text)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        super::available(root.path().to_str().unwrap())
    }

    #[test]
    fn the_tightest_of_the_machine_and_the_groups_counts() {
        let machine = ("proc/meminfo", "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable:   8000 kB\n");
        assert_eq!(available(&[]), None);
        assert_eq!(available(&[machine, ("proc/self/cgroup", "0::/\n")]), Some(8000 << 10));
        let unified = [
            machine,
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon 1000\nfile 3900\n"),
        ];
        assert_eq!(available(&unified), Some(4000));
        let separate = [
            machine,
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n0::/\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000\n"),
            ("sys/fs/cgroup/memory/job/memory.stat", "rss 1\ntotal_rss 2000\ntotal_rss_huge 0\n"),
        ];
        assert_eq!(available(&separate), Some(3000));
    }
}
