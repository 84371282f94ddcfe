//! A gate's findings for people and for other tools. `unit` is what a size counts.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use crate::result::Ratio;
use crate::result::gate::{Benchmark, Gate, Verdict};

/// The columns of words. The others are numbers, and are set to the right.
const LEFT: [usize; 3] = [0, 1, 8];

fn headings(unit: &str) -> [String; 9] {
    ["algorithm", "op", unit, "base ns", "head ns", "change", "interval", "trials", "verdict"].map(String::from)
}

/// A table for a terminal, and then the verdict.
pub fn table(gate: &Gate, unit: &str) -> String {
    let rows: Vec<_> = [headings(unit)].into_iter().chain(gate.benchmarks.iter().map(cells)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let mut text = format!("base: {}\nhead: {}\n", gate.base, gate.head);
    text.extend(gate.reference.iter().map(|reference| format!("reference: {reference}\n")));
    for row in &rows {
        let padded = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if LEFT.contains(&column) { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        });
        let _ = write!(text, "\n{}", padded.collect::<Vec<_>>().join("  ").trim_end());
    }
    text + "\n\n" + &verdict(gate, unit)
}

/// The verdict, and each algorithm that did not pass, with its sizes and slowdowns.
pub fn verdict(gate: &Gate, unit: &str) -> String {
    let findings = findings(gate, unit).into_iter().map(|line| format!("  {line}"));
    [headline(gate)].into_iter().chain(findings).chain(advice(gate)).map(|line| line + "\n").collect()
}

/// Markdown for a pull request or a job summary. The benchmarks that passed are folded away.
pub fn markdown(gate: &Gate, unit: &str, machine: &str, warnings: &[String]) -> String {
    let table = |benchmarks: &mut dyn Iterator<Item = &Benchmark>| {
        let rule: [_; 9] = std::array::from_fn(|column| if LEFT.contains(&column) { "---" } else { "--:" });
        let rows = benchmarks.map(|benchmark| cells(benchmark).map(|cell| escape(&cell)).join(" | "));
        [headings(&escape(unit)).join(" | "), rule.join(" | ")]
            .into_iter()
            .chain(rows)
            .map(|row| format!("| {row} |\n"))
            .collect()
    };
    let versions = escape(&format!("Head {} against base {}, on {machine}.", gate.head, gate.base));
    let mut parts: Vec<String> = vec![format!("### Performance gate\n\n**{}**\n\n{versions}\n", headline(gate))];
    if gate.verdict != Verdict::Pass {
        parts.push(table(&mut gate.benchmarks.iter().filter(|benchmark| benchmark.verdict != Verdict::Pass)));
    }
    parts.extend(advice(gate).map(|advice| escape(&advice) + "\n"));
    parts.extend(warnings.iter().map(|warning| format!("> {}\n", escape(warning))));
    parts.push(format!("<details><summary>All {} benchmarks</summary>\n", gate.benchmarks.len()));
    parts.extend([table(&mut gate.benchmarks.iter()), "</details>\n".into()]);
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
        (name(benchmark), measures)
    });
    format!("{:#}\n", Value::Object(benchmarks.collect::<Map<_, _>>()))
}

/// github-action-benchmark's `customSmallerIsBetter`: an array of named values.
///
/// That action compares each value with the last run's, so it gets the ratio to the reference if there is one.
pub fn github_benchmark(gate: &Gate) -> String {
    let entries = gate.benchmarks.iter().map(|benchmark| {
        let Benchmark { head_ns, ratio, verdict, .. } = benchmark;
        let extra = format!("{} ({}) against {}: {verdict}", change(ratio.value), interval(*ratio), gate.base);
        let mut entry = json!({ "name": name(benchmark), "unit": "ns", "value": head_ns, "extra": extra });
        if let Some((Ratio { value, low, high, .. }, reference)) = benchmark.over_reference.zip(gate.reference.as_ref())
        {
            (entry["unit"], entry["value"]) = (json!(format!("x {}", reference.short_id())), json!(value));
            if high.is_finite() {
                entry["range"] = json!(format!("± {:.4}", (high - low) / 2.0));
            }
        }
        entry
    });
    format!("{:#}\n", Value::from_iter(entries))
}

fn name(benchmark: &Benchmark) -> String {
    format!("{}/{}/{}", benchmark.algorithm, benchmark.op, benchmark.size)
}

fn cells(benchmark: &Benchmark) -> [String; 9] {
    let Benchmark { algorithm, op, size, base_ns, head_ns, ratio, trials, verdict, .. } = benchmark;
    let time = |ns: f64| format!("{ns:.*}", if ns < 100.0 { 2 } else { 0 });
    let (size, trials, verdict) = (size.to_string(), trials.to_string(), verdict.to_string());
    [
        algorithm.clone(),
        op.clone(),
        size,
        time(*base_ns),
        time(*head_ns),
        change(ratio.value),
        interval(*ratio),
        trials,
        verdict,
    ]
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

fn headline(gate: &Gate) -> String {
    let share = format!("{} of {} benchmarks", with(gate, gate.verdict).len(), gate.benchmarks.len());
    let tolerance = (1e6 * gate.tolerance).round() / 1e4;
    match gate.verdict {
        Verdict::Pass => format!("PASS: the head is at most {tolerance}% slower in {share}."),
        Verdict::Slower => format!("FAIL: the head is more than {tolerance}% slower in {share}."),
        Verdict::Undecided => {
            format!("UNDECIDED: the data cannot tell whether the head is {tolerance}% slower in {share}.")
        }
    }
}

/// A line for each algorithm and operation that has the gate's verdict, unless that is a pass.
fn findings(gate: &Gate, unit: &str) -> Vec<String> {
    let found = if gate.verdict == Verdict::Pass { Vec::new() } else { with(gate, gate.verdict) };
    let at = |b: &&Benchmark| format!("{} ({}) at {} {unit}", change(b.ratio.value), interval(b.ratio), b.size);
    let groups = found.chunk_by(|a, b| (&a.algorithm, &a.op) == (&b.algorithm, &b.op));
    groups
        .map(|of| format!("{} {}: {}", of[0].algorithm, of[0].op, of.iter().map(at).collect::<Vec<_>>().join(", ")))
        .collect()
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

/// Keeps a ref's or a file's name from becoming markup, a table's cell or a mention.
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
        let entry = &parse(github_benchmark(&gate))[0];
        assert_eq!([&entry["value"], &entry["range"]], [&json!(2.0), &json!("± 0.2500")]);
    }
}
