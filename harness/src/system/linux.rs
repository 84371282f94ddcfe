//! What Linux tells of threads and memory.

use std::ffi::{c_int, c_void};
use std::path::Path;
use std::{fs, mem};

use super::memory::Region;
use super::usage::Usage;

/// The core that the calling thread is on.
pub fn current_core() -> Option<usize> {
    // SAFETY: it takes no arguments.
    usize::try_from(unsafe { libc::sched_getcpu() }).ok()
}

/// Lets the calling thread run on all of `cores` again, which `core_affinity` cannot do.
pub fn allow(cores: &[usize]) {
    // SAFETY: all zeros is the empty set, each index is inside it, and the length passed is its own.
    unsafe {
        let mut set: libc::cpu_set_t = mem::zeroed();
        cores.iter().filter(|&&core| core < libc::CPU_SETSIZE as usize).for_each(|&core| libc::CPU_SET(core, &mut set));
        libc::sched_setaffinity(0, size_of_val(&set), &set);
    }
}

pub fn usage() -> Option<Usage> {
    // SAFETY: both structures are plain integers, and each call writes only the one that it is given.
    let (failed, time, counts) = unsafe {
        let (mut time, mut counts): (libc::timespec, libc::rusage) = (mem::zeroed(), mem::zeroed());
        let failed = libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time)
            | libc::getrusage(libc::RUSAGE_THREAD, &mut counts);
        (failed, time, counts)
    };
    let running_ns = time.tv_sec as f64 * 1e9 + time.tv_nsec as f64;
    (failed == 0).then_some(Usage { running_ns, waits: counts.ru_nvcsw as u64 })
}

/// The code and the constants of the program and of every loaded library.
pub fn code() -> Option<Vec<Region>> {
    unsafe extern "C" fn collect(object: *mut libc::dl_phdr_info, _: usize, regions: *mut c_void) -> c_int {
        // SAFETY: the loader passes a valid description with `dlpi_phnum` headers, and the vector from below.
        let (object, regions) = unsafe { (&*object, &mut *regions.cast::<Vec<Region>>()) };
        for index in 0..usize::from(object.dlpi_phnum) {
            // SAFETY: as above.
            let segment = unsafe { &*object.dlpi_phdr.add(index) };
            if segment.p_type == libc::PT_LOAD && segment.p_flags & (libc::PF_R | libc::PF_W) == libc::PF_R {
                let start = (object.dlpi_addr as usize).wrapping_add(segment.p_vaddr as usize);
                regions.push(Region { start, bytes: segment.p_filesz as usize });
            }
        }
        0
    }
    let mut regions: Vec<Region> = Vec::new();
    // SAFETY: `collect` takes its last argument to be this vector, which outlives the call.
    unsafe { libc::dl_iterate_phdr(Some(collect), (&raw mut regions).cast()) };
    Some(regions)
}

/// Whether every page of `regions` is readable, and no other thread exists to change that.
pub fn stay_readable(regions: &[Region]) -> bool {
    fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1) && regions.iter().all(is_readable)
}

fn is_readable(region: &Region) -> bool {
    // SAFETY: `sysconf` only reads a setting. This advice changes no value, and fails where a read would fault.
    unsafe {
        let offset = region.start % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let page = std::ptr::without_provenance_mut(region.start - offset);
        libc::madvise(page, region.bytes + offset, libc::MADV_POPULATE_READ) == 0
    }
}

/// How many threads of a process group are running, or are waiting only for a core. `None` if all have ended.
pub fn runnable(group: u32) -> Option<usize> {
    let list = |folder: &str| fs::read_dir(folder).into_iter().flatten().flatten();
    let processes = list("/proc").filter_map(|entry| entry.file_name().to_str()?.parse::<libc::pid_t>().ok());
    // SAFETY: it takes a number, and changes nothing.
    let members = processes.filter(|&process| unsafe { libc::getpgid(process) } == group as libc::pid_t);
    let threads = members.flat_map(|process| list(&format!("/proc/{process}/task")));
    let states = threads.filter_map(|thread| state(thread.path().join("stat")));
    states.filter(|state| !b"ZX".contains(state)).map(|state| usize::from(state == b'R')).reduce(|a, b| a + b)
}

/// Whether a process group lives, but has no thread that could run.
pub fn is_idle(group: u32) -> bool {
    state(format!("/proc/{group}/stat")) != Some(b'R') && runnable(group) == Some(0)
}

fn state(file: impl AsRef<Path>) -> Option<u8> {
    // It follows the name, which is in brackets and may hold any byte.
    let line = fs::read(file).ok()?;
    line.get(line.iter().rposition(|&byte| byte == b')')? + 2).copied()
}

#[test]
fn memory_that_is_mapped_but_faults_is_not_readable() {
    // Safe code gets there too: an allocator protects freed pages, and a file can be cut short under its mapping.
    let file = tempfile::tempfile().unwrap();
    file.set_len(1 << 16).unwrap();
    let mapping = memmap2::MmapRaw::map_raw(&file).unwrap();
    file.set_len(0).unwrap();
    assert!(!is_readable(&Region { start: mapping.as_ptr().addr() + 1, bytes: 100 }));
}
