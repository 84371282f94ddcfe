//! Reading other tools' timings. The crate shows it as `table`.

mod analysis;
mod body;
mod cell;
mod criterion;
mod layout;
mod read;
mod rows;
mod table;
#[cfg(test)]
mod tests;

pub use table::{Decimal, Error, MAX_BYTES, MAX_COLUMNS, MAX_ROWS, Options, Table};
