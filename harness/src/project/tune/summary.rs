//! What a project's tune prints.

use std::collections::BTreeMap;

use crate::gate::formats::{aligned, time};
use crate::result::project::{Advice, Project, list};
use crate::result::{Ratio, Run};

/// The most sets of rejected values that are listed for each cause.
const LISTED: usize = 6;

/// The parameters, the last race, and the values that failed.
pub fn summary(run: &Run) -> String {
    let project = run.project.clone().unwrap_or_default();
    let rows = run.parameters.iter().map(|(name, it)| {
        let zone = format!("{} to {}", it.zone[0], it.zone[1]);
        vec![name.clone(), it.current.to_string(), it.value.to_string(), zone, it.status.to_string()]
    });
    let headings = [("parameter", true), ("current", false), ("value", false), ("zone", false), ("status", true)];
    let mut lines = aligned(&headings, rows);
    lines.extend(
        run.parameters.iter().flat_map(|(name, it)| it.notes.iter().map(move |note| format!("{name}: {note}"))),
    );
    if let Some(gain) = project.raced_gain {
        let rows = project.benchmarks.iter().map(|it| {
            let (gain, label) = (it.gain.unwrap_or_default(), it.label().escape_debug().to_string());
            vec![label, time(it.current_ns), format!("{:.3}", gain.value), interval(gain)]
        });
        let (race, overall) = (race(&project), format!("{:.3} ({})", gain.value, interval(gain)));
        let is_advised = run.parameters.values().any(|parameter| parameter.status == Advice::Measured);
        lines.push(String::new());
        if is_advised {
            lines.extend(aligned(
                &[("benchmark", true), ("current ns", false), ("gain", false), ("95% interval", false)],
                rows,
            ));
            lines.extend([String::new(), format!("gain: {overall}, {race}")]);
        } else {
            let raced = list(&project.raced);
            lines.push(format!("No change is advised. The gain of {raced} was {overall}, {race}."));
        }
    }
    let mut by_cause = BTreeMap::<&str, Vec<String>>::new();
    project
        .rejected
        .iter()
        .for_each(|it| by_cause.entry(it.outcome()).or_default().push(format!("({})", list(&it.values))));
    lines.extend(by_cause.iter().map(|(cause, all)| format!("{cause}: {}", crate::gate::formats::list(all, LISTED))));
    let seconds = run.conditions.as_ref().map_or(0.0, |conditions| conditions.seconds);
    lines.push(format!("tried {} sets of values with {} new builds, in {seconds:.0} s", project.tried, project.builds));
    lines.join("\n")
}

fn interval(ratio: Ratio) -> String {
    format!("{:.3} to {:.3}", ratio.low, ratio.high)
}

fn race(project: &Project) -> String {
    let layouts = if project.layouts > 1 { ", each in a new layout" } else { "" };
    format!("from {} fresh trials{layouts}", project.trials)
}
