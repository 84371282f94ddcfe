//! A real project, as the search sees it: each set of values is built, tried alone, and then raced.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::variants::Variants;
use crate::Error;
use crate::project::entrants::{self, Key, MAX_BENCHMARKS, TIMEOUT};
use crate::project::layouts::Layouts;
use crate::project::links::Link;
use crate::project::manifest::{FILE, Kind};
use crate::project::terms::{Event, Observer, Terms};
use crate::project::workshop::Made;
use crate::result::project::{Benchmark, list};
use crate::search::parameters::{Fault, Rig, Times};
use crate::subject::race::{Race, Track};
use crate::system::family;

/// A version measures for this long in a trial of a benchmark, unless it needs more. Processes differ by more than their
/// samples do, so many short trials show the most.
pub const TRIAL_NS: f64 = 10e6;
/// Other values count as hung after this many times what the current ones took to try, and this much more.
const PATIENCE: (u32, Duration) = (10, Duration::from_secs(2));
/// Before values are blamed for a command's output, the current ones must have printed the same in this many more trials.
const STEADY: usize = 6;

/// One benchmark, in all the versions that work.
pub struct Lane {
    pub benchmark: Benchmark,
    bench: usize,
    key: Key,
    pub race: Box<dyn Race>,
    /// Whether its answers are compared, and whether the current one has been shown to be steady.
    compares: bool,
    is_steady: bool,
}

/// A version that has been built and has run.
struct Ready {
    /// Its place in each race.
    place: usize,
    label: String,
    made: Made,
    links: Vec<Link>,
}

pub struct Stand<'a> {
    pub variants: &'a mut Variants,
    pub track: Track<'a>,
    pub lanes: Vec<Lane>,
    observer: Observer<'a>,
    /// When the tune began, moved on by the time that the project's check has taken.
    start: Instant,
    layouts: Layouts,
    versions: Vec<Option<Ready>>,
    /// The longest that a run of each bench may take, and the project's check.
    timeouts: Vec<Duration>,
    checking: Duration,
    /// The quickest build so far. The first may also have built dependencies.
    build_seconds: f64,
    /// The causes of failure that have been shown in full.
    told: BTreeSet<&'static str>,
}

impl Lane {
    /// The answer that every version must give.
    pub fn expected(&self) -> Option<String> {
        self.race.answer(0).filter(|_| self.compares)
    }

    /// Fails if a version's answer is not that of the current values.
    fn compare(&mut self, track: &mut Track, place: usize, label: &str) -> Result<(), Error> {
        if self.expected().is_some_and(|it| self.race.answer(place) != Some(it)) && !self.is_steady {
            (0..STEADY).try_for_each(|_| self.race.trial(track, &[0]).map(drop))?;
            self.is_steady = true;
        }
        let (found, Some(expected)) = (self.race.answer(place), self.expected()) else { return Ok(()) };
        if found.as_ref() == Some(&expected) {
            return Ok(());
        }
        let found = found.map_or("nothing, or not always the same".into(), |it| format!("`{}`", it.escape_debug()));
        let cause = format!("it printed {found}, where the current values print `{}`", expected.escape_debug());
        Err(Error::WrongAnswer { subject: self.name(label), cause })
    }

    fn name(&self, label: &str) -> String {
        format!("{} with {label}", self.benchmark.label().escape_debug())
    }
}

