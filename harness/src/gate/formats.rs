//! A gate's findings for people and for other tools. `unit` is what a size counts.

use serde_json::{Map, Value, json};

use crate::result::Ratio;
use crate::result::gate::{Benchmark, Gate, Verdict};

/// The most names that a line of added or removed benchmarks shows. The result has them all.
const LISTED: usize = 50;

/// A heading, whether its cells are words and so are set to the left, and the cell of a benchmark.
type Column<'a> = (&'a str, bool, fn(&Benchmark) -> String);

/// The columns that some benchmark has a cell in.
fn columns<'a>(gate: &Gate, unit: &'a str) -> Vec<Column<'a>> {
    let has_ops = gate.benchmarks.iter().any(|benchmark| !benchmark.op.is_empty());
    let all: [Column; 9] = [
        (if has_ops { "algorithm" } else { "benchmark" }, true, |it| plain(&it.algorithm)),
        ("op", true, |it| plain(&it.op)),
        (if has_ops { unit } else { "size" }, false, |it| if it.size == 0 { "".into() } else { it.size.to_string() }),
        ("base ns", false, |it| time(it.base_ns)),
        ("head ns", false, |it| time(it.head_ns)),
        ("change", false, |it| change(it.ratio.value)),
        ("interval", false, |it| interval(it.ratio)),
        ("trials", false, |it| it.trials.to_string()),
        ("verdict", true, outcome),
    ];
    all.into_iter().filter(|(_, _, cell)| gate.benchmarks.iter().any(|it| !cell(it).is_empty())).collect()
}

/// A table for a terminal, and then the verdict.
pub fn table(gate: &Gate, unit: &str) -> String {
    let columns = columns(gate, unit);
    let rows = gate.benchmarks.iter().map(|benchmark| columns.iter().map(|(.., cell)| cell(benchmark)).collect());
    let lines = aligned(&Vec::from_iter(columns.iter().map(|&(heading, is_left, _)| (heading, is_left))), rows);
    let mut text = format!("base: {}\nhead: {}\n", gate.base, gate.head);
    text.extend(gate.reference.iter().map(|reference| format!("reference: {reference}\n")));
    text.extend(lines.iter().map(|line| format!("\n{line}")));
    text + "\n\n" + &verdict(gate, unit)
}

