pub const THRESHOLDS: super::Thresholds = [&[90, 400, 6000, 228, 4000], &[160, 500, 6000, 360, 4000], &[19, 400]];
pub const PLANS: super::Plans = &[];
