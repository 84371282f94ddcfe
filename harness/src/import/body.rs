//! Reads the rows of a table whose layout is known.
//!
//! Whether `1,234` is a fraction or a thousand is settled at the end, by what the table's other numbers show.

use csv::StringRecord;

use super::cell::{self, Cell, Marks, Number, Unit};
use super::layout::{Layout, is_comment, is_rule, speed_banner};
use super::rows::{Rows, Separator};
use super::table::{Column, Decimal, Error, Options, Table};

/// Sizes pass through an `f64`, which holds every whole number up to this.
const MAX_SIZE: f64 = (1_u64 << 53) as f64;

/// A cell, for a message.
struct Place {
    line: usize,
    text: String,
}

impl Place {
    fn new(line: usize, cell: &str) -> Place {
        Place { line, text: cell::trim(cell).chars().take(40).flat_map(char::escape_debug).collect() }
    }

    fn error(&self, cause: &str) -> Error {
        Error::at(self.line, format!("`{}` {cause}", self.text))
    }
}

/// The numbers that are spelt with one mark, point or comma.
#[derive(Default)]
struct Spelt {
    /// Whether one of them can only be read with this as the decimal mark.
    shown: bool,
    /// Those like `1,234`, by row and time column. The size column is `None`.
    ambiguous: Vec<(usize, Option<usize>)>,
    first_ambiguous: Option<Place>,
}

struct Reader<'l> {
    layout: &'l Layout,
    decimal: Option<Decimal>,
    sizes: Vec<f64>,
    times: Vec<Vec<f64>>,
    /// By [`Decimal`].
    spelt: [Spelt; 2],
    /// Whether some time is a bare whole number in the hundreds, and whether one is above.
    bare_hundreds: bool,
    bare_thousands: bool,
    /// What the first time's unit converts to, if it has one. Every other must agree.
    base: Option<Option<&'static str>>,
}

pub(super) fn read(text: &str, layout: &Layout, options: &Options) -> Result<Table, Error> {
    let mut reader = Reader {
        layout,
        decimal: options.decimal,
        sizes: Vec::new(),
        times: vec![Vec::new(); layout.time_columns.len()],
        spelt: Default::default(),
        bare_hundreds: false,
        bare_thousands: false,
        base: None,
    };
    let (mut rows, mut row) = (Rows::new(text, layout.separator), StringRecord::new());
    // The first of the lines since the last row that are no rows. They are a footer unless another row follows.
    let mut footer: Option<Place> = None;
    while let Some((line, source)) = rows.next(&mut row)? {
        if line < layout.first_line || is_comment(source) {
            continue;
        }
        let size = row.get(layout.size_column).unwrap_or_default();
        if let Cell::Number(number) = Cell::parse(size) {
            if let Some(place) = footer {
                return Err(place.error("is not a size; remove the line, or start it with `#`"));
            }
            reader.add_row(line, number, &row)?;
        } else if !(is_rule(source) || speed_banner(source).is_some() || layout.heading_row.as_ref() == Some(&row)) {
            let has_times =
                layout.time_columns.iter().any(|&i| matches!(row.get(i).map(Cell::parse), Some(Cell::Number(_))));
            if has_times && cell::trim(size).starts_with(|c: char| c.is_ascii_digit()) {
                return Err(Place::new(line, size).error("is not a size: write a whole number such as 4096 or 0x1000"));
            }
            // One cell alone is a caption, unless the row only failed to split.
            if row.len() > 1 || source.starts_with(|c: char| c.is_ascii_digit()) {
                footer.get_or_insert_with(|| Place::new(line, if cell::trim(size).is_empty() { source } else { size }));
            }
        }
    }
    let mut notes = layout.notes.clone();
    notes.extend(
        footer
            .map(|place| format!("The text from line {} (`{}`) on is not taken for timings.", place.line, place.text)),
    );
    reader.settle_marks()?;
    Ok(reader.into_table(notes))
}

