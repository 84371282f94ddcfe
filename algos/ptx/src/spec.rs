//! What to generate: the operation, the precision and the variant.

use crate::{Error, MAX_BITS, Modulus, words};
use std::str::FromStr;

/// Seven halvings take [`MAX_BITS`] down to one word.
const MAX_DEPTH: u32 = 7;
const MAX_REPEAT: u32 = 1_000_000;
const MAX_NAME: usize = 200;

/// Declares an enum whose values have names on the command line and in generated code, and parse from them.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident, $what:literal { $($(#[$value_doc:meta])* $value:ident = $name:literal,)* }) => {
        limblab_limbs::named! { $(#[$doc])* $type { $($(#[$value_doc])* $value: $name,)* } }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<$type, Error> {
                let plain = |name: &str| name.trim().to_ascii_lowercase().replace('-', "_");
                $type::ALL.iter().copied().find(|value| plain(value.name()) == plain(text)).ok_or_else(|| {
                    Error::Setting(format!("unknown {} {text:?}: give one of {}", $what, [$($name),*].join(", ")))
                })
            }
        }
    };
}

named! {
    /// An operation. Below, `R` is `2^(32 n)` for operands of `n` words.
    Op, "operation" {
        /// `a + b`, exactly.
        Add = "add",
        /// `a - b`, exactly, in two's complement.
        Sub = "sub",
        /// `a + b`, exactly, for operands in two's complement.
        AddSigned = "add_signed",
        /// `a - b`, exactly, for operands in two's complement.
        SubSigned = "sub_signed",
        /// `(a + b) mod m`, for `a, b < m`.
        ModAdd = "mod_add",
        /// `(a - b) mod m`, for `a, b < m`.
        ModSub = "mod_sub",
        /// `a b` by the schoolbook method.
        Mul = "mul",
        /// `a^2`, with each cross product computed once.
        Sqr = "sqr",
        /// `a b` by [`Spec::depth`] levels of Karatsuba's method.
        Karatsuba = "karatsuba",
        /// Montgomery reduction: `a / R mod m`, for `a < m R` in `2 n` words.
        Redc = "redc",
        /// Montgomery multiplication: `a b / R mod m`, for `a, b < m`.
        MontMul = "mont_mul",
    }
}

named! {
    /// How carries travel from word to word.
    Carry, "carry style" {
        /// In the carry flag: `add.cc`, `madc` and their kin.
        Flag = "flag",
        /// By comparing and adding, as portable C must.
        Plain = "plain",
    }
}

named! {
    /// Where the operands stay during the computation.
    Operands, "place for operands" {
        /// Loaded once into registers.
        Registers = "registers",
        /// Read from global memory at every use.
        Global = "global",
    }
}

named! {
    /// Where word `w` of number `i` lies in an array of `count` numbers of `n` words.
    Layout, "layout" {
        /// At `w count + i`: neighbouring threads read neighbouring words.
        Coalesced = "coalesced",
        /// At `i n + w`: each number is contiguous.
        PerNumber = "per-number",
        /// Both operands in the array `a`, at `2 (w count + i)` and the word after. The result is coalesced.
        Interleaved = "interleaved",
    }
}

impl Op {
    pub(crate) fn is_modular(self) -> bool {
        matches!(self, Op::ModAdd | Op::ModSub | Op::Redc | Op::MontMul)
    }

    pub(crate) fn is_signed(self) -> bool {
        matches!(self, Op::AddSigned | Op::SubSigned)
    }

    pub(crate) fn formula(self) -> &'static str {
        match self {
            Op::Add => "r = a + b",
            Op::Sub => "r = a - b, in two's complement",
            Op::AddSigned => "r = a + b, all in two's complement",
            Op::SubSigned => "r = a - b, all in two's complement",
            Op::ModAdd => "r = (a + b) mod m, for a, b < m",
            Op::ModSub => "r = (a - b) mod m, for a, b < m",
            Op::Mul | Op::Karatsuba => "r = a * b",
            Op::Sqr => "r = a * a",
            Op::Redc => "r = a / R mod m, for a < m * R",
            Op::MontMul => "r = a * b / R mod m, for a, b < m",
        }
    }
}

