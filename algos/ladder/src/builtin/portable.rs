pub const THRESHOLDS: super::Thresholds = [&[17, 197, 2868, 987, 473], &[16, 260, 3881, 1282, 537], &[16, 1066]];
pub const PLANS: super::Plans = &[];
