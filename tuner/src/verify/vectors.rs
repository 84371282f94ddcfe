//! Reads test vectors: lines of `Key = hex`, as BoringSSL's big-number tests have them.
//!
//! A record is one of the result keys and the keys that go with it, in any order. It ends when it has them all, so
//! blank lines carry no meaning, and nothing is lost by an editor that adds or drops them.

use anyhow::{Context, Result, bail, ensure};

use super::check::Check;
use crate::arithmetic::Operation::{self, *};
use crate::arithmetic::{Int, check_size};

/// A kind of record: each result's key with the operations that give it, and the keys of the operands.
type Kind = (&'static [(&'static str, &'static [Operation])], &'static [&'static str]);

const KINDS: &[Kind] = &[
    (&[("Sum", &[Add])], &["A", "B"]),
    (&[("Product", &[Mul])], &["A", "B"]),
    (&[("Square", &[Sqr])], &["A"]),
    (&[("Quotient", &[Div]), ("Remainder", &[Rem])], &["A", "B"]),
    (&[("Exp", &[Pow])], &["A", "E"]),
    (&[("ModMul", &[Mul, Mod])], &["A", "B", "M"]),
    (&[("ModSquare", &[Sqr, Mod])], &["A", "M"]),
    (&[("ModExp", &[Powm])], &["A", "E", "M"]),
];

/// One record.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// Its first line.
    pub line: usize,
    /// One check for each of its results.
    pub checks: Vec<Check>,
}

/// Every record of `text`. An error names the line.
pub fn parse(text: &str) -> Result<Vec<Record>> {
    let (mut records, mut open) = (Vec::new(), Open::default());
    for (number, line) in (1..).zip(text.lines()) {
        // A mark in the middle is left by joining two files.
        let line = line.split('#').next().unwrap_or(line).trim_start_matches('\u{feff}').trim();
        let (key, value) = match line.split_once('=') {
            _ if line.is_empty() || (line.starts_with('[') && line.ends_with(']')) => continue,
            Some((key, _)) if key.trim().eq_ignore_ascii_case("title") => continue,
            Some(pair) => pair,
            None if records.is_empty() && open.fields.is_empty() && !starts_with_key(line) => continue,
            None => bail!("line {number}: expected `Key = hex`, found {}", excerpt(line)),
        };
        let (key, value) = field(key.trim(), value.trim()).with_context(|| format!("line {number}"))?;
        if open.fields.is_empty() {
            open.line = number;
        }
        ensure!(open.get(key).is_none(), "line {number}: a second {key}, but {}", open.shortfall());
        open.fields.push((key, value));
        records.extend(open.finish()?);
    }
    ensure!(open.fields.is_empty(), "the file ends, but {}", open.shortfall());
    ensure!(!records.is_empty(), "there are no records; expected lines such as `Product = 2a`, `A = 6` and `B = 7`");
    Ok(records)
}

fn keys_of(&(results, operands): &Kind) -> impl Iterator<Item = &'static str> + use<> {
    results.iter().map(|&(key, _)| key).chain(operands.iter().copied())
}

fn known(key: &str) -> Option<&'static str> {
    KINDS.iter().flat_map(keys_of).find(|known| known.eq_ignore_ascii_case(key))
}

/// Whether a line with no `=` is a damaged field, such as `A: 12`, and so no title.
fn starts_with_key(line: &str) -> bool {
    let mut words = line.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.next().and_then(known).is_some() && words.all(|word| word.bytes().all(|c| c.is_ascii_hexdigit()))
}

fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(24).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}

fn field(key: &str, value: &str) -> Result<(&'static str, Int)> {
    let key = known(key).with_context(|| {
        let kinds: Vec<&str> = KINDS.iter().map(|(results, _)| results[0].0).collect();
        format!("unknown key {}; the kinds of record are {}", excerpt(key), kinds.join(", "))
    })?;
    let unsigned = value.strip_prefix(['-', '\u{2212}', '+']).unwrap_or(value);
    let digits = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X")).unwrap_or(unsigned);
    ensure!(!digits.is_empty(), "{key} has no digits");
    check_size(4 * digits.trim_start_matches('0').len() as u64)?;
    let value = Int::from_hex(value.starts_with(['-', '\u{2212}']), digits).with_context(|| {
        let wrong = digits.trim_start_matches(|c: char| c.is_ascii_hexdigit());
        let place = value[..value.len() - wrong.len()].chars().count() + 1;
        format!("malformed number: {key} is not hex from its character {place}, {}", excerpt(wrong))
    })?;
    Ok((key, value))
}

