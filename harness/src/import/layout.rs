//! Works out from its first rows how a table is laid out: the separator, the headings, and what each column is.

use csv::StringRecord;

use super::cell::{self, Cell, Unit};
use super::rows::{Rows, Separator, check_width};
use super::table::{Error, Options, position};

/// How many rows are looked at. The headings must be among them.
const SAMPLE_ROWS: usize = 200;

/// Headings of numbers that are not times. Only a whole heading counts, or its last word.
const NOT_TIMES: &[&str] = &[
    "#",
    "id",
    "index",
    "row",
    "run",
    "rep",
    "repeat",
    "repetition",
    "trial",
    "sample",
    "samples",
    "iteration",
    "iterations",
    "count",
    "seed",
    "ratio",
    "speed",
    "speedup",
    "stddev",
    "stdev",
    "sd",
    "error",
];

pub(super) struct Layout {
    pub separator: Separator,
    /// The line of the first row of data, or of the first after the headings.
    pub first_line: usize,
    /// The heading row, to recognise it when it is repeated.
    pub heading_row: Option<StringRecord>,
    /// One for each cell of a full row.
    pub headings: Vec<Heading>,
    pub size_column: usize,
    pub time_columns: Vec<usize>,
    pub notes: Vec<String>,
}

pub(super) struct Heading {
    pub name: String,
    pub unit: Option<Unit>,
    /// Whether the table gave the name.
    pub given: bool,
}

struct Row<'t> {
    line: usize,
    source: &'t str,
    cells: StringRecord,
    numbers: usize,
    missing: usize,
    words: usize,
}

