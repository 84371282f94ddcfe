//! The linear passes in x86-64 assembly.
//!
//! # Safety
//!
//! Every function here needs the `adx` back end, and pointers that cover `n` limbs, where `n` may be zero. The output
//! may be the very same limbs as an input, but may not overlap one in part.

use crate::{Limb, arch::portable};
use std::arch::asm;

/// A loop over `n` limbs that keeps the carry flag: `n % 4` single limbs, four if `n` has them, then eight at a time.
///
/// `$limb!(offset, high_in, high_out)` is the text for one limb; a product's high limb alternates between `{h}` and
/// `{g}`, and is in `{h}` between rounds. `$fold` runs before each `dec`, which clears the overflow flag.
macro_rules! pass {
    ($n:expr, start: $start:literal, $limb:ident, fold: $fold:literal, step: [$($pointer:literal),*],
     end: $end:literal, $($operands:tt)*) => {
        asm!(
            "test ecx, ecx",
            $start,
            "jz 3f",
            "2:",
            $limb!("0", "{h}", "{g}"),
            "mov {h}, {g}",
            $(concat!("lea ", $pointer, ", [", $pointer, " + 8]"),)*
            $fold,
            "dec ecx",
            "jnz 2b",
            "3:",
            "dec {four}",
            "jnz 6f",
            $limb!("0", "{h}", "{g}"),
            $limb!("8", "{g}", "{h}"),
            $limb!("16", "{h}", "{g}"),
            $limb!("24", "{g}", "{h}"),
            $(concat!("lea ", $pointer, ", [", $pointer, " + 32]"),)*
            $fold,
            "6:",
            "dec {eights}",
            "js 5f",
            ".p2align 5",
            "4:",
            $limb!("0", "{h}", "{g}"),
            $limb!("8", "{g}", "{h}"),
            $limb!("16", "{h}", "{g}"),
            $limb!("24", "{g}", "{h}"),
            $limb!("32", "{h}", "{g}"),
            $limb!("40", "{g}", "{h}"),
            $limb!("48", "{h}", "{g}"),
            $limb!("56", "{g}", "{h}"),
            $(concat!("lea ", $pointer, ", [", $pointer, " + 64]"),)*
            $fold,
            "dec {eights}",
            "jns 4b",
            "5:",
            $end,
            four = inout(reg) $n / 4 % 2 => _,
            eights = inout(reg) $n / 8 => _,
            g = out(reg) _,
            $($operands)*
            inout("rcx") $n % 4 => _,
            options(nostack),
        )
    };
}

/// Defines `r = a + b` or `r = a - b` from the instruction that does one limb.
macro_rules! add_or_sub {
    ($name:ident, $instruction:literal) => {
        #[inline]
        pub unsafe fn $name(r: *mut Limb, a: *const Limb, b: *const Limb, n: usize) -> Limb {
            macro_rules! limb {
                ($at:literal, $_in:literal, $out:literal) => {
                    concat!(
                        concat!("mov ", $out, ", [{a} + ", $at, "]\n"),
                        concat!($instruction, " ", $out, ", [{b} + ", $at, "]\n"),
                        concat!("mov [{r} + ", $at, "], ", $out),
                    )
                };
            }
            let carry: Limb;
            // SAFETY: see the module.
            unsafe {
                pass!(n, start: "", limb, fold: "", step: ["{r}", "{a}", "{b}"], end: "setc {h:l}\nmovzx {h:e}, {h:l}",
                    r = inout(reg) r => _, a = inout(reg) a => _, b = inout(reg) b => _, h = out(reg) carry,);
            }
            carry
        }
    };
}

add_or_sub!(add, "adc");
add_or_sub!(sub, "sbb");

/// Defines `product!`, the text that leaves a limb of `a * rdx` in `{t}` and then runs `$then`, with `@` for the
/// offset. The product's carries ride on the overflow flag, which leaves the carry flag to `$then`.
macro_rules! product_then {
    ($($before:literal @ $after:literal),*) => {
        macro_rules! product {
            ($at:literal, $high_in:literal, $high_out:literal) => {
                concat!(
                    concat!("mulx ", $high_out, ", {t}, [{a} + ", $at, "]\n"),
                    concat!("adox {t}, ", $high_in, "\n"),
                    $($before, $at, $after, "\n",)*
                )
            };
        }
    };
}

