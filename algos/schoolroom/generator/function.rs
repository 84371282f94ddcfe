//! Assembly text, and the Rust that wraps it.

/// A limb of the red zone, which a function that reads it sets to zero.
pub const ZERO: &str = "qword ptr [rsp - 8]";

/// The registers that the System V convention has a function restore.
const CALLEE_SAVED: [&str; 6] = ["rbx", "rbp", "r12", "r13", "r14", "r15"];

/// The instructions of one function.
#[derive(Default)]
pub struct Body {
    instructions: Vec<String>,
    subroutines: Vec<String>,
}

/// Appends one formatted instruction to a [`Body`].
macro_rules! emit {
    ($body:expr, $($text:tt)*) => { $body.push(format!($($text)*)) };
}
pub(crate) use emit;

impl Body {
    pub fn push(&mut self, instruction: String) {
        self.instructions.push(instruction);
    }

    pub fn append(&mut self, other: Body) {
        self.instructions.extend(other.instructions);
    }

    /// Places `code` after the function's own, for a `call` of `label`. It finds [`ZERO`] a limb further down.
    pub fn subroutine(&mut self, label: usize, code: Body) {
        self.subroutines.push(format!("{label}:"));
        self.subroutines.extend(code.instructions);
        self.subroutines.push("ret".into());
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        self.instructions.iter().chain(&self.subroutines).flat_map(|text| text.lines())
    }

    /// A naked function that runs these instructions, saves the registers that it must, and returns.
    pub fn function(&self, name: &str, signature: &str) -> String {
        let used = |register: &&str| self.lines().any(|line| line.contains(register));
        let saved: Vec<_> = CALLEE_SAVED.into_iter().filter(used).collect();
        // Each function has a section to itself, so the directive aligns its entry rather than padding after it.
        let mut lines = vec![".p2align 6".to_owned()];
        lines.extend(saved.iter().map(|register| format!("push {register}")));
        lines.extend(used(&ZERO).then(|| format!("mov {ZERO}, 0")));
        lines.extend(self.instructions.iter().cloned());
        lines.extend(saved.iter().rev().map(|register| format!("pop {register}")));
        lines.push("ret".into());
        lines.extend(self.subroutines.iter().cloned());
        let text = lines.join("\n").replace('{', "{{").replace('}', "}}");
        format!(
            "#[unsafe(naked)]\nunsafe extern \"sysv64\" fn {name}{signature} {{\n\
             core::arch::naked_asm!(\"{text}\")\n}}\n"
        )
    }
}

/// `[f(1), f(2), ..., f(n)]` as Rust.
pub fn list(n: usize, f: impl FnMut(usize) -> String) -> String {
    format!("[{}]", (1..=n).map(f).collect::<Vec<_>>().join(", "))
}
