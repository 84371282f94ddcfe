//! A result's thresholds as Rust or C.
//!
//! A result may come from anyone, so its text reaches the code only as an identifier or inside a comment that it
//! cannot end.

use std::collections::BTreeSet;

use crate::result::{Kind, Run, Status, Threshold};

/// Rust constants, such as `pub const MUL_KSTART: usize = 96;`. A rung that is never used starts at `usize::MAX`.
pub fn rust(run: &Run) -> String {
    let mut code = format!("// {}\n", heading(run));
    for (name, threshold) in constants(run) {
        let value = threshold.value.map_or("usize::MAX".into(), |value| value.to_string());
        code += &format!("\n/// {}\npub const {name}: usize = {value};\n", remark(threshold));
    }
    code
}

/// C macros, such as `#define LIMBLAB_MUL_KSTART 96`. A rung that is never used starts at `SIZE_MAX`.
pub fn c(run: &Run) -> String {
    let mut code = format!("/* {} */\n#include <stdint.h>\n\n", heading(run));
    for (name, threshold) in constants(run) {
        let value = threshold.value.map_or("SIZE_MAX".into(), |value| value.to_string());
        code += &format!("#define LIMBLAB_{name} {value} /* {} */\n", remark(threshold));
    }
    code
}

/// Each threshold, with an identifier that no other has.
fn constants(run: &Run) -> Vec<(String, &Threshold)> {
    let (mut taken, mut constants) = (BTreeSet::new(), Vec::new());
    for (op, thresholds) in &run.thresholds {
        for (name, threshold) in thresholds {
            let plain = identifier(&if run.kind == Kind::Table { name.clone() } else { format!("{op} {name}") });
            let mut name = plain.clone();
            while !taken.insert(name.clone()) {
                name = format!("{name}_{}", constants.len() + 1);
            }
            constants.push((name, threshold));
        }
    }
    constants
}

pub(super) fn identifier(text: &str) -> String {
    let words: Vec<&str> = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name = words.join("_").to_ascii_uppercase();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("THRESHOLD_{name}") }
}

/// Keeps what cannot end a comment, continue a line or form a trigraph.
pub(super) fn comment(text: &str) -> String {
    let harmless = |c: char| c.is_ascii_alphanumeric() || " .,:;()[]_+-=@#".contains(c);
    text.chars().map(|c| if harmless(c) { c } else { ' ' }).collect()
}

pub(super) fn heading(run: &Run) -> String {
    let mut parts = vec!["Thresholds from limblab".to_owned()];
    if let Some(conditions) = &run.conditions {
        parts.push(conditions.cpu.label());
        parts.extend(conditions.backend.as_ref().map(|backend| format!("{backend} back end")));
        parts.push(format!("{} cache", conditions.cache));
    }
    parts.extend(run.created.get(..10).map(str::to_owned));
    comment(&parts.join(", "))
}

pub(super) fn remark(threshold: &Threshold) -> String {
    let mut remark = match (threshold.status, threshold.value, threshold.zone) {
        (Status::Measured, None, _) => "switched off".to_owned(),
        (Status::Measured, Some(_), None) => "as given".to_owned(),
        (status, _, None) => status.to_string(),
        (status, _, Some([low, high])) => format!("{status}, zone {low} to {high}"),
    };
    if let (None, Some([_, last])) = (threshold.value, threshold.searched) {
        remark += &format!(", searched up to {last}");
    }
    if let Some(other) = &threshold.superseded_by {
        remark += &format!(", but {} starts no later", comment(other));
    }
    remark
}
