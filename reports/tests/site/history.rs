//! The history of the gate's runs.

use crate::{Site, assert_holds, sample};

fn history(ratios: &[f64]) -> String {
    // Newest first, so that only the depth of the commits can order them.
    let runs = ratios.iter().enumerate().rev().map(|(depth, &ratio)| sample::gate("Alpha", "tc8", depth as u64, ratio));
    Site::of(&runs.collect::<Vec<_>>()).read("history-alpha-adx/index.html")
}

#[test]
fn a_step_is_marked_at_its_commit() {
    let page = history(&[1.0, 1.001, 0.9, 0.9]);
    assert_holds(&page, &["No benchmark is shown to be over 2.0% slower", "step\n</text>"]);
    let row = page.split("<tr>").find(|row| row.contains("tc8 mul at 64 limbs: −10.1%")).unwrap();
    assert_holds(row, &["commit2"]);
    assert_eq!(page.matches("tc8 mul at 64 limbs:").count(), 1);
}

#[test]
fn a_drift_shows_though_it_has_no_step() {
    let page = history(&[1.0, 1.008, 1.016, 1.024, 1.032, 1.04]);
    assert_holds(&page, &["These are now over 2.0% slower", "+4.0%"]);
    assert!(!page.contains("step\n</text>"));
}

#[test]
fn other_cpus_and_other_references_are_never_compared() {
    let mut runs =
        [("Alpha", 1.0), ("Beta", 2.0), ("Alpha", 3.0)].map(|(cpu, ratio)| sample::gate(cpu, "tc8", 1, ratio));
    runs[2].gate.as_mut().unwrap().reference.as_mut().unwrap().id = "another".into();
    let site = Site::of(&runs);
    for folder in ["history-alpha-adx", "history-alpha-adx-2", "history-beta-adx"] {
        assert_holds(&site.read(&format!("{folder}/index.html")), &["1 run against"]);
        assert_holds(&site.read("index.html"), &[&format!("{folder}/index.html")]);
    }
}
