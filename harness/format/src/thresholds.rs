//! The thresholds of a result, whatever they are called.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::names::{self, brief};
use crate::{Document, Node, Shape, Warnings};

/// The fields of a threshold.
pub const FIELDS: &[&str] = &["value", "zone", "status", "gain_10_percent", "searched", "superseded_by", "notes"];

/// The words that switch an algorithm off.
const NEVER: &[&str] = &["null", "none", "never", "off"];

/// Each operation of a file, with its thresholds.
pub type Thresholds<'d> = Vec<(String, Vec<Entry<'d>>)>;

/// One threshold of a file.
pub struct Entry<'d> {
    /// Its name.
    pub name: String,
    /// The first size that uses the upper algorithm; none if it is never used.
    pub value: Option<usize>,
    /// All that the file says of it: an object, or the value alone.
    pub node: Node<'d>,
}

/// Every threshold, under the names that the file gives. Names that differ in letter case are two names.
pub fn all<'d>(document: &'d Document, warnings: &mut Warnings) -> Result<Thresholds<'d>, String> {
    let Some(all) = operations(document)? else { return Ok(Vec::new()) };
    let of_op = |(op, of_op): (Node, Node<'d>)| {
        let op = op.name();
        let entries = distinct(operation(&op, of_op)?)?
            .map(|(name, node)| Entry::read(&op, &name.name(), node, 0..=usize::MAX, warnings));
        Ok((op.to_string(), entries.collect::<Result<_, _>>()?))
    };
    distinct(all)?.map(of_op).collect()
}

/// The size from which limblab takes over each routine of GMP whose name, as the file gives it, `is_wanted`.
pub fn takeover<'d>(
    document: &'d Document,
    warnings: &mut Warnings,
    is_wanted: impl Fn(Node, &mut Warnings) -> bool,
) -> Result<Vec<Entry<'d>>, String> {
    let Some(all) = document.field("takeover") else { return Ok(Vec::new()) };
    if all.shape() != Shape::Object {
        let example = r#""takeover": {"mpn_mul": {"value": 96}}"#;
        return Err(all.says(format_args!("\"takeover\" is {all}; write its sizes by routine, as in {example}")));
    }
    let read = |(name, node): (Node, Node<'d>)| {
        is_wanted(name, warnings).then(|| Entry::read("takeover", &name.name(), node, 0..=usize::MAX, warnings))
    };
    distinct(all)?.filter_map(read).collect()
}

/// The object that holds the operations, if the file has one.
pub fn operations<'d>(document: &'d Document) -> Result<Option<Node<'d>>, String> {
    let example = r#""thresholds": {"mul": {"KSTART": {"value": 96}}}"#;
    match document.field("thresholds") {
        Some(all) if all.shape() != Shape::Object => {
            Err(all.says(format_args!("\"thresholds\" is {all}; write them by operation and name, as in {example}")))
        }
        all => Ok(all),
    }
}

/// `node`, if it can hold the thresholds of the operation `op`.
pub fn operation<'d>(op: &str, node: Node<'d>) -> Result<Node<'d>, String> {
    if node.shape() == Shape::Object {
        return Ok(node);
    }
    let op = brief(op);
    Err(node.says(format_args!(
        "the operation \"{op}\" is {node}; write its thresholds by name, \
         as in \"{op}\": {{\"NAME\": {{\"value\": 96}}}}"
    )))
}

/// The members of an object that has no name twice.
pub fn distinct(object: Node<'_>) -> Result<impl Iterator<Item = (Node<'_>, Node<'_>)>, String> {
    let mut seen = HashMap::new();
    let twice = object.members().find_map(|(key, _)| Some(key.repeats(seen.insert(key.name(), key)?)));
    twice.map_or(Ok(object.members()), Err)
}

/// The `value` of an object, which is called `title` in the message if it has none.
pub fn value_of<'d>(object: Node<'d>, title: &str) -> Result<Node<'d>, String> {
    object.field("value")?.ok_or_else(|| {
        let mut unknown = object.members().map(|(key, _)| key).filter(|key| !FIELDS.iter().any(|name| key.is(name)));
        match unknown.find(|key| names::nearest(&key.name(), &["value"]).is_some()) {
            Some(key) => key.says(format_args!("{title} has {key} but no \"value\"; did you mean \"value\"?")),
            None => object.says(format_args!("{title} has no \"value\"; write one, as in {{\"value\": 96}}")),
        }
    })
}

impl<'d> Entry<'d> {
    /// Reads the threshold `name` of `op`, whose value must be among the `allowed`.
    pub fn read(
        op: &str,
        name: &str,
        node: Node<'d>,
        allowed: RangeInclusive<usize>,
        warnings: &mut Warnings,
    ) -> Result<Entry<'d>, String> {
        let title = format!("{} {}", brief(op), brief(name));
        let given = if node.shape() == Shape::Object { value_of(node, &title)? } else { node };
        let value = size(given, allowed).map_err(|advice| given.says(format_args!("{title} is {given}{advice}")))?;
        warnings.add_misspelt(node, FIELDS, &format!(" in {title}"));
        if let Some(value) = value.filter(|_| given.name().trim().ends_with(".000")) {
            let advice = "if the point marks thousands, leave it out";
            warnings.add(|| given.says(format_args!("{title} is {given}, which is read as {value}; {advice}")));
        }
        Ok(Entry { name: name.into(), value, node })
    }
}

/// A threshold's value. The error is what to say after quoting it.
pub fn size(given: Node, allowed: RangeInclusive<usize>) -> Result<Option<usize>, String> {
    if NEVER.iter().any(|word| given.is(word)) {
        return Ok(None);
    }
    let Some(whole) = given.whole().filter(|&whole| whole >= 0) else {
        return Err(", not a size; write a whole number in digits alone, such as 96, or null for never".into());
    };
    usize::try_from(whole).ok().filter(|size| allowed.contains(size)).map(Some).ok_or_else(|| {
        let (least, most) = allowed.into_inner();
        let why = if least > 0 { " (the algorithm's minimum)" } else { "" };
        format!("; it must be from {least}{why} to {most}, or null for never")
    })
}
