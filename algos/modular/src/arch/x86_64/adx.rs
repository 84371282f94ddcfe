//! Montgomery's reduction with `mulx`, `adcx` and `adox`, in strips of up to ten limbs of q.
//!
//! A plain row loads and stores every limb of t that it adds to. A strip of width w keeps w limbs of the running sum in
//! registers, so each limb of m costs one load and one store. The sum never outgrows w + 1 limbs:
//! (B^w - 1) + (B - 1)(B^w - 1) + (B - 1) = B^(w+1) - 1.

use limblab_limbs::{Cpu, Limb, X86};
use std::arch::asm;

/// The registers that are left for the sum: `r8` to `r15`, `rbx` and `rbp`.
const WIDEST: usize = 10;

/// The lines for each limb of the sum from place `$first` up. In them `\at` is the limb's place, `\limb` its register,
/// and `\below` the register of the place below.
macro_rules! each_limb {
    (from $first:literal: $($line:expr),*) => {
        concat!(
            ".macro limblab_each_limb at, below, limb, above:vararg\n",
            ".if \\at < {width}\n",
            ".if \\at >= ", $first, "\n", $($line, "\n",)* ".endif\n",
            "limblab_each_limb (\\at+1), \\limb, \\above\n",
            ".endif\n",
            ".endm\n",
            "limblab_each_limb 0, none, r8, r9, r10, r11, r12, r13, r14, r15, rbx, rbp\n",
            ".purgem limblab_each_limb\n",
        )
    };
}

/// The rest of a row, after the product for the lowest limb has left its high half in `r8`. It adds `rdx` times the
/// limbs at `$factors`, and moves the sum down a place. High halves ride on the overflow flag, and low halves on the
/// carry flag.
macro_rules! rest_of_row {
    ($factors:literal) => {
        concat!(
            each_limb!(from 1:
                r"adox \below, \limb",
                concat!(r"mulx \limb, rax, [", $factors, r" + 8 * \at]"),
                r"adcx \below, rax"
            ),
            each_limb!(from "{width} - 1": r"adox \limb, [rsp + {zero}]", r"adc \limb, 0"),
        )
    };
}

/// Loads the sum from `rdi`, clears it with as many limbs of m at `rsi`, and goes on with `$line`s. The factor comes in
/// `rdx`. The frame holds the limbs of q, and keeps what came in `rcx` and `rax` at `{rcx}` and `{rax}`.
macro_rules! clear_then {
    ($width:expr, [$($line:expr),* $(,)?], $($operands:tt)*) => {
        asm!(
            "sub rsp, {frame}",
            "mov [rsp + {factor}], rdx",
            "mov [rsp + {rcx}], rcx",
            "mov [rsp + {rax}], rax",
            "mov qword ptr [rsp + {zero}], 0",
            // The compiler does not lend the last two registers.
            each_limb!(from 8: r"mov [rsp + {lent} + 8 * (\at - 8)], \limb"),
            each_limb!(from 0: r"mov \limb, [rdi + 8 * \at]"),
            "mov rcx, -1",
            ".set .Lrow, 0",
            ".rept {width}",
            "mov rdx, r8",
            "imul rdx, [rsp + {factor}]",
            "mov [rsp + 8 * .Lrow], rdx",
            // The lowest limb will become zero, with a carry unless it is zero now.
            "xor eax, eax",
            "adcx r8, rcx",
            "mulx r8, rax, [rsi]",
            rest_of_row!("rsi"),
            ".set .Lrow, .Lrow + 1",
            ".endr",
            $($line,)*
            each_limb!(from 8: r"mov \limb, [rsp + {lent} + 8 * (\at - 8)]"),
            "add rsp, {frame}",
            width = const $width, factor = const 80, rcx = const 88, rax = const 96, zero = const 104,
            lent = const 112, frame = const 128,
            $($operands)*
            out("r8") _, out("r9") _, out("r10") _, out("r11") _,
            out("r12") _, out("r13") _, out("r14") _, out("r15") _,
        )
    };
}

/// The proof that the CPU has these reductions.
#[derive(Clone, Copy)]
pub(crate) struct Reducer(());

impl Reducer {
    #[inline]
    pub(crate) fn new(cpu: Cpu) -> Option<Reducer> {
        X86::of(cpu.backend()).map(|_| Reducer(()))
    }

