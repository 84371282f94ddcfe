//! Lines for GMP's `gmp-mparam.h`.

use std::collections::BTreeSet;

use super::source::{comment, heading, identifier, remark};
use crate::result::{Crossover, Kind, Run, Status};

/// GMP's two ladders: each function, less `mpn_`, and the macro at which it takes over from the one before.
const LADDERS: [&[(&str, &str)]; 2] = [
    &[
        ("mul_basecase", ""),
        ("toom22_mul", "MUL_TOOM22_THRESHOLD"),
        ("toom33_mul", "MUL_TOOM33_THRESHOLD"),
        ("toom44_mul", "MUL_TOOM44_THRESHOLD"),
        ("toom6h_mul", "MUL_TOOM6H_THRESHOLD"),
        ("toom8h_mul", "MUL_TOOM8H_THRESHOLD"),
        ("nussbaumer_mul", "MUL_FFT_THRESHOLD"),
    ],
    &[
        ("sqr_basecase", ""),
        ("toom2_sqr", "SQR_TOOM2_THRESHOLD"),
        ("toom3_sqr", "SQR_TOOM3_THRESHOLD"),
        ("toom4_sqr", "SQR_TOOM4_THRESHOLD"),
        ("toom6_sqr", "SQR_TOOM6_THRESHOLD"),
        ("toom8_sqr", "SQR_TOOM8_THRESHOLD"),
        ("nussbaumer_mul", "SQR_FFT_THRESHOLD"),
    ],
];

/// Why a result gives no lines for `gmp-mparam.h`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

/// A line for each crossover of two neighbouring functions of GMP, such as `mpn_mul_basecase` and `mpn_toom22_mul`.
///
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
    let mut code = format!("/* {} */\n", heading(run));
    code.extend(peers.iter().map(|peer| format!("/* Timed: {} */\n", comment(peer))));
    for (name, crossover) in named {
        let value = match (crossover.threshold.value, crossover.threshold.status) {
            (Some(value), _) => value.to_string(),
            (None, Status::Never) => "MP_SIZE_T_MAX".to_owned(),
            (None, _) => return refuse(format!("the search for {name} found no value; time a wider range of sizes")),
        };
        code += &format!("#define {name:<28} {value:>5}  /* {} */\n", remark(&crossover.threshold));
    }
    Ok(code)
}

fn macro_of(crossover: &Crossover) -> Option<&'static str> {
    let [lower, upper] = crossover.sweep.series.as_slice() else { return None };
    // A bench of unequal operands has its shape after the operation, and sets none of these.
    let ladders = match crossover.sweep.op.as_str() {
        "mul" => &LADDERS[..1],
        "sqr" => &LADDERS[1..],
        op if op.contains(':') => &[],
        _ => &LADDERS[..],
    };
    let is = |name: &str, function: &str| name.rsplit_once("mpn_").is_some_and(|(_, rest)| rest == function);
    let mut steps = ladders.iter().flat_map(|ladder| ladder.windows(2));
    steps.find(|step| is(&lower.name, step[0].0) && is(&upper.name, step[1].0)).map(|step| step[1].1)
}
