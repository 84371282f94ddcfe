//! Finding the first commit that is slower than the base.

use anyhow::{Context, Result};

use super::git::Repository;
use crate::result::gate::Version;

/// What the search found.
pub struct Finding {
    /// The full hash of the first commit that is known to be slow.
    pub commit: Option<String>,
    /// The same for people, with any doubt.
    pub words: String,
}

/// Searches between a `base` and a `head` that is slower. `is_slow` gives `None` for a commit that it cannot judge.
pub fn first_slow(
    repository: &Repository,
    base: &Version,
    head: &Version,
    mut is_slow: impl FnMut(&str) -> Result<Option<bool>>,
) -> Result<Finding> {
    let none = |words: String| Ok(Finding { commit: None, words });
    let (base, tip) = base.commit.clone().zip(head.commit.clone()).context("only commits can be bisected")?;
    let fork = repository.run(&["merge-base", &base, &tip]).context("the base and the head share no commit")?;
    if fork != base && is_slow(&fork)? == Some(true) {
        return none(format!(
            "No commit of the head is to blame: the base has got faster since they parted at {fork}."
        ));
    }
    // The commits that may be the first slow one are those that lead up to `last`, but not to one in `good`.
    let (mut last, mut is_last_slow, mut good, mut skipped) =
        (tip, head.is_commit(), vec![format!("^{fork}")], Vec::new());
    loop {
        let arguments = ["rev-list", "--bisect-all", &last].into_iter().chain(good.iter().map(String::as_str));
        let listed = repository.run(&Vec::from_iter(arguments))?;
        // The best to try come first.
        let left: Vec<&str> = listed.lines().filter_map(|line| line.split(' ').next()).collect();
        let is_untried = |commit: &&str| !skipped.iter().any(|it| it == commit) && (!is_last_slow || **commit != last);
        let untried: Vec<&str> = left.iter().copied().filter(is_untried).collect();
        // If the working tree has changes, they are the first suspect.
        let Some(&next) = untried.iter().find(|commit| **commit == last).or(untried.first()) else {
            let others =
                Vec::from_iter(left.iter().filter(|it| skipped.iter().any(|skip| skip == *it)).map(|it| &it[..12]));
            let doubt = match others.is_empty() {
                true => String::new(),
                false => {
                    format!(" The slowdown may have begun in a commit that could not be timed: {}.", others.join(", "))
                }
            };
            if !is_last_slow {
                return none(format!("No commit is slow: the slowdown comes with the uncommitted changes.{doubt}"));
            }
            let subject = repository.run(&["log", "-1", "--no-show-signature", "--format=%s", &last, "--"])?;
            let words = format!(
                "The first slow commit is {}, \"{}\".{doubt}",
                &last[..12],
                subject.replace(char::is_control, " ")
            );
            return Ok(Finding { commit: Some(last), words });
        };
        match is_slow(next)? {
            Some(true) => (last, is_last_slow) = (next.into(), true),
            Some(false) => good.push(format!("^{next}")),
            None => skipped.push(next.to_owned()),
        }
    }
}
