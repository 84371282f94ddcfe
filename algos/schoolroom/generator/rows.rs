//! One row of the schoolroom's rhombus, with its partial sums in registers.
//!
//! A *pass* multiplies a strip of `width` limbs by every limb of the other operand. The `width` limbs of the sum that
//! are still changing form a *window* of registers. A row adds `strip * rdx` and one earlier limb of the result to it,
//! stores the lowest limb, and moves up by one. That fits in `width + 1` limbs, since with B = 2^64
//!
//! ```text
//! (B^width - 1) + (B^width - 1)(B - 1) + (B - 1) = B^(width + 1) - 1.
//! ```
//!
//! The low and the high halves of products ride on different flags, carry and overflow, so a product costs one `mulx`
//! and two additions, and no store.

use crate::function::{Body, ZERO, emit};

/// Holds the low half of each product.
pub const LOW: &str = "rax";

/// The registers for a window. Those that need no saving come first. Only a square may have rcx.
pub const REGISTERS: [&str; 11] = ["rcx", "r8", "r9", "r10", "r11", "rbx", "rbp", "r12", "r13", "r14", "r15"];

/// The address of a limb.
pub fn at(base: &str, limb: usize) -> String {
    format!("{base} + {}", 8 * limb)
}

/// `high:LOW = rdx * [limb]`. With the load apart, Zen 3 and 4 share a row among their ports better, and gain a tenth.
pub fn product(body: &mut Body, high: &str, strip: &str, limb: usize) {
    if body.compact {
        emit!(body, "mulx {high}, {LOW}, [{strip} + {}]", 8 * limb);
    } else {
        emit!(body, "mov {LOW}, [{strip} + {}]\nmulx {high}, {LOW}, {LOW}", 8 * limb);
    }
}

pub struct Window {
    /// Lowest limb first.
    limbs: Vec<&'static str>,
    /// How many of them hold a value.
    held: usize,
    /// Free between rows.
    pub spare: &'static str,
    /// Whether the last row left both flags clear.
    clear: bool,
}

impl Window {
    /// An empty window of `width` limbs, from the first of `registers`.
    pub fn new(width: usize, registers: &[&'static str]) -> Window {
        Window { limbs: registers[1..=width].to_vec(), held: 0, spare: registers[0], clear: false }
    }

    /// The limbs that hold a value.
    pub fn held(&self) -> &[&'static str] {
        &self.limbs[..self.held]
    }

    /// Stores the window from the address `to` on.
    pub fn flush(&self, body: &mut Body, to: &str) {
        for (i, limb) in self.held().iter().enumerate() {
            emit!(body, "mov [{to} + {}], {limb}", 8 * i);
        }
    }

    /// Emits a row. The window moves by renaming registers.
    pub fn row(&mut self, body: &mut Body, row: &Row) {
        if self.held == 0 {
            self.first_row(body, row);
        } else if self.held == row.width {
            self.row_in_place(body, row);
        } else {
            std::mem::swap(&mut self.spare, &mut self.limbs[0]);
            self.wider_row(body, row);
        }
    }

    fn first_row(&mut self, body: &mut Body, &Row { ref strip, width, ref factor, ref result, add }: &Row) {
        let w = &self.limbs;
        emit!(body, "mov rdx, [{factor}]");
        product(body, w[0], strip, 0);
        if add {
            emit!(body, "add {LOW}, [{result}]");
        }
        emit!(body, "mov [{result}], {LOW}");
        for i in 1..width {
            product(body, w[i], strip, i);
            emit!(body, "{} {}, {LOW}", if add || i > 1 { "adc" } else { "add" }, w[i - 1]);
        }
        if add || width > 1 {
            emit!(body, "adc {}, 0", w[width - 1]);
        }
        self.held = width;
    }

    /// A row as wide as the last.
    fn row_in_place(&mut self, body: &mut Body, &Row { ref strip, width, ref factor, ref result, add }: &Row) {
        let (w, high) = (&self.limbs, self.spare);
        emit!(body, "mov rdx, [{factor}]");
        if !std::mem::replace(&mut self.clear, true) {
            emit!(body, "xor eax, eax");
        }
        if add {
            emit!(body, "adcx {}, [{result}]", w[0]);
        }
        for i in 0..width {
            product(body, high, strip, i);
            match w.get(i + 1) {
                Some(above) => emit!(body, "adcx {above}, {high}"),
                None => emit!(body, "adcx {high}, {ZERO}"),
            }
            emit!(body, "adox {}, {LOW}", w[i]);
            if i == 0 {
                emit!(body, "mov [{result}], {}", w[0]);
            }
        }
        emit!(body, "adox {high}, {ZERO}");
        self.spare = self.limbs.remove(0);
        self.limbs.push(high);
    }

    /// Expects the window's lowest limb in `spare`. The row is one limb wider than the last.
    fn wider_row(&mut self, body: &mut Body, &Row { ref strip, width, ref factor, ref result, add }: &Row) {
        let (w, spare) = (&self.limbs, self.spare);
        emit!(body, "mov rdx, [{factor}]");
        emit!(body, "xor eax, eax");
        if add {
            emit!(body, "adox {spare}, [{result}]");
        }
        for i in 0..width {
            product(body, w[i], strip, i);
            emit!(body, "adcx {}, {LOW}", if i == 0 { spare } else { w[i - 1] });
            if i == 0 {
                emit!(body, "mov [{result}], {spare}");
            }
            if i + 1 < self.held {
                emit!(body, "adox {}, {}", w[i], w[i + 1]);
            } else if i + 1 == self.held && (add || i > 0) {
                // The high half of a product is at most B - 2, so the overflow chain ends here.
                emit!(body, "mov {spare}, 0");
                emit!(body, "adox {}, {spare}", w[i]);
            }
        }
        emit!(body, "adc {}, 0", w[width - 1]);
        self.held = width;
    }
}

/// What a row reads and writes. The strings are addresses.
pub struct Row {
    pub strip: String,
    pub width: usize,
    pub factor: String,
    pub result: String,
    /// Whether an earlier pass left a limb at `result`.
    pub add: bool,
}
