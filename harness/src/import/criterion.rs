//! Reads the folder that criterion writes: for each benchmark, `new/benchmark.json` and `new/sample.json`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::cell::Cell;
use super::table::{Column, Error, MAX_BYTES, MAX_ROWS, Options, Table, position};
use crate::{stats, text};

/// Enough for `target/criterion/group/function/size/new`, starting from the project.
const MAX_DEPTH: usize = 8;
const MAX_FOLDERS: usize = 100_000;

#[derive(Deserialize)]
struct Benchmark {
    group_id: String,
    function_id: Option<String>,
    value_str: Option<String>,
    throughput: Option<BTreeMap<String, serde_json::Value>>,
}

/// Each sample is `times` nanoseconds for `iters` calls.
#[derive(Deserialize)]
struct Sample {
    iters: Vec<f64>,
    times: Vec<f64>,
}

/// One function's times for one call, by size.
struct Function {
    group: String,
    name: String,
    times: BTreeMap<usize, Vec<f64>>,
}

pub(super) fn read(folder: &Path, options: &Options) -> Result<Table, Error> {
    let mut notes =
        vec!["Criterion times one function after another, so a drift of the machine is not cancelled.".to_owned()];
    let (mut found, mut unsized_count, mut samples) = (BTreeMap::<_, BTreeMap<_, _>>::new(), 0, 0);
    for latest in latest_runs(folder)? {
        let Some((group, name, size)) = json::<Benchmark>(&latest.join("benchmark.json"))?.identify() else {
            unsized_count += 1;
            continue;
        };
        let path = latest.join("sample.json");
        let Sample { iters, times } = json(&path)?;
        let per_call: Vec<f64> = times.iter().zip(&iters).map(|(time, calls)| time / calls).collect();
        if iters.len() != times.len()
            || iters.is_empty()
            || !per_call.iter().all(|time| (1e-100..=1e100).contains(time))
        {
            return Err(Error::new("it does not hold a time above zero for each count of iterations").within(&path));
        }
        samples += per_call.len();
        if samples > MAX_ROWS {
            return Err(Error::new(format!("it holds more than the limit of {MAX_ROWS} samples")));
        }
        found.entry((group, name)).or_default().entry(size).or_insert_with(Vec::new).extend(per_call);
    }
    if found.is_empty() {
        return Err(Error::new(
            "the folder has no criterion benchmark with a size, such as GROUP/FUNCTION/64/new/sample.json",
        ));
    }
    if unsized_count > 0 {
        notes.push(format!("Benchmarks with no size in their name are left out: {unsized_count}."));
    }
    let functions = found.into_iter().map(|((group, name), times)| Function { group, name, times }).collect();
    Ok(tabulate(arrange(functions, options)?, notes))
}

/// Every folder named `new` that holds a benchmark.
fn latest_runs(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let (mut pending, mut found, mut seen) = (vec![(root.to_owned(), 0)], Vec::new(), 0);
    while let Some((folder, depth)) = pending.pop() {
        if folder.ends_with("new") && folder.join("benchmark.json").is_file() {
            found.push(folder);
        } else if depth < MAX_DEPTH {
            let unreadable = |error| Error::new(format!("cannot be read: {error}")).within(&folder);
            let entries = fs::read_dir(&folder).map_err(unreadable)?.flatten();
            pending.extend(
                entries
                    .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
                    .map(|entry| (entry.path(), depth + 1)),
            );
            seen += 1;
            if seen + pending.len() > MAX_FOLDERS {
                return Err(Error::new(format!(
                    "it holds more than the limit of {MAX_FOLDERS} folders; name target/criterion"
                )));
            }
        }
    }
    found.sort();
    Ok(found)
}

fn json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let parsed = serde_json::from_str(&text::read(path, MAX_BYTES)?);
    parsed.map_err(|error| Error::new(format!("not as criterion writes it: {error}")).within(path))
}

impl Benchmark {
    /// The group, the function and the size. The size is the parameter, the number that ends the name, or the
    /// throughput.
    fn identify(self) -> Option<(String, String, usize)> {
        let size_in = |text: &str| match Cell::parse(text) {
            Cell::Number(number) if number.value >= 1.0 && number.value.fract() == 0.0 => Some(number.value as usize),
            _ => None,
        };
        let mut parts: Vec<String> =
            [Some(self.group_id), self.function_id, self.value_str].into_iter().flatten().collect();
        let last = parts.pop()?;
        let (front, end) = last.rsplit_once(['/', ' ', '_', '-', '=']).unwrap_or(("", &last));
        let size = match (size_in(&last), size_in(end)) {
            (Some(size), _) => size,
            (None, Some(size)) => {
                parts.push(front.to_owned());
                size
            }
            (None, None) => {
                // What varies with the size is a parameter, not a name.
                parts.extend((parts.len() < 2).then_some(last));
                usize::try_from(self.throughput?.values().next()?.as_u64()?).ok().filter(|&size| size > 0)?
            }
        };
        parts.truncate(2);
        let name = parts.pop()?.replace(char::is_control, " ");
        Some((parts.pop().unwrap_or_default().replace(char::is_control, " "), name, size))
    }
}

/// Picks and orders the functions. Criterion does not record their order, so the fastest-growing comes first.
fn arrange(mut functions: Vec<Function>, options: &Options) -> Result<Vec<Function>, Error> {
    let several_groups = functions.iter().any(|function| function.group != functions[0].group);
    let no_rivals = functions.windows(2).all(|pair| pair[0].group != pair[1].group);
    for function in &mut functions {
        if several_groups && !function.group.is_empty() {
            function.name = format!("{}/{}", function.group, function.name);
        }
        if no_rivals || !options.columns.is_empty() {
            function.group.clear();
        }
    }
    if options.columns.is_empty() {
        functions.retain(|function| function.times.len() > 1);
        functions.sort_by(|a, b| a.group.cmp(&b.group).then(b.growth().total_cmp(&a.growth())));
        return Ok(functions);
    }
    let take = |wanted: &String| Ok(functions.remove(position(wanted, functions.iter().map(|f| f.name.as_str()))?));
    options.columns.iter().map(take).collect()
}

impl Function {
    /// The power of the size that its time follows, from end to end.
    fn growth(&self) -> f64 {
        let logs = |(&size, times): (&usize, &Vec<f64>)| ((size as f64).ln(), stats::median(times).ln());
        let ends = self.times.first_key_value().map(logs).zip(self.times.last_key_value().map(logs));
        ends.map_or(0.0, |(first, last)| (last.1 - first.1) / (last.0 - first.0))
    }
}

/// Row k of a size holds each function's k-th sample at that size.
fn tabulate(functions: Vec<Function>, notes: Vec<String>) -> Table {
    let mut rows = BTreeMap::<usize, usize>::new();
    for (&size, times) in functions.iter().flat_map(|function| &function.times) {
        let count = rows.entry(size).or_default();
        *count = times.len().max(*count);
    }
    let cells = || rows.iter().flat_map(|(&size, &count)| (0..count).map(move |k| (size, k)));
    let column = |Function { group, name, times }| {
        let time = |(size, k)| times.get(&size).and_then(|times: &Vec<f64>| times.get(k)).copied().unwrap_or(f64::NAN);
        Column { name, group, times: cells().map(time).collect() }
    };
    let sizes = cells().map(|(size, _)| size).collect();
    Table {
        size_unit: String::new(),
        time_unit: "ns".into(),
        sizes,
        columns: functions.into_iter().map(column).collect(),
        notes,
    }
}