    /// Sets `r` to (t + q·m) / B^N, less m if that is not below B^N, where q·m clears the low half of t. `N` is at most
    /// 10, and `factor` is -1/m modulo B.
    #[inline(always)]
    pub(crate) fn reduce<const N: usize>(self, r: &mut [Limb; N], t: &[[Limb; N]; 2], m: &[Limb; N], factor: Limb) {
        const { assert!(N <= WIDEST) };
        // SAFETY: `self` proves the instructions, and the sum fits its registers. This reads `t` and `m` and writes
        // `r`. The frame is popped, and `rbx` and `rbp` restored.
        unsafe {
            clear_then!(
                N,
                [
                    "xor edx, edx",
                    each_limb!(from 0: r"adc \limb, [rdi + 8 * ({width} + \at)]"),
                    "adc edx, edx",
                    "mov rdi, [rsp + {rcx}]",
                    // The carry is a coin toss, so m is multiplied by it. A mask would spoil the borrow.
                    each_limb!(from 0:
                        r"mulx rax, rcx, [rsi + 8 * \at]",
                        r"sbb \limb, rcx",
                        r"mov [rdi + 8 * \at], \limb"
                    ),
                ],
                inout("rdi") t.as_ptr() => _, in("rsi") m.as_ptr(), inout("rdx") factor => _,
                inout("rcx") r.as_mut_ptr() => _, out("rax") _,
            );
        }
    }

    /// Adds to `t` the multiple of `m` that clears its low half, which is left unspecified, and returns the carry. `m`
    /// has more than 10 limbs, and `factor` is -1/m modulo B.
    pub(crate) fn clear(self, t: &mut [Limb], m: &[Limb], factor: Limb) -> Limb {
        let n = m.len();
        assert!(t.len() == 2 * n && n > WIDEST);
        let (mut first, mut carry) = (0, 0);
        // A narrow strip waits on its own chain, so the widths are as even as they can be.
        for strips_left in (1..=n.div_ceil(WIDEST)).rev() {
            let width = (n - first).div_ceil(strips_left);
            let t = t[first..].as_mut_ptr();
            // SAFETY: `self` proves the instructions. The widths add up to n, so `t` has `n + width` limbs left.
            carry = unsafe {
                match width {
                    5 => strip::<5>(t, m, factor, carry),
                    6 => strip::<6>(t, m, factor, carry),
                    7 => strip::<7>(t, m, factor, carry),
                    8 => strip::<8>(t, m, factor, carry),
                    9 => strip::<9>(t, m, factor, carry),
                    10 => strip::<10>(t, m, factor, carry),
                    _ => unreachable!("an even share of more than ten limbs is from five to ten"),
                }
            };
            first += width;
        }
        carry
    }
}

/// Adds to `t` the multiple of `m` that clears its low `W` limbs, and `carry` at the place above `m`. Returns the carry
/// out of `t`.
///
/// # Safety
/// The CPU has the `adx` back end, `m` is longer than `W`, and `t` covers `m.len() + W` limbs.
#[inline(always)]
unsafe fn strip<const W: usize>(t: *mut Limb, m: &[Limb], factor: Limb, mut carry: Limb) -> Limb {
    // SAFETY: `rsi` walks `m` to its end, and `rdi + rsi` walks `t`. The frame is popped, and `rbx` and `rbp` restored.
    unsafe {
        clear_then!(
            W,
            [
                "sub rdi, rsi",
                "add rsi, 8 * {width}",
                ".p2align 4",
                "2:",
                "mov rdx, [rsi]",
                "xor eax, eax",
                "mov rcx, r8",
                "adox rcx, [rdi + rsi]",
                "mulx r8, rax, [rsp]",
                "adcx rcx, rax",
                "mov [rdi + rsi], rcx",
                rest_of_row!("rsp"),
                "add rsi, 8",
                "cmp rsi, [rsp + {rcx}]",
                "jne 2b",
                "add rdi, rsi",
                "xor eax, eax",
                "cmp rax, [rsp + {rax}]",
                each_limb!(from 0: r"adc \limb, [rdi + 8 * \at]", r"mov [rdi + 8 * \at], \limb"),
                "adc eax, eax",
            ],
            inout("rdi") t => _, inout("rsi") m.as_ptr() => _, inout("rdx") factor => _,
            inout("rcx") m.as_ptr_range().end => _, inout("rax") carry,
        );
    }
    carry
}