impl<'a> Stand<'a> {
    /// Builds the current values, and finds and tries their benchmarks. The tune began at `start`.
    pub fn new(
        variants: &'a mut Variants,
        track: Track<'a>,
        terms: &Terms,
        start: Instant,
        observer: Observer<'a>,
    ) -> Result<Stand<'a>> {
        observer(Event::Note(&format!("building in {}", variants.workshop.cache.folder().display())));
        let made = variants.made(&variants.parameters.current()).context("the project does not build as it is")?;
        let checked = Instant::now();
        variants.run_check(&made, Duration::MAX).context("the project fails its `check` as it is")?;
        let (checking, start) = (checked.elapsed() * PATIENCE.0 + TIMEOUT, start + checked.elapsed());
        let (lanes, layouts, versions, timeouts, told) = Default::default();
        let build_seconds = made.products.seconds;
        let mut stand = Stand {
            variants,
            track,
            lanes,
            observer,
            start,
            layouts,
            versions,
            timeouts,
            checking,
            build_seconds,
            told,
        };
        // A fault of the current values is bad input, and no failed check.
        let links = stand.line_up(&made, terms).map_err(|error| anyhow::anyhow!("{error:#}"))?;
        stand.layouts.add(links.iter(), stand.track.launcher);
        stand.versions.push(Some(Ready { place: 0, label: CURRENT.into(), made, links }));
        Ok(stand)
    }

    fn line_up(&mut self, made: &Made, terms: &Terms) -> Result<Vec<Link>> {
        let (workshop, mut links) = (&self.variants.workshop, Vec::new());
        for (index, bench) in workshop.plan.benches.iter().enumerate() {
            let all = entrants::of(workshop, index, made, terms.timeout.unwrap_or(TIMEOUT), self.track.launcher)?;
            let names = entrants::benchmarks(bench, &Vec::from_iter(all.iter().map(|it| it.key.clone())));
            let mut all = Vec::from_iter(all.into_iter().zip(names).filter(|(it, _)| bench.admits(&it.key.1)));
            ensure!(bench.name.is_empty() || !all.is_empty(), "`{}` in {FILE} has no benchmark", bench.name);
            all.retain(|(it, named)| terms.admit(&named.name(), &it.key.1));
            ensure!(
                self.lanes.len() + all.len() <= MAX_BENCHMARKS,
                "there are more benchmarks than the limit of {MAX_BENCHMARKS}"
            );
            let mut longest = Duration::ZERO;
            for (entrant, named) in all {
                let (race, start) = (entrant.race(named.name()), Instant::now());
                let benchmark = Benchmark { name: named.algorithm, size: named.size, ..Benchmark::default() };
                let (compares, is_steady) = (bench.same_output, matches!(bench.kind, Kind::Worker(_)));
                let mut lane = Lane { benchmark, bench: index, key: entrant.key, race, compares, is_steady };
                (self.observer)(Event::Progress(&format!("trying {}", lane.name(CURRENT)), 0.0));
                lane.race.enter(lane.name(CURRENT), entrant.runs);
                lane.race.probe(&mut self.track, 0)?;
                longest = longest.max(start.elapsed());
                lane.race.plan(&mut self.track, TRIAL_NS)?;
                links.extend(entrant.links);
                self.lanes.push(lane);
            }
            self.timeouts.push(terms.timeout.unwrap_or(longest * PATIENCE.0 + PATIENCE.1));
        }
        ensure!(
            !self.lanes.is_empty(),
            "there is no benchmark to run: check the [[bench]] of {FILE}, and any --filter"
        );
        Ok(unique(links))
    }

    /// Enters a version in each race, and tries it alone. `entered` counts the races that have it.
    fn enter(&mut self, made: &Made, place: usize, label: &str, entered: &mut usize) -> Result<Vec<Link>, Error> {
        let (mut links, mut listed, mut found) = (Vec::new(), None, Vec::new());
        for lane in &mut self.lanes {
            if listed != Some(lane.bench) {
                let (workshop, timeout) = (&self.variants.workshop, self.timeouts[lane.bench]);
                (listed, found) =
                    (Some(lane.bench), entrants::of(workshop, lane.bench, made, timeout, self.track.launcher)?);
            }
            let entrant = found.extract_if(.., |it| it.key == lane.key).next();
            let entrant = entrant.ok_or_else(|| Error::Fault(format!("`{}` is missing", lane.name(label))))?;
            lane.race.enter(lane.name(label), entrant.runs);
            *entered += 1;
            lane.race.probe(&mut self.track, place)?;
            lane.compare(&mut self.track, place, label)?;
            links.extend(entrant.links);
        }
        Ok(unique(links))
    }

    fn ready(&self, version: usize) -> &Ready {
        self.versions[version].as_ref().expect("the search races only what it has prepared")
    }

    fn times(&mut self, members: &[usize]) -> Result<Times, Error> {
        let entries = Vec::from_iter(members.iter().map(|&it| (self.ready(it).place, self.ready(it).label.clone())));
        let (places, mut times) = (Vec::from_iter(entries.iter().map(|it| it.0)), vec![Vec::new(); members.len()]);
        for lane in &mut self.lanes {
            let visit = lane.race.trial(&mut self.track, &places)?;
            entries.iter().try_for_each(|(place, label)| lane.compare(&mut self.track, *place, label))?;
            times.iter_mut().enumerate().for_each(|(it, times)| times.push(visit.median(0) * visit.ratio(it, 0).value));
        }
        Ok(times)
    }

    /// Tells the user of a fault at once, with the program's own last words the first time that such a fault is seen.
    fn reject(&mut self, label: &str, cause: &'static str, text: String) -> Result<Fault> {
        if let Some(signal) = family::interrupt() {
            return Err(Error::Interrupted(signal).into());
        }
        let message = text.lines().next().unwrap_or_default().to_owned();
        let is_first = self.told.insert(cause);
        (self.observer)(Event::Note(&format!("left out {label}: {}", if is_first { &text } else { &message })));
        Ok(Fault { cause, message })
    }
}

