//! The library, preloaded into C programs. They use the system's GMP, on which the C compiler itself depends.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use limblab::{Backend, Cpu};
use limblab_mpn::Routine;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

const GMP: &str = "libgmp.so.10";

/// Cargo puts it beside the tests.
fn library() -> PathBuf {
    env::current_exe().unwrap().with_file_name("liblimblab_gmp.so")
}

fn folder() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

/// Standard output and standard error of a command that must succeed.
#[track_caller]
fn run(command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{command:?}: {}\n{out}{error}", output.status);
    (out, error)
}

/// Builds a file beside this one. The name appears only when it is whole, since tests may run as separate processes.
fn compile(source: &str, name: &str, flags: &[&str]) -> PathBuf {
    let (built, path) = (folder().join(format!("{name}.{}", std::process::id())), folder().join(name));
    let mut cc = Command::new("cc");
    cc.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/preload")).args(["-O1", "-Wall", "-Werror", source]);
    run(cc.args(flags).args(["-pthread", "-ldl", "-o"]).arg(&built));
    fs::rename(built, &path).unwrap();
    path
}

/// A program under the library, which reports its calls.
fn preloaded(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command.env_remove("LIMBLAB_PROFILE").env_remove("LIMBLAB_BACKEND");
    command.env("LD_PRELOAD", library()).env("LIMBLAB_GMP_CALLS", "1");
    command
}

fn situation(name: &str) -> Command {
    static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
    let mut command = preloaded(PROGRAM.get_or_init(|| compile("situations.c", "situations", &["-rdynamic"])));
    command.args([name, GMP]);
    command
}

/// Runs `command` with a profile of this text.
fn with_profile(command: &mut Command, text: impl AsRef<[u8]>) -> (String, String) {
    let profile = tempfile::NamedTempFile::new().unwrap();
    fs::write(&profile, text).unwrap();
    run(command.env("LIMBLAB_PROFILE", profile.path()))
}

