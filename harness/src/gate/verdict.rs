//! From readings to a verdict. Nothing here measures.
//!
//! A reading is the logarithm of head over base in one trial, which is one process. Samples within a process share
//! its layout, so only whole trials count as evidence, and trials of one code layout have one vote between them.
//!
//! A benchmark is judged only at the trial counts in [`LOOKS`], and once when the time runs out. The chance of error is
//! divided among all the looks of all the benchmarks (Bonferroni), so stopping at the first clear one costs no confidence.

use crate::result::Ratio;
use crate::result::gate::Verdict;
use crate::stats::{median, t_quantile};

/// How many code layouts the trials take in turn. Trial `n` uses layout `n % LAYOUTS`.
pub const LAYOUTS: usize = 192;
/// The confidence with which all of a run's intervals hold together.
pub const CONFIDENCE: f64 = 0.99;
/// The numbers of trials after which a benchmark is judged.
const LOOKS: [usize; 9] = [8, 12, 24, 48, 96, 192, 384, 768, 1536];
/// One vote in this many, at each end, is pulled in to its neighbour: a process now and then is slow throughout.
const TRIM: usize = 6;
/// From this many votes on, it is one in three. A kernel can be a tenth slower in a third of all layouts, and then a
/// fifth of the votes stray each way.
const MANY_VOTES: usize = 48;

/// What a benchmark is judged by.
#[derive(Clone, Copy)]
pub struct Rule {
    /// The greatest ratio that passes.
    limit: f64,
    /// The chance that one end of one interval is wrong.
    tail: f64,
    /// No verdict is given on fewer trials.
    least_trials: usize,
}

impl Rule {
    pub fn new(tolerance: f64, benchmarks: usize, least_trials: usize) -> Rule {
        let tail = (1.0 - CONFIDENCE) / (2 * (LOOKS.len() + 1) * benchmarks.max(1)) as f64;
        Rule { limit: 1.0 + tolerance, tail, least_trials }
    }

    /// The trimmed mean of the layouts' votes, with Tukey and McLaughlin's interval. One reading has no interval.
    pub fn estimate(&self, readings: &[f64]) -> Ratio {
        let of_layout = |layout| median(&readings.iter().copied().skip(layout).step_by(LAYOUTS).collect::<Vec<_>>());
        let mut votes: Vec<f64> = (0..readings.len().min(LAYOUTS)).map(of_layout).collect();
        votes.sort_by(f64::total_cmp);
        let (count, cut) = (votes.len(), votes.len() / if votes.len() < MANY_VOTES { TRIM } else { 3 });
        let kept = &votes[cut..count - cut];
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let centre = mean(kept);
        let [lowest, .., highest] = *kept else { return Ratio::new(centre.exp(), f64::NAN, f64::NAN) };
        let pulled_in: Vec<f64> = votes.iter().map(|vote| vote.max(lowest).min(highest)).collect();
        let middle = mean(&pulled_in);
        let squares: f64 = pulled_in.iter().map(|vote| (vote - middle).powi(2)).sum();
        let error = (squares / (kept.len() * (kept.len() - 1)) as f64).sqrt();
        let reach = t_quantile(1.0 - self.tail, kept.len() - 1) * error;
        Ratio::new(centre.exp(), (centre - reach).exp(), (centre + reach).exp())
    }
}

/// The readings of one benchmark.
#[derive(Clone, Default)]
pub struct Evidence {
    readings: Vec<f64>,
    /// What made it a suspect. It was picked for being high, so it has no say in the verdict.
    suspicion: Option<Ratio>,
    verdict: Verdict,
}

impl Evidence {
    /// Adds the next trial's reading. A benchmark that looks slower starts afresh, and fails only if it does so again.
    pub fn add(&mut self, reading: f64, rule: &Rule) {
        self.readings.push(reading);
        if LOOKS.contains(&self.readings.len()) {
            self.look(rule);
        }
    }

