//! Giving the programs of a build another code layout for each trial.
//!
//! Where a function happens to lie changes its speed, and an edit anywhere moves every function after it. So a program
//! is linked again and again, as the trials need it, and each new file takes the place of the build's own.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::links::Link;
use super::shell::{ARGUMENTS, Shell};
use crate::Program;
use crate::gate::LAYOUTS;
use crate::system::process::Launcher;

/// There are fewer layouts if they would take more room or more linking than this, but never fewer than the last.
const BYTES: u64 = 2 << 30;
const LINKING: Duration = Duration::from_secs(120);
const FEWEST: usize = 12;
/// Layouts are linked this many at a time.
const BATCH: usize = 8;

#[derive(Default)]
pub struct Layouts {
    /// Whether each link that has been tried can be repeated, by its record.
    varied: BTreeMap<PathBuf, bool>,
    pub count: usize,
    /// The time that linking has taken.
    pub linking: Duration,
}

impl Layouts {
    /// Tries each link, and decides how many layouts they can have.
    pub fn new<'a>(links: impl Iterator<Item = &'a Link>, launcher: &mut Launcher) -> Layouts {
        let mut layouts = Layouts::default();
        let (bytes, one_round) = layouts.add(links, launcher);
        let in_time = LINKING.div_duration_f64(one_round) * launcher.cores.len().clamp(1, BATCH) as f64;
        Layouts { count: (in_time as usize).min((BYTES / bytes) as usize).clamp(FEWEST, LAYOUTS), ..layouts }
    }

    /// Tries more links, and returns the room and the time that one layout of them takes. A link's inputs may have gone
    /// or changed, so repeating it must give the very file that it gave.
    pub fn add<'a>(&mut self, links: impl Iterator<Item = &'a Link>, launcher: &mut Launcher) -> (u64, Duration) {
        let (start, mut bytes, mut one_round) = (Instant::now(), 1, Duration::ZERO);
        for link in links {
            if self.varied.contains_key(&link.record) {
                continue;
            }
            let (again, first) = (link.record.join("again"), file(link, 0));
            // Go's inputs are named by their contents, and it stamps its output after linking.
            let is_repeatable = link.is_go || {
                let linked = run(launcher, &[(link, None, again.clone())]).is_ok();
                linked && fs::read(&again).ok() == fs::read(link.record.join("output")).ok()
            };
            let _ = fs::remove_file(again);
            let began = Instant::now();
            let varies = is_repeatable && run(launcher, &[(link, Some(0), first.clone())]).is_ok();
            self.varied.insert(link.record.clone(), varies);
            if varies {
                (bytes, one_round) =
                    (bytes + fs::metadata(first).map_or(0, |it| it.len()), one_round + began.elapsed());
            }
        }
        self.linking += start.elapsed();
        (bytes, one_round)
    }

    pub fn varies(&self, link: &Link) -> bool {
        self.varied.get(&link.record) == Some(&true)
    }

    /// Puts the layout of trial `number` in place, for those of the links that vary.
    pub fn arrange(&mut self, links: &[Link], number: usize, launcher: &mut Launcher) -> Result<()> {
        let layout = number % self.count;
        self.put(links, layout..self.count.min(layout + BATCH), launcher)
    }

    /// Puts the first of `layouts` in place. If it has to be linked, so are the others.
    pub fn put(&mut self, links: &[Link], layouts: Range<usize>, launcher: &mut Launcher) -> Result<()> {
        let (start, layout) = (Instant::now(), layouts.start);
        let links: Vec<&Link> = links.iter().filter(|link| self.varies(link)).collect();
        let lacking = links.iter().filter(|link| !file(link, layout).exists());
        let batch = |&link| layouts.clone().map(move |it| (link, Some(it), file(link, it)));
        let mut jobs: Vec<_> = lacking.flat_map(batch).filter(|(_, _, file)| !file.exists()).collect();
        jobs.sort_by(|a, b| a.2.cmp(&b.2));
        jobs.dedup_by(|a, b| a.2 == b.2);
        for jobs in jobs.chunks(launcher.cores.len().clamp(1, BATCH)) {
            run(launcher, jobs).context("cannot link another layout")?;
        }
        self.linking += start.elapsed();
        for (link, target) in links.iter().flat_map(|link| link.targets.iter().map(move |target| (link, target))) {
            replace(target, &file(link, layout)).with_context(|| format!("cannot replace {}", target.display()))?;
        }
        Ok(())
    }
}

fn file(link: &Link, layout: usize) -> PathBuf {
    link.record.join(layout.to_string())
}

/// Links side by side. A file gets its name only when it is whole.
fn run(launcher: &mut Launcher, jobs: &[(&Link, Option<usize>, PathBuf)]) -> Result<()> {
    let (mut shell, mut steps) = (Shell::new(launcher), Vec::new());
    for (link, layout, file) in jobs {
        let (folder, words) = link.command(*layout, &file.with_extension("unfinished"))?;
        steps.push(shell.step(Program::command(ARGUMENTS).named("the linker"), &folder, words));
    }
    shell.all(steps)?;
    Ok(jobs.iter().try_for_each(|(_, _, file)| fs::rename(file.with_extension("unfinished"), file))?)
}

fn replace(target: &Path, with: &Path) -> std::io::Result<()> {
    let staged = with.with_extension("staged");
    // Renaming a file onto another name of itself leaves both.
    let _ = fs::remove_file(&staged);
    fs::hard_link(with, &staged).or_else(|_| fs::copy(with, &staged).map(drop))?;
    fs::rename(staged, target)
}
