//! The ladder and the sizes to take over, which the first call reads from the environment.

use crate::system::{is_privileged, keeping_errno, variable, warn};
use limblab::{Ladder, Multiplier};
use limblab_mpn::Takeover;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fs, panic};

/// Reading the settings aborts if an allocation fails. So it begins only if this many bytes can be had, and so many more
/// for each byte of a profile.
const ROOM: usize = 1 << 20;
const ROOM_PER_BYTE: usize = 32;

pub struct Settings {
    /// None if every call is GMP's.
    pub ladder: Option<Ladder>,
    pub takeover: Takeover,
}

impl Settings {
    pub const ASIDE: Settings = Settings { ladder: None, takeover: Takeover::NONE };
}

static SETTINGS: OnceLock<Settings> = OnceLock::new();

/// The settings, unless another call is reading them.
pub fn get() -> Option<&'static Settings> {
    static BEGUN: AtomicBool = AtomicBool::new(false);
    let read = || keeping_errno(|| panic::catch_unwind(read).ok().flatten()).unwrap_or(Settings::ASIDE);
    SETTINGS.get().or_else(|| (!BEGUN.swap(true, Relaxed)).then(|| SETTINGS.get_or_init(read)))
}

/// The settings, if a call has read them.
pub fn if_ready() -> Option<&'static Settings> {
    SETTINGS.get()
}

#[cold]
fn read() -> Option<Settings> {
    if is_privileged() || !has_room() {
        return None;
    }
    let mut given = None;
    let ladder = limblab::tuning::from_environment(|document, backend, warnings| {
        Takeover::read(document, backend, warnings).map(|takeover| given = Some(takeover))
    });
    let ladder = ladder.inspect_err(|error| warn(format_args!("{error}. Every call is left to GMP"))).ok()?;
    Some(Settings { ladder: Some(ladder), takeover: given.unwrap_or(Takeover::builtin(ladder.cpu().backend())) })
}

fn has_room() -> bool {
    let profile = variable(c"LIMBLAB_PROFILE").and_then(|path| fs::metadata(OsStr::from_bytes(path.to_bytes())).ok());
    // A file past the limit is refused unread.
    let bytes = profile.map(|file| file.len()).filter(|&bytes| bytes <= limblab::tuning::file::MAX_BYTES);
    let mut room = Vec::<u8>::new();
    let has_room = room.try_reserve_exact(ROOM + ROOM_PER_BYTE * bytes.unwrap_or(0) as usize).is_ok();
    // The compiler would otherwise leave out an allocation that is not used.
    std::hint::black_box(&room);
    has_room
}
