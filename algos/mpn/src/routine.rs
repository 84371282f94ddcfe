//! The routines that are taken over.

use crate::{Arguments, division, power, products, text};
use limblab::Ladder;

limblab_limbs::named! {
    /// A routine of GMP. Its symbol is its name after `__g`.
    Routine {
        /// `mpn_mul(r, a, an, b, bn)`
        Mul: "mpn_mul",
        /// `mpn_mul_n(r, a, b, n)`
        MulN: "mpn_mul_n",
        /// `mpn_sqr(r, a, n)`
        Sqr: "mpn_sqr",
        /// `mpn_mullo_n(r, a, b, n)`
        MulLow: "mpn_mullo_n",
        /// `mpn_mulmod_bnm1(r, n, a, an, b, bn, scratch)`
        MulWrapped: "mpn_mulmod_bnm1",
        /// `mpn_tdiv_qr(q, r, 0, a, an, d, dn)`
        DivRem: "mpn_tdiv_qr",
        /// `mpn_div_q(q, a, an, d, dn, scratch)`
        Div: "mpn_div_q",
        /// `mpn_powm(r, base, base_n, exponent, exponent_n, m, n, scratch)`
        PowMod: "mpn_powm",
        /// `mpn_get_str(digits, base, a, n)`
        ToDigits: "mpn_get_str",
        /// `mpn_set_str(r, digits, count, base)`
        FromDigits: "mpn_set_str",
    }
}

impl Routine {
    /// Whether GMP's manual has it. Every build of GMP then does it alike, and needs nothing of its own from the caller.
    pub const fn is_documented(self) -> bool {
        !matches!(self, Self::MulLow | Self::MulWrapped | Self::Div | Self::PowMod)
    }

    /// The place of the argument that tells a small call from a large one.
    pub const fn gauge(self) -> usize {
        match self {
            Self::MulWrapped => 1,
            Self::Sqr | Self::FromDigits => 2,
            Self::MulN | Self::MulLow | Self::ToDigits => 3,
            Self::Mul | Self::Div => 4,
            Self::DivRem | Self::PowMod => 6,
        }
    }

    /// The value of the [gauge](Self::gauge) for a call of this size in limbs.
    pub const fn gauge_at(self, limbs: usize) -> usize {
        // A limb holds 19 decimal digits, and the other bases are not tuned apart.
        if matches!(self, Self::FromDigits) { limbs.saturating_mul(19) } else { limbs }
    }

    /// About the limbs of a call's operands together, with which its working memory grows.
    #[inline]
    pub fn extent(self, arguments: &Arguments) -> usize {
        let [_, b, c, d, e, _, g] = *arguments;
        match self {
            Self::Mul => c.saturating_add(e),
            Self::MulN | Self::MulLow | Self::ToDigits => d.saturating_mul(2),
            Self::Sqr => c.saturating_mul(2),
            Self::MulWrapped => b.saturating_mul(2),
            Self::DivRem => e,
            Self::Div => c,
            // Its table has up to 64 powers.
            Self::PowMod => g.saturating_mul(10),
            Self::FromDigits => c / 8,
        }
    }

    /// Does a call, and gives its return value. `None` declines it: it is past a limit, there is no memory for it, or
    /// its arguments are not as the contract asks.
    ///
    /// # Safety
    ///
    /// Each pointer covers the limbs that GMP would read or write, and no other thread writes them.
    #[inline(always)]
    pub unsafe fn run(self, ladder: &Ladder, arguments: &Arguments) -> Option<usize> {
        let [a, b, c, d, e, f, g] = *arguments;
        // SAFETY: see above.
        unsafe {
            match self {
                Self::Mul => products::mul(ladder, a, (b, c), (d, e)),
                Self::MulN => products::mul(ladder, a, (b, d), (c, d)),
                Self::Sqr => products::mul(ladder, a, (b, c), (b, c)),
                Self::MulLow => products::low(ladder, a, b, c, d),
                Self::MulWrapped => products::wrapped(ladder, (a, b), (c, d), (e, f)),
                Self::DivRem if c == 0 => division::div_rem(ladder, a, b, (d, e), (f, g)),
                Self::DivRem => None,
                Self::Div => division::quotient(ladder, a, (b, c), (d, e)),
                Self::PowMod => power::pow_mod(ladder, a, (b, c), (d, e), (f, g)),
                Self::ToDigits => text::to_digits(ladder, a, b as u32, (c, d)),
                Self::FromDigits => text::from_digits(ladder, a, (b, c), d as u32),
            }
        }
    }
}
