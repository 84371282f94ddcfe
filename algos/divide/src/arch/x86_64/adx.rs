//! The steps of a short division with `div`, `mulx`, `adcx` and `adox`.

use crate::divisor::{Head, join, split};
use crate::short::few_limbs::ANY;
use crate::short::one_limb::{Folded, LimbDivisor};
use crate::short::{Kernels, LONGEST, Steps, kernels};
use limblab_limbs::Limb;
use std::arch::asm;

/// Only [`KERNELS`] uses these steps, and its callers have the `adx` back end.
struct Adx;

/// The code for one limb of a row, with displacements of four bytes. `.org` has the assembler check it.
const LIMB_BYTES: usize = 9 + 6 + 10 + 7;

pub(super) static KERNELS: Kernels = kernels!(
    #[target_feature(enable = "bmi1,bmi2")]
    Adx: 3 4 5 6 7 8 9 10 11 12, LONGEST
);

impl Steps for Adx {
    /// Measured on Zen 3. Intel's `div` is several times as slow before Ice Lake, where this is therefore too many.
    const DIVIDES_UP_TO: usize = 8;

    #[inline(always)]
    fn divide_by_limb(high: Limb, low: Limb, d: Limb) -> (Limb, Limb) {
        debug_assert!(high < d);
        let (q, r);
        // SAFETY: it touches only these registers, and `high < d` keeps it from trapping.
        unsafe { asm!("div {}", in(reg) d, inout("rdx") high => r, inout("rax") low => q, options(nomem, nostack)) };
        (q, r)
    }

    /// [`Folded::fold`], with its carries left in the flag. The chain from one `r1` to the next is 7 cycles long.
    #[inline(always)]
    fn fold(sum: &mut Folded, u: Limb, LimbDivisor { d, v, k }: LimbDivisor) -> (Limb, Limb) {
        let (r1, r0, pending, term, carries);
        // SAFETY: the back end has `mulx`, and this touches only registers.
        unsafe {
            asm!(
                "mulx {high}, {low}, {k}",
                "add {u}, {low}",
                "adc {r}, {high}",
                "lea {low}, [{r} + {minus_d}]",
                "cmovc {r}, {low}",
                "mulx {high}, {low}, {v}",
                "adc {high}, rdx",
                "mov edx, 0",
                "adc edx, 0",
                "add {term}, {high}",
                "adc edx, 0",
                inout("rdx") sum.r1 => carries, r = inout(reg) sum.r0 => r1, u = inout(reg) u => r0,
                term = inout(reg) sum.pending => term, low = out(reg) pending, high = out(reg) _,
                k = in(reg) k, v = in(reg) v, minus_d = in(reg) d.wrapping_neg(),
                options(pure, nomem, nostack),
            );
        }
        *sum = Folded { r1, r0, pending };
        (term, carries)
    }

    /// The compiler's loop has a third more instructions, which shows when two threads share a core.
    #[inline(always)]
    fn fold_all(sum: &mut Folded, q: &mut [Limb], a: &[Limb], shift: u32, LimbDivisor { d, v, k }: LimbDivisor) {
        assert!(q.len() == a.len());
        let constants = [k, v, q.len() as Limb];
        macro_rules! fold_all {
            ([$($read:literal),*], $($operands:tt)*) => {
                asm!(
                    "jmp 2f",
                    // A carry rarely goes further than the next limb.
                    "4:",
                    "mov {u}, {i}",
                    "5:",
                    "inc {u}",
                    "cmp {u}, [{constants} + 16]",
                    "je 3f",
                    "inc qword ptr [{q} + 8 * {u}]",
                    "jz 5b",
                    "jmp 3f",
                    ".p2align 5",
                    "2:",
                    $($read,)*
                    "mulx {high}, {low}, [{constants}]",
                    "add {u}, {low}",
                    "adc {r0}, {high}",
                    "lea {low}, [{r0} + {minus_d}]",
                    "cmovc {r0}, {low}",
                    "mulx {high}, {low}, [{constants} + 8]",
                    "adc {high}, rdx",
                    "mov rdx, {r0}",
                    "mov {r0}, {u}",
                    "mov {u:e}, 0",
                    "adc {u:e}, 0",
                    "add {high}, {pending}",
                    "adc {u:e}, 0",
                    "mov {pending}, {low}",
                    "mov [{q} + 8 * {i} - 8], {high}",
                    "add [{q} + 8 * {i}], {u}",
                    "jc 4b",
                    "3:",
                    "dec {i}",
                    "jnz 2b",
                    inout("rdx") sum.r1, r0 = inout(reg) sum.r0, pending = inout(reg) sum.pending,
                    i = inout(reg) a.len() - 1 => _, a = in(reg) a.as_ptr(), q = in(reg) q.as_mut_ptr(),
                    constants = in(reg) constants.as_ptr(), minus_d = in(reg) d.wrapping_neg(),
                    u = out(reg) _, high = out(reg) _, low = out(reg) _, $($operands)*
                    options(nostack),
                )
            };
        }
        // SAFETY: the back end has the instructions. `i` runs from the last place down to 1, the loop touches places
        // `i` and `i - 1`, and a carry stops at the end of `q`.
        unsafe {
            match (a.len(), shift) {
                (0 | 1, _) => {}
                (_, 0) => fold_all!(["mov {u}, [{a} + 8 * {i}]"],),
                _ => fold_all!(
                    [
                        "shlx {u}, [{a} + 8 * {i}], {left:r}",
                        "shrx {low}, [{a} + 8 * {i} - 8], {right:r}",
                        "or {u}, {low}"
                    ],
                    left = in(reg) shift, right = in(reg) Limb::BITS - shift,
                ),
            }
        }
    }

