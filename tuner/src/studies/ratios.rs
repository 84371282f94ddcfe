//! Paired ratios as a curve of a study's plot.

use limblab_harness::Samples;
use limblab_harness::result::Ratio;
use limblab_harness::result::study::Series;

/// The curve of `ratio` over the sizes of `samples`, with its intervals as a band.
pub(super) fn series(name: &str, samples: &Samples, ratio: impl Fn(usize) -> Option<Ratio>) -> Series {
    let points: Vec<(f64, Ratio)> = samples.sizes().into_iter().filter_map(|x| Some((x as f64, ratio(x)?))).collect();
    let band = points.iter().map(|(x, ratio)| (*x, ratio.low, ratio.high));
    Series::new(name, points.iter().map(|(x, ratio)| (*x, ratio.value))).band(band)
}
