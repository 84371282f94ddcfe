//! A profile is refused, or else the command reads from it the values that the library does.
#![no_main]

use limblab::tuning::file;
use limblab_format::{Document, Warnings, encoding};
use limblab_harness::result::Run;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = encoding::decode(bytes) else { return };
    if let Ok(run) = Run::from_json(&text) {
        let again = Run::from_json(&run.to_json()).unwrap();
        assert_eq!((again.thresholds, again.takeover), (run.thresholds, run.takeover));
    }
    let mut warnings = Warnings::default();
    let Ok(document) = Document::open(&text, &mut warnings) else { return };
    let backend = limblab::Backend::Portable;
    _ = file::foreign(&document, backend);
    _ = limblab_mpn::Takeover::read(&document, backend, &mut warnings);
    let Ok((profile, _)) = file::read(&document, backend, &mut warnings) else { return };
    let Ok((run, _)) = tuner::input::for_report(&text) else { return };
    for &op in limblab::Op::ALL.iter().filter(|_| file::is_profile(&document)) {
        for &threshold in limblab::Threshold::of(op) {
            assert!(run.threshold(op.name(), threshold.name()).is_none_or(|it| it.value == profile.get(op, threshold)));
        }
    }
});
