//! The language of `limblab calc`, and the calculator that evaluates it.

mod calculator;
mod fault;
mod lexer;
mod parser;
mod session;

pub use calculator::Calculator;
pub use fault::Fault;
pub use parser::parse;
pub use session::{LANGUAGE, Session};