impl<'t> Row<'t> {
    fn new(line: usize, source: &'t str, cells: StringRecord) -> Row<'t> {
        let count = |is: fn(Cell) -> bool| cells.iter().filter(|cell| is(Cell::parse(cell))).count();
        let numbers = count(|cell| matches!(cell, Cell::Number(_)));
        Row {
            line,
            source,
            numbers,
            missing: count(|cell| cell == Cell::Missing),
            words: count(|cell| cell == Cell::Text),
            cells,
        }
    }

    fn is_data(&self, separator: Separator) -> bool {
        let values = self.numbers + self.missing;
        // A sentence that quotes a few figures is not a row.
        let prose = separator == Separator::Spaces && self.words >= values;
        self.numbers > 0 && !prose && !is_comment(self.source) && (values >= 3 || (values == 2 && self.words == 0))
    }

    fn could_be_headings(&self) -> bool {
        let first = self.cells.iter().map(Cell::parse).find(|cell| *cell != Cell::Empty);
        first == Some(Cell::Text) && self.cells.len() > 1 && !is_rule(self.source) && !self.is_units()
    }

    fn is_units(&self) -> bool {
        let mut cells = self.cells.iter().map(unbracket).filter(|cell| !cell.is_empty());
        cells.clone().any(|cell| Unit::parse(cell).is_some())
            && cells.all(|cell| Unit::parse(cell).is_some() || cell::is_size_word(cell))
    }
}

/// A line such as `# warm cache`.
pub(super) fn is_comment(source: &str) -> bool {
    let source = source.trim_start_matches('"');
    source.starts_with('#') || source.starts_with("//")
}

/// A line such as `|---|---:|`.
pub(super) fn is_rule(source: &str) -> bool {
    source.bytes().all(|byte| b"-=+|:,; \t".contains(&byte))
}

/// The line that GMP's `speed` prints first, and its unit.
pub(super) fn speed_banner(source: &str) -> Option<Unit> {
    let (overhead, _) = source.strip_prefix("overhead ")?.split_once(", precision ")?;
    Unit::parse(overhead.rsplit(' ').next()?)
}

fn unbracket(cell: &str) -> &str {
    cell::trim(cell).trim_matches(['(', ')', '[', ']'])
}

impl Layout {
    pub fn find(text: &str, options: &Options) -> Result<Layout, Error> {
        let (separator, rows) = choose_separator(text)?;
        let start = rows.iter().position(|row| row.is_data(separator)).expect("the separator was chosen for its data");
        let data: Vec<&Row> = rows[start..].iter().filter(|row| row.is_data(separator)).collect();
        let usual = |width: &usize| data.iter().filter(|row| row.cells.len() == *width).count();
        let width = data.iter().map(|row| row.cells.len()).max_by_key(|width| (usual(width), *width)).unwrap_or(0);
        check_width(data[0].line, width)?;

        // The nearest line with two names, so that a mistyped first row is reported, not taken for the headings.
        let above =
            || rows[..start].iter().rev().filter(|row| row.could_be_headings() && speed_banner(row.source).is_none());
        let candidates = above().filter(|row| row.words > 1).chain(above());
        let heading = candidates.filter_map(|row| Some((row, names(row, separator, width)?))).next();
        let mut notes = Vec::new();
        if let (None, Some(row)) = (&heading, above().next()) {
            notes
                .push(format!("Line {} is not taken for headings, as it does not have one for each column.", row.line));
        }
        let (heading_row, mut names) = heading.map_or((None, Vec::new()), |(row, names)| (Some(row), names));
        let widest = data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if heading_row.is_none() {
            names.resize(if separator == Separator::Spaces { width } else { widest }, String::new());
        }
        check_width(heading_row.unwrap_or(data[0]).line, names.len())?;

        let units_row =
            heading_row.and_then(|heading| rows[..start].iter().find(|row| row.line > heading.line && row.is_units()));
        let banner_unit = rows[..start].iter().find_map(|row| speed_banner(row.source));
        let mut headings: Vec<Heading> = Vec::new();
        for (i, text) in names.iter().enumerate() {
            let (plain, unit) = Unit::of_heading(text);
            let unit = unit.or_else(|| Unit::parse(unbracket(units_row?.cells.get(i)?))).or(banner_unit);
            let mut name = if plain.is_empty() { format!("column {}", i + 1) } else { plain.to_owned() };
            while headings.iter().any(|other| other.name == name) {
                name = format!("{name} (column {})", i + 1);
            }
            headings.push(Heading { name, unit, given: !text.is_empty() });
        }

        let (size_column, time_columns) = roles(&headings, &data, options, &mut notes)?;
        let first_line = units_row.or(heading_row).map_or(data[0].line, |row| row.line + 1);
        let heading_row = heading_row.map(|row| row.cells.clone());
        Ok(Layout { separator, first_line, heading_row, headings, size_column, time_columns, notes })
    }
}

/// The separator that finds the most rows of data, and the first rows as it splits them.
fn choose_separator(text: &str) -> Result<(Separator, Vec<Row<'_>>), Error> {
    let (mut best, mut best_score, mut first_error) = (None, (0, false), None);
    for separator in Separator::ALL {
        let (mut reader, mut cells, mut rows) = (Rows::new(text, separator), StringRecord::new(), Vec::new());
        while rows.len() < SAMPLE_ROWS {
            match reader.next(&mut cells) {
                Ok(Some((line, source))) => rows.push(Row::new(line, source, cells.clone())),
                Ok(None) => break,
                Err(error) => {
                    first_error.get_or_insert(error);
                    break;
                }
            }
        }
        let data = rows.iter().filter(|row| row.is_data(separator)).count();
        let headed = rows.iter().take_while(|row| !row.is_data(separator)).any(Row::could_be_headings);
        // `12 100,5 200,5` splits at commas too, but then a space lies within what would be numbers.
        let spaced = |row: &Row| {
            row.cells
                .iter()
                .any(|cell| cell.trim().contains(' ') && cell.bytes().all(|b| b == b' ' || b.is_ascii_digit()))
        };
        let doubtful = separator == Separator::Byte(b',') && !headed && rows.iter().any(spaced);
        if data > 0 && !doubtful && (data, headed) > best_score {
            (best, best_score) = (Some((separator, rows)), (data, headed));
        }
    }
    best.ok_or_else(|| {
        first_error.unwrap_or_else(|| {
            Error::new(format!(
                "no row of a size and two or more times, such as `16,1212,1229`, is among the first {SAMPLE_ROWS}"
            ))
        })
    })
}

/// A heading for each column, if `row` fits data of this width.
fn names(row: &Row, separator: Separator, width: usize) -> Option<Vec<String>> {
    let tidy =
        |name: &str| cell::trim(name).split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, "");
    let mut names: Vec<String> = row.cells.iter().map(tidy).collect();
    // gnuplot's convention is to make the headings a comment.
    if names[0].len() > 1 || separator == Separator::Spaces {
        names[0] = names[0].trim_start_matches(['#', ' ']).to_owned();
    }
    if separator == Separator::Spaces {
        names.retain(|name| !name.is_empty());
        if names.len() > width {
            // Headings with spaces in them are set apart by more than one.
            let parts = row.source.trim_start_matches('#').split("  ").flat_map(|part| part.split('\t'));
            names = parts.map(tidy).filter(|name| !name.is_empty()).collect();
        }
        // GMP's `speed` gives the size column no heading.
        if names.len() + 1 == width && !names.first().is_some_and(|name| cell::names_a_size(name)) {
            names.insert(0, String::new());
        }
        return (names.len() == width).then_some(names);
    }
    (!is_comment(row.source) || names.len() >= width).then_some(names)
}

