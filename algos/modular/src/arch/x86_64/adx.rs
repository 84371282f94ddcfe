//! Montgomery's reduction with `mulx`, `adcx` and `adox`, in tiles of eight rows by eight limbs.
//!
//! A plain row loads and stores every limb of t that it adds to. Here eight limbs of the running sum stay in registers,
//! so a row of a tile loads one and stores one. The sum never outgrows nine limbs:
//! (B⁸ - 1) + (B - 1)(B⁸ - 1) + (B - 1) = B⁹ - 1.

use crate::ring::Clear;
use limblab_limbs::{Cpu, Limb, X86};
use std::arch::asm;

const TILE: usize = 8;

/// Adds `rdx` times the eight limbs at `rsi` to the sum. Low halves ride on the carry flag and high halves on the
/// overflow flag. `$done` runs when the lowest limb is final; its register then takes the new top limb.
macro_rules! row {
    ($done:expr; $w0:tt $w1:tt $w2:tt $w3:tt $w4:tt $w5:tt $w6:tt $w7:tt) => {
        concat!(
            row!(0, $w0, $w1),
            $done,
            row!(1, $w1, $w2),
            row!(2, $w2, $w3),
            row!(3, $w3, $w4),
            row!(4, $w4, $w5),
            row!(5, $w5, $w6),
            row!(6, $w6, $w7),
            "mulx ",
            $w0,
            ", rax, [rsi + 56]\n",
            "adcx ",
            $w7,
            ", rax\n",
            "adox ",
            $w0,
            ", [rsp + {zero}]\n",
            "adc ",
            $w0,
            ", 0\n",
        )
    };
    ($i:literal, $low:tt, $high:tt) => {
        concat!("mov rax, [rsi + 8 * ", $i, "]\nmulx rcx, rax, rax\nadox ", $high, ", rcx\nadcx ", $low, ", rax\n")
    };
}

/// Row `$j` of the first tile, which finds the limb of q that clears the lowest limb of the sum.
macro_rules! clearing_row {
    ($j:literal; $w0:tt $($w:tt)*) => {
        concat!(
            "mov rdx, ", $w0, "\n",
            "imul rdx, [rsp + {factor}]\n",
            "mov [rsp + 8 * ", $j, "], rdx\n",
            "xor eax, eax\n",
            row!(""; $w0 $($w)*),
        )
    };
}

/// Row `$j` of a later tile, which takes in a limb of t at `rdi` and puts it back finished.
macro_rules! adding_row {
    ($j:literal; $w0:tt $($w:tt)*) => {
        concat!(
            "mov rdx, [rsp + 8 * ", $j, "]\n",
            "xor eax, eax\n",
            "adox ", $w0, ", [rdi + 8 * ", $j, "]\n",
            row!(concat!("mov [rdi + 8 * ", $j, "], ", $w0, "\n"); $w0 $($w)*),
        )
    };
}

/// Eight rows. Each turns the registers of the sum by one place, so they end as they began.
macro_rules! tile {
    ($row:ident) => { tile!($row; 0 1 2 3 4 5 6 7; "r8" "r9" "r10" "r11" "r12" "r13" "r14" "r15") };
    ($row:ident; ; $($w:tt)*) => { "" };
    ($row:ident; $j:literal $($later:literal)*; $w0:tt $($w:tt)*) => {
        concat!($row!($j; $w0 $($w)*), tile!($row; $($later)*; $($w)* $w0))
    };
}

/// The length to which [`clear`] needs a modulus of `n` limbs padded, and `clear`, unless plain rows would be faster.
pub(crate) fn tiles(cpu: Cpu, n: usize) -> Option<(usize, Clear)> {
    // A limb product in a tile takes about 3/4 of the time that it takes in a row.
    let padded = n.next_multiple_of(TILE);
    (X86::of(cpu.backend()).is_some() && 7 * padded <= 8 * n).then_some((padded, clear))
}

/// Adds to `t` the multiple of `m` that clears its low half, and leaves in that half the carries that belong to the
/// high one. `factor` is -1/m modulo B.
fn clear(cpu: Cpu, t: &mut [Limb], m: &[Limb], factor: Limb) {
    assert!(tiles(cpu, m.len()).is_some_and(|(padded, _)| padded == m.len()));
    for first in (0..m.len()).step_by(TILE) {
        let t = &mut t[first..first + m.len()];
        let mut sum: [Limb; TILE] = *t.first_chunk().expect("the modulus has a tile");
        // SAFETY: the `Cpu` proves the instructions. `rdi` and `rsi` walk `t` and `m`, which have the same whole number
        // of tiles. The frame holds the eight limbs of q and three constants, and is popped before the end.
        unsafe {
            asm!(
                "sub rsp, {frame}",
                "mov [rsp + {factor}], rdx",
                "mov [rsp + {end}], rcx",
                "mov qword ptr [rsp + {zero}], 0",
                tile!(clearing_row),
                "jmp 3f",
                ".p2align 4",
                "2:",
                tile!(adding_row),
                "3:",
                "add rsi, 64",
                "add rdi, 64",
                "cmp rsi, [rsp + {end}]",
                "jne 2b",
                "add rsp, {frame}",
                factor = const 64, end = const 72, zero = const 80, frame = const 96,
                inout("rdi") t.as_mut_ptr() => _, inout("rsi") m.as_ptr() => _,
                inout("rdx") factor => _, inout("rcx") m.as_ptr_range().end => _, out("rax") _,
                inout("r8") sum[0], inout("r9") sum[1], inout("r10") sum[2], inout("r11") sum[3],
                inout("r12") sum[4], inout("r13") sum[5], inout("r14") sum[6], inout("r15") sum[7],
            );
        }
        t[..TILE].copy_from_slice(&sum);
    }
}
