//! Reads a [`Profile`] from a result file. Everything in it but the format, the thresholds' values, the plans and where
//! they were measured is ignored.

use crate::plan::{self, OwnedRow, Shapes};
use crate::{Backend, Error, Op, Profile, Threshold};
use limblab_limbs::names::{choices, find};
use serde_json::{Map, Value};
use std::{fs::File, io::Read, path::Path};

/// The newest result format.
const FORMAT: u64 = 1;
/// A tune writes well under 1 MiB.
const MAX_BYTES: u64 = 64 << 20;

impl Profile {
    /// Reads the thresholds and plans of a result file. A threshold that is missing keeps the built-in value of
    /// `backend`, and null switches its rung off. But where the file has `NTTSTART`, a missing `FFTSTART` is off.
    ///
    /// An operation of which the file has a threshold gets no built-in plan, and gets the file's own only if that was
    /// made with the same thresholds. Each distinct plan, of some tens of kilobytes, is kept until the process ends.
    pub fn load(path: impl AsRef<Path>, backend: Backend) -> Result<Profile, Error> {
        Self::load_with_warning(path, backend).map(|(profile, _)| profile)
    }

    /// As [`load`](Self::load), and also a warning if the file was tuned on another CPU or back end, or a plan is
    /// left out. Products are right with any profile, but may be slower.
    pub fn load_with_warning(path: impl AsRef<Path>, backend: Backend) -> Result<(Profile, Option<String>), Error> {
        let path = path.as_ref();
        let failed = |cause| Error::Profile { path: path.to_owned(), cause };
        let result = read(path).map_err(failed)?;
        let profile = thresholds(&result, backend).map_err(failed)?;
        let (profile, outdated) = with_plans(&result, profile).map_err(failed)?;
        let reasons = Vec::from_iter(foreign(&result, backend).into_iter().chain(outdated));
        Ok((profile, (!reasons.is_empty()).then(|| format!("profile {} {}", path.display(), reasons.join(". It ")))))
    }
}

fn read(path: &Path) -> Result<Value, String> {
    let too_large = || format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20);
    let file = File::open(path).map_err(|error| error.to_string())?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_BYTES) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    // A pipe does not know its length.
    if file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())? as u64 > MAX_BYTES {
        return Err(too_large());
    }
    // A byte-order mark overrides the guess. JSON starts with ASCII, so a zero byte there means UTF-16.
    let guess = match bytes[..] {
        [0, ..] => encoding_rs::UTF_16BE,
        [_, 0, ..] => encoding_rs::UTF_16LE,
        _ => encoding_rs::UTF_8,
    };
    serde_json::from_str(&guess.decode(&bytes).0).map_err(|error| match error.is_eof() {
        true => format!("it is empty or cut short ({error})"),
        false => format!("it is not valid JSON ({error})"),
    })
}

/// A field, in any letter case.
fn field<'v>(object: &'v Value, name: &str) -> Option<&'v Value> {
    object.as_object()?.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

fn object<'v>(value: &'v Value, what: &str) -> Result<&'v Map<String, Value>, String> {
    value.as_object().ok_or_else(|| format!("{what} must be an object"))
}

fn thresholds(result: &Value, backend: Backend) -> Result<Profile, String> {
    match field(result, "format").and_then(Value::as_u64) {
        Some(1..=FORMAT) => (),
        Some(format) if format > FORMAT => {
            return Err(format!("it has format {format}, and this limblab reads up to {FORMAT}; upgrade limblab"));
        }
        _ => return Err(format!("it is not a limblab result: it needs \"format\": {FORMAT}")),
    }
    let mut profile = Profile::builtin(backend);
    let Some(all) = field(result, "thresholds") else { return Ok(profile) };
    let entries = object(all, "\"thresholds\"")?;
    let mut known = 0;
    for &op in Op::ALL {
        let Some(of_op) = field(all, op.name()) else { continue };
        object(of_op, &format!("\"{op}\""))?;
        for &threshold in Threshold::of(op) {
            let Some(entry) = field(of_op, threshold.name()) else { continue };
            let value = match field(entry, "value") {
                None => return Err(format!("{op} {threshold} must be an object such as {{\"value\": 32}}")),
                Some(Value::Null) => None,
                Some(value) => Some(size(value).ok_or_else(|| format!("{op} {threshold} is {value}, not a size"))?),
            };
            profile = profile.with(op, threshold, value).map_err(|error| error.to_string())?;
            known += 1;
        }
        // Such a file may be older than the FFT, and says itself what runs below the NTT.
        if op != Op::Div
            && field(of_op, Threshold::Ntt.name()).is_some()
            && field(of_op, Threshold::Fft.name()).is_none()
        {
            profile = profile.with(op, Threshold::Fft, None).map_err(|error| error.to_string())?;
        }
    }
    if known == 0 && entries.values().any(|of_op| of_op.as_object().is_none_or(|of_op| !of_op.is_empty())) {
        return Err("none of its thresholds is one of limblab's, such as KSTART under \"mul\"".to_owned());
    }
    Ok(profile)
}

