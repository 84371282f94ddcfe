//! Turns a line into steps in postfix order, so that a whole line is known to be well formed before any of it is
//! computed, and a long one needs no deep recursion.

use std::cmp::Ordering;

use super::fault::Fault;
use super::lexer::{Token, token};
use crate::arithmetic::Operation::{self, *};

/// How deep parentheses, calls, signs and powers may nest.
const MAX_DEPTH: usize = 200;
/// The most numbers, names and operators in a line.
const MAX_STEPS: usize = 1 << 21;

/// The operators that are written as functions.
pub const FUNCTIONS: &[Operation] = &[Xor, Powm, IsPrime, NextPrime, Fermat, MillerRabin, Mod, Sqr, Shift10, Cmp];

/// The operators that group to the left, with how tightly each binds.
const INFIX: &[(&str, Operation, u8)] = &[
    ("|", Or, 1),
    ("xor", Xor, 2),
    ("&", And, 3),
    ("<<", Shl, 4),
    (">>", Shr, 4),
    ("+", Add, 5),
    ("-", Sub, 5),
    ("*", Mul, 6),
    ("/", Div, 6),
    ("%", Rem, 6),
];

/// Whether an order makes a comparison true.
pub type Relation = fn(Ordering) -> bool;

const RELATIONS: &[(&str, Relation)] = &[
    ("==", Ordering::is_eq),
    ("!=", Ordering::is_ne),
    ("<", Ordering::is_lt),
    ("<=", Ordering::is_le),
    (">", Ordering::is_gt),
    (">=", Ordering::is_ge),
];

/// One thing to do to a stack of values.
#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    /// Push the number with these digits in this radix.
    Number(&'a str, u32),
    /// Push this variable.
    Variable(&'a str),
    /// Change the sign of the top value.
    Negate,
    /// Replace the operands with the operator's value.
    Apply(Operation),
    /// Replace the sign of a difference with a truth.
    Test(Relation),
}

/// A parsed line.
#[derive(Debug, Default)]
pub struct Statement<'a> {
    /// The variable that it sets.
    pub target: Option<&'a str>,
    /// Each step, with the byte at which it is written. A blank line has none.
    pub steps: Vec<(usize, Step<'a>)>,
}

/// Parses one line, and computes nothing.
pub fn parse(line: &str) -> Result<Statement<'_>, Fault> {
    let (first, at, end) = token(line, 0)?;
    let mut parser = Parser { line, next: first, at, end, depth: 0, statement: Statement::default() };
    if let Token::Name(name) = first
        && token(line, end)?.0 == Token::Sign("=")
    {
        if function(name).is_some() {
            return Err(Fault::new(at, format!("{name} is a function, and cannot be set")));
        }
        parser.statement.target = Some(name);
        parser.advance()?;
        parser.advance()?;
    }
    if first != Token::End {
        parser.comparison()?;
    }
    match parser.next {
        Token::End => Ok(parser.statement),
        Token::Sign(")") => Err(Fault::new(parser.at, "this ) closes nothing")),
        _ => Err(parser.expected("an operator")),
    }
}

fn function(name: &str) -> Option<Operation> {
    FUNCTIONS.iter().copied().find(|function| function.name().eq_ignore_ascii_case(name))
}

struct Parser<'a> {
    line: &'a str,
    /// The token that has not been used yet, and its bytes.
    next: Token<'a>,
    at: usize,
    end: usize,
    depth: usize,
    statement: Statement<'a>,
}

impl<'a> Parser<'a> {
    /// Moves on, and returns the place of the token that was used.
    fn advance(&mut self) -> Result<usize, Fault> {
        let used = self.at;
        (self.next, self.at, self.end) = token(self.line, self.end)?;
        Ok(used)
    }

