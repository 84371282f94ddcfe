//! Statistics: pure functions from samples to numbers. Of no values, each gives NaN.

use crate::result::Ratio;

/// The confidence of every interval in a result.
pub(crate) const CONFIDENCE: f64 = 0.95;

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_unstable_by(f64::total_cmp);
    values
}

fn quantile_of_sorted(values: &[f64], fraction: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    let position = fraction.clamp(0.0, 1.0) * last as f64;
    let (below, above) = (values[position.floor() as usize], values[position.ceil() as usize]);
    if below == above { below } else { below + (above - below) * position.fract() }
}

/// The value that `fraction` of the values lie below, interpolated between its neighbours.
pub fn quantile(values: &[f64], fraction: f64) -> f64 {
    quantile_of_sorted(&sorted(values), fraction)
}

/// The middle value.
pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(crate) fn min(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NAN, f64::min)
}

/// The median distance from the median, as a fraction of the median.
pub(crate) fn relative_spread(values: &[f64]) -> f64 {
    let middle = median(values);
    median(&values.iter().map(|value| (value / middle - 1.0).abs()).collect::<Vec<_>>())
}

/// An interval that holds the true median of independent values with the given confidence, such as 0.95.
///
/// It is a pair of the values themselves, which assumes nothing of their distribution. With too few values for that
/// (under 6 at 95%), it is Student's interval around the median. One value gives an interval of no width.
pub fn median_interval(values: &[f64], confidence: f64) -> (f64, f64) {
    let values = sorted(values);
    let (count, tail) = (values.len(), (1.0 - confidence) / 2.0);
    let middle = quantile_of_sorted(&values, 0.5);
    if count < 2 {
        return (middle, middle);
    }
    // The number of values below the true median is binomial. Count the outcomes that fit in the tail.
    let (mut log_chance, mut total, mut outside) = (count as f64 * 0.5_f64.ln(), 0.0, 0);
    while total + log_chance.exp() <= tail && outside < count / 2 {
        total += log_chance.exp();
        outside += 1;
        log_chance += ((count + 1 - outside) as f64 / outside as f64).ln();
    }
    if outside > 0 {
        return (values[outside - 1], values[count - outside]);
    }
    let mean = mean(&values);
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1) as f64;
    let half_width = t_quantile(1.0 - tail, count - 1) * (variance / count as f64).sqrt();
    (middle - half_width, middle + half_width)
}

/// The logarithm of `a[i] / b[i]` for each pair of positive, finite times.
pub(crate) fn log_ratios(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| (a / b).ln()).filter(|ratio| ratio.is_finite()).collect()
}

/// The median of the ratios `a[i] / b[i]`, with a 95% interval that holds if the pairs are independent.
///
/// Whatever slows both members of a pair alike, such as a change of clock speed, cancels. For pairs that were timed
/// one after the other, on a machine that may drift, use [`Visit::ratio`](crate::Visit::ratio).
pub fn paired_ratio(a: &[f64], b: &[f64]) -> Ratio {
    let ratios = log_ratios(a, b);
    let (low, high) = median_interval(&ratios, CONFIDENCE);
    Ratio::new(median(&ratios).exp(), low.exp(), high.exp())
}

/// The value that Student's t with `degrees` degrees of freedom stays below with the given probability.
pub fn t_quantile(probability: f64, degrees: usize) -> f64 {
    distrs::StudentsT::ppf(probability, degrees as f64)
}

/// The power `e` of the least-squares fit of `time = c * size^e` to `(size, time)` points, on logarithmic axes.
///
/// Points that are not positive are left out. It is `None` unless two different sizes remain.
pub fn fitted_exponent(points: impl IntoIterator<Item = (f64, f64)>) -> Option<f64> {
    let logs = points.into_iter().map(|(size, time)| (size.ln(), time.ln()));
    let logs: Vec<_> = logs.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
    let mean = logs.iter().map(|(x, _)| x).sum::<f64>() / logs.len() as f64;
    let spread: f64 = logs.iter().map(|(x, _)| (x - mean).powi(2)).sum();
    (spread > 1e-18).then(|| logs.iter().map(|(x, y)| (x - mean) * y).sum::<f64>() / spread)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(median(&[4.0, 1.0, 3.0, 2.0]), 2.5);
        assert_eq!(quantile(&[10.0, 20.0, 30.0], 0.25), 15.0);
        assert!(median(&[]).is_nan() && min(&[]).is_nan());
    }

    #[test]
    fn t_matches_the_tables() {
        for (degrees, expected) in [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (9, 2.262), (120, 1.980)] {
            assert!((t_quantile(0.975, degrees) - expected).abs() < 1e-3, "{degrees}");
        }
        assert!((t_quantile(0.001, 10) + 4.144).abs() < 1e-3);
        // The gate asks this far out in the tail.
        assert!((t_quantile(1.0 - 1e-5, 5) - 15.547).abs() < 1e-3);
        assert!(t_quantile(0.9, 0).is_nan() && t_quantile(1.1, 3).is_nan());
    }

    #[test]
    fn the_interval_is_the_sign_tests() {
        let ranks = |count: u32| (1..=count).map(f64::from).collect::<Vec<_>>();
        assert_eq!(median_interval(&ranks(6), 0.95), (1.0, 6.0));
        assert_eq!(median_interval(&ranks(20), 0.95), (6.0, 15.0));
        assert_eq!(median_interval(&ranks(100), 0.95), (40.0, 61.0));
        assert_eq!(median_interval(&ranks(10_000), 0.95), (4902.0, 5099.0));
    }

    #[test]
    fn the_interval_covers_the_truth_despite_drift_and_outliers() {
        let mut rng = fastrand::Rng::with_seed(1);
        let covered = (0..1000).filter(|_| {
            let speeds: Vec<f64> = (0..40).map(|_| 1.0 + rng.f64()).collect();
            let mut times = |cost: f64| -> Vec<f64> {
                let mut noise = || if rng.u8(..10) == 0 { 50.0 } else { 1.0 + 0.02 * rng.f64() };
                speeds.iter().map(|speed| cost * speed * noise()).collect()
            };
            let ratio = paired_ratio(&times(103.0), &times(100.0));
            ratio.low <= 1.03 && 1.03 <= ratio.high && ratio.high / ratio.low < 1.03
        });
        assert!((940..=985).contains(&covered.count()));
    }

    #[test]
    fn fits_a_power_law() {
        let points = [8.0, 64.0, 100.0, 0.0].map(|size: f64| (size, 3.0 * size.powf(1.585)));
        assert!((fitted_exponent(points).unwrap() - 1.585).abs() < 1e-12);
        assert_eq!(fitted_exponent([(8.0, 1.0), (8.0, 2.0)]), None);
    }
}
