//! The library's symbols.

use crate::{arch::stub, dispatch};
use limblab_mpn::{Arguments, Routine};

macro_rules! export {
    ($($symbol:ident: $routine:ident,)*) => {
        const _: () = assert!([$(Routine::$routine),*].len() == Routine::ALL.len());
        $(const _: () = {
            unsafe extern "C" fn enter(arguments: &Arguments, caller: usize) -> dispatch::Outcome {
                // SAFETY: they are the arguments of a call to this routine of GMP.
                unsafe { dispatch::enter(Routine::$routine, arguments, caller) }
            }

            #[unsafe(naked)]
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $symbol() {
                stub!(Routine::$routine, enter)
            }
        };)*
    };
}

export! {
    __gmpn_mul: Mul,
    __gmpn_mul_n: MulN,
    __gmpn_sqr: Sqr,
    __gmpn_mullo_n: MulLow,
    __gmpn_mulmod_bnm1: MulWrapped,
    __gmpn_tdiv_qr: DivRem,
    __gmpn_div_q: Div,
    __gmpn_powm: PowMod,
    __gmpn_get_str: ToDigits,
    __gmpn_set_str: FromDigits,
}