/// What messages call the current values.
const CURRENT: &str = "the current values";

fn unique(mut links: Vec<Link>) -> Vec<Link> {
    links.sort_by(|a, b| a.record.cmp(&b.record));
    links.dedup_by(|a, b| a.record == b.record);
    links
}

fn cause(error: &Error) -> &'static str {
    match error {
        Error::WrongAnswer { .. } => "answer",
        Error::Fault(text) if text.lines().next().is_some_and(|line| line.contains("` hung")) => "hang",
        _ => "crash",
    }
}

impl Rig for Stand<'_> {
    type Error = anyhow::Error;

    fn prepare(&mut self, values: &[i64]) -> Result<Option<Fault>> {
        let (label, place) = (list(&self.variants.parameters.named(values)), self.versions.iter().flatten().count());
        let version = self.versions.len();
        self.versions.push(None);
        let made = match self.variants.made(values) {
            Ok(made) => made,
            // A full disk is not the fault of the values.
            Err(error) if error.chain().any(|cause| cause.is::<std::io::Error>()) => return Err(error),
            Err(error) => return self.reject(&label, "build", format!("it does not build: {error:#}")).map(Some),
        };
        self.build_seconds = self.build_seconds.min(made.products.seconds);
        let mut entered = 0;
        match self.enter(&made, place, &label, &mut entered) {
            Ok(links) => {
                self.layouts.add(links.iter(), self.track.launcher);
                self.versions[version] = Some(Ready { place, label, made, links });
                Ok(None)
            }
            Err(error) => {
                self.lanes[..entered].iter_mut().for_each(|lane| lane.race.drop_last());
                self.reject(&label, cause(&error), error.to_string()).map(Some)
            }
        }
    }

    fn trial(&mut self, members: &[usize], layout: usize) -> Result<Result<Times, (usize, Fault)>> {
        let links = Vec::from_iter(members.iter().flat_map(|&member| self.ready(member).links.clone()));
        self.layouts.put(&links, layout..layout + 1, self.track.launcher)?;
        let error = match self.times(members) {
            Ok(times) => return Ok(Ok(times)),
            Err(error) => error,
        };
        // Every message begins with the name of the program at fault.
        let text = error.to_string();
        let is_named = |&&member: &&usize| {
            self.lanes.iter().any(|it| text.starts_with(&format!("`{}`", it.name(&self.ready(member).label))))
        };
        let culprit = *members.iter().find(is_named).filter(|&&member| member != 0).with_context(|| text.clone())?;
        Ok(Err((culprit, self.reject(&self.ready(culprit).label.clone(), cause(&error), text)?)))
    }

    fn check(&mut self, version: usize) -> Result<Option<Fault>> {
        let ready = self.versions[version].as_ref().context("the search checks only what it has prepared")?;
        let (label, began) = (ready.label.clone(), Instant::now());
        let checked = self.variants.run_check(&ready.made, self.checking);
        self.start += began.elapsed();
        checked.err().map(|error| self.reject(&label, "check", format!("it fails the check: {error:#}"))).transpose()
    }

    fn has_layouts(&self, version: usize) -> bool {
        [0, version].iter().all(|&it| self.ready(it).links.iter().any(|link| self.layouts.varies(link)))
    }

    fn spent(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn build_seconds(&self) -> f64 {
        if self.variants.parameters.need_builds() { self.build_seconds } else { 0.0 }
    }

    fn show(&self, text: &str, share: f64) {
        (self.observer)(Event::Progress(text, share));
    }
}
