//! What the timings are called, and where they are judged.

/// The longest numbers in the report, at which its claims are judged.
pub const JUDGED_AT: usize = 308;

// The subjects' names.
pub const DECIMAL: &str = "decimal";
pub const GMP: &str = "gmp";
pub const DECIMAL_TEXT: &str = "decimal, text to text";
pub const GMP_TEXT: &str = "gmp, text to text";

/// The subjects that show the cost of carrying with one set of kernels.
pub struct Carrying {
    pub label: &'static str,
    /// A term added to a total, with no carry.
    pub deferred: &'static str,
    /// The same, and then the carry.
    pub carried: &'static str,
    /// An addition that carries as it goes.
    pub fused: &'static str,
}

pub const SERIAL: Carrying = Carrying {
    label: "word by word",
    deferred: "portable deferred",
    carried: "portable carried",
    fused: "portable add",
};
pub const VECTOR: Carrying =
    Carrying { label: "AVX2", deferred: "avx2 deferred", carried: "avx2 carried", fused: "avx2 add" };
