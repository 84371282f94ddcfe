//! Lines for GMP's `gmp-mparam.h`.
//!
//! GMP takes its thresholds on trust. Some size buffers on the stack, and its functions crash below their least sizes.
//! So only a value that was measured, and that GMP can take, is written. The reader keeps its own for the rest.

use std::collections::BTreeSet;

use super::source::{comment, heading, identifier, remark};
use crate::result::{Crossover, Kind, Run, Status, Threshold};

/// One of GMP's thresholds.
pub struct GmpRung {
    /// The function that it starts, less `mpn_`.
    pub function: &'static str,
    /// Its macro.
    pub name: &'static str,
    /// The least size that the function takes, or more.
    pub least: usize,
    /// The greatest value that is written.
    pub greatest: usize,
}

const fn rung(function: &'static str, name: &'static str, least: usize, greatest: usize) -> GmpRung {
    GmpRung { function, name, least, greatest }
}

/// GMP's ladders, each after those that it rests on: the operation, the base case, and the thresholds, which must
/// ascend. Where the lengths differ, the size is that of the second operand.
///
/// The FFT hands products of up to `MUL_FFT_MODF_THRESHOLD` limbs back to the ladder, and would call itself for ever if
/// it started below that. Its least value is above that threshold in every header that GMP ships.
pub const GMP_LADDERS: &[(&str, &str, &[GmpRung])] = &[
    (
        "mul",
        "mul_basecase",
        &[
            rung("toom22_mul", "MUL_TOOM22_THRESHOLD", 6, 700),
            rung("toom33_mul", "MUL_TOOM33_THRESHOLD", 17, 700),
            rung("toom44_mul", "MUL_TOOM44_THRESHOLD", 30, 1000),
            rung("toom6h_mul", "MUL_TOOM6H_THRESHOLD", 46, 1100),
            rung("toom8h_mul", "MUL_TOOM8H_THRESHOLD", 86, 1200),
            rung("nussbaumer_mul", "MUL_FFT_THRESHOLD", 1400, 50000),
        ],
    ),
    (
        "sqr",
        "sqr_basecase",
        &[
            rung("toom2_sqr", "SQR_TOOM2_THRESHOLD", 4, 200),
            rung("toom3_sqr", "SQR_TOOM3_THRESHOLD", 17, 400),
            rung("toom4_sqr", "SQR_TOOM4_THRESHOLD", 30, 1000),
            rung("toom6_sqr", "SQR_TOOM6_THRESHOLD", 46, 1100),
            rung("toom8_sqr", "SQR_TOOM8_THRESHOLD", 86, 1200),
            rung("nussbaumer_mul", "SQR_FFT_THRESHOLD", 1400, 50000),
        ],
    ),
    ("mul 24:17", "toom32_mul", &[rung("toom43_mul", "MUL_TOOM32_TO_TOOM43_THRESHOLD", 25, 1000)]),
    ("mul 30:19", "toom32_mul", &[rung("toom53_mul", "MUL_TOOM32_TO_TOOM53_THRESHOLD", 17, 1000)]),
    ("mul 20:11", "toom42_mul", &[rung("toom53_mul", "MUL_TOOM42_TO_TOOM53_THRESHOLD", 17, 1000)]),
    ("mul 2:1", "toom42_mul", &[rung("toom63_mul", "MUL_TOOM42_TO_TOOM63_THRESHOLD", 49, 1000)]),
    ("mul 6:5", "toom43_mul", &[rung("toom54_mul", "MUL_TOOM43_TO_TOOM54_THRESHOLD", 31, 1000)]),
    ("newton step", "mul", &[rung("mulmod_bnm1", "INV_MULMOD_BNM1_THRESHOLD", 8, 1000)]),
    ("invertappr", "bc_invertappr", &[rung("ni_invertappr", "INV_NEWTON_THRESHOLD", 8, 2000)]),
    ("invert", "div_q", &[rung("invertappr", "INV_APPR_THRESHOLD", 8, 2000)]),
    (
        "div",
        "sbpi1_div_qr",
        &[rung("dcpi1_div_qr", "DC_DIV_QR_THRESHOLD", 8, 1000), rung("mu_div_qr", "MU_DIV_QR_THRESHOLD", 200, 10000)],
    ),
    ("div 64:1", "dcpi1_div_qr", &[rung("mu_div_qr", "MUPI_DIV_QR_THRESHOLD", 8, 1000)]),
    (
        "quotient",
        "sbpi1_div_q",
        &[
            rung("dcpi1_div_q", "DC_DIVAPPR_Q_THRESHOLD", 8, 1000),
            rung("mu_div_q", "MU_DIVAPPR_Q_THRESHOLD", 200, 10000),
        ],
    ),
    ("binvert", "dcpi1_bdiv_q", &[rung("newton", "BINV_NEWTON_THRESHOLD", 8, 2000)]),
    (
        "hensel div",
        "sbpi1_bdiv_qr",
        &[
            rung("dcpi1_bdiv_qr", "DC_BDIV_QR_THRESHOLD", 8, 1000),
            rung("mu_bdiv_qr", "MU_BDIV_QR_THRESHOLD", 200, 10000),
        ],
    ),
    (
        "hensel quotient",
        "sbpi1_bdiv_q",
        &[rung("dcpi1_bdiv_q", "DC_BDIV_Q_THRESHOLD", 8, 1000), rung("mu_bdiv_q", "MU_BDIV_Q_THRESHOLD", 200, 10000)],
    ),
];