    /// Judges the readings so far. Besides the usual looks, the rule allows for one at the end of the time.
    pub fn look(&mut self, rule: &Rule) {
        if self.readings.len() < rule.least_trials.max(LOOKS[0]) {
            return;
        }
        let ratio = rule.estimate(&self.readings);
        if ratio.high <= rule.limit {
            self.verdict = Verdict::Pass;
        } else if ratio.low > rule.limit && self.suspicion.is_some() {
            self.verdict = Verdict::Slower;
        } else if ratio.low > rule.limit {
            self.suspicion = Some(ratio);
            self.readings.clear();
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether more trials could settle it.
    pub fn is_open(&self) -> bool {
        self.verdict == Verdict::Undecided && self.readings.len() < LOOKS[LOOKS.len() - 1]
    }

    /// Whether it is being measured again.
    pub fn is_suspect(&self) -> bool {
        self.suspicion.is_some() && self.is_open()
    }

    /// Head over base.
    pub fn ratio(&self, rule: &Rule) -> Ratio {
        self.suspicion.filter(|_| self.readings.len() < LOOKS[0]).unwrap_or_else(|| rule.estimate(&self.readings))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    const BENCHMARKS: usize = 40;

    fn normal(rng: &mut Rng) -> f64 {
        (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
    }

    fn judge(mut reading: impl FnMut(usize) -> f64) -> (Verdict, Ratio, usize) {
        let (rule, mut evidence, mut trials) = (Rule::new(0.02, BENCHMARKS, 0), Evidence::default(), 0);
        while evidence.is_open() {
            evidence.add(reading(trials), &rule);
            trials += 1;
        }
        (evidence.verdict(), evidence.ratio(&rule), trials)
    }

    /// A machine on which layouts differ by 0.4%, processes by 1%, and one process in 20 is off by up to 30%.
    fn noisy(slowdown: f64, seed: u64) -> (Verdict, Ratio, usize) {
        let mut rng = Rng::with_seed(seed);
        let layouts: [f64; LAYOUTS] = std::array::from_fn(|_| 0.004 * normal(&mut rng));
        judge(|trial| {
            let wild = if rng.u8(..20) == 0 { 0.6 * (rng.f64() - 0.5) } else { 0.0 };
            slowdown.ln_1p() + layouts[trial % LAYOUTS] + 0.01 * normal(&mut rng) + wild
        })
    }

    #[test]
    fn equal_code_passes_and_five_percent_fails() {
        for seed in 0..500 {
            assert_eq!(noisy(0.0, seed).0, Verdict::Pass, "{seed}");
            let (verdict, ratio, _) = noisy(0.05, seed);
            assert!(verdict == Verdict::Slower && ratio.low < 1.05 && 1.05 < ratio.high, "{seed}: {ratio:?}");
        }
    }

    #[test]
    fn a_slowdown_of_just_the_tolerance_raises_no_alarm() {
        assert!((0..300).all(|seed| noisy(0.02, seed).0 != Verdict::Slower));
    }

    #[test]
    fn clear_data_ends_at_the_first_look_but_a_suspect_is_measured_again() {
        assert!(matches!(judge(|_| 0.0), (Verdict::Pass, _, 8)));
        assert!(matches!(judge(|_| -0.5), (Verdict::Pass, _, 8)));
        assert!(matches!(judge(|_| 0.5), (Verdict::Slower, _, 16)));
        let (verdict, ratio, _) = judge(|trial| if trial < 8 { 0.5 } else { 0.0 });
        assert_eq!((verdict, ratio.value), (Verdict::Pass, 1.0));
    }

    #[test]
    fn a_kernel_that_is_slow_in_a_third_of_the_layouts_still_gets_its_verdict() {
        let mut rng = Rng::with_seed(4);
        for (slowdown, verdict) in [(0.0, Verdict::Pass), (0.05, Verdict::Slower)].repeat(20) {
            let mut penalty = || if rng.usize(..3) == 0 { 0.1 } else { 0.0 };
            let layouts: Vec<f64> = (0..LAYOUTS).map(|_| penalty() - penalty()).collect();
            assert_eq!(judge(|trial| slowdown + layouts[trial % LAYOUTS] + 0.003 * normal(&mut rng)).0, verdict);
        }
    }

    #[test]
    fn the_last_look_uses_the_trials_since_the_one_before() {
        let (rule, mut evidence) = (Rule::new(0.02, BENCHMARKS, 0), Evidence::default());
        (0..23).for_each(|trial| evidence.add(0.01 * f64::from(trial % 3 - 1), &rule));
        assert_eq!(evidence.verdict(), Verdict::Undecided);
        evidence.look(&rule);
        assert_eq!(evidence.verdict(), Verdict::Pass);
    }

    #[test]
    fn repeating_layouts_that_disagree_does_not_make_them_agree() {
        let (verdict, ratio, _) = judge(|trial| if trial % 2 == 0 { 0.12 } else { -0.04 });
        assert!(verdict == Verdict::Undecided && ratio.low < 1.0, "{ratio:?}");
    }

    #[test]
    fn more_benchmarks_widen_each_interval() {
        let readings: Vec<f64> = (0..12).map(|trial| 0.001 * f64::from(trial)).collect();
        let high = |benchmarks| Rule::new(0.02, benchmarks, 0).estimate(&readings).high;
        assert!(high(1) < high(40) && high(40) < high(4000));
    }

    #[test]
    fn too_few_readings_have_no_interval() {
        let rule = Rule::new(0.02, 1, 0);
        assert!(rule.estimate(&[]).value.is_nan());
        assert!(rule.estimate(&[0.0]).value == 1.0 && rule.estimate(&[0.0]).high.is_nan());
    }
}
