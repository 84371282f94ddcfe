//! An integer literal in a source file of any language: finding it, and writing another value in its style.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use regex::bytes::Regex;

use crate::project::manifest::line;

/// What stands for the literal in a pattern.
const HOLE: &str = "{}";
/// Its sign, the mark of its radix with its digits, and a suffix such as `UL` or `_usize`.
const LITERAL: &str =
    r"(?<literal>-?(?:0[xX]_*[0-9a-fA-F](?:[_']*[0-9a-fA-F])*|0[bBoO]_*[0-9](?:[_']*[0-9])*|[0-9](?:[_']*[0-9])*))";
const SUFFIX: &str = r"(?:_*[a-zA-Z][a-zA-Z0-9]*)?";
/// The greatest magnitude of a value. It is exact in any language's numbers, and in JSON.
pub const MAX_VALUE: i64 = 1 << 53;

/// A source file's text as bytes in which ASCII stands for itself, so that all else stays just as it was.
pub struct Source {
    bytes: Vec<u8>,
    /// For a file in UTF-16, whether it is big-endian.
    wide: Option<bool>,
}

/// One literal.
#[derive(Debug)]
pub struct Literal {
    /// Where its sign and its digits lie.
    pub span: Range<usize>,
    pub line: usize,
    pub value: i64,
    text: String,
}

impl Source {
    pub fn new(bytes: Vec<u8>) -> Result<Source> {
        let is_big = match bytes[..] {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => false,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => true,
            _ => return Ok(Source { bytes, wide: None }),
        };
        let (units, rest) = bytes.as_chunks();
        let units =
            Vec::from_iter(units.iter().copied().map(if is_big { u16::from_be_bytes } else { u16::from_le_bytes }));
        let text = String::from_utf16(&units).ok().filter(|_| rest.is_empty()).context("it is damaged UTF-16")?;
        Ok(Source { bytes: text.into(), wide: Some(is_big) })
    }

    /// The file's bytes with new values for some of its literals, which do not overlap.
    pub fn with(&self, mut values: Vec<(&Literal, i64)>) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        values.sort_by_key(|(literal, _)| literal.span.start);
        for (literal, value) in values.into_iter().rev().filter(|(literal, value)| literal.value != *value) {
            bytes.splice(literal.span.clone(), literal.spell(value).into_bytes());
        }
        let Some(is_big) = self.wide else { return bytes };
        let unit = if is_big { u16::to_be_bytes } else { u16::to_le_bytes };
        String::from_utf8_lossy(&bytes).encode_utf16().flat_map(unit).collect()
    }

    /// The one literal that `pattern` matches. If nothing matches exactly, any white space stands for any other.
    pub fn find(&self, pattern: &str) -> Result<Literal> {
        let [before, after] = Vec::from_iter(pattern.split(HOLE))[..] else {
            bail!("`find` must hold {HOLE} just once, where the number stands, as in \"#define CUTOFF {HOLE}\"");
        };
        ensure!(
            !before.to_lowercase().ends_with("0x"),
            "{HOLE} stands for the whole number, so leave the 0x out of `find`"
        );
        let exact = |text: &str| text.bytes().map(|byte| format!(r"\x{byte:02x}")).collect::<String>();
        let loose = |text: &str| {
            let mut parts = Vec::from_iter(text.split(char::is_whitespace).map(exact)).join(r"\s+");
            while parts.contains(r"\s+\s+") {
                parts = parts.replace(r"\s+\s+", r"\s+");
            }
            parts
        };
        let mut spans = self.spans(&exact(before), &exact(after))?;
        if spans.is_empty() {
            spans = self.spans(&loose(before), &loose(after))?;
        }
        let shown = pattern.escape_debug();
        match &spans[..] {
            [] => bail!("`{shown}` has no match, with an integer in place of {HOLE}"),
            [span] => self.literal(span.clone()),
            _ => {
                let lines = Vec::from_iter(spans.iter().take(6).map(|span| line(&self.bytes, span.start).to_string()));
                let (count, lines) = (spans.len(), lines.join(", "));
                bail!(
                    "`{shown}` must match once, but has {count} matches, on lines {lines}; give more of the text around it"
                )
            }
        }
    }

    /// Where whole integers stand between two expressions.
    fn spans(&self, before: &str, after: &str) -> Result<Vec<Range<usize>>> {
        let pattern = Regex::new(&format!("(?-u){before}{LITERAL}{SUFFIX}{after}")).context("`find` is too long")?;
        let is_whole = |span: &Range<usize>| {
            let goes_on = matches!(
                self.bytes[span.end..],
                [b'0'..=b'9', ..]
                    | [b'.' | b'e' | b'E' | b'_', b'0'..=b'9', ..]
                    | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]
            );
            let previous = self.bytes[..span.start].last().filter(|_| before.is_empty());
            !goes_on && !previous.is_some_and(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte))
        };
        let spans = pattern.captures_iter(&self.bytes).filter_map(|found| Some(found.name("literal")?.range()));
        Ok(spans.filter(is_whole).collect())
    }

    fn literal(&self, span: Range<usize>) -> Result<Literal> {
        let (text, line) =
            (String::from_utf8_lossy(&self.bytes[span.clone()]).into_owned(), line(&self.bytes, span.start));
        let (mark, radix, digits) = parts(&text);
        let digits = digits.replace(['_', '\''], "");
        let size = i64::from_str_radix(&digits, radix).ok().filter(|size| *size <= MAX_VALUE);
        let size =
            size.with_context(|| format!("{text}, on its line {line}, is no integer up to the limit of 2^53"))?;
        ensure!(
            !(mark.is_empty() && digits.starts_with('0') && size > 7),
            "{text}, on its line {line}, is octal in some languages and decimal in others; write it without the first 0"
        );
        Ok(Literal { span, line, value: if text.starts_with('-') { -size } else { size }, text })
    }
}

