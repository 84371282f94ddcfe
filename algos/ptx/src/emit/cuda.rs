//! A CUDA header of device functions. Each carry chain is one `asm` statement, because nothing promises that the flag
//! survives from one statement to the next. Everything else is plain C++.

use super::shared::{arrays, chain, distinct, preamble, put, summary};
use crate::generate::ir::{Binary, Body, Instr, Value};
use crate::{Error, Layout, Op, Operands, Spec, generate, words};
use std::collections::HashSet;

const INLINE: &str = "static __device__ __forceinline__ void";

/// Writes a header with a device function for each of `ops`, in a namespace of [`Spec::name`]. Where `LIMBLAB_KERNELS`
/// is defined, it also holds the same kernels as [`ptx_module`](crate::ptx_module).
pub fn cuda_header(spec: &Spec, ops: &[Op]) -> Result<String, Error> {
    let ops = distinct(spec, ops)?;
    let prefix = spec.prefix();
    let mut out = preamble(spec);
    put!(out, "// Define LIMBLAB_KERNELS for the kernels; without it there are only the device functions.");
    put!(out, "\n#pragma once\n\nnamespace {prefix} {{\n\ntypedef unsigned int u32;\ntypedef unsigned long long u64;");
    for &op in &ops {
        put!(out, "\n{}\n{INLINE} {op}({}) {{", summary(spec, op), parameters(spec, op).join(", "));
        function(&mut out, &generate::operation(spec, op), |array, w| element(spec, op, array, w));
    }
    put!(out, "\n#ifdef LIMBLAB_KERNELS");
    for &op in &ops {
        if spec.feeds_back() {
            put!(
                out,
                "\n// The next round's operand, from the result a.\n{INLINE} after_{op}(u32 *r, const u32 *a) {{"
            );
            function(&mut out, &generate::feedback(spec, op), |array, w| format!("{array}[{w}]"));
        }
        kernel(&mut out, spec, op);
    }
    put!(out, "\n#endif\n\n}} // namespace {prefix}");
    Ok(out)
}

/// The arrays that a device function takes. Interleaved in global memory, `b` is part of `a`.
fn passed(spec: &Spec, op: Op) -> impl Iterator<Item = (char, usize)> {
    let shares_a = spec.operands == Operands::Global && spec.layout == Layout::Interleaved;
    arrays(spec, op).filter(move |&(array, _)| !(shares_a && array == 'b'))
}

fn parameters(spec: &Spec, op: Op) -> Vec<String> {
    let constant = |array| if array == 'r' { "" } else { "const " };
    match spec.operands {
        Operands::Registers => passed(spec, op).map(|(x, len)| format!("{}u32 {x}[{len}]", constant(x))).collect(),
        Operands::Global => (passed(spec, op).map(|(x, _)| format!("{}volatile u32 *{x}", constant(x))))
            .chain(["u64 count".into(), "u64 i".into()])
            .collect(),
    }
}

/// Word `w` of an array, as a device function names it.
fn element(spec: &Spec, op: Op, array: char, w: usize) -> String {
    match spec.operands {
        Operands::Registers => format!("{array}[{w}]"),
        Operands::Global => in_memory(spec, op, array, &w.to_string()),
    }
}

/// Word `w` of number `i` in a kernel's argument.
fn in_memory(spec: &Spec, op: Op, array: char, w: &str) -> String {
    let len = arrays(spec, op).find(|&(name, _)| name == array).map_or(0, |(_, len)| len);
    match (array, spec.layout) {
        ('m', _) => format!("m[{w}]"),
        (_, Layout::PerNumber) => format!("{array}[i * {len} + {w}]"),
        ('a', Layout::Interleaved) => format!("a[2 * ({w} * count + i)]"),
        ('b', Layout::Interleaved) => format!("a[2 * ({w} * count + i) + 1]"),
        _ => format!("{array}[{w} * count + i]"),
    }
}