/// `r = a * x`; returns the high limb. Beside `mulx`, Zen 3 runs `adcx` a fifth faster than `adc`.
#[inline]
pub unsafe fn mul_1(r: *mut Limb, a: *const Limb, n: usize, x: Limb) -> Limb {
    macro_rules! limb {
        ($at:literal, $high_in:literal, $high_out:literal) => {
            concat!(
                concat!("mulx ", $high_out, ", {t}, [{a} + ", $at, "]\n"),
                concat!("adcx {t}, ", $high_in, "\n"),
                concat!("mov [{r} + ", $at, "], {t}"),
            )
        };
    }
    let mut high = 0;
    // SAFETY: see the module.
    unsafe {
        pass!(n, start: "", limb, fold: "", step: ["{r}", "{a}"], end: "adc {h}, 0",
            r = inout(reg) r => _, a = inout(reg) a => _, t = out(reg) _, h = inout(reg) high, in("rdx") x,);
    }
    high
}

/// `r = b + a * x`; returns the high limb.
#[inline]
pub unsafe fn mul_add(r: *mut Limb, a: *const Limb, b: *const Limb, n: usize, x: Limb) -> Limb {
    product_then!("adcx {t}, [{b} + " @ "]", "mov [{r} + " @ "], {t}");
    let mut high = 0;
    // SAFETY: see the module.
    unsafe {
        pass!(n, start: "", product, fold: "adox {h}, {zero}", step: ["{r}", "{a}", "{b}"], end: "adc {h}, 0",
            r = inout(reg) r => _, a = inout(reg) a => _, b = inout(reg) b => _, t = out(reg) _,
            h = inout(reg) high, zero = in(reg) 0u64, in("rdx") x,);
    }
    high
}

/// `r = b - a * x`, as `b + !(a * x) + 1`; returns the limb borrowed.
#[inline]
pub unsafe fn mul_sub(r: *mut Limb, a: *const Limb, b: *const Limb, n: usize, x: Limb) -> Limb {
    product_then!("not {t}\nadcx {t}, [{b} + " @ "]", "mov [{r} + " @ "], {t}");
    let mut high = 0;
    // SAFETY: see the module.
    unsafe {
        pass!(n, start: "stc", product, fold: "adox {h}, {zero}", step: ["{r}", "{a}", "{b}"], end: "sbb {h}, -1",
            r = inout(reg) r => _, a = inout(reg) a => _, b = inout(reg) b => _, t = out(reg) _,
            h = inout(reg) high, zero = in(reg) 0u64, in("rdx") x,);
    }
    high
}

/// Each limb of the quotient is the one before it, less a limb of `r * m`.
#[inline]
pub unsafe fn div_by_cofactor(r: *mut Limb, n: usize, m: Limb) {
    product_then!("not {t}\nadcx {q}, {t}\nmov [{a} + " @ "], {q}");
    // SAFETY: see the module.
    unsafe {
        pass!(n, start: "stc", product, fold: "adox {h}, {zero}", step: ["{a}"], end: "",
            a = inout(reg) r => _, t = out(reg) _, q = inout(reg) 0u64 => _, h = inout(reg) 0u64 => _,
            zero = in(reg) 0u64, in("rdx") m,);
    }
}

