//! A result file whose syntax and format number are sound.

use crate::syntax::{self, EXAMPLE, Item};
use crate::{Node, Shape, Warnings};

/// The format that this version writes, and the newest that it reads.
pub const FORMAT: u64 = 1;

/// The fields at the top of a result.
pub const FIELDS: &[&str] = &[
    "format",
    "kind",
    "title",
    "created",
    "size_unit",
    "thresholds",
    "plans",
    "takeover",
    "parameters",
    "gain",
    "validation",
    "conditions",
    "warnings",
    "crossovers",
    "sweeps",
    "sensitivity",
    "study",
    "gate",
    "project",
];

/// The kinds of result. The first is that of a file which names none.
pub const KINDS: &[&str] = &["tune", "bench", "custom", "table", "study", "gate", "project"];

/// Why a text is not a result that this version reads.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    /// It is cut short, or its meaning is not plain.
    #[error("{0}")]
    Invalid(String),
    /// It is JSON of some other kind.
    #[error("not a limblab result: it has no \"format\" number of 1 or more. A profile looks like {EXAMPLE}")]
    NoFormat,
    /// A later version wrote it.
    #[error(
        "it has format {0}, which is newer than format {FORMAT}, the last that this version reads: upgrade limblab"
    )]
    Newer(u64),
}

/// A result file whose syntax and format number are sound.
pub struct Document<'t> {
    text: &'t str,
    items: Vec<Item>,
    format: u64,
    kind: Option<&'static str>,
}

impl<'t> Document<'t> {
    /// Parses a text, and checks its top level.
    pub fn open(text: &'t str, warnings: &mut Warnings) -> Result<Document<'t>, Refusal> {
        let items = syntax::parse(text).map_err(Refusal::Invalid)?;
        let root = Node { text, items: &items, index: 0 };
        let field = |name| root.field(name).map_err(Refusal::Invalid);
        let format = match field("format")? {
            Some(format) => match format.whole().and_then(|it| u64::try_from(it).ok()) {
                None | Some(0) if field("thresholds")?.is_some() => {
                    let cause = format!("\"format\" is {format}; write \"format\": {FORMAT}");
                    return Err(Refusal::Invalid(format.says(cause)));
                }
                number => number.unwrap_or(0),
            },
            None if field("thresholds")?.is_some_and(|all| all.members().any(|it| it.1.shape() == Shape::Object)) => {
                warnings.add(|| "it has no \"format\", and is read as format 1; add \"format\": 1".into());
                1
            }
            None => 0,
        };
        // A newer format may have changed any field, so its number is the cause to report.
        match format {
            0 => return Err(Refusal::NoFormat),
            1..=FORMAT => FIELDS.iter().try_for_each(|name| field(name).map(drop))?,
            _ => return Err(Refusal::Newer(format)),
        }
        warnings.add_misspelt(root, FIELDS, "");
        let kind = field("kind")?.map_or(Some(KINDS[0]), |kind| KINDS.iter().copied().find(|name| kind.is(name)));
        Ok(Document { text, items, format, kind })
    }

    /// The object that holds everything.
    pub fn root(&self) -> Node<'_> {
        Node { text: self.text, items: &self.items, index: 0 }
    }

    /// One of the [`FIELDS`], unless it is missing or null.
    pub fn field(&self, name: &str) -> Option<Node<'_>> {
        self.root().field(name).ok().flatten().filter(|value| value.shape() != Shape::Null)
    }

    /// Its format number.
    pub fn format(&self) -> u64 {
        self.format
    }

    /// Its kind, if that is one of the [`KINDS`].
    pub fn kind(&self) -> Option<&'static str> {
        self.kind
    }
}