/// The record that is being read.
#[derive(Default)]
struct Open {
    line: usize,
    fields: Vec<(&'static str, Int)>,
}

impl Open {
    fn get(&self, key: &str) -> Option<&Int> {
        self.fields.iter().find(|(have, _)| *have == key).map(|(_, value)| value)
    }

    fn kind(&self) -> Option<&'static Kind> {
        KINDS.iter().find(|(results, _)| results.iter().any(|(key, _)| self.get(key).is_some()))
    }

    fn shortfall(&self) -> String {
        let missing = self.kind().and_then(|kind| keys_of(kind).find(|key| self.get(key).is_none()));
        format!("the record from line {} has no {}", self.line, missing.unwrap_or("result, such as Product"))
    }

    /// The record, if it is now complete.
    fn finish(&mut self) -> Result<Option<Record>> {
        let (Some(kind @ (results, operands)), line) = (self.kind(), self.line) else { return Ok(None) };
        if let Some((stray, _)) = self.fields.iter().find(|(have, _)| keys_of(kind).all(|key| key != *have)) {
            bail!("line {line}: {stray} does not belong in this {} record", results[0].0);
        }
        if keys_of(kind).count() > self.fields.len() {
            return Ok(None);
        }
        let value = |key: &str| self.get(key).expect("the record is complete").clone();
        let operands: Vec<Int> = operands.iter().map(|key| value(key)).collect();
        let mut checks = Vec::new();
        for &(key, operations) in *results {
            // The first operation takes the leading operands, and a reduction the last.
            let given: Vec<&Int> = operands.iter().collect();
            let admitted = operations[0].admit(&given[..operations[0].arity()]);
            admitted
                .and(operations[1..].iter().try_for_each(|later| later.admit(&given)))
                .context(format!("line {line}"))?;
            checks.push(Check { operations: operations.to_vec(), operands: operands.clone(), expected: value(key) });
        }
        self.fields.clear();
        Ok(Some(Record { line, checks }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_and_letter_case_do_not_matter() {
        let checks = |text| parse(text).unwrap().into_iter().flat_map(|record| record.checks).collect::<Vec<_>>();
        let clean = checks("Product = -2a\nA = -6\nB = 7\n\nSquare = e1\nA = f\n");
        assert_eq!((clean.len(), clean[0].expected.to_hex("")), (2, "-2a".to_owned()));
        for text in [
            "My vectors\n[Products]\nPRODUCT=-2A\n\na\t=\t-06  \n\nb = +7 # seven\nsquare = 0xE1\nA = F",
            "Title = Products\nA = \u{2212}6\nB = 7\nProduct = -0X2a\n\u{feff}A = f\nSquare = e1\n\n\n",
        ] {
            assert_eq!(checks(text), clean, "{text}");
        }
    }

    #[test]
    fn a_fault_names_its_line_and_cause() {
        for (text, message) in [
            ("# nothing\n", "there are no records"),
            ("Product = 6\nA = 2\n", "the file ends, but the record from line 1 has no B"),
            ("Product = 6\nA = 2\n\nProduct = 6", "line 4: a second Product, but the record from line 1 has no B"),
            ("A = 1\nA = 2", "has no result"),
            ("Square = 4\nB = 2", "line 1: B does not belong in this Square record"),
            ("Square = 4\nA = 2g", "line 2: malformed number: A is not hex from its character 2"),
            ("Square = 4\nA = -", "line 2: A has no digits"),
            ("Square: 4\nA = 2", "line 1: expected `Key = hex`"),
            ("Square = 4\nA = 2\n345", "line 3: expected `Key = hex`"),
            ("GCD = 1", "line 1: unknown key \"GCD\""),
            ("\nQuotient = 0\nRemainder = 0\nA = 1\nB = 0", "line 2: division by zero"),
            ("ModMul = 0\nA = 1\nB = 1\nM = 00", "line 1: the modulus is zero"),
            ("Exp = 0\nA = 9\nE = ffffffffff", "line 1: the value is too large"),
        ] {
            let error = format!("{:#}", parse(text).unwrap_err());
            assert!(error.contains(message), "{text:?}: {error}");
        }
    }
}
