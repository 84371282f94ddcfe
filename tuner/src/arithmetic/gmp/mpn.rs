//! GMP's functions on limb slices. Each checks the lengths that GMP takes on trust, and panics if they are wrong.

use std::cmp::Ordering;

use limblab_limbs::Limb;

use super::library::Gmp;

macro_rules! limb_by_limb {
    ($($(#[$doc:meta])* $name:ident $(-> $result:ty)?;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(&self, r: &mut [Limb], a: &[Limb], b: &[Limb]) $(-> $result)? {
            assert!(!a.is_empty() && r.len() == a.len() && b.len() == a.len());
            // SAFETY: all three slices have the length that is passed, which is not zero.
            unsafe { (self.mpn.$name)(r.as_mut_ptr(), a.as_ptr(), b.as_ptr(), a.len()) }
        }
    )*};
}

macro_rules! shifts {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(&self, r: &mut [Limb], a: &[Limb], bits: u32) -> Limb {
            assert!(!a.is_empty() && r.len() == a.len() && (1..Limb::BITS).contains(&bits));
            // SAFETY: both slices have the length that is passed, and the count is in GMP's range.
            unsafe { (self.mpn.$name)(r.as_mut_ptr(), a.as_ptr(), a.len(), bits) }
        }
    )*};
}

impl Gmp {
    limb_by_limb! {
        /// `r = a + b`, all of one length; returns the carry.
        add_n -> Limb;
        /// `r = a - b`, all of one length; returns the borrow.
        sub_n -> Limb;
        /// `r = a & b`, all of one length.
        and_n;
        /// `r = a | b`, all of one length.
        ior_n;
        /// `r = a ^ b`, all of one length.
        xor_n;
    }

    shifts! {
        /// `r = a << bits`, for 1 to 63 bits; returns those shifted out, in the low end of a limb.
        lshift;
        /// `r = a >> bits`, for 1 to 63 bits; returns those shifted out, in the high end of a limb.
        rshift;
    }

    /// Compares two numbers of one length.
    #[inline]
    pub fn cmp(&self, a: &[Limb], b: &[Limb]) -> Ordering {
        assert_eq!(a.len(), b.len());
        // SAFETY: both slices have the length that is passed.
        unsafe { (self.mpn.cmp)(a.as_ptr(), b.as_ptr(), a.len()) }.cmp(&0)
    }

    /// Divides `a` by `d`, whose top limb is not zero. `q` has `a.len() - d.len() + 1` limbs and `r` has `d.len()`.
    #[inline]
    pub fn tdiv_qr(&self, q: &mut [Limb], r: &mut [Limb], a: &[Limb], d: &[Limb]) {
        assert!(d.last().is_some_and(|&top| top != 0) && a.len() >= d.len());
        assert!(q.len() == a.len() - d.len() + 1 && r.len() == d.len());
        // SAFETY: the lengths and the divisor's top limb are as GMP's manual demands.
        unsafe { (self.mpn.tdiv_qr)(q.as_mut_ptr(), r.as_mut_ptr(), 0, a.as_ptr(), a.len(), d.as_ptr(), d.len()) }
    }
}
