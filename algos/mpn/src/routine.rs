//! The routines that are taken over.

use crate::arguments::guarded;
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

/// The places of the arguments that give the size of a call.
#[derive(Clone, Copy)]
pub struct Gauge {
    /// That of the shorter operand, the divisor or the modulus.
    pub length: usize,
    /// That of a dividend. The size of a division is the less of its divisor's length and the difference of the two.
    pub dividend: Option<usize>,
}

impl Gauge {
    /// The size of a call.
    pub fn read(self, arguments: &Arguments) -> usize {
        let length = arguments[self.length];
        self.dividend.map_or(length, |dividend| length.min(arguments[dividend].wrapping_sub(length)))
    }
}

impl Routine {
    /// Whether GMP's manual has it. Every build of GMP then does it alike, and needs nothing of its own from the caller.
    pub const fn is_documented(self) -> bool {
        !matches!(self, Self::MulLow | Self::MulWrapped | Self::Div | Self::PowMod)
    }

    /// How to tell a small call from a large one.
    pub const fn gauge(self) -> Gauge {
        let (length, dividend) = match self {
            Self::MulWrapped => (1, None),
            Self::Sqr | Self::FromDigits => (2, None),
            Self::MulN | Self::MulLow | Self::ToDigits => (3, None),
            Self::Mul => (4, None),
            Self::PowMod => (6, None),
            Self::DivRem => (6, Some(4)),
            Self::Div => (4, Some(2)),
        };
        Gauge { length, dividend }
    }

    /// What its gauge reads for a call of this size in limbs.
    pub const fn reading_at(self, limbs: usize) -> usize {
        // A limb holds 19 decimal digits, and the other bases are not tuned apart.
        if matches!(self, Self::FromDigits) { limbs.saturating_mul(19) } else { limbs }
    }

    /// A number of limbs to which a call's working memory is about proportional.
    #[inline(always)]
    pub fn extent(self, arguments: &Arguments) -> usize {
        let [_, b, c, d, e, _, g] = *arguments;
        match self {
            // A long operand is taken in pieces.
            Self::Mul => c.saturating_add(e).min(e.saturating_mul(32)),
            Self::MulN | Self::MulLow | Self::ToDigits => d.saturating_mul(2),
            Self::Sqr => c.saturating_mul(2),
            Self::MulWrapped => b.saturating_mul(2),
            Self::DivRem => e,
            Self::Div => c.min(c.saturating_sub(e).saturating_mul(32)),
            // Its table has up to 64 powers.
            Self::PowMod => g.saturating_mul(10),
            Self::FromDigits => c / 8,
        }
    }

    /// Whether a call that is large enough is also of a kind that is better not left to GMP.
    ///
    /// # Safety
    ///
    /// As for [`run`](Self::run).
    #[inline(always)]
    pub unsafe fn suits(self, ladder: &Ladder, arguments: &Arguments) -> bool {
        let [_, b, c, _, e, _, g] = *arguments;
        match self {
            Self::DivRem => !division::is_shallow(ladder, e, g),
            // SAFETY: see above. After a leading zero the manual leaves the length open, and a caller may expect GMP's.
            Self::FromDigits => c > 0 && unsafe { *(b as *const u8) } != 0,
            _ => true,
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
                Self::MulLow => guarded(|| products::low(ladder, a, b, c, d)),
                Self::MulWrapped => guarded(|| products::wrapped(ladder, (a, b), (c, d), (e, f))),
                Self::DivRem if c == 0 => division::div_rem(ladder, a, b, (d, e), (f, g)),
                Self::DivRem => None,
                Self::Div => guarded(|| division::quotient(ladder, a, (b, c), (d, e))),
                Self::PowMod => guarded(|| power::pow_mod(ladder, a, (b, c), (d, e), (f, g))),
                Self::ToDigits => guarded(|| text::to_digits(ladder, a, b as u32, (c, d))),
                Self::FromDigits => guarded(|| text::from_digits(ladder, a, (b, c), d as u32)),
            }
        }
    }
}
