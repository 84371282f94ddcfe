//! What one cell of a table says.

use super::table::Decimal;

const MISSING: &[&str] = &["n/a", "#n/a", "na", "n.a.", "nan", "null", "none", "-", "--", "–", "—", "?"];

/// Words that head a size column, or follow a size.
const SIZE_WORDS: &[&str] = &[
    "size", "sizes", "limbs", "limb", "n", "bits", "bytes", "words", "digits", "length", "len", "items", "elements",
    "degree",
];

/// Marks that can only group digits.
const SPACERS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    /// What it converts to: `ns`, `cycles` or `ticks`.
    pub base: &'static str,
    pub scale: f64,
}

impl Unit {
    pub fn parse(text: &str) -> Option<Unit> {
        let text = text.trim();
        let text = ["/op", "/iter", "/call"].iter().find_map(|per| text.strip_suffix(per)).unwrap_or(text);
        let is = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
        let (base, scale) = match () {
            () if is(&["ns", "nsec", "nanos", "nanoseconds"]) => ("ns", 1.0),
            () if is(&["us", "µs", "μs", "usec", "µsec", "micros", "microseconds"]) => ("ns", 1e3),
            () if is(&["ms", "msec", "millis", "milliseconds"]) => ("ns", 1e6),
            () if is(&["s", "sec", "secs", "seconds"]) => ("ns", 1e9),
            () if is(&["ps", "picoseconds"]) => ("ns", 1e-3),
            () if is(&["cycles", "cycle", "cyc", "clocks"]) => ("cycles", 1.0),
            () if is(&["ticks", "tick"]) => ("ticks", 1.0),
            () => return None,
        };
        Some(Unit { base, scale })
    }

    /// Splits a heading such as `toom (µs)`, `toom [ns]` or `toom_ms` into its name and its unit.
    pub fn of_heading(heading: &str) -> (&str, Option<Unit>) {
        let split = match heading.strip_suffix([')', ']']) {
            Some(open) => open.rsplit_once(['(', '[']),
            // `toom_s` is as likely to be a name.
            None => heading.rsplit_once([' ', '_', '/']).filter(|_| !heading.ends_with("_s")),
        };
        match split.and_then(|(name, unit)| Some((name.trim_end_matches([' ', '/', ',']), Unit::parse(unit)?))) {
            Some((name, unit)) => (name, Some(unit)),
            None => (heading, None),
        }
    }
}

/// Whether a heading such as `Size (limbs)` or `n` is that of a size column.
pub(super) fn names_a_size(heading: &str) -> bool {
    let first = heading.split([' ', '(', '[']).next().unwrap_or_default();
    is_size_word(first) || heading.rsplit([' ', '_']).next().is_some_and(|last| last.len() > 3 && is_size_word(last))
}

pub(super) fn is_size_word(word: &str) -> bool {
    SIZE_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// What a number's spelling says about the table's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Marks {
    /// Nothing: it has neither a point nor a comma.
    None,
    /// It can only be read with this one.
    Shows(Decimal),
    /// It is like `1,234`. The value takes this for the decimal mark; if it is not, the value is 1000 times as large.
    Ambiguous(Decimal),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number<'t> {
    pub value: f64,
    pub marks: Marks,
    /// A unit or a size word, or nothing.
    pub suffix: &'t str,
    /// It has the `#` that GMP's `speed` puts on a row's best time.
    pub flagged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell<'t> {
    Empty,
    /// A mark for "not measured".
    Missing,
    Number(Number<'t>),
    Text,
}

/// A cell without the padding, quotes and "keep as text" marks of a spreadsheet.
pub(super) fn trim(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    let quoted = cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.map_or_else(|| cell.trim_matches('\''), str::trim)
}

impl<'t> Cell<'t> {
    pub fn parse(cell: &'t str) -> Cell<'t> {
        let cell = trim(cell);
        if cell.is_empty() {
            Cell::Empty
        } else if let Some(number) = number(cell) {
            Cell::Number(number)
        } else if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell)) {
            Cell::Missing
        } else {
            Cell::Text
        }
    }
}

fn number(cell: &str) -> Option<Number<'_>> {
    let text = cell.strip_prefix('#').map_or(cell, str::trim_start);
    let flagged = text.len() < cell.len();
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (value, marks, suffix) = if let Some(hex) = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        let (digits, suffix) = hex.split_at(hex.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(hex.len()));
        (u64::from_str_radix(digits, 16).ok()? as f64, Marks::None, suffix)
    } else if let Some(exponent) = text.strip_prefix("2^") {
        (1_u64.checked_shl(exponent.parse().ok()?)? as f64, Marks::None, "")
    } else {
        let (digits, suffix) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
        let (value, marks) = decimal(digits)?;
        (value, marks, suffix.strip_prefix('.').unwrap_or(suffix))
    };
    let suffix = suffix.trim_start();
    let known = suffix.is_empty() || Unit::parse(suffix).is_some() || is_size_word(suffix);
    (known && value.is_finite()).then_some(Number { value: sign * value, marks, suffix, flagged })
}

/// Reads digits with any grouping, decimal mark and exponent.
fn decimal(text: &str) -> Option<(f64, Marks)> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some((text.parse().ok()?, Marks::None));
    }
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction, marks) = match mantissa.rfind(['.', ',']) {
        None => (mantissa, "", Marks::None),
        Some(at) => {
            let (before, mark, after) = (&mantissa[..at], &mantissa[at..=at], &mantissa[at + 1..]);
            let [this, other] =
                if mark == "." { [Decimal::Point, Decimal::Comma] } else { [Decimal::Comma, Decimal::Point] };
            let could_group = after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0');
            if before.contains(mark) {
                (mantissa, "", Marks::Shows(other))
            } else if could_group && exponent.is_empty() {
                (before, after, Marks::Ambiguous(this))
            } else {
                (before, after, Marks::Shows(this))
            }
        }
    };
    let all_digits = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    if !all_digits(fraction) {
        return None;
    }
    if all_digits(whole) && !mantissa.contains(',') {
        return Some((text.parse().ok()?, marks));
    }
    let mut plain = String::with_capacity(text.len() + 1);
    if let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) {
        let groups: Vec<&str> = whole.split(separator).collect();
        // Groups of two before the last are the Indian way.
        let regular = (1..=3).contains(&groups[0].len())
            && groups[1..].iter().all(|group| matches!(group.len(), 2 | 3))
            && groups[groups.len() - 1].len() == 3;
        if !(regular
            && groups.iter().all(|group| all_digits(group))
            && (SPACERS.contains(&separator) || matches!(separator, '.' | ',')))
        {
            return None;
        }
        plain.extend(groups);
    } else {
        plain.push_str(whole);
    }
    plain.extend([".", fraction, exponent]);
    Some((plain.parse().ok()?, marks))
}
