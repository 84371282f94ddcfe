//! What one experiment measured.

use limblab_harness::Samples;
use limblab_harness::result::study::Section;
use limblab_harness::result::{Ratio, Sweep, Threshold};

/// The name of a subject that has the article's thresholds in place of this machine's.
pub(super) fn as_article(name: &str) -> String {
    format!("{name}, as article")
}

/// The samples of one experiment, and the sizes that it had no time for.
pub(super) struct Timings {
    samples: Samples,
    summary: Sweep,
    ticks_per_ns: f64,
    left_out: Vec<usize>,
}

impl Timings {
    pub(super) fn new(samples: Samples, ticks_per_ns: f64, left_out: Vec<usize>) -> Self {
        Self { summary: samples.sweep("mul"), samples, ticks_per_ns, left_out }
    }

    /// The sizes that were measured, in order.
    pub(super) fn sizes(&self) -> Vec<usize> {
        self.samples.sizes()
    }

    /// Those and the ones left out.
    pub(super) fn wanted(&self) -> Vec<usize> {
        [self.sizes(), self.left_out.clone()].concat()
    }

    /// The least time, which is the article's statistic.
    pub(super) fn ticks(&self, name: &str, size: usize) -> Option<f64> {
        self.point(name, size).map(|point| point.min * self.ticks_per_ns)
    }

    /// The median time.
    pub(super) fn median_ticks(&self, name: &str, size: usize) -> Option<f64> {
        self.point(name, size).map(|point| point.median * self.ticks_per_ns)
    }

    fn point(&self, name: &str, size: usize) -> Option<&limblab_harness::result::Point> {
        self.summary.series.iter().find(|series| series.name == name)?.points.iter().find(|point| point.size == size)
    }

    /// The time of `over` divided by that of `under`.
    pub(super) fn ratio(&self, over: &str, under: &str, size: usize) -> Option<Ratio> {
        self.samples.ratio(size, over, under)
    }

    /// That ratio at each size that has it.
    pub(super) fn ratios(&self, over: &str, under: &str) -> Vec<(usize, Ratio)> {
        self.sizes().into_iter().filter_map(|size| Some((size, self.ratio(over, under, size)?))).collect()
    }

    /// Where `upper` takes over from `lower`, if the experiment ran to its end.
    pub(super) fn threshold(&self, lower: &str, upper: &str) -> Option<Threshold> {
        let threshold = (!self.sizes().is_empty()).then(|| self.samples.threshold(lower, upper))?;
        (threshold.value.is_some() || self.left_out.is_empty()).then_some(threshold)
    }

    /// Adds a notice of the sizes among `shown` that were left out, if there are any.
    pub(super) fn confess(&self, section: Section, shown: &[usize]) -> Section {
        let sizes: Vec<_> = self.left_out.iter().filter(|size| shown.contains(size)).map(usize::to_string).collect();
        if sizes.is_empty() {
            return section;
        }
        section
            .left_out(format!("There was no time for {} limbs. With --full, every size is measured.", sizes.join(", ")))
    }
}