/// The mark of a literal's radix, that radix, and its digits.
fn parts(text: &str) -> (&str, u32, &str) {
    let text = text.trim_start_matches('-');
    match text.get(..2).map(str::to_ascii_lowercase).as_deref() {
        Some("0x") => (&text[..2], 16, &text[2..]),
        Some("0o") => (&text[..2], 8, &text[2..]),
        Some("0b") => (&text[..2], 2, &text[2..]),
        _ => ("", 10, text),
    }
}

impl Literal {
    /// Another value with the same radix, letter case, padding and grouping.
    fn spell(&self, value: i64) -> String {
        let ((mark, radix, old), size) = (parts(&self.text), value.unsigned_abs());
        let width = if old.starts_with('0') { old.replace(['_', '\''], "").len() } else { 0 };
        let mut digits = match radix {
            16 if old.contains(|c: char| c.is_ascii_uppercase()) => format!("{size:0width$X}"),
            16 => format!("{size:0width$x}"),
            8 => format!("{size:0width$o}"),
            2 => format!("{size:0width$b}"),
            _ => size.to_string(),
        };
        if let Some(last) = old.trim_start_matches('_').rfind(['_', '\'']) {
            let (separator, group) = old.trim_start_matches('_').split_at(last + 1);
            let places = Vec::from_iter((1..digits.len()).rev().skip(group.len() - 1).step_by(group.len()));
            places.into_iter().for_each(|place| digits.insert_str(place, &separator[last..]));
        }
        format!("{}{mark}{digits}", if value < 0 { "-" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(text: &[u8], pattern: &str, value: i64) -> Result<(i64, Vec<u8>)> {
        let source = Source::new(text.into())?;
        let literal = source.find(pattern)?;
        Ok((literal.value, source.with(vec![(&literal, value)])))
    }

    #[test]
    fn a_new_value_keeps_the_style_of_the_old() {
        for (old, pattern, current, value, new) in [
            ("#define  N\t32 // 32\r\n", "#define N {}", 32, 7, "#define  N\t7 // 32\r\n"),
            ("const N: usize = 1_000usize;", "usize = {};", 1000, 1234567, "const N: usize = 1_234_567usize;"),
            ("n = 64_u32", "n = {}", 64, 8, "n = 8_u32"),
            ("n = 0x1FULL;", "n = {};", 31, 171, "n = 0xABULL;"),
            ("n = 0x00ff;", "n = {};", 255, 16, "n = 0x0010;"),
            ("n = 0x1e5;", "n = {};", 485, 16, "n = 0x10;"),
            ("n = 0b10_00", "n = {}", 8, 19, "n = 0b1_00_11"),
            ("n = 1'000L", "n = {}L", 1000, 999, "n = 999L"),
            ("if n <= 32 {\n} else if n <= 2.5 {", "n <= {} {", 32, 9, "if n <= 9 {\n} else if n <= 2.5 {"),
            ("for i in 0..16 {", "0..{}", 16, 4, "for i in 0..4 {"),
            ("bias = -3", "bias = {}", -3, 4, "bias = 4"),
            ("x1 /*n*/ 5 /*n*/", "{} /*n*/", 5, -6, "x1 /*n*/ -6 /*n*/"),
            ("N = '8'", "N = '{}'", 8, 10, "N = '10'"),
        ] {
            assert_eq!(rewritten(old.as_bytes(), pattern, value).unwrap(), (current, new.into()), "{old}");
        }
    }

    #[test]
    fn other_bytes_stay_as_they_are_in_any_encoding() {
        assert_eq!(rewritten(b"\xe9\xff n = 1\r", "n = {}", 20).unwrap().1, b"\xe9\xff n = 20\r");
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(unit));
            assert_eq!(rewritten(&wide("\u{feff}é = 1\r\n"), "é = {}", 20).unwrap().1, wide("\u{feff}é = 20\r\n"));
        }
    }

    #[test]
    fn what_is_not_one_integer_is_refused() {
        for (text, pattern, cause) in [
            ("n = 1\nn = 2", "n = {}", "2 matches, on lines 1, 2"),
            ("n = 1.5", "n = {}", "no match"),
            ("n = 1e6", "n = {}", "no match"),
            ("n = 010", "n = {}", "octal"),
            ("n = 0x10", "n = 0x{}", "leave the 0x out"),
            ("n = 18446744073709551615", "n = {}", "limit of 2^53"),
            ("n = 1", "n = 1", "just once"),
        ] {
            let error = rewritten(text.as_bytes(), pattern, 0).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
