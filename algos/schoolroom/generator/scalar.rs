//! The `mulx` kernels: straight-line code for each small shape, and the table of the loops in `long.rs`.
//!
//! All take the arguments of `limblab_mul`: `r` in rdi, `a` in rsi, `an` in rdx, `b` in rcx and `bn` in r8.

use crate::{
    function::{Body, emit, list},
    long::{self, FEW_ROWS, WIDTH},
    rows::{LOW, REGISTERS, Row, Window, at},
};

/// The longest operand with straight-line code.
const STRAIGHT: usize = 16;
/// The longest square with straight-line code.
const STRAIGHT_SQR: usize = 29;
/// The shortest one that would overflow a cache of 4096 decoded instructions.
const COMPACT_SQR: usize = 30;
/// The most rows in a strip of a long product.
const ROWS: usize = 22;
const SIGNATURE: &str = "(_: *mut Limb, _: *const Limb, _: usize, _: *const Limb, _: usize) -> i32";

pub fn source() -> String {
    let mut source = String::new();
    let mut define = |name: String, mut body: Body| {
        emit!(body, "xor eax, eax");
        source += &body.function(&name, SIGNATURE);
        name
    };
    let mul = list(STRAIGHT, |an| {
        list(
            STRAIGHT,
            |bn| if bn <= an { define(format!("mul_{an}_{bn}"), mul(an, bn)) } else { format!("swap_{bn}_{an}") },
        )
    });
    let sqr = list(STRAIGHT_SQR, |n| define(format!("sqr_{n}"), sqr(n)));
    let few = list(FEW_ROWS, |bn| define(format!("long_{bn}"), long::few_rows(bn)));
    let many = list(ROWS - FEW_ROWS, |i| define(format!("long_{}", FEW_ROWS + i), long::many_rows(FEW_ROWS + i)));
    for (an, bn) in (1..=STRAIGHT).flat_map(|an| (1..an).map(move |bn| (an, bn))) {
        source += &format!(
            "#[unsafe(naked)]\nunsafe extern \"sysv64\" fn swap_{an}_{bn}{SIGNATURE} {{\n\
             core::arch::naked_asm!(\"xchg rsi, rcx\", \"jmp {{}}\", sym mul_{an}_{bn})\n}}\n"
        );
    }
    format!(
        "{source}\
         pub static MUL: [[Kernel; {STRAIGHT}]; {STRAIGHT}] = {mul};\n\
         pub static SQR: [Kernel; {STRAIGHT_SQR}] = {sqr};\n\
         const WIDTH: usize = {WIDTH};\n\
         static FEW_ROWS: [Kernel; {FEW_ROWS}] = {few};\n\
         static MANY_ROWS: [Kernel; {ROWS} - {FEW_ROWS}] = {many};\n"
    )
}

/// Cuts `n` limbs into the fewest near-equal strips that the registers hold: `(first limb, width)`.
fn strips(n: usize, widest: usize) -> impl Iterator<Item = (usize, usize)> {
    let count = n.div_ceil(widest);
    (0..count).map(move |i| (n * i / count, n * (i + 1) / count - n * i / count))
}

/// `an` by `bn` limbs, where `bn <= an`.
fn mul(an: usize, bn: usize) -> Body {
    let registers = &REGISTERS[1..];
    let mut body = Body::default();
    // A row has a fixed cost, so few wide rows beat many narrow ones, unless they need a second pass.
    let ((strip, strip_n), (other, other_n)) =
        if an < registers.len() { (("rsi", an), ("rcx", bn)) } else { (("rcx", bn), ("rsi", an)) };
    for (first, width) in strips(strip_n, registers.len() - 1) {
        let mut window = Window::new(width, registers);
        for j in 0..other_n {
            let (factor, result) = (at(other, j), at("rdi", first + j));
            window.row(&mut body, &Row { strip: at(strip, first), width, factor, result, add: first > 0 });
        }
        window.flush(&mut body, &at("rdi", first + other_n));
    }
    body
}

/// The rows in which the strip at limb `first` meets the limbs above it, up to limb `n`: `a[i] * a[j]` for `i < j`.
fn triangle_rows(body: &mut Body, window: &mut Window, (first, width): (usize, usize), n: usize, add: bool) {
    for j in first + 1..n {
        let (factor, result) = (at("rsi", j), at("rdi", first + j));
        window.row(body, &Row { strip: at("rsi", first), width: width.min(j - first), factor, result, add });
    }
}

/// The square of `n` limbs: twice the triangle above the diagonal, plus the diagonal.
fn sqr(n: usize) -> Body {
    let mut body = Body::default();
    body.compact = n >= COMPACT_SQR;
    let mut window = Window::new(0, &REGISTERS);
    let mut in_memory = 0;
    // The rows of a lone strip are a limb narrower than it.
    for (first, width) in strips(n, if n == REGISTERS.len() { n } else { REGISTERS.len() - 1 }) {
        window.flush(&mut body, &at("rdi", in_memory));
        window = Window::new(width.min(n - first - 1), &REGISTERS);
        triangle_rows(&mut body, &mut window, (first, width), n, first > 0);
        in_memory = first + n;
    }
    // Limbs 0 and 2n - 1 of the triangle are zero, and the last window is still in registers.
    let high = window.spare;
    emit!(body, "xor eax, eax");
    for k in 0..2 * n {
        if k % 2 == 0 {
            emit!(body, "mov rdx, [{}]", at("rsi", k / 2));
            emit!(body, "mulx {high}, {LOW}, rdx");
        }
        let half = [LOW, high][k % 2];
        if k > 0 && n > 1 {
            let limb = match k.checked_sub(in_memory).map(|i| window.held().get(i)) {
                None => format!("[{}]", at("rdi", k)),
                Some(Some(register)) => register.to_string(),
                Some(None) => {
                    emit!(body, "mov eax, 0");
                    LOW.to_owned()
                }
            };
            emit!(body, "adcx {half}, {limb}");
            emit!(body, "adox {half}, {limb}");
        }
        emit!(body, "mov [{}], {half}", at("rdi", k));
    }
    body
}
