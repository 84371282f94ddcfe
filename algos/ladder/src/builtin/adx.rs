pub const THRESHOLDS: super::Thresholds = [&[94, 257, 3365, 207, 2262], &[160, 362, 4290, 306, 3150], &[24, 256]];
pub const PLANS: super::Plans = &[];
