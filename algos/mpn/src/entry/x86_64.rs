//! The System V convention: six arguments in registers, and the others above the return address.

/// Instructions that copy the argument at a place to a register.
#[macro_export]
macro_rules! load_argument {
    ($register:literal, $place:literal) => {
        concat!(
            ".set .Lplace, 0\n",
            ".irp argument, rdi, rsi, rdx, rcx, r8, r9, [rsp+8]\n",
            concat!(".if .Lplace == ", $place, "\n mov ", $register, ", \\argument\n .endif\n"),
            ".set .Lplace, .Lplace + 1\n",
            ".endr",
        )
    };
}

/// The body of an entry. The numbers are the places of a gate's fields.
#[macro_export]
macro_rules! entry {
    ($routine:expr, $gates:path, $short_way:path, $long_way:path) => {
        std::arch::naked_asm!(
            // All of it is then fetched at once.
            ".p2align 6",
            ".cfi_startproc",
            $crate::load_argument!("r10", "{length}"),
            ".if {dividend} != 0",
            $crate::load_argument!("r11", "{dividend}"),
            "sub r11, r10",
            "cmp r11, r10",
            "cmovb r10, r11",
            ".endif",
            "cmp r10, [rip + {gates} + {gate}]",
            "jae 2f",
            "jmp [rip + {gates} + {gate} + 8]",
            "2:",
            ".if {has_kernels}",
            "cmp qword ptr [rip + {gates} + {gate} + 16], 0",
            "jne {short_way}",
            ".endif",
            "jmp {long_way}",
            ".cfi_endproc",
            length = const $routine.gauge().length,
            dividend = const match $routine.gauge().dividend { Some(place) => place, None => 0 },
            has_kernels = const $crate::Kernels::serve($routine) as usize,
            gates = sym $gates,
            gate = const $routine as usize * size_of::<$crate::Gate>(),
            short_way = sym $short_way,
            long_way = sym $long_way,
        )
    };
}

/// The body of a function that hands its arguments and its caller's address to `$enter`, and acts on the outcome.
#[macro_export]
macro_rules! long_way {
    ($enter:path) => {
        std::arch::naked_asm!(
            ".cfi_startproc",
            "sub rsp, 56",
            ".cfi_adjust_cfa_offset 56",
            "mov [rsp], rdi",
            "mov [rsp + 8], rsi",
            "mov [rsp + 16], rdx",
            "mov [rsp + 24], rcx",
            "mov [rsp + 32], r8",
            "mov [rsp + 40], r9",
            "mov r11, [rsp + 64]",
            "mov [rsp + 48], r11",
            "mov rdi, rsp",
            "mov rsi, [rsp + 56]",
            "call {enter}",
            "test rdx, rdx",
            "jnz 3f",
            "add rsp, 56",
            ".cfi_adjust_cfa_offset -56",
            "ret",
            ".cfi_adjust_cfa_offset 56",
            "3:",
            "mov r11, rdx",
            "mov rdi, [rsp]",
            "mov rsi, [rsp + 8]",
            "mov rdx, [rsp + 16]",
            "mov rcx, [rsp + 24]",
            "mov r8, [rsp + 32]",
            "mov r9, [rsp + 40]",
            "add rsp, 56",
            ".cfi_adjust_cfa_offset -56",
            "jmp r11",
            ".cfi_endproc",
            enter = sym $enter,
        )
    };
}