    /// [`Head::estimate`], in the order that makes the chain from one remainder to the next 13 cycles long.
    #[inline(always)]
    fn estimate(head: Head, high: u128, low: Limb) -> (Limb, u128) {
        let ((u2, mut r1), mut r0, (d1, d0)) = (split(high), low, split(head.value));
        let q;
        // SAFETY: the back end has `mulx`, and this touches only registers.
        unsafe {
            asm!(
                "mulx rdx, {fraction}, {high}",
                "add {fraction}, {r1}",
                "adc rdx, {high}",
                "sub {r0}, {d0}",
                "sbb {r1}, {d1}",
                "mov {low}, {d1}",
                "imul {low}, rdx",
                "sub {r1}, {low}",
                "mulx {high}, {low}, {d0}",
                "sub {r0}, {low}",
                "sbb {r1}, {high}",
                "mov {low}, {r0}",
                "mov {high}, {r1}",
                "add {low}, {d0}",
                "adc {high}, {d1}",
                "cmp {r1}, {fraction}",
                "cmovae {r1}, {high}",
                "cmovae {r0}, {low}",
                "adc rdx, 0",
                inout("rdx") head.reciprocal => q, high = inout(reg) u2 => _, r1 = inout(reg) r1, r0 = inout(reg) r0,
                d1 = in(reg) d1, d0 = in(reg) d0, fraction = out(reg) _, low = out(reg) _,
                options(pure, nomem, nostack),
            );
        }
        (q, join(r1, r0))
    }

    #[inline(always)]
    fn add_row<const N: usize>(low: &mut [Limb], high: [Limb; 2], d: &[Limb], q: Limb, next: Limb) -> [Limb; 3] {
        assert!(d.len() == low.len() + 3 && if N == ANY { d.len() <= LONGEST } else { d.len() == N });
        let mut top = [next, high[0], high[1]];
        // A product's high limb meets the old limb on the overflow flag, and the next low limb on the carry flag. The
        // high limbs take turns in two registers. Addresses count down from the end of `low`.
        macro_rules! row {
            ([$($enter:literal),*], $limbs:expr, $each:literal, [$($check:literal)?], $($operands:tt)*) => {
                asm!(
                    "xor {low:e}, {low:e}",
                    $($enter,)*
                    ".set .Lleft, {limbs}",
                    ".rept {limbs}",
                    ".if .Lleft % 2",
                    concat!($each, "mulx {t0}, {low}, [rsi - 8 * .Lleft]"),
                    "adcx {low}, {other}",
                    concat!($each, "adox {t0}, [rdi - 8 * .Lleft]"),
                    ".else",
                    concat!($each, "mulx {other}, {low}, [rsi - 8 * .Lleft]"),
                    "adcx {low}, {t0}",
                    concat!($each, "adox {other}, [rdi - 8 * .Lleft]"),
                    ".endif",
                    concat!($each, "mov [rdi - 8 * .Lleft], {low}"),
                    ".set .Lleft, .Lleft - 1",
                    ".endr",
                    $($check,)?
                    "2:",
                    "mulx {other}, {low}, [rsi]",
                    "adcx {t0}, {low}",
                    "adox {t1}, {other}",
                    "mulx {other}, {low}, [rsi + 8]",
                    "adcx {t1}, {low}",
                    "adox {t2}, {other}",
                    "mulx {other}, {low}, [rsi + 16]",
                    "adcx {t2}, {low}",
                    limbs = const $limbs,
                    t0 = inout(reg) top[0], t1 = inout(reg) top[1], t2 = inout(reg) top[2],
                    other = inout(reg) next => _, low = out(reg) _, $($operands)*
                    in("rsi") d.as_ptr().add(low.len()), in("rdi") low.as_mut_ptr_range().end, in("rdx") q,
                    options(nostack),
                )
            };
        }
        // SAFETY: the back end has the instructions, and they touch only `low` and `d`, whose lengths are checked. With
        // any length, the jump lands `low.len()` limbs before the label, since each limb has `LIMB_BYTES` of code.
        unsafe {
            if N == ANY {
                row!(
                    [
                        "lea {low}, [rip + 2f]",
                        "lea {low}, [{low} + {back}]",
                        "notrack jmp {low}",
                        "3:"
                    ],
                    LONGEST - 3,
                    "{{disp32}} ",
                    [".org 3b + {limbs} * {bytes}, 0xcc"],
                    bytes = const LIMB_BYTES,
                    back = in(reg) (low.len() * LIMB_BYTES).wrapping_neg(),
                );
            } else {
                row!([], N.saturating_sub(3), "", [],);
            }
        }
        top
    }
}
