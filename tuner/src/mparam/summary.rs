//! What a tune of GMP prints.

use limblab_harness::gate::formats::aligned;
use limblab_harness::result::Run;

use super::build::Build;
use super::search::gain;

/// Each threshold beside its shipped value, and what each ladder gains.
pub fn summary(gmp: &Build, run: &Run) -> String {
    let cell = |text: Option<String>| text.unwrap_or("-".into());
    let thresholds = run.crossovers.iter().map(|crossover| {
        let (found, shipped) = (&crossover.threshold, gmp.shipped.get(&crossover.name));
        let skipped = found.superseded_by.iter().map(|higher| format!("; {higher} comes first"));
        vec![
            crossover.name.clone(),
            cell(shipped.filter(|&&value| value < u32::MAX as usize).map(usize::to_string)),
            cell(found.value.map(|value| value.to_string())),
            cell(found.zone.map(|[low, high]| format!("{low} to {high}"))),
            [found.status.to_string()].into_iter().chain(skipped).collect(),
        ]
    });
    let gains = run.sweeps.iter().map(|sweep| {
        let gain = gain(sweep);
        vec![sweep.op.clone(), format!("{:.3}", gain.value), format!("{:.3} to {:.3}", gain.low, gain.high)]
    });
    let headings = [("threshold", true), ("shipped", false), ("measured", false), ("zone", false), ("status", true)];
    let mut lines = vec![format!("GMP {}, which uses {} here\n", gmp.version, gmp.header.display())];
    lines.extend(aligned(&headings, thresholds).into_iter().chain([String::new()]));
    lines.extend(aligned(&[("operation", true), ("gain over shipped", false), ("95% interval", false)], gains));
    lines.extend(run.validation.iter().map(|it| {
        let (mean, worst) = (100.0 * it.mean_regret, 100.0 * it.max_regret);
        format!("\nregret at {} sizes: {mean:.2}% on average, {worst:.1}% at worst", it.points.len())
    }));
    lines.join("\n")
}
