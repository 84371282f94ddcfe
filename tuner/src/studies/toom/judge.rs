//! From measurements to a verdict.

use limblab_harness::result::Ratio;
use limblab_harness::result::study::{Section, Verdict};

/// Whether one part of a claim is so; `None` if the data cannot tell.
pub(super) type Answer = Option<bool>;

/// Whether a ratio is above a bound, if its interval lies on one side of it.
pub(super) fn above(ratio: Ratio, bound: f64) -> Answer {
    if ratio.low > bound { Some(true) } else { (ratio.high <= bound).then_some(false) }
}

pub(super) fn at_most(ratio: Ratio, bound: f64) -> Answer {
    above(ratio, bound).map(|above| !above)
}

/// Whether one ratio is below another, if their intervals are apart.
pub(super) fn falls(from: Ratio, to: Ratio) -> Answer {
    above(Ratio::new(from.value / to.value, from.low / to.high, from.high / to.low), 1.0)
}

/// The verdict on a claim that has these parts.
pub(super) fn verdict(parts: impl IntoIterator<Item = Answer>) -> Verdict {
    let parts: Vec<_> = parts.into_iter().collect();
    match (parts.contains(&Some(true)), parts.contains(&Some(false)), parts.contains(&None)) {
        (true, false, false) => Verdict::Holds,
        (false, true, false) => Verdict::DoesNotHold,
        (true, true, _) => Verdict::Partly,
        _ => Verdict::Undecided,
    }
}

/// A section whose verdict and finding `judge` gives, unless a measurement that it needs is missing.
pub(super) fn section(title: &str, claim: &str, judge: impl FnOnce() -> Option<(Verdict, String)>) -> Section {
    let (verdict, finding) =
        judge().unwrap_or((Verdict::NotMeasured, "The sizes that would decide it did not fit in the time.".into()));
    Section::new(title).claim(claim).verdict(verdict, finding)
}
