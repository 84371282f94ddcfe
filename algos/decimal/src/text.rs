//! Decimal text in and out, in linear time.

use std::fmt;
use std::str::FromStr;

use crate::{Arithmetic, Decimal, Error, lanes::Lanes, word::DIGITS};

impl Arithmetic {
    /// Reads an optional `+` or `-` and then ASCII digits, with nothing around them. After an error `r` is zero.
    pub fn parse(&self, r: &mut Decimal, text: &str) -> Result<(), Error> {
        parse(self.lanes, r, text)
    }

    /// Replaces `text` with the digits of `a`, after a `-` if it is negative.
    pub fn print(&self, text: &mut String, a: &Decimal) {
        print(self.lanes, text, &a.words, a.negative);
    }
}

fn parse(lanes: Lanes, r: &mut Decimal, text: &str) -> Result<(), Error> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text).as_bytes();
    let (head, groups) = digits.split_at(digits.len() % DIGITS);
    let whole = groups.len() / DIGITS;
    r.words.resize(whole + 1, 0);
    if digits.is_empty() || !head.iter().all(u8::is_ascii_digit) || !lanes.parse(&mut r.words[..whole], groups) {
        *r = Decimal::default();
        let good = digits.iter().take_while(|byte| byte.is_ascii_digit()).count();
        return Err(Error::Malformed { offset: text.len() - digits.len() + good });
    }
    r.words[whole] = head.iter().fold(0, |word, digit| 10 * word + u32::from(digit - b'0'));
    r.finish(text.starts_with('-'));
    Ok(())
}

fn print(lanes: Lanes, text: &mut String, words: &[u32], negative: bool) {
    let (&top, rest) = words.split_last().unwrap_or((&0, &[]));
    let head = usize::from(negative) + top.max(1).ilog10() as usize + 1;
    let mut bytes = std::mem::take(text).into_bytes();
    bytes.resize(head + DIGITS * rest.len(), 0);
    let mut left = top;
    for byte in bytes[..head].iter_mut().rev() {
        (*byte, left) = (b'0' + (left % 10) as u8, left / 10);
    }
    if negative {
        bytes[0] = b'-';
    }
    lanes.print(&mut bytes[head..], rest);
    // SAFETY: every byte has just been written, as a sign or, since each word is below 10^8, an ASCII digit.
    *text = unsafe { String::from_utf8_unchecked(bytes) };
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut value = Self::default();
        parse(Lanes::best(), &mut value, text).map(|()| value)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = String::new();
        print(Lanes::best(), &mut digits, &self.words, false);
        formatter.pad_integral(!self.negative, "", &digits)
    }
}
