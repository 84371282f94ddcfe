//! A result from JSON text, as limblab or a person wrote it.

use std::collections::BTreeMap;

use limblab_format::thresholds::{self, Thresholds};
use limblab_format::{Document, Node, Refusal, Shape, Warnings, names};

use super::{FORMAT, Run, Threshold, fields};

/// Why a text is not a result that this version can read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// It is not JSON, is cut short, or has a field of the wrong type.
    #[error("not a valid result: {0}")]
    Invalid(String),
    /// It is JSON of some other kind.
    #[error("{}", Refusal::NoFormat)]
    NoFormat,
    /// A later version wrote it.
    #[error("{}", Refusal::Newer(*.0))]
    Newer(u64),
}

#[doc(hidden)]
impl From<Refusal> for ParseError {
    fn from(refusal: Refusal) -> ParseError {
        match refusal {
            Refusal::Invalid(cause) => ParseError::Invalid(cause),
            Refusal::NoFormat => ParseError::NoFormat,
            Refusal::Newer(format) => ParseError::Newer(format),
        }
    }
}

const _: () = assert!(FORMAT == limblab_format::FORMAT);

impl Run {
    /// Parses a result. Nesting deeper than 128 levels is refused, and so is a threshold with no `value`.
    ///
    /// Comments, trailing commas, other quotes, and a number in place of a threshold's object are understood. The names
    /// of thresholds are taken as they are.
    pub fn from_json(text: &str) -> Result<Run, ParseError> {
        let mut unheard = Warnings::default();
        let document = Document::open(text, &mut unheard)?;
        let given = thresholds::all(&document, &mut unheard).map_err(ParseError::Invalid)?;
        Run::from_document(&document, &given).map_err(ParseError::Invalid)
    }

    /// The result in `document`, with the thresholds that the caller has found there.
    #[doc(hidden)]
    pub fn from_document(document: &Document, given: &Thresholds) -> Result<Run, String> {
        let rest: Run = fields::read(document.root(), "", &["format", "thresholds", "takeover"])?;
        let mut run = Run { format: document.format(), ..rest };
        for (op, entries) in given {
            run.thresholds
                .entry(op.clone())
                .or_default()
                .extend(by_name(&format!("thresholds.{}", names::brief(op)), entries)?);
        }
        let is_gmps = |name: Node, _: &mut Warnings| name.name().trim().to_lowercase().starts_with("mpn_");
        run.takeover = by_name("takeover", &thresholds::takeover(document, &mut Warnings::default(), is_gmps)?)?;
        for (name, node) in document.field("parameters").into_iter().flat_map(Node::members) {
            // Without this, a parameter with no value would be exported as 0.
            if let Err(missing) = thresholds::value_of(node, &format!("the parameter {name}")) {
                let is_misspelt = node.members().any(|(key, _)| names::misspelt(&key.name(), &["value"]).is_some());
                let may_stay = node.field("current")?.is_some() && !is_misspelt;
                let parameter = run.parameters.get_mut(&*name.name()).filter(|_| may_stay).ok_or(missing)?;
                parameter.value = parameter.current;
            }
        }
        Ok(run)
    }

    /// A tune that holds the values of these thresholds and nothing else.
    #[doc(hidden)]
    pub fn from_values(given: &Thresholds) -> Run {
        let threshold =
            |it: &thresholds::Entry| (it.name.clone(), Threshold { value: it.value, ..Threshold::default() });
        let thresholds = given.iter().map(|(op, entries)| (op.clone(), entries.iter().map(threshold).collect()));
        Run { format: FORMAT, thresholds: thresholds.collect(), ..Run::default() }
    }
}

/// The thresholds of the object whose path in the file is `path`.
fn by_name(path: &str, entries: &[thresholds::Entry]) -> Result<BTreeMap<String, Threshold>, String> {
    let read = |entry: &thresholds::Entry| {
        let rest = match entry.node.shape() {
            Shape::Object => fields::read(entry.node, &format!("{path}.{}", names::brief(&entry.name)), &["value"])?,
            _ => Threshold::default(),
        };
        Ok((entry.name.clone(), Threshold { value: entry.value, ..rest }))
    };
    entries.iter().map(read).collect()
}