/// The size column and the time columns.
fn roles(
    headings: &[Heading],
    data: &[&Row],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(usize, Vec<usize>), Error> {
    let names = headings.iter().map(|heading| heading.name.as_str());
    let count = |i: usize, is: fn(Cell) -> bool| {
        data.iter().filter(|row| row.cells.get(i).is_some_and(|cell| is(Cell::parse(cell)))).count()
    };
    let numbers = |i: usize| count(i, |cell| matches!(cell, Cell::Number(_)));
    let is_text = |i: usize| count(i, |cell| cell == Cell::Text) > numbers(i);
    let is_other = |i: usize| {
        let name = headings[i].name.to_ascii_lowercase();
        let name = [" low", " high"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
        headings[i].given
            && headings[i].unit.is_none()
            && name.rsplit(' ').next().is_some_and(|last| NOT_TIMES.contains(&last))
    };
    let columns = 0..headings.len();

    let size = match &options.size_column {
        Some(wanted) => position(wanted, names.clone())?,
        None => (columns.clone().find(|&i| cell::names_a_size(&headings[i].name) && numbers(i) > 0))
            .or_else(|| columns.clone().find(|&i| numbers(i) > 0 && !is_text(i) && !is_other(i)))
            .ok_or_else(|| Error::new("no column holds sizes; name one with --size-column"))?,
    };
    if !options.columns.is_empty() {
        let chosen: Vec<usize> =
            options.columns.iter().map(|wanted| position(wanted, names.clone())).collect::<Result<_, _>>()?;
        if let Some(twice) = (0..chosen.len()).find(|&i| chosen[i] == size || chosen[..i].contains(&chosen[i])) {
            return Err(Error::new(format!("the column `{}` is used twice", options.columns[twice])));
        }
        return Ok((size, chosen));
    }
    // A column with no heading before the sizes is a row number or a margin, and a second size is no time.
    let is_time = |&i: &usize| {
        !is_text(i) && !is_other(i) && (headings[i].given || i > size) && !cell::is_size_word(&headings[i].name)
    };
    let (times, others): (Vec<usize>, Vec<usize>) = columns.filter(|&i| i != size).partition(is_time);
    let ignored: Vec<&str> =
        others.iter().filter(|&&i| headings[i].given).map(|&i| headings[i].name.as_str()).collect();
    if !ignored.is_empty() {
        notes.push(format!("These columns are not taken for times: {}.", ignored.join(", ")));
    }
    Ok((size, times))
}
