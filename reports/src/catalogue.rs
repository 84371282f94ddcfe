//! The results of a site: their names, their folders, and which repeat one another.

use std::collections::BTreeMap;
use std::ops::Range;

use limblab_harness::result::{Cache, Kind, Run};

use crate::page::Names;
use crate::words::{printable, slug};

/// One result, and its place in the site.
pub(crate) struct Entry {
    pub(crate) run: Run,
    /// The folder of its page.
    pub(crate) folder: String,
    /// Where the catalogue holds the runs of the same job on the same CPU, this one among them.
    repeats: Range<usize>,
    /// Whether it is the newest of those.
    pub(crate) latest: bool,
}

impl Entry {
    /// The CPU, the back end, and the cache state if it is not hot.
    pub(crate) fn machine(&self) -> String {
        machine(&self.run)
    }

    /// The same without the CPU.
    pub(crate) fn settings(&self) -> String {
        let settings = settings(&self.run).collect::<Vec<_>>().join(" · ");
        if settings.is_empty() { "limblab".into() } else { settings }
    }

    /// What was done.
    pub(crate) fn job(&self) -> String {
        job(&self.run)
    }

    /// When it was done, to the minute.
    pub(crate) fn date(&self) -> String {
        match self.run.created.split_once('T').and_then(|(day, time)| Some((day, time.strip_suffix('Z')?.get(..5)?))) {
            Some((day, time)) => printable(&format!("{day} {time} UTC"), 40),
            None if self.run.created.is_empty() => "undated".into(),
            None => printable(&self.run.created, 40),
        }
    }

    /// What its sizes count.
    pub(crate) fn unit(&self) -> &str {
        match self.run.size_unit.as_str() {
            "" if self.run.kind == Kind::Tune => "limbs",
            unit => unit,
        }
    }

    /// The address of its page from the front page.
    pub(crate) fn link(&self) -> String {
        format!("{}/index.html", self.folder)
    }
}

/// Every result, by CPU and job, the newest of each first.
pub(crate) struct Catalogue {
    pub(crate) entries: Vec<Entry>,
}

impl Catalogue {
    pub(crate) fn new(runs: Vec<Run>) -> Self {
        let mut groups: BTreeMap<_, Vec<Run>> = BTreeMap::new();
        for run in runs {
            groups.entry((machine(&run), run.kind.name(), job(&run))).or_default().push(run);
        }
        let (mut entries, mut names) = (Vec::new(), Names::default());
        for mut group in groups.into_values() {
            // Files come in order of name, so of two with the same date the later name is the newer.
            group.sort_by(|a, b| a.created.cmp(&b.created));
            let repeats = entries.len()..entries.len() + group.len();
            for (age, run) in group.into_iter().rev().enumerate() {
                // The newest has no date in its address, so a link to it stays good.
                let folder = if age == 0 { folder(&run) } else { format!("{}-{}", folder(&run), slug(&run.created)) };
                entries.push(Entry { folder: names.unique(folder), repeats: repeats.clone(), latest: age == 0, run });
            }
        }
        Self { entries }
    }

    /// The runs of the same job on the same CPU as `entry`, newest first, with `entry` among them.
    pub(crate) fn repeats(&self, entry: &Entry) -> &[Entry] {
        &self.entries[entry.repeats.clone()]
    }
}

/// The back end, and the cache state if it is not hot.
fn settings(run: &Run) -> impl Iterator<Item = String> {
    let cache = |cache: Cache| (cache != Cache::Hot).then(|| format!("{cache} cache"));
    run.conditions
        .iter()
        .flat_map(move |conditions| conditions.backend.clone().into_iter().chain(cache(conditions.cache)))
}

fn machine(run: &Run) -> String {
    let cpu = run.conditions.as_ref().map_or("CPU not recorded".into(), |conditions| conditions.cpu.label());
    [cpu].into_iter().chain(settings(run)).map(|part| printable(&part, 120)).collect::<Vec<_>>().join(" · ")
}

fn job(run: &Run) -> String {
    let title = run.study.as_ref().map_or(&run.title, |study| &study.title);
    match run.kind {
        Kind::Tune if run.study.is_none() => "Tune".into(),
        _ if !title.trim().is_empty() => printable(title, 200),
        Kind::Bench => "Benchmark".into(),
        Kind::Table => "Table of timings".into(),
        Kind::Project => "Project".into(),
        Kind::Gate => "Performance gate".into(),
        _ => "Result".into(),
    }
}

fn folder(run: &Run) -> String {
    let cpu = run.conditions.iter().map(|conditions| conditions.cpu.slug());
    let job = match &run.study {
        Some(study) => format!("study {}", study.name),
        None if run.kind == Kind::Tune => "tune".into(),
        None => format!("{} {}", run.kind.name(), printable(&run.title, 30)),
    };
    let rest = settings(run).chain([job]).collect::<Vec<_>>().join(" ");
    cpu.chain([slug(&rest)]).collect::<Vec<_>>().join("-")
}