    fn sees(&self, text: &str) -> bool {
        matches!(self.next, Token::Sign(next) | Token::Name(next) if next.eq_ignore_ascii_case(text))
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.next {
            Token::End => "the end of the line".to_owned(),
            Token::Number(..) => "a number".to_owned(),
            Token::Name(_) => "a name".to_owned(),
            Token::Sign(",") => "`,` (to group digits, use _)".to_owned(),
            Token::Sign("=") => "`=` (to compare, use ==)".to_owned(),
            Token::Sign(sign) => format!("`{sign}`"),
        };
        Fault::new(self.at, format!("expected {what}, found {found}"))
    }

    fn emit(&mut self, at: usize, step: Step<'a>) -> Result<(), Fault> {
        if self.statement.steps.len() == MAX_STEPS {
            return Err(Fault::new(at, format!("the line is past the limit of {MAX_STEPS} numbers and operators")));
        }
        self.statement.steps.push((at, step));
        Ok(())
    }

    /// Moves past the token that opens a level, and parses what is inside it.
    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        if self.depth == MAX_DEPTH {
            return Err(Fault::new(self.at, format!("the nesting is past the depth limit of {MAX_DEPTH}")));
        }
        self.advance()?;
        self.depth += 1;
        inside(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn close(&mut self) -> Result<(), Fault> {
        if self.sees(")") { self.advance().map(drop) } else { Err(self.expected("an operator or `)`")) }
    }

    fn comparison(&mut self) -> Result<(), Fault> {
        let relation = |parser: &Self| RELATIONS.iter().find(|(sign, _)| parser.sees(sign));
        self.infix(0)?;
        if let Some(&(_, holds)) = relation(self) {
            let at = self.advance()?;
            self.infix(0)?;
            self.emit(at, Step::Apply(Cmp))?;
            self.emit(at, Step::Test(holds))?;
            if relation(self).is_some() {
                return Err(Fault::new(self.at, "comparisons do not chain; write (a < b) & (b < c)"));
            }
        }
        Ok(())
    }

    /// Operands joined by operators that bind more tightly than `above`.
    fn infix(&mut self, above: u8) -> Result<(), Fault> {
        self.signed()?;
        while let Some(&(_, operator, level)) = INFIX.iter().find(|&&(sign, _, level)| level > above && self.sees(sign))
        {
            let at = self.advance()?;
            self.infix(level)?;
            self.emit(at, Step::Apply(operator))?;
        }
        Ok(())
    }

    /// A power binds more tightly than the sign on its left, and groups to the right.
    fn signed(&mut self) -> Result<(), Fault> {
        let (at, negate) = (self.at, self.sees("-"));
        if negate || self.sees("+") {
            self.nested(Self::signed)?;
            return if negate { self.emit(at, Step::Negate) } else { Ok(()) };
        }
        self.atom()?;
        if self.sees("^") {
            let at = self.at;
            self.nested(Self::signed)?;
            self.emit(at, Step::Apply(Pow))?;
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<(), Fault> {
        match self.next {
            Token::Number(digits, radix) => self.advance().and_then(|at| self.emit(at, Step::Number(digits, radix))),
            Token::Sign("(") => self.nested(Self::comparison).and_then(|()| self.close()),
            Token::Name(name) => {
                let at = self.advance()?;
                match (function(name), self.sees("(")) {
                    (Some(operator), true) => self.call(at, operator),
                    (Some(_), false) => Err(self.expected(&format!("`(` after {name}"))),
                    (None, false) => self.emit(at, Step::Variable(name)),
                    (None, true) => {
                        let known: Vec<String> = FUNCTIONS.iter().map(|function| function.name()).collect();
                        Err(Fault::new(at, format!("unknown function; there are {}", known.join(", "))))
                    }
                }
            }
            _ => Err(self.expected("a number")),
        }
    }

    fn call(&mut self, at: usize, operator: Operation) -> Result<(), Fault> {
        let mut given = 0;
        while given == 0 || self.sees(",") {
            self.nested(Self::comparison)?;
            given += 1;
        }
        self.close()?;
        let (name, arity) = (operator.name(), operator.arity());
        if given != arity {
            let plural = if arity == 1 { "" } else { "s" };
            return Err(Fault::new(at, format!("{name} takes {arity} argument{plural}, not {given}")));
        }
        self.emit(at, Step::Apply(operator))
    }
}