fn kernel(out: &mut String, spec: &Spec, op: Op) {
    let mut text = String::new();
    put!(text, "\nextern \"C\" __global__ void {}(", spec.kernel_name(op));
    put!(text, "    u32 *r, const u32 *a, const u32 *b, const u32 *m, u32 numbers) {{");
    put!(
        text,
        "  const u64 count = numbers, i = (u64)blockIdx.x * blockDim.x + threadIdx.x;\n  if (i >= count) return;"
    );
    let each_word = |len| format!("  #pragma unroll\n  for (int w = 0; w < {len}; w++)");
    let rounds = format!("  #pragma unroll 1\n  for (u32 round = 0; round < {}; round++)", spec.repeat);
    let arguments = |suffix| passed(spec, op).map(|(x, _)| format!("{x}{suffix}")).collect::<Vec<_>>().join(", ");
    if spec.operands == Operands::Global {
        put!(text, "{rounds} {op}({}, count, i);", arguments(""));
    } else {
        for (array, len) in arrays(spec, op) {
            put!(text, "  u32 {array}_words[{len}];");
            if array != 'r' {
                put!(text, "{} {array}_words[w] = {};", each_word(len), in_memory(spec, op, array, "w"));
            }
        }
        let call = format!("{op}({});", arguments("_words"));
        match spec.feeds_back() {
            true => put!(text, "{rounds} {{\n    {call}\n    after_{op}(a_words, r_words);\n  }}"),
            false => put!(text, "  {call}"),
        }
        put!(text, "{} {} = r_words[w];", each_word(words(spec.shape(op).r)), in_memory(spec, op, 'r', "w"));
    }
    put!(*out, "{text}}}");
}

/// The statements of a function and its closing brace. The result is written last, so `r` may be an operand.
fn function(out: &mut String, body: &Body, element: impl Fn(char, usize) -> String) {
    let name = |value| match value {
        Value::Reg(reg) => format!("t{}", reg.0),
        Value::Constant(constant) => format!("{constant:#x}U"),
        Value::Input(input, w) => element(input.letter(), w),
    };
    let results = body.result.iter().map(|&reg| Value::Reg(reg));
    let used: HashSet<_> = body.instrs.iter().flat_map(Instr::reads).chain(results).collect();
    for instr in &body.instrs {
        put!(*out, "  {}", statement(instr, &used, name));
    }
    for (w, reg) in body.result.iter().enumerate() {
        put!(*out, "  {} = t{};", element('r', w), reg.0);
    }
    put!(*out, "}}");
}

fn statement(instr: &Instr, used: &HashSet<Value>, name: impl Fn(Value) -> String) -> String {
    match *instr {
        Instr::Binary { op, d, x, y } => {
            let (x, y) = (name(x), name(y));
            let value = match op {
                Binary::Add => format!("{x} + {y}"),
                Binary::Sub => format!("{x} - {y}"),
                Binary::MulLow => format!("{x} * {y}"),
                Binary::And => format!("{x} & {y}"),
                Binary::Or => format!("{x} | {y}"),
                Binary::Xor => format!("{x} ^ {y}"),
                Binary::ShiftLeft => format!("{x} << {y}"),
                Binary::ShiftSigned => format!("(u32)((int){x} >> {y})"),
                Binary::Below => format!("0u - ({x} < {y})"),
            };
            format!("u32 t{} = {value};", d.0)
        }
        Instr::MulWide { d, x, y } => {
            let [low, high] = d.map(|reg| reg.0);
            format!(
                "u64 p{low} = (u64){} * {}; u32 t{low} = (u32)p{low}, t{high} = (u32)(p{low} >> 32);",
                name(x),
                name(y)
            )
        }
        Instr::Select { d, sign, negative, other } => {
            format!("u32 t{} = (int){} < 0 ? {} : {};", d.0, name(sign), name(negative), name(other))
        }
        Instr::Sum(_) | Instr::Difference(_) => asm(instr, used, name),
    }
}

/// Outputs are marked `&`, since a chain writes its first word before it has read its last. A word that is computed for
/// its carry alone stays inside the statement, where the compiler does not warn of it.
fn asm(instr: &Instr, used: &HashSet<Value>, name: impl Fn(Value) -> String) -> String {
    let (outputs, unused): (Vec<_>, Vec<_>) =
        instr.writes().into_iter().map(Value::Reg).partition(|d| used.contains(d));
    let inputs: Vec<_> = instr.reads().into_iter().filter(|value| !matches!(value, Value::Constant(_))).collect();
    let mut lines = chain(instr, |value| match outputs.iter().chain(&inputs).position(|&operand| operand == value) {
        Some(position) => format!("%{position}"),
        None if unused.contains(&value) => "unused".into(),
        None => name(value),
    });
    if !unused.is_empty() {
        lines = [vec!["{ .reg .u32 unused;".into()], lines, vec!["}".into()]].concat();
    }
    let list = |values: &[Value], form: &dyn Fn(String) -> String| {
        values.iter().map(|&value| form(name(value))).collect::<Vec<_>>().join(", ")
    };
    format!(
        "u32 {};\n  asm(\"{}\"\n      : {}\n      : {});",
        list(&outputs, &|name| name),
        lines.join("\\n\\t\"\n      \""),
        list(&outputs, &|name| format!("\"=&r\"({name})")),
        list(&inputs, &|name| format!("\"r\"({name})")),
    )
}