/// Why a result gives no lines for `gmp-mparam.h`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

/// A line for each crossover of two neighbouring functions of GMP, such as `mpn_mul_basecase` and `mpn_toom22_mul`.
///
/// A threshold that lies at an end of the sizes searched, or outside what GMP can take, becomes a comment.
/// `name` gives the macro for a result with one crossover, whose functions may then have any names.
pub fn gmp(run: &Run, name: Option<&str>) -> Result<String, Refusal> {
    let refuse = |reason: String| Err(Refusal(reason));
    let peers: BTreeSet<&String> = run.conditions.iter().flat_map(|conditions| conditions.peers.values()).collect();
    let has_backend = run.conditions.as_ref().is_some_and(|conditions| conditions.backend.is_some());
    if run.kind == Kind::Tune || has_backend || peers.iter().any(|peer| peer.starts_with("limblab")) {
        return refuse(
            "this result timed limblab's own kernels, whose thresholds do not carry over to GMP; time GMP's with \
             `limblab bench lib:gmp:mpn_mul_basecase lib:gmp:mpn_toom22_mul --sizes 8..100`"
                .into(),
        );
    }
    let lines = gmp_values(run, name)?;
    let mut code = format!("/* {} */\n", heading(run));
    code.extend(peers.iter().map(|peer| format!("/* Timed: {} */\n", comment(peer))));
    if lines.iter().all(|(_, value, _)| value.is_none()) {
        let reasons = Vec::from_iter(lines.iter().map(|(name, _, why)| format!("{name} is left out: {why}")));
        return refuse(format!("this result has no value that is safe for GMP. {}", reasons.join(". ")));
    }
    for (name, value, remark) in lines {
        code += &match value {
            Some(value) => format!("#define {name:<28} {value:>5}  /* {remark} */\n"),
            None => format!("/* {name} is left out: {remark} */\n"),
        };
    }
    Ok(code)
}

/// Each macro that the result speaks of, its value unless it is left out, and a remark that says why.
pub fn gmp_values(run: &Run, name: Option<&str>) -> Result<Vec<(String, Option<usize>, String)>, Refusal> {
    let refuse = |reason: String| Err(Refusal(reason));
    let named: Vec<(&str, &Crossover)> = match (name, run.crossovers.as_slice()) {
        (Some(name), _) if identifier(name) != name => return refuse(format!("`{name}` is not the name of a macro")),
        (Some(name), [only]) => vec![(name, only)],
        (Some(_), all) => return refuse(format!("one macro is named, but the result has {} crossovers", all.len())),
        (None, all) => all.iter().filter_map(|crossover| Some((macro_of(crossover)?, crossover))).collect(),
    };
    if named.is_empty() {
        return refuse(
            "this result has no crossover of two neighbouring functions of GMP on operands of one length, such as \
             mpn_mul_basecase and mpn_toom22_mul; for functions with other names, give the macro with --name"
                .into(),
        );
    }
    let mut lines = Vec::new();
    for (_, _, rungs) in GMP_LADDERS {
        let found = |rung: &GmpRung| named.iter().find(|it| it.0 == rung.name).map(|it| it.1);
        let known = Vec::from_iter(rungs.iter().filter_map(|rung| Some((rung, found(rung)?))));
        let mut values = Vec::from_iter(known.iter().map(|(rung, it)| safe(it, rung.least, rung.greatest)));
        for (place, (rung, Crossover { name, threshold, .. })) in known.iter().enumerate().rev() {
            let Some(&next) = values[place + 1..].iter().flatten().next() else { continue };
            let is_never = threshold.status == Status::Never && threshold.searched.is_some_and(|[_, end]| next <= end);
            if name == rung.name {
                // A tune races each rung against the whole ladder beneath, so one that is overtaken shrinks to one size.
                let is_overtaken = is_never || threshold.value.is_some_and(|value| value >= next);
                if is_overtaken && next <= rung.greatest {
                    values[place] = Ok(next - 1);
                }
            } else if is_never && values[place + 1].is_ok() {
                values[place + 1] = Err("it was timed against a function that is not the fastest there".into());
            }
        }
        let mut floor = 0;
        for ((rung, Crossover { threshold, .. }), value) in known.into_iter().zip(values) {
            let value = value.map(|value| value.max(floor + 1));
            let value =
                value.and_then(|it| if it > rung.greatest { Err("it is below a lower one".into()) } else { Ok(it) });
            floor = *value.as_ref().unwrap_or(&floor);
            lines.push(line(rung.name, threshold, value));
        }
    }
    // A macro that is not known here has no known limits.
    lines.extend(
        name.filter(|_| lines.is_empty()).map(|it| line(it, &named[0].1.threshold, safe(named[0].1, 1, usize::MAX))),
    );
    Ok(lines)
}