/// The precision and variant of a set of kernels. Start from [`Spec::new`] and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// The precision of the operands, from 1 to [`MAX_BITS`].
    pub bits: u32,
    /// The precision of `b` in the four plain additions and subtractions, where it differs from that of `a`.
    pub b_bits: Option<u32>,
    /// A modulus to build into the code. Without one, the modular kernels take it as an argument.
    pub modulus: Option<Modulus>,
    /// Levels of Karatsuba's method, from 1 to 7. Splitting stops early at one word.
    pub depth: u32,
    /// How carries travel.
    pub carry: Carry,
    /// Where the operands stay.
    pub operands: Operands,
    /// How the numbers lie in memory.
    pub layout: Layout,
    /// How often a kernel does its operation, from 1 to a million. With operands in registers, each result is folded
    /// into the next `a`, so that no compiler can drop a round.
    pub repeat: u32,
    /// The start of each kernel's name, and the namespace of the header. The default is `limblab_` and the precision.
    pub name: Option<String>,
}

/// The sizes of one operation's numbers, in bits. An operand that it does not take has none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub r: u32,
    pub a: u32,
    pub b: u32,
}

impl Spec {
    /// The fastest variant at a precision: carry flag, registers, coalesced, once.
    pub fn new(bits: u32) -> Spec {
        Spec {
            bits,
            b_bits: None,
            modulus: None,
            depth: 1,
            carry: Carry::Flag,
            operands: Operands::Registers,
            layout: Layout::Coalesced,
            repeat: 1,
            name: None,
        }
    }

    /// Refuses a setting that is out of range. Everything that takes a `Spec` calls this first.
    pub fn validate(&self) -> Result<(), Error> {
        let refuse = |reason: String| Err(Error::Setting(reason));
        if let Some(bits) = [self.bits].into_iter().chain(self.b_bits).find(|bits| !(1..=MAX_BITS).contains(bits)) {
            return Err(Error::Precision(bits));
        }
        if let Some(modulus) = self.modulus.as_ref().filter(|m| m.bits() > self.bits) {
            return refuse(format!(
                "the modulus has {} bits, more than the precision of {}",
                modulus.bits(),
                self.bits
            ));
        }
        if !(1..=MAX_DEPTH).contains(&self.depth) {
            return refuse(format!("a Karatsuba depth of {} is out of range: give 1 to {MAX_DEPTH}", self.depth));
        }
        if !(1..=MAX_REPEAT).contains(&self.repeat) {
            return refuse(format!("a repeat count of {} is out of range: give 1 to {MAX_REPEAT}", self.repeat));
        }
        let name = self.prefix();
        let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier || name.len() > MAX_NAME {
            return refuse(format!("the name must be a letter, then letters, digits or _, up to {MAX_NAME} in all"));
        }
        Ok(())
    }

    /// The name of an operation's kernel, such as `limblab_131_mul`.
    pub fn kernel_name(&self, op: Op) -> String {
        format!("{}_{op}", self.prefix())
    }

    pub(crate) fn prefix(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("limblab_{}", self.bits))
    }

    pub(crate) fn shape(&self, op: Op) -> Shape {
        let bits = self.bits;
        match op {
            Op::Add | Op::Sub | Op::AddSigned | Op::SubSigned => {
                let b = self.b_bits.unwrap_or(bits);
                Shape { r: bits.max(b) + 1, a: bits, b }
            }
            Op::ModAdd | Op::ModSub | Op::MontMul => Shape { r: bits, a: bits, b: bits },
            Op::Mul | Op::Karatsuba => Shape { r: 2 * bits, a: bits, b: bits },
            Op::Sqr => Shape { r: 2 * bits, a: bits, b: 0 },
            Op::Redc => Shape { r: bits, a: bits + 32 * words(bits) as u32, b: 0 },
        }
    }

    /// How many words the kernel reads from its argument `m`.
    pub(crate) fn modulus_words(&self, op: Op) -> usize {
        match op {
            _ if self.modulus.is_some() || !op.is_modular() => 0,
            Op::ModAdd | Op::ModSub => words(self.bits),
            _ => words(self.bits) + 1,
        }
    }

    /// Whether each round's result becomes the next round's `a`. Volatile accesses keep the global variant honest.
    pub(crate) fn feeds_back(&self) -> bool {
        self.repeat > 1 && self.operands == Operands::Registers
    }
}