/// Hensel's division by an odd `d`, whose `inverse` is taken modulo 2^64.
#[inline]
pub unsafe fn div_by_inverse(r: *mut Limb, n: usize, d: Limb, inverse: Limb) {
    // `imul` would lose the borrow; `mulx` leaves the flags alone.
    macro_rules! limb {
        ($at:literal, $owed_in:literal, $owed_out:literal) => {
            concat!(
                concat!("mov rdx, [{r} + ", $at, "]\n"),
                concat!("sbb rdx, ", $owed_in, "\n"),
                concat!("mulx ", $owed_out, ", rdx, {inverse}\n"),
                concat!("mov [{r} + ", $at, "], rdx\n"),
                concat!("mulx ", $owed_out, ", rdx, {d}"),
            )
        };
    }
    // SAFETY: see the module.
    unsafe {
        pass!(n, start: "", limb, fold: "", step: ["{r}"], end: "",
            r = inout(reg) r => _, h = inout(reg) 0u64 => _, d = in(reg) d, inverse = in(reg) inverse, out("rdx") _,);
    }
}

/// Sets `r[i] = a[i] >> right | a[i + 1] << (64 - right)` for each `i < count`, where `count >= 4` and `right <= 64`.
///
/// It works four limbs at a time from byte `$first` towards byte `$last` in steps of `$step`. The last four are read
/// before anything is written, so they may overlap their neighbours even in place.
macro_rules! funnel {
    ($r:expr, $a:expr, $right:expr, $first:expr, $last:expr, $step:literal, $more:literal) => {
        asm!(
            "vmovq xmm0, r8",
            "vmovq xmm1, r9",
            "vmovdqu ymm4, [rsi + rdx]",
            "vmovdqu ymm3, [rsi + rdx + 8]",
            "vpsrlq ymm4, ymm4, xmm0",
            "vpsllq ymm3, ymm3, xmm1",
            "vpor ymm4, ymm4, ymm3",
            // Across two lines of the instruction cache, this loop has half the speed.
            ".p2align 6",
            "2:",
            "vmovdqu ymm2, [rsi + rcx]",
            "vmovdqu ymm3, [rsi + rcx + 8]",
            "vpsrlq ymm2, ymm2, xmm0",
            "vpsllq ymm3, ymm3, xmm1",
            "vpor ymm2, ymm2, ymm3",
            "vmovdqu [rdi + rcx], ymm2",
            concat!("add rcx, ", $step),
            "cmp rcx, rdx",
            concat!($more, " 2b"),
            "vmovdqu [rdi + rdx], ymm4",
            "vzeroupper",
            in("rdi") $r, in("rsi") $a, inout("rcx") $first => _, in("rdx") $last,
            in("r8") u64::from($right), in("r9") u64::from(Limb::BITS - $right),
            clobber_abi("sysv64"), options(nostack),
        )
    };
}

/// The fewest limbs that fill a vector with pairs of neighbours.
const VECTOR_SHIFT: usize = 5;

/// `r = a << bits`; returns the bits shifted out.
#[inline]
pub unsafe fn shl(r: *mut Limb, a: *const Limb, n: usize, bits: u32) -> Limb {
    // SAFETY: see the module. The vectors read `a[..n]` and write `r[1..n]`, from the top down.
    unsafe {
        if n < VECTOR_SHIFT {
            r.copy_from(a, n);
            return portable::shl(std::slice::from_raw_parts_mut(r, n), bits);
        }
        let (low, high) = (*a, *a.add(n - 1));
        funnel!(r.add(1), a, Limb::BITS - bits, 8 * (n - VECTOR_SHIFT), 0usize, "-32", "jg");
        *r = low << bits;
        high.unbounded_shr(Limb::BITS - bits)
    }
}

/// `r = a >> bits`; returns the bits shifted out.
#[inline]
pub unsafe fn shr(r: *mut Limb, a: *const Limb, n: usize, bits: u32) -> Limb {
    // SAFETY: see the module. The vectors read `a[..n]` and write `r[..n - 1]`, from the bottom up.
    unsafe {
        if n < VECTOR_SHIFT {
            r.copy_from(a, n);
            return portable::shr(std::slice::from_raw_parts_mut(r, n), bits);
        }
        let (low, high) = (*a, *a.add(n - 1));
        funnel!(r, a, bits, 0usize, 8 * (n - VECTOR_SHIFT), "32", "jl");
        *r.add(n - 1) = high >> bits;
        low.unbounded_shl(Limb::BITS - bits)
    }
}