fn line(name: &str, threshold: &Threshold, value: Result<usize, String>) -> (String, Option<usize>, String) {
    let moved =
        if value.as_ref().ok() == threshold.value.as_ref() { "" } else { "; moved, so that the thresholds ascend" };
    let remark = value.clone().map_or_else(|why| why, |_| remark(threshold) + moved);
    (name.into(), value.ok(), remark)
}

/// The value, or why it must not be written.
fn safe(Crossover { threshold, sweep, .. }: &Crossover, least: usize, greatest: usize) -> Result<usize, String> {
    let sizes = sweep.series.iter().skip(1).flat_map(|series| &series.points).map(|point| point.size);
    let before = sizes.filter(|&size| Some(size) < threshold.value).max().unwrap_or(0);
    let [first, last] = threshold.searched.unwrap_or([0, usize::MAX]);
    let is_settled = threshold.status == Status::Measured || threshold.zone.is_some_and(|[_, high]| high < last);
    match threshold.value {
        None => Err(format!("its function has not taken over by {last} limbs, where the search ended")),
        // Nothing can start below its least size, so that end of a range is a true threshold.
        Some(value) if value <= least && threshold.status != Status::Uncertain => Ok(least),
        Some(value) if value <= first || threshold.status == Status::Always => {
            Err(format!("its function already wins at {first} limbs, where the search began; time smaller sizes"))
        }
        Some(value) if value >= last || !is_settled => {
            Err("the search did not settle it; time more sizes, for longer".into())
        }
        Some(value) if value / 2 > before => Err(format!("no size between {before} and {value} was timed")),
        Some(value) if value > greatest => Err(format!("{value} is above {greatest}, the most that is safe")),
        Some(value) => Ok(value.max(least)),
    }
}

/// A tune of GMP names its crossovers after the macros. Other results are known by their two functions.
fn macro_of(crossover: &Crossover) -> Option<&'static str> {
    let mut macros = GMP_LADDERS.iter().flat_map(|ladder| ladder.2).map(|rung| rung.name);
    if let Some(name) = macros.find(|name| *name == crossover.name) {
        return Some(name);
    }
    let [lower, upper] = crossover.sweep.series.as_slice() else { return None };
    // A bench of unequal operands has its shape after the operation, and sets none of these.
    let ladders = match crossover.sweep.op.as_str() {
        "mul" => &GMP_LADDERS[..1],
        "sqr" => &GMP_LADDERS[1..2],
        op if op.contains(':') => &[],
        _ => &GMP_LADDERS[..2],
    };
    let is = |name: &str, function: &str| name.rsplit_once("mpn_").is_some_and(|(_, rest)| rest == function);
    let mut steps = ladders
        .iter()
        .flat_map(|(_, base, rungs)| [*base].into_iter().chain(rungs.iter().map(|it| it.function)).zip(*rungs));
    steps.find(|(below, rung)| is(&lower.name, below) && is(&upper.name, rung.function)).map(|(_, rung)| rung.name)
}
