//! The lengths of unequal operands, as `--shape` gives them.

use std::fmt;
use std::str::FromStr;

use crate::arithmetic::{Operation, Shape};

/// The first operand has `long` limbs for every `short` of the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proportion {
    long: u32,
    short: u32,
}

impl Proportion {
    /// The lengths at `size`, which is that of the shorter operand. With no proportion they are the usual ones.
    pub fn shape(proportion: Option<Proportion>, op: Operation, size: usize) -> Shape {
        let Some(Proportion { long, short }) = proportion else { return Shape::usual(op, size) };
        Shape { an: size.saturating_mul(long as usize).div_ceil(short as usize), bn: size }
    }

    /// Whether these are the lengths that `op` has anyway.
    pub fn is_usual(self, op: Operation) -> bool {
        Shape::usual(op, self.short as usize).an == self.long as usize
    }
}

impl FromStr for Proportion {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Proportion, &'static str> {
        let (first, second) = text.split_once(':').unwrap_or((text, "1"));
        match [first, second].map(|part| part.trim().parse::<u32>()) {
            [Ok(a @ 1..), Ok(b @ 1..)] => Ok(Proportion { long: a.max(b), short: a.min(b) }),
            _ => Err("expected two whole numbers above 0, such as 10:1 or 3:2"),
        }
    }
}

impl fmt::Display for Proportion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.long, self.short)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::Operation::{Div, Mul};

    #[test]
    fn the_size_is_the_shorter_length() {
        let shape = |text: &str, size| Proportion::shape(text.parse().ok(), Mul, size);
        assert_eq!(shape("1000:1", 2), Shape { an: 2000, bn: 2 });
        assert_eq!(shape("2:3", 5), Shape { an: 8, bn: 5 });
        let two: Proportion = "2".parse().unwrap();
        assert!(two.is_usual(Div) && !two.is_usual(Mul));
        assert!(["", "0:1", "2:", "1.5", "2:1:1"].iter().all(|text| text.parse::<Proportion>().is_err()));
    }
}
