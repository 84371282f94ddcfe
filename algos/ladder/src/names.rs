//! The operations, the methods of division, and the limits on their sizes.

use limblab_divide::{newton, recursive};

/// The most limbs in one operand: 2^32 bits, or 512 MiB.
pub const MAX_LIMBS: usize = 1 << 26;

limblab_limbs::named! {
    /// An operation that has thresholds. Its name is its key among a result's `thresholds`.
    Op {
        /// Multiplication.
        Mul: "mul",
        /// Squaring.
        Sqr: "sqr",
        /// Division with remainder.
        Div: "div",
    }
}

limblab_limbs::named! {
    /// A method of division.
    Division {
        /// One quotient limb at a time.
        Schoolbook: "schoolbook",
        /// Half of the quotient at a time.
        DivideAndConquer: "divide-and-conquer",
        /// Multiplication by Newton's reciprocal.
        Newton: "newton",
        /// A product for each bit of the quotient. It is measured, but is no rung of the ladder.
        BinarySearch: "binary-search",
        /// Seven products on the current rayon pool for each three bits. It is no rung either.
        OctalSearch: "octal-search",
    }
}

impl Division {
    /// Those that a ladder chooses among. They are the first of `ALL`.
    pub(crate) const RUNGS: [Division; 3] = [Self::Schoolbook, Self::DivideAndConquer, Self::Newton];

    /// The shortest divisor on which it runs.
    pub const fn min_size(self) -> usize {
        match self {
            Self::DivideAndConquer => recursive::MIN_SIZE,
            Self::Newton => newton::MIN_SIZE,
            _ => 1,
        }
    }

    /// The longest dividend that it takes. The searches already need seconds there.
    pub const fn max_size(self) -> usize {
        match self {
            Self::BinarySearch | Self::OctalSearch => 1024,
            _ => MAX_LIMBS,
        }
    }
}
