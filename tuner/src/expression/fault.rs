//! Pointing at what is wrong with a line.

/// Characters shown on either side of a fault.
const CONTEXT: usize = 40;

/// Why a line has no value.
#[derive(Debug)]
pub struct Fault {
    /// The byte of the line that is to blame.
    pub at: usize,
    /// What is wrong. It is a `Mismatch` when the line was good and our answer was not.
    pub cause: anyhow::Error,
}

impl Fault {
    pub(super) fn new(at: usize, cause: impl Into<String>) -> Fault {
        Fault { at, cause: anyhow::Error::msg(cause.into()) }
    }

    /// The column and the cause, then the part of `line` around it with a mark underneath.
    pub fn describe(&self, line: &str) -> String {
        let (before, after) = line.split_at(self.at);
        let column = before.chars().count();
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let mut left = String::from(if column > CONTEXT { "..." } else { "" });
        left.extend(before.chars().skip(column.saturating_sub(CONTEXT)).map(shown));
        let right: String = after.chars().take(CONTEXT).map(shown).collect();
        let more = if after.chars().nth(CONTEXT).is_some() { "..." } else { "" };
        let indent = " ".repeat(left.chars().count());
        format!("column {}: {:#}\n  {left}{right}{more}\n  {indent}^", column + 1, self.cause)
    }
}