/// A profile that takes over every routine from `size` on.
fn all_from(size: usize) -> String {
    let sizes = Vec::from_iter(Routine::ALL.iter().map(|routine| format!("\"{routine}\": {size}")));
    format!(r#"{{"format": 1, "takeover": {{{}}}}}"#, sizes.join(", "))
}

/// Runs `command` with its calls counted, and again on the short ways that counting closes. Gives the report.
fn both_ways(command: &mut Command, from: usize) -> String {
    let (out, report) = with_profile(command, all_from(from));
    assert_eq!(with_profile(command.env_remove("LIMBLAB_GMP_CALLS"), all_from(from)), (out, String::new()));
    report
}

/// The calls of a routine that were taken, and those that were left to GMP.
#[track_caller]
fn counts(report: &str, routine: Routine) -> [u64; 2] {
    let row = report.lines().map(|line| Vec::from_iter(line.split_whitespace())).find(|row| row[1] == routine.name());
    row.map_or([0, 0], |row| [row[2], row[3]].map(|count| count.parse().unwrap()))
}

#[test]
fn it_exports_the_routines_that_it_takes_over_and_nothing_else() {
    let (symbols, _) = run(Command::new("nm").args(["-D", "--defined-only", "-j"]).arg(library()));
    let mut expected = Vec::from_iter(Routine::ALL.iter().map(|routine| format!("__g{routine}")));
    expected.sort();
    assert_eq!(Vec::from_iter(symbols.lines()), expected);
}

#[test]
fn every_routine_answers_as_gmp_does_on_every_back_end() {
    let program = compile("contracts.c", "contracts", &["-Wl,--no-as-needed", "-l:libgmp.so.10"]);
    let (libraries, _) = run(Command::new("ldd").arg(&program));
    let path = libraries.split_whitespace().find(|word| word.starts_with('/') && word.ends_with(GMP)).unwrap();
    let copy = tempfile::NamedTempFile::new_in(folder()).unwrap();
    fs::copy(path, &copy).unwrap();
    for &backend in Backend::ALL {
        if Cpu::new(backend).is_err() {
            println!("skipping {backend}, which this CPU lacks");
            continue;
        }
        let mut command = preloaded(&program);
        let report = both_ways(command.arg(copy.path()).env("LIMBLAB_BACKEND", backend.name()), 1);
        assert!(report.contains(&format!("the back end is {backend}")), "{report}");
        assert!(Routine::ALL.iter().all(|&routine| counts(&report, routine)[0] > 100), "{report}");
    }
}

#[test]
fn a_call_below_its_size_is_left_to_gmp() {
    let sizes = || {
        let mut command = situation("sizes");
        command.args(["1", "299", "300", "301"]);
        command
    };
    assert_eq!(counts(&both_ways(&mut sizes(), 300), Routine::Mul), [2, 2]);
    let by_hand = "\u{feff}// by hand\r\n{'format': 1, 'Takeover': {'MPN_MUL': 'never', 'mpn_sqrr': 'a note'},}\r\n";
    let utf16 = Vec::from_iter(by_hand.encode_utf16().flat_map(u16::to_le_bytes));
    let (_, report) = with_profile(&mut sizes(), utf16);
    assert_eq!(counts(&report, Routine::Mul), [0, 4]);
    assert!(report.contains(r#"line 2: "mpn_sqrr" is ignored"#) && report.contains(r#"mean "mpn_sqr"?"#), "{report}");
}

#[test]
fn the_sizes_of_another_machines_tune_are_not_obeyed() {
    let foreign = r#"{"format": 1, "conditions": {"backend": "neon"}, "takeover": {"mpn_mul": 1}}"#;
    let (_, report) = with_profile(situation("sizes").arg("1"), foreign);
    assert!(counts(&report, Routine::Mul) == [0, 1] && report.contains("tuned for the back end"), "{report}");
}

#[test]
fn bad_settings_get_one_warning_and_leave_every_call_to_gmp() {
    let large = || {
        let mut command = situation("sizes");
        command.args(["9000", "9001"]);
        command
    };
    let reports = [
        (with_profile(&mut large(), r#"{"format": 1, "thr"#), "it is cut short"),
        (with_profile(&mut large(), r#"{"format": 1, "takeover": {"mpn_mul": -3}}"#), "mpn_mul is -3"),
        (with_profile(&mut large(), r#"{"format": 1, "takeover": {"mpn_mul": 3, "MPN_MUL": 4}}"#), "mpn_mul twice"),
        (with_profile(&mut large(), r#"{"format": 1, "takeover": 3}"#), "write its sizes by routine"),
        (run(large().env("LIMBLAB_PROFILE", "missing.json")), "missing.json"),
        (run(large().env("LIMBLAB_BACKEND", "abacus")), "abacus"),
    ];
    for ((_, report), cause) in reports {
        assert!(report.contains(cause) && report.matches("warning").count() == 1, "{report}");
        assert!(report.contains("took 0 of") && counts(&report, Routine::Mul) == [0, 2], "{report}");
    }
}

#[test]
fn without_memory_it_steps_aside_and_under_a_limit_it_keeps_none() {
    // GMP passes equal lengths on to `mpn_mul_n`, and so to us once more.
    assert_eq!(counts(&both_ways(&mut situation("no-memory"), 1), Routine::Mul), [2, 1]);
    assert!(both_ways(&mut situation("no-memory-at-all"), 1).contains("took 0 of"));
    assert_eq!(counts(&both_ways(&mut situation("limited"), 1), Routine::Mul), [2, 0]);
}

#[test]
fn each_copy_of_gmp_gets_its_own_calls_back_and_an_unknown_one_gets_all() {
    let mock = |version: &str| {
        compile("mock.c", &format!("mock-{version}.so"), &["-shared", "-fPIC", &format!("-DVERSION=\"{version}\"")])
    };
    let (known, unknown) = (mock("6.3.0"), mock("7.0.0"));
    let probe = |mocks: &[&PathBuf]| {
        let mut command = preloaded(situation("").get_program());
        with_profile(command.arg("mocks").args(mocks), all_from(1))
    };
    // The bits are for a product, one past our limit, and a power with all its arguments intact.
    assert_eq!(probe(&[&known]).0, "2\n2\n");
    let (reached, report) = probe(&[&unknown]);
    assert_eq!(reached, "7\n7\n");
    assert!(report.contains("took 0 of 6") && report.contains("7.0.0, which limblab does not know"), "{report}");
    // Any GMP may do a documented routine, so the first copy gets the second one's.
    assert_eq!(probe(&[&known, &unknown]).0, "2\n4\n2\n4\n");
}

#[test]
fn it_finds_a_gmp_that_is_loaded_late_and_keeps_it_loaded() {
    let report = both_ways(&mut situation("late"), 100);
    assert!([Routine::Mul, Routine::MulN].iter().all(|&it| !counts(&report, it).contains(&0)), "{report}");
}

#[test]
fn a_process_without_gmp_runs_and_may_even_call_it() {
    assert_eq!(run(preloaded("echo").arg("hello").env_remove("LIMBLAB_GMP_CALLS")), ("hello\n".into(), String::new()));
    assert!(matches!(counts(&both_ways(&mut situation("no-gmp"), 100), Routine::Mul), [(20..), 0]));
}

#[test]
fn threads_forks_and_interrupts_leave_nothing_locked() {
    assert!(counts(&both_ways(&mut situation("threads"), 4), Routine::Mul)[0] > 0);
    assert!(counts(&both_ways(&mut situation("interrupted"), 4), Routine::Mul)[0] >= 2);
}

#[test]
fn the_side_channel_silent_routines_never_reach_it() {
    let report = both_ways(&mut situation("silent"), 1);
    assert!(report.starts_with("limblab: took 0 of 0 calls in situations"), "{report}");
}

#[test]
fn each_process_appends_its_own_counts_to_a_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(with_profile(situation("child").env("LIMBLAB_GMP_CALLS", file.path()), all_from(1)).1, "");
    let reports = fs::read_to_string(&file).unwrap();
    assert!(reports.contains("took 0 of 0 calls") && reports.contains("took 1 of 1 calls"), "{reports}");
    let (_, warning) = run(situation("sizes").env("LIMBLAB_GMP_CALLS", "/no/such/folder"));
    assert!(warning.contains("/no/such/folder, which cannot be written"), "{warning}");
}
