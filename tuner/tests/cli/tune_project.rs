//! `limblab tune --project`. The workers make their times up, so that no finding rests on the clock.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use limblab_harness::result::Run;
use limblab_harness::result::project::Advice;

use crate::repository::{Repository, result};
use crate::{limblab, refuses, stderr, succeeds};

/// A call is quickest with CUTOFF at 32. Some other values are quicker still, but must not be chosen.
const WORKER: &str = "#!/bin/sh
# caf\u{e9}\r
CUTOFF=$((0x08)) # 8
UNUSED=5
while read -r size calls; do
  cost=$((100 + (CUTOFF - 32) * (CUTOFF - 32) / 4 + ${BLOCK:-0})) sum=$size
  case $CUTOFF in 40) exit 3 ;; 41) cost=1 sum=wrong ;; 42) sleep 600 ;; 43) cost=1 ;; 44) cost=90 ;; esac
  echo $((calls * cost * 10000)) $sum
done
";
const BENCH: &str = "[[bench]]\nname = 'w'\nworker = 'sh worker'\nsizes = '10'\n";
const CUTOFF: &str = "[[parameter]]\nname = 'CUTOFF'\nfile = 'worker'\nfind = 'CUTOFF=$(({}))'\n";

fn project(manifest: &str) -> Repository {
    Repository::new(&[("worker", WORKER), ("limblab.toml", manifest)])
}

/// The tune, started inside the project. Its budget is never reached.
fn tune(project: &Repository) -> Command {
    let mut command = limblab();
    command.current_dir(&project.root).env("XDG_CACHE_HOME", project.scratch.path().join("my cache"));
    command.args(["tune", "--project", ".", "--budget", "3000"]);
    command
}

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let each = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    each.flat_map(|path| if path.is_dir() { files(&path) } else { [(path.clone(), fs::read(path).unwrap())].into() })
        .collect()
}

fn advice(run: &Run, name: &str) -> (i64, Advice) {
    (run.parameters[name].value, run.parameters[name].status)
}

#[test]
fn values_that_fail_are_reported_and_the_best_other_one_is_written() {
    let steps = "build = '! grep -q 0x2b worker'\ncheck = '! grep -q 0x2c worker'";
    let project = project(&format!("{steps}\n{BENCH}{CUTOFF}values = [16, 32, 40, 41, 42, 43, 44]"));
    let (worker, before) = (project.root.join("worker"), files(&project.root));
    fs::set_permissions(&worker, fs::Permissions::from_mode(0o750)).unwrap();
    let (run, messages) = result(&mut tune(&project), 0);
    assert_eq!((advice(&run, "CUTOFF"), run.parameters["CUTOFF"].current), ((32, Advice::Measured), 8));
    assert!((run.gain.unwrap().low - 2.44).abs() < 1e-3 && (run.gain.unwrap().high - 2.44).abs() < 1e-3);
    let rejected = run.project.iter().flat_map(|it| &it.rejected).map(|it| (it.values["CUTOFF"], it.cause.as_str()));
    assert_eq!(Vec::from_iter(rejected), [(40, "crash"), (41, "answer"), (42, "hang"), (43, "build"), (44, "check")]);
    assert!(messages.contains("\n-CUTOFF=$((0x08)) # 8\n+CUTOFF=$((0x20)) # 8\n"), "{messages}");
    assert_eq!(files(&project.root), before);

    let (again, _) = result(tune(&project).arg("--write"), 0);
    assert_eq!(again.project.unwrap().builds, 1, "only the build that failed is tried again");
    assert_eq!(fs::read_to_string(&worker).unwrap(), WORKER.replace("0x08", "0x20"));
    assert_eq!(
        (fs::metadata(&worker).unwrap().permissions().mode() & 0o777, files(&project.root).len()),
        (0o750, before.len())
    );
}

#[test]
fn keep_no_effect_and_a_variable_at_the_end_of_its_range() {
    let unused = "[[parameter]]\nname = '<b>'\nfile = 'worker'\nfind = 'UNUSED={}'\nvalues = [5, 9]";
    let block = "[[parameter]]\nname = 'BLOCK'\nenv = 'BLOCK'\ncurrent = 50\nvalues = [0, 50]";
    let project = project(&format!("{BENCH}{CUTOFF}values = [2, 8]\n{unused}\n{block}"));
    fs::remove_dir_all(project.root.join(".git")).unwrap();
    let out = project.scratch.path().join("out");
    let (run, messages) = result(tune(&project).arg("--write").arg("--out").arg(&out), 0);
    let found = ["CUTOFF", "<b>", "BLOCK"].map(|name| advice(&run, name));
    assert_eq!(found, [(8, Advice::Keep), (5, Advice::NoEffect), (0, Advice::Measured)]);
    assert_eq!(run.project.as_ref().unwrap().builds, 4, "a variable needs no build");
    assert!(
        messages.contains("Set BLOCK=0") && messages.contains("BLOCK: The best value lies at the end of the range")
    );
    assert_eq!(fs::read_to_string(project.root.join("worker")).unwrap(), WORKER);

    let site = files(&out.join("report"));
    let has = |name: &str| site.keys().any(|path| path.ends_with(name));
    assert!(has("cost-of-block.svg") && has("block-by-size.svg") && has("costs.csv"));
    assert!(site.values().all(|page| !String::from_utf8_lossy(page).contains("<b><")));
    let code = succeeds(limblab().args(["export", "--format", "c"]).arg(run.save(&out).unwrap()));
    assert!(code.contains("#define BLOCK 0 ") && code.contains("#define CUTOFF 8 "), "{code}");
}

