//! The tolerance is so wide that no verdict here rests on a timing.

use std::fs;
use std::path::Path;
use std::process::Command;

use limblab_harness::result::Run;
use limblab_harness::result::gate::Verdict;
use serde_json::Value;
use tempfile::TempDir;

use crate::repository::git;
use crate::{bench, limblab, refuses, stderr, succeeds};

fn regress(folder: &Path, base: &str, head: &str) -> Command {
    let mut command = limblab();
    command.current_dir(folder).args(["regress", "--base", base, "--head", head]);
    command.args(["--sizes", "8,16", "--tolerance", "10000"]);
    command
}

fn against_good(symbol: &str) -> Command {
    regress(bench::folder(), "lib:faulty.so:good", &format!("lib:faulty.so:{symbol}"))
}

/// A repository whose package `limblab` has only the ladder's own entry point for products.
fn repository() -> TempDir {
    const SOURCE: &str = "#[no_mangle]
        pub unsafe extern \"C\" fn limblab_mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) {
            r.write_bytes(0, an);
            for j in 0..bn {
                let mut sum = 0_u128;
                for i in 0..an {
                    sum = (sum >> 64) + *a.add(i) as u128 * *b.add(j) as u128 + *r.add(i + j) as u128;
                    *r.add(i + j) = sum as u64;
                }
                *r.add(an + j) = (sum >> 64) as u64;
            }
        }
        #[no_mangle]
        pub unsafe extern \"C\" fn limblab_sqr(r: *mut u64, a: *const u64, an: usize) { limblab_mul(r, a, an, a, an) }";
    let folder = TempDir::new().unwrap();
    let manifest = "[package]\nname = 'limblab'\nedition = '2021'\n[lib]\npath = 'lib.rs'\n[workspace]\n";
    fs::write(folder.path().join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.path().join("lib.rs"), SOURCE).unwrap();
    for arguments in ["init -q", "add .", "commit -qm first", "commit -qm second --allow-empty"] {
        git(folder.path(), arguments);
    }
    folder
}

#[test]
fn a_pass_is_written_in_every_format_and_recorded() {
    let folder = TempDir::new().unwrap();
    let mut command = against_good("in_scratch");
    for option in ["markdown", "bencher", "github-benchmark", "out"] {
        command.arg(format!("--{option}")).arg(folder.path().join(option));
    }
    let json = succeeds(command.arg("--json"));
    let gate = Run::from_json(&json).unwrap().gate.unwrap();
    assert_eq!((gate.verdict, gate.benchmarks.len()), (Verdict::Pass, 2));
    assert!(!json.contains(bench::folder().to_str().unwrap()));

    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let parse = |name: &str| serde_json::from_str::<Value>(&read(name)).unwrap();
    assert!(read("markdown").contains("**PASS"));
    assert!(parse("bencher")["in_scratch/mul/16"]["latency"]["value"].is_number());
    assert_eq!(parse("github-benchmark")[1]["name"], "in_scratch/mul/16");
    assert!(read("out/report/index.html").contains("1 run against faulty.so:good"));
}

#[test]
fn a_wrong_product_or_a_crash_fails_and_names_the_side() {
    for (symbol, cause) in [("wrong", "16"), ("crashes", "crashed")] {
        let output = against_good(symbol).output().unwrap();
        let message = stderr(&output);
        assert_eq!(output.status.code(), Some(1), "{message}");
        assert!(message.contains("of the head") && message.contains(cause), "{message}");
    }
}

#[test]
fn too_little_time_is_undecided_and_never_a_pass() {
    let output = against_good("in_scratch").args(["--budget", "0.000001"]).output().unwrap();
    assert_eq!(output.status.code(), Some(3), "{}", stderr(&output));
}

#[test]
fn refs_are_built_once_and_outside_the_working_tree() {
    let (repository, builds) = (repository(), TempDir::new().unwrap());
    let (folder, source) = (repository.path(), repository.path().join("lib.rs"));
    let gate = || regress(folder, "HEAD~1", ".").arg("--builds").arg(builds.path()).output().unwrap();
    let edit =
        |from: &str, to: &str| fs::write(&source, fs::read_to_string(&source).unwrap().replace(from, to)).unwrap();
    edit("0_u128", "0 as u128");
    let state = || git(folder, "status --porcelain --ignored") + &git(folder, "count-objects") + &git(folder, "diff");
    let before = state();
    for builds in [2, 0] {
        let output = gate();
        assert!(output.status.success(), "{}", stderr(&output));
        assert_eq!(stderr(&output).matches("building ").count(), builds);
        assert!(stderr(&output).contains("The base has no karatsuba mul"));
    }
    assert_eq!(state(), before);

    edit("0 as u128", "1_u128 << 64");
    assert_eq!(gate().status.code(), Some(1));
    edit("1_u128", "nonsense");
    let output = gate();
    assert_eq!(output.status.code(), Some(2));
    assert!(stderr(&output).contains("does not build") && stderr(&output).contains("nonsense"));
}

#[test]
fn a_ref_that_cannot_be_had_is_refused_with_the_cause() {
    let (repository, other) = (repository(), TempDir::new().unwrap());
    refuses(&mut regress(repository.path(), "absent", "HEAD"), "unknown ref `absent`");
    let mut outside = regress(other.path(), "HEAD", ".");
    refuses(outside.env("GIT_CEILING_DIRECTORIES", other.path().parent().unwrap()), "needs a git repository");
    git(other.path(), &format!("clone -q --depth 1 file://{} .", repository.path().display()));
    refuses(&mut regress(other.path(), "HEAD~1", "HEAD"), "shallow clone");
    refuses(&mut against_good("absent"), "no symbol `absent`");
}
