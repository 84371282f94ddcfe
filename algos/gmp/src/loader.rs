//! Asking the system's loader for the routine that a call would have reached without us.

use crate::calls;
use crate::system::keeping_errno;
use libc::{RTLD_DEFAULT, RTLD_LAZY, RTLD_NEXT, RTLD_NOLOAD, c_char, c_int, c_void};
use limblab_mpn::{Routine, knows};
use std::ffi::CStr;
use std::io::Write;

/// A routine of a GMP that will not be unloaded.
pub struct Found {
    pub function: usize,
    pub is_known: bool,
    /// Whether every library of the process sees this GMP before any other.
    pub is_shared: bool,
}

/// Looks where the loader does: among the shared libraries, and then among those of the caller. A caller that has
/// none, as one through a foreign-function interface does, gets any GMP in the process.
pub fn find(routine: Routine, caller: usize) -> Option<Found> {
    let found = keeping_errno(|| search(routine, caller));
    // SAFETY: it has no precondition. The program must not find our failed look-ups there.
    unsafe { libc::dlerror() };
    found
}

fn search(routine: Routine, caller: usize) -> Option<Found> {
    let mut buffer = [0; 32];
    write!(&mut buffer[..], "__g{routine}").ok()?;
    let name = CStr::from_bytes_until_nul(&buffer).ok()?;

    let shared = others(symbol(RTLD_NEXT, name));
    let within = |library: Library| others(symbol(library.0, name));
    let function = shared
        .or_else(|| within(Library::holding(caller)?))
        .or_else(|| (0..).map_while(address_in_library).find_map(|address| within(Library::holding(address)?)))?;
    let library = Library::holding(function);
    // A tracer may stand between us and a shared GMP, and has no version of its own.
    let version = if shared.is_some() { version(RTLD_DEFAULT) } else { library.as_ref().and_then(|it| version(it.0)) };
    let is_known = version.is_some_and(|version| version.to_str().is_ok_and(knows));
    // It stays open, since a gate keeps its address.
    std::mem::forget(library);
    calls::note(object(function).map(|it| it.dli_fname), version, is_known);
    Some(Found { function, is_known, is_shared: shared.is_some() })
}

/// The version of the GMP that `handle` reaches, if its limbs are like ours. MPIR has GMP's names and one of its
/// versions, but other routines.
fn version(handle: *mut c_void) -> Option<&'static CStr> {
    let (version, bits) = (symbol(handle, c"__gmp_version")?, symbol(handle, c"__gmp_bits_per_limb")?);
    // SAFETY: GMP's manual gives these types. The caller keeps a handle open, and the loader keeps what it finds without one.
    let (version, bits) = unsafe { (CStr::from_ptr(*(version as *const *const c_char)), *(bits as *const c_int)) };
    (bits == 64 && symbol(handle, c"__mpir_version").is_none()).then_some(version)
}

/// `function`, unless it is ours.
fn others(function: Option<usize>) -> Option<usize> {
    let base = |address| object(address).map(|it| it.dli_fbase);
    function.filter(|&function| base(function) != base(find as *const () as usize))
}

fn symbol(handle: *mut c_void, name: &CStr) -> Option<usize> {
    // SAFETY: the handle is open, or is one of the loader's special ones.
    Some(unsafe { libc::dlsym(handle, name.as_ptr()) } as usize).filter(|&address| address != 0)
}

/// The loaded file that holds `address`.
fn object(address: usize) -> Option<libc::Dl_info> {
    // SAFETY: `Dl_info` is plain data, and the address is not read.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        (libc::dladdr(address as *const c_void, &mut info) != 0 && !info.dli_fname.is_null()).then_some(info)
    }
}

/// An address in the loaded file of this place. The loader's list is locked during the walk, so nothing is opened then.
fn address_in_library(place: usize) -> Option<usize> {
    unsafe extern "C" fn visit(info: *mut libc::dl_phdr_info, _: usize, state: *mut c_void) -> c_int {
        // SAFETY: the loader passes a valid `info` with its headers, and our own state.
        let (info, (skip, address)) = unsafe { (&*info, &mut *state.cast::<(usize, Option<usize>)>()) };
        if *skip > 0 {
            *skip -= 1;
            return 0;
        }
        // SAFETY: as above.
        let headers = unsafe { std::slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into()) };
        let first = headers.iter().find(|header| header.p_type == libc::PT_LOAD);
        *address = Some(first.map_or(0, |header| info.dlpi_addr.wrapping_add(header.p_vaddr) as usize));
        1
    }
    let mut state = (place, None::<usize>);
    // SAFETY: the state has the type that `visit` takes it for.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut state).cast()) };
    state.1
}

/// A handle of a library that was already loaded.
struct Library(*mut c_void);

impl Library {
    fn holding(address: usize) -> Option<Library> {
        // SAFETY: the name is the loader's own, and with `RTLD_NOLOAD` no code runs.
        let handle = unsafe { libc::dlopen(object(address)?.dli_fname, RTLD_LAZY | RTLD_NOLOAD) };
        (!handle.is_null()).then(|| Library(handle))
    }
}

impl Drop for Library {
    fn drop(&mut self) {
        // SAFETY: the handle is open.
        unsafe { libc::dlclose(self.0) };
    }
}