impl Reader<'_> {
    fn add_row(&mut self, line: usize, size: Number, row: &StringRecord) -> Result<(), Error> {
        let layout = self.layout;
        self.check_width(line, row.len())?;
        self.add_size(line, size, &row[layout.size_column])?;
        let (mut least, mut flagged) = (f64::INFINITY, None);
        for (column, &i) in layout.time_columns.iter().enumerate() {
            let text = row.get(i).unwrap_or_default();
            let time = match Cell::parse(text) {
                Cell::Empty | Cell::Missing => f64::NAN,
                Cell::Number(number) if !cell::is_size_word(number.suffix) => {
                    let time = self.time(line, column, number, text)?;
                    flagged = flagged.or(number.flagged.then_some((time, text)));
                    time
                }
                _ => {
                    let cause =
                        format!("in the column `{}` is not a time, such as 1229 or 1.5 us", layout.headings[i].name);
                    return Err(Place::new(line, text).error(&cause));
                }
            };
            least = least.min(time);
            self.times[column].push(time);
        }
        match flagged {
            Some((time, text)) if time > least => Err(Place::new(line, text).error(
                "is marked as the best time but is not the least, so the row holds ratios or differences; run `speed` without -r and -d",
            )),
            _ => Ok(()),
        }
    }

    fn check_width(&self, line: usize, cells: usize) -> Result<(), Error> {
        let columns = self.layout.headings.len();
        let remedy = match self.layout.separator {
            Separator::Byte(b',') if cells > columns => {
                "if a number holds a comma, quote it or separate the columns with `;`"
            }
            Separator::Spaces if cells < columns => "write n/a where a time is missing",
            _ if cells > columns => "give each column a heading, or remove the extra cell",
            _ => return Ok(()),
        };
        Err(Error::at(line, format!("it has {cells} cells, but the table has {columns} columns; {remedy}")))
    }

    fn add_size(&mut self, line: usize, size: Number, text: &str) -> Result<(), Error> {
        let value = match size.marks {
            // A size is whole, so only `1,000` and its like can be read in two ways.
            Marks::Ambiguous(mark) if size.value.fract() != 0.0 && self.decimal != Some(mark) => {
                (size.value * 1000.0).round()
            }
            _ => size.value,
        };
        if value.fract() != 0.0 || !(0.0..=MAX_SIZE).contains(&value) || Unit::parse(size.suffix).is_some() {
            let cause = "is not a size, which is a whole number up to 2^53; if the sizes are in another column, name it with --size-column";
            return Err(Place::new(line, text).error(cause));
        }
        self.sizes.push(value);
        match size.marks {
            Marks::Ambiguous(_) if value != size.value => Ok(()),
            marks => self.note_marks(marks, None, line, text),
        }
    }

    fn time(&mut self, line: usize, column: usize, number: Number, text: &str) -> Result<f64, Error> {
        let own_unit = if number.suffix.is_empty() { None } else { Unit::parse(number.suffix) };
        let unit = own_unit.or(self.layout.headings[self.layout.time_columns[column]].unit);
        let (time, base) = (number.value * unit.map_or(1.0, |unit| unit.scale), unit.map(|unit| unit.base));
        if !(1e-100..=1e100).contains(&time) {
            let cause = "is not a time above zero that can be compared; print more digits, or leave the cell empty";
            return Err(Place::new(line, text).error(cause));
        }
        let cause = match (*self.base.get_or_insert(base), base) {
            (first, this) if first == this => None,
            (Some(first), Some(this)) => {
                Some(format!("is in {this}, which cannot be compared with the {first} before it"))
            }
            (Some(_), _) => {
                Some("has no unit, but the times before it have; give it one, or put one in its heading".into())
            }
            (None, _) => Some("has a unit, but the times before it have none; give every time column a unit".into()),
        };
        if let Some(cause) = cause {
            return Err(Place::new(line, text).error(&cause));
        }
        if number.marks == Marks::None && own_unit.is_none() {
            self.bare_hundreds |= (100.0..1000.0).contains(&number.value);
            self.bare_thousands |= number.value >= 1000.0;
        }
        self.note_marks(number.marks, Some(column), line, text)?;
        Ok(time)
    }

    fn note_marks(&mut self, marks: Marks, column: Option<usize>, line: usize, text: &str) -> Result<(), Error> {
        match marks {
            Marks::None => {}
            Marks::Shows(mark) if self.decimal.is_some_and(|stated| stated != mark) => {
                return Err(Place::new(line, text).error("does not have the decimal mark that --decimal states"));
            }
            Marks::Shows(mark) => self.spelt[mark as usize].shown = true,
            Marks::Ambiguous(mark) => {
                let spelt = &mut self.spelt[mark as usize];
                spelt.ambiguous.push((self.sizes.len() - 1, column));
                spelt.first_ambiguous.get_or_insert_with(|| Place::new(line, text));
            }
        }
        Ok(())
    }

    /// Multiplies by 1000 each number whose mark turns out to group digits.
    fn settle_marks(&mut self) -> Result<(), Error> {
        let [point, comma] = &self.spelt;
        // Programs print three decimals all the time, so a lone point is a decimal point, unless the table looks as
        // if it comes from where points group: it has semicolons, or runs 680, 915, 1.212.
        let points_may_group =
            self.layout.separator == Separator::Byte(b';') || (self.bare_hundreds && !self.bare_thousands);
        let decimal = self.decimal.or(match (point.shown, comma.shown) {
            (true, false) => Some(Decimal::Point),
            (false, true) => Some(Decimal::Comma),
            (false, false) if comma.ambiguous.is_empty() && !points_may_group => Some(Decimal::Point),
            _ => None,
        });
        let Some(decimal) = decimal else {
            let first = [comma, point].into_iter().find_map(|spelt| spelt.first_ambiguous.as_ref());
            let cause = "is ambiguous: its mark may separate thousands or start a fraction, and the other numbers do \
                         not settle which; say which mark starts a fraction with `--decimal point` or `--decimal comma`";
            return first.map_or(Ok(()), |place| Err(place.error(cause)));
        };
        let grouping = if decimal == Decimal::Point { comma } else { point };
        for &(row, column) in &grouping.ambiguous {
            let value = column.map_or(&mut self.sizes[row], |column| &mut self.times[column][row]);
            // Rounding to what the digits said undoes the error of having read them as a fraction.
            *value = (*value * 1e6).round() / 1e3;
        }
        Ok(())
    }

    fn into_table(mut self, mut notes: Vec<String>) -> Table {
        let layout = self.layout;
        if self.sizes.contains(&0.0) {
            notes.push("Rows of size 0 are left out.".into());
            for times in &mut self.times {
                let mut sizes = self.sizes.iter();
                times.retain(|_| sizes.next() != Some(&0.0));
            }
            self.sizes.retain(|&size| size != 0.0);
        }
        let mut columns = Vec::new();
        for (&i, times) in layout.time_columns.iter().zip(self.times) {
            let heading = &layout.headings[i];
            if times.iter().any(|time| !time.is_nan()) {
                columns.push(Column { name: heading.name.clone(), group: String::new(), times });
            } else if heading.given {
                notes.push(format!("The column `{}` has no times.", heading.name));
            }
        }
        let words = layout.headings[layout.size_column].name.to_lowercase();
        let counted = words
            .split(|c: char| !c.is_alphabetic())
            .find(|word| word.ends_with('s') && *word != "sizes" && cell::is_size_word(word));
        Table {
            size_unit: counted.unwrap_or_default().to_owned(),
            time_unit: self.base.flatten().unwrap_or_default().to_owned(),
            sizes: self.sizes.iter().map(|&size| size as usize).collect(),
            columns,
            notes,
        }
    }
}
