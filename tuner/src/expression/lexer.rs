//! Cuts a line into tokens.

use super::fault::Fault;

/// Signs as they are typed or pasted from a document, longest first, each with the one that it stands for.
const SIGNS: &[(&str, &str)] = &[
    ("**", "^"),
    ("<<", "<<"),
    (">>", ">>"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("\u{2212}", "-"),
    ("\u{d7}", "*"),
    ("\u{f7}", "/"),
    ("\u{2264}", "<="),
    ("\u{2265}", ">="),
    ("\u{2260}", "!="),
];
const SINGLE_SIGNS: &str = "+-*/%^&|<>=(),";

/// A word of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// Digits in this radix, perhaps with `_` between them.
    Number(&'a str, u32),
    /// A function, a variable or `xor`.
    Name(&'a str),
    /// An operator or punctuation.
    Sign(&'a str),
    /// The end of the line, or the start of its comment.
    End,
}

/// The first token at or after byte `from`, where it starts, and where it ends.
pub fn token(line: &str, from: usize) -> Result<(Token<'_>, usize, usize), Fault> {
    let rest = line[from..].trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    let at = line.len() - rest.len();
    let word = &rest[..rest.bytes().position(|c| !c.is_ascii_alphanumeric() && c != b'_').unwrap_or(rest.len())];
    let (token, length) = match rest.chars().next() {
        None | Some('#') => (Token::End, rest.len()),
        Some('0'..='9') => (number(word, &rest[word.len()..], at)?, word.len()),
        Some(_) if !word.is_empty() => (Token::Name(word), word.len()),
        Some(first) => match SIGNS.iter().find(|(typed, _)| rest.starts_with(typed)) {
            Some((typed, meant)) => (Token::Sign(meant), typed.len()),
            None if SINGLE_SIGNS.contains(first) => (Token::Sign(&rest[..1]), 1),
            None => return Err(Fault::new(at, format!("unexpected character {first:?}"))),
        },
    };
    Ok((token, at, at + length))
}

fn number<'a>(word: &'a str, after: &str, at: usize) -> Result<Token<'a>, Fault> {
    let (digits, radix, kind) = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => (digits, 16, "hex"),
        None => (word, 10, "decimal"),
    };
    let start = at + word.len() - digits.len();
    let malformed = |at, why: &str| Err(Fault::new(at, format!("malformed number: {why}")));
    if let Some(place) = digits.bytes().position(|c| !char::from(c).is_digit(radix) && c != b'_') {
        let wrong = char::from(digits.as_bytes()[place]);
        let hint = match wrong.to_ascii_lowercase() {
            'e' => "; write a power of ten as 10^k, and hex with 0x",
            'a'..='f' => "; hex begins with 0x",
            _ => "",
        };
        malformed(start + place, &format!("{wrong:?} is not a {kind} digit{hint}"))
    } else if digits.is_empty() || digits.ends_with('_') {
        malformed(at + word.len(), &format!("expected a {kind} digit"))
    } else if after.starts_with('.') {
        malformed(at + word.len(), "there are integers only; to group digits, use _")
    } else {
        Ok(Token::Number(digits, radix))
    }
}