/// The lines of a table for a terminal. Each heading says whether its column is flush left.
pub fn aligned(headings: &[(&str, bool)], rows: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let rows = Vec::from_iter([headings.iter().map(|it| it.0.to_owned()).collect()].into_iter().chain(rows));
    let mut lines = vec![String::new(); rows.len()];
    for (column, &(_, is_left)) in headings.iter().enumerate() {
        let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(rows.iter().map(|row| &row[column])) {
            *line += &if is_left { format!("{cell:<width$}  ") } else { format!("{cell:>width$}  ") };
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

/// The verdict, each benchmark that did not pass with its slowdown, and what else has changed.
pub fn verdict(gate: &Gate, unit: &str) -> String {
    let indented = |benchmarks: Vec<_>| findings(&benchmarks, unit).into_iter().map(|line| format!("  {line}"));
    let mut lines = vec![headline(gate)];
    if gate.verdict != Verdict::Pass {
        lines.extend(indented(with(gate, gate.verdict)).chain(advice(gate)));
    }
    let faster: Vec<_> = gate.benchmarks.iter().filter(|benchmark| benchmark.faster).collect();
    if !faster.is_empty() {
        lines.push(format!("The head is faster in {}.", share(gate, faster.len())));
        lines.extend(indented(faster));
    }
    lines.into_iter().chain(unpaired(gate)).map(|line| plain(&line) + "\n").collect()
}

/// Markdown for a pull request or a job summary. The benchmarks that did not change are folded away.
pub fn markdown(gate: &Gate, unit: &str, machine: &str, warnings: &[String]) -> String {
    let columns = columns(gate, unit);
    let row =
        |cell: &dyn Fn(&Column) -> String| format!("| {} |\n", Vec::from_iter(columns.iter().map(cell)).join(" | "));
    let table = |benchmarks: &[&Benchmark]| {
        let rows = benchmarks.iter().map(|benchmark| row(&|(_, _, cell)| escape(&cell(benchmark))));
        let rule = row(&|&(_, is_left, _)| if is_left { "---" } else { "--:" }.into());
        row(&|(heading, ..)| escape(heading)) + &rule + &rows.collect::<String>()
    };
    let versions = escape(&format!("Head {} against base {}, on {machine}.", gate.head, gate.base));
    let mut parts: Vec<String> = vec![format!("### Performance gate\n\n**{}**\n\n{versions}\n", headline(gate))];
    let changed: Vec<_> = gate.benchmarks.iter().filter(|it| it.verdict != Verdict::Pass || it.faster).collect();
    parts.extend((!changed.is_empty()).then(|| table(&changed)));
    let first_slow = gate.first_slow.iter().map(|commit| format!("The first slow commit is {commit}."));
    parts.extend(advice(gate).into_iter().chain(first_slow).chain(unpaired(gate)).map(|line| escape(&line) + "\n"));
    parts.extend(warnings.iter().map(|warning| format!("> {}\n", escape(warning))));
    parts.push(format!("<details><summary>All {} benchmarks</summary>\n", gate.benchmarks.len()));
    parts.extend([table(&Vec::from_iter(&gate.benchmarks)), "</details>\n".into()]);
    parts.join("\n")
}

/// Bencher Metric Format: an object of benchmarks, each an object of measures.
pub fn bencher(gate: &Gate) -> String {
    let metric = |ratio: Ratio| {
        let numbers = [("value", ratio.value), ("lower_value", ratio.low), ("upper_value", ratio.high)];
        // The schema has no null.
        Value::from_iter(numbers.into_iter().filter(|(_, number)| number.is_finite()))
    };
    let benchmarks = gate.benchmarks.iter().map(|benchmark| {
        let mut measures = json!({ "latency": { "value": benchmark.head_ns }, "over-base": metric(benchmark.ratio) });
        if let Some(ratio) = benchmark.over_reference {
            measures["over-reference"] = metric(ratio);
        }
        (benchmark.name(), measures)
    });
    format!("{:#}\n", Value::Object(benchmarks.collect::<Map<_, _>>()))
}

/// github-action-benchmark's `customSmallerIsBetter`: an array of named values.
///
/// That action compares the values of one name from run to run, so a name never changes its unit. The ratio to a
/// reference has a name of its own, which holds the reference.
pub fn github_benchmark(gate: &Gate) -> String {
    let times = gate.benchmarks.iter().map(|benchmark| {
        let Benchmark { head_ns, ratio, .. } = benchmark;
        let against = format!("{} ({}) against {}", change(ratio.value), interval(*ratio), gate.base);
        let extra = format!("{against}: {}", outcome(benchmark));
        json!({ "name": benchmark.name(), "unit": "ns", "value": head_ns, "extra": extra })
    });
    let ratios = gate.benchmarks.iter().filter_map(|benchmark| {
        let (Ratio { value, low, high, .. }, reference) = benchmark.over_reference.zip(gate.reference.as_ref())?;
        let name = format!("{} over {}", benchmark.name(), reference.short_id());
        let mut entry = json!({ "name": name, "unit": "x", "value": value });
        if high.is_finite() {
            entry["range"] = json!(format!("± {:.4}", (high - low) / 2.0));
        }
        Some(entry)
    });
    format!("{:#}\n", Value::from_iter(times.chain(ratios)))
}

/// A benchmark's verdict, with what qualifies it.
pub fn outcome(benchmark: &Benchmark) -> String {
    match (benchmark.faster, benchmark.sporadic) {
        (true, _) => "faster".into(),
        (_, true) => format!("{}, now and then", benchmark.verdict),
        _ => benchmark.verdict.to_string(),
    }
}

/// A sentence for the benchmarks that only the head has, and one for those that only the base has.
pub fn unpaired(gate: &Gate) -> Vec<String> {
    let lists = [("added", &gate.added), ("removed", &gate.removed)].into_iter().filter(|(_, names)| !names.is_empty());
    lists.map(|(what, names)| format!("Benchmarks {what}, and so not compared: {}.", list(names, LISTED))).collect()
}

/// The warning for code that was timed in one layout, for this `reason`.
pub fn one_layout(reason: &str) -> String {
    format!(
        "There was only one code layout, because {reason}. Where code happens to lie can change its speed by several \
         percent, so a difference of that size may not come from the change itself."
    )
}

/// The first few names, and how many more there are.
pub fn list(names: &[String], shown: usize) -> String {
    let more = names.len().saturating_sub(shown);
    names[..names.len() - more].join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

/// Nanoseconds, with decimals only if they are few.
pub fn time(ns: f64) -> String {
    format!("{ns:.*}", if ns < 100.0 { 2 } else { 0 })
}

fn change(ratio: f64) -> String {
    format!("{:+.1}%", 100.0 * (ratio - 1.0))
}

fn interval(ratio: Ratio) -> String {
    if ratio.high < 1e6 * ratio.low {
        format!("{} to {}", change(ratio.low), change(ratio.high))
    } else {
        "unknown".into()
    }
}

fn with(gate: &Gate, verdict: Verdict) -> Vec<&Benchmark> {
    gate.benchmarks.iter().filter(|benchmark| benchmark.verdict == verdict).collect()
}

fn share(gate: &Gate, count: usize) -> String {
    format!("{count} of {} benchmarks", gate.benchmarks.len())
}

fn headline(gate: &Gate) -> String {
    let share = share(gate, with(gate, gate.verdict).len());
    let tolerance = (1e6 * gate.tolerance).round() / 1e4;
    match gate.verdict {
        Verdict::Pass => format!("PASS: the head is at most {tolerance}% slower in {share}."),
        Verdict::Slower => format!("FAIL: the head is more than {tolerance}% slower in {share}."),
        Verdict::Undecided => {
            format!("UNDECIDED: the data cannot tell whether the head is {tolerance}% slower in {share}.")
        }
    }
}

/// A line for each algorithm and operation.
fn findings(found: &[&Benchmark], unit: &str) -> Vec<String> {
    let at = |it: &&Benchmark| {
        let size = match (it.size, it.op.is_empty()) {
            (0, _) => String::new(),
            (size, true) => format!(" at size {size}"),
            (size, false) => format!(" at {size} {unit}"),
        };
        let mean = if it.sporadic { " in the mean, from some calls or runs" } else { "" };
        format!("{} ({}){size}{mean}", change(it.ratio.value), interval(it.ratio))
    };
    let groups = found.chunk_by(|a, b| a.title() == b.title());
    groups.map(|of| format!("{}: {}", of[0].title(), of.iter().map(at).collect::<Vec<_>>().join(", "))).collect()
}

fn advice(gate: &Gate) -> Option<String> {
    match (gate.verdict, &with(gate, Verdict::Slower)[..]) {
        (Verdict::Undecided, _) => Some(
            "Either the machine is too noisy or the change lies close to the tolerance: raise --budget or --tolerance."
                .into(),
        ),
        // Only the rungs of a ladder come with thresholds.
        (_, [first, .., last]) if first.algorithm != last.algorithm && !gate.thresholds.is_empty() => {
            Some(format!("Algorithms hand their parts to simpler ones, so look first at {}.", first.algorithm))
        }
        _ => None,
    }
}

/// Control characters would act on the terminal.
fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Keeps a name from becoming markup, a table's cell or a mention.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '$' | '!' => escaped.extend(['\\', c]),
            // GitHub finds mentions, numbers of issues and addresses even after a backslash, but not across this.
            '@' | '#' | ':' => escaped.extend([c, '\u{2060}']),
            _ => escaped.push(if c.is_control() { ' ' } else { c }),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gate(benchmarks: &[(&str, usize, f64, Verdict)]) -> Gate {
        let mut gate = Gate::default();
        for &(algorithm, size, ratio, verdict) in benchmarks {
            let mut found = Benchmark::default();
            (found.algorithm, found.op, found.size, found.verdict) = (algorithm.into(), "mul".into(), size, verdict);
            (found.base_ns, found.head_ns) = (1000.0, 1000.0 * ratio);
            found.ratio = Ratio::new(ratio, ratio - 0.01, ratio + 0.01);
            gate.verdict = if gate.benchmarks.is_empty() { verdict } else { gate.verdict.max(verdict) };
            gate.benchmarks.push(found);
        }
        gate.tolerance = 0.07;
        gate.thresholds.insert("mul".into(), Default::default());
        gate
    }

    #[test]
    fn a_failure_names_the_algorithms_the_sizes_and_the_slowdowns() {
        let gate = gate(&[
            ("schoolroom", 4, 1.0, Verdict::Pass),
            ("karatsuba", 64, 1.2, Verdict::Slower),
            ("karatsuba", 192, 1.1, Verdict::Slower),
            ("tuned", 128, 1.1, Verdict::Slower),
            ("tuned", 512, 1.07, Verdict::Undecided),
        ]);
        let expected = "FAIL: the head is more than 7% slower in 3 of 5 benchmarks.
  karatsuba mul: +20.0% (+19.0% to +21.0%) at 64 limbs, +10.0% (+9.0% to +11.0%) at 192 limbs
  tuned mul: +10.0% (+9.0% to +11.0%) at 128 limbs
Algorithms hand their parts to simpler ones, so look first at karatsuba.\n";
        assert_eq!(verdict(&gate, "limbs"), expected);
    }

    #[test]
    fn names_stay_text_in_markdown() {
        let mut gate = gate(&[("a|b<img>", 4, 1.0, Verdict::Pass)]);
        (gate.head.name, gate.head.id) = ("[x](y)\n@all".into(), "0".into());
        let text = markdown(&gate, "limbs", "*CPU*", &[]);
        for part in [r"| a\|b\<img\> | mul |", "Head \\[x\\](y) @\u{2060}all", r"\*CPU\*"] {
            assert!(text.contains(part), "{part}: {text}");
        }
    }

    #[test]
    fn other_tools_get_numbers_only_where_there_are_some() {
        let mut gate = gate(&[("ntt", 4096, 1.5, Verdict::Undecided)]);
        gate.benchmarks[0].ratio = Ratio::new(1.5, f64::NAN, f64::NAN);
        let parse = |text: String| serde_json::from_str::<Value>(&text).unwrap();
        let measures = json!({ "latency": { "value": 1500.0 }, "over-base": { "value": 1.5 } });
        assert_eq!(parse(bencher(&gate)), json!({ "ntt/mul/4096": measures }));
        let entry = &parse(github_benchmark(&gate))[0];
        assert_eq!(
            [&entry["name"], &entry["unit"], &entry["value"]],
            [&json!("ntt/mul/4096"), &json!("ns"), &json!(1500.0)]
        );

        gate.benchmarks[0].over_reference = Some(Ratio::new(2.0, 1.75, 2.25));
        gate.reference = Some(gate.base.clone());
        let bounded = json!({ "value": 2.0, "lower_value": 1.75, "upper_value": 2.25 });
        assert_eq!(parse(bencher(&gate))["ntt/mul/4096"]["over-reference"], bounded);
        let entries = parse(github_benchmark(&gate));
        assert_eq!(&entries[0], entry);
        assert_eq!([&entries[1]["value"], &entries[1]["range"]], [&json!(2.0), &json!("± 0.2500")]);
        assert_ne!(entries[1]["name"], entry["name"]);
    }

    #[test]
    fn a_projects_benchmarks_have_no_operation_and_no_limbs() {
        let mut gate = gate(&[("parse\x1b[2J", 0, 1.1, Verdict::Slower), ("print", 0, 0.5, Verdict::Pass)]);
        gate.benchmarks.iter_mut().for_each(|benchmark| benchmark.op.clear());
        (gate.benchmarks[0].sporadic, gate.benchmarks[1].faster, gate.added) = (true, true, vec!["new".into()]);
        let expected = "
benchmark  base ns  head ns  change          interval  trials  verdict
parse [2J     1000     1100  +10.0%   +9.0% to +11.0%       0  slower, now and then
print         1000      500  -50.0%  -51.0% to -49.0%       0  faster

FAIL: the head is more than 7% slower in 1 of 2 benchmarks.
  parse [2J: +10.0% (+9.0% to +11.0%) in the mean, from some calls or runs
The head is faster in 1 of 2 benchmarks.
  print: -50.0% (-51.0% to -49.0%)
Benchmarks added, and so not compared: new.\n";
        assert!(table(&gate, "limbs").ends_with(expected), "{}", table(&gate, "limbs"));
        assert!(bencher(&gate).contains("\"print\":"));
    }
}