#[test]
fn a_commands_output_is_compared_only_if_it_is_steady() {
    let parameter = "[[parameter]]\nname = 'N'\nenv = 'N'\ncurrent = 1\nvalues = [2]\nrebuild = true";
    for (command, is_rejected) in [("cat built", true), ("cat built /proc/sys/kernel/random/uuid", false)] {
        let project =
            project(&format!("build = 'echo $N >built'\n[[bench]]\nname = 'c'\nrun = '{command}'\n{parameter}"));
        let (run, _) = result(&mut tune(&project), 0);
        assert_eq!(run.project.unwrap().rejected.len(), usize::from(is_rejected));
        assert_eq!(run.warnings.iter().any(|it| it.starts_with("Nothing checks the answers of c")), !is_rejected);
    }
}

#[test]
fn old_products_are_built_again_and_the_rest_of_the_repository_comes_too() {
    let manifest = format!("build = 'make'\n{}\n{}values = [32]", BENCH.replace("sh worker", "sh made"), CUTOFF);
    // This Makefile does not know that its product depends on the tuned file.
    let makefile = "made: stale\n\tcat ../first worker >made\nstale: Makefile\n\tcp /bin/sh stale\n";
    let project = Repository::new(&[
        ("first", "\n"),
        ("a/worker", WORKER),
        ("a/Makefile", makefile),
        ("a/limblab.toml", &manifest),
    ]);
    succeeds(Command::new("make").current_dir(project.root.join("a")));
    assert_eq!(
        advice(&result(tune(&project).current_dir(project.root.join("a")), 0).0, "CUTOFF"),
        (32, Advice::Measured)
    );
}

#[test]
fn a_kill_leaves_the_project_untouched() {
    let project = project("");
    let sign = project.scratch.path().join("building");
    let build = format!("build = 'rm worker; touch \"{}\"; sleep 600'", sign.display());
    project.write("limblab.toml", &format!("{build}\n{BENCH}{CUTOFF}range = [1, 99]"));
    let (before, mut child) =
        (files(&project.root), tune(&project).arg("--write").stderr(Stdio::null()).spawn().unwrap());
    while !sign.exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(files(&project.root), before);
}

#[test]
fn a_mistake_is_named_with_its_line_before_anything_is_built() {
    let project = project("");
    let (outside, sign) = (project.scratch.path().join("outside"), project.scratch.path().join("built"));
    fs::write(&outside, "N=1").and_then(|()| symlink(&outside, project.root.join("link"))).unwrap();
    let literal = |file: &str, find: &str| format!("file = '{file}'\nfind = '{find}'\nrange = [1, 9]");
    for (keys, line, cause) in [
        ("rnage = [1, 9]".into(), 8, "unknown key `rnage`"),
        (literal("worker", "ABSENT={}"), 9, "has no match"),
        (literal("worker", "cost={}"), 9, "has 3 matches, on lines 7, 7, 7"),
        (literal("worker", "UNUSED="), 9, "must hold {} just once"),
        (literal("absent", "N={}"), 8, "cannot read `absent`"),
        (literal("../outside", "N={}"), 8, "lies outside the project"),
        (literal("../absent", "N={}"), 8, "lies outside the project"),
        (literal("link", "N={}"), 8, "lies outside the project"),
        (literal("worker", "UNUSED={}").replace("1, 9", "9, 1"), 10, "the lower one first"),
        (literal("worker", "UNUSED={}") + "\ncurrent = 5", 11, "`current` goes with `env`"),
        ("env = 'N'\nrange = [1, 9]".into(), 6, "`env` needs `current`"),
        ("env = 'N=1'\ncurrent = 1\nrange = [1, 9]".into(), 8, "a variable's name"),
        ("env = 'N'\ncurrent = 1".into(), 6, "either `range"),
        ("env = 'N'\ncurrent = 1\nvalues = []".into(), 10, "no value to try"),
        ("env = 'N'\ncurrent = 1\nrange = [1, 9223372036854775807]".into(), 10, "limit of 2^53"),
    ] {
        project.write(
            "limblab.toml",
            &format!("build = 'touch \"{}\"'\n{BENCH}[[parameter]]\nname = 'P'\n{keys}", sign.display()),
        );
        let output = tune(&project).output().unwrap();
        let message = stderr(&output);
        assert!(message.contains(&format!("limblab.toml, line {line}: ")) && message.contains(cause), "{message}");
        assert!(output.status.code() == Some(2) && !sign.exists());
    }
    project.write("limblab.toml", BENCH);
    refuses(&mut tune(&project), "has no [[parameter]]");
    project.write("limblab.toml", &format!("build = 'false'\n{BENCH}{CUTOFF}values = [1]"));
    refuses(&mut tune(&project), "does not build as it is");
    refuses(limblab().args(["tune", "--write"]), "--project");
}