/// `profile` with the file's plans, and why one was left out. A plan for what this version lacks is ignored.
fn with_plans(result: &Value, mut profile: Profile) -> Result<(Profile, Option<String>), String> {
    let (plans, mut outdated) = (field(result, "plans").filter(|plans| !plans.is_null()), None);
    for plan in plans.map_or(Ok(&[][..]), |plans| list(plans, "\"plans\""))? {
        let text = |name| field(plan, name).and_then(Value::as_str).ok_or(format!("a plan needs its \"{name}\""));
        let Some(op) = find(Op::ALL, text("op")?) else { continue };
        let Some(shapes) = find(Shapes::of(op), text("shapes")?) else { continue };
        let was_changed = |threshold: &&Threshold| {
            let made_with = field(plan, "thresholds").and_then(|all| field(all, threshold.name()));
            made_with.is_some_and(|value| size(value) != profile.get(op, **threshold))
        };
        if let Some(changed) = Threshold::of(op).iter().find(was_changed) {
            outdated = Some(format!("has a new {op} {changed}, so its thresholds are obeyed in place of its plan"));
            continue;
        }
        let located = |cause| format!("in the {op} plan for {shapes} lengths, {cause}");
        let rows = list(field(plan, "rows").unwrap_or(&Value::Null), "\"rows\"").map_err(located)?;
        let rows: Vec<_> = rows.iter().map(|it| row(op, it)).collect::<Result<_, _>>().map_err(located)?;
        profile = profile.with_plan(op, shapes, &rows).map_err(located)?;
    }
    Ok((profile, outdated))
}

fn row(op: Op, row: &Value) -> Result<OwnedRow, String> {
    let malformed = || r#"a row must be an object such as {"from": 97, "to": 98, "runs": [[0, "karatsuba"]]}"#;
    let length = |value: Option<&Value>| Some(u32::try_from(size(value?)?).unwrap_or(u32::MAX));
    let names = Vec::from_iter(plan::choices(op).into_iter().map(|(name, _)| name));
    let run = |run: &Value| {
        let (sum, name) = length(run.get(0)).zip(run.get(1).and_then(Value::as_str)).ok_or_else(malformed)?;
        let place = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim()));
        Ok((sum, place.ok_or_else(|| format!("there is no algorithm {name:?}; choose {}", choices(&names)))? as u8))
    };
    let (from, to) = length(field(row, "from")).zip(length(field(row, "to"))).ok_or_else(malformed)?;
    let runs = field(row, "runs").and_then(Value::as_array).ok_or_else(malformed)?;
    Ok((from, to, runs.iter().map(run).collect::<Result<_, String>>()?))
}

fn list<'v>(value: &'v Value, what: &str) -> Result<&'v [Value], String> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| format!("{what} must be a list"))
}

/// A whole number, which some JSON writers give a decimal point.
fn size(value: &Value) -> Option<usize> {
    value.as_f64().filter(|value| *value >= 0.0 && value.fract() == 0.0).map(|value| value as usize)
}

fn foreign(result: &Value, backend: Backend) -> Option<String> {
    let conditions = field(result, "conditions")?;
    let their_backend = field(conditions, "backend").and_then(Value::as_str);
    if let Some(theirs) = their_backend.filter(|theirs| !theirs.eq_ignore_ascii_case(backend.name())) {
        return Some(format!("was tuned for the back end {theirs:?}, not {backend}; tune again for the best speed"));
    }
    let cpu = field(conditions, "cpu")?;
    let theirs = (field(cpu, "family")?.as_u64()?, field(cpu, "model")?.as_u64()?);
    let name = field(cpu, "name")?;
    (theirs != family_and_model()?).then(|| format!("was tuned on another CPU, {name}; tune again for the best speed"))
}

limblab_limbs::by_arch! {
    x86_64 => {
        fn family_and_model() -> Option<(u64, u64)> {
            raw_cpuid::CpuId::new().get_feature_info().map(|cpu| (cpu.family_id().into(), cpu.model_id().into()))
        }
    }
    _ => {
        fn family_and_model() -> Option<(u64, u64)> {
            None
        }
    }
}
