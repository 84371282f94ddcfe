//! A study for the terminal.

use limblab_harness::result::study::{Block, Study};

/// Each section's verdict, its finding, and what it left out.
pub fn summary(study: &Study) -> String {
    let mut text = format!("{}\n", study.title);
    for section in &study.sections {
        let verdict = section.verdict.map(|verdict| format!(": {}", verdict.label()));
        text += &format!("\n{}{}\n", section.title, verdict.unwrap_or_default());
        let claim = section.claim.iter().map(|claim| format!("Claim: {claim}"));
        let left_out = section.blocks.iter().filter_map(|block| match block {
            Block::LeftOut { text } => Some(format!("Left out: {text}")),
            _ => None,
        });
        for line in claim.chain([section.finding.clone()]).chain(left_out).filter(|line| !line.is_empty()) {
            text += &format!("  {line}\n");
        }
    }
    text
}
