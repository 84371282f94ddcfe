//! The sizes from which limblab does a routine in place of GMP.

use crate::Routine;
use limblab::Backend;
use limblab::tuning::file::foreign;
use limblab_format::{Document, Node, Warnings, names, thresholds};
use limblab_limbs::names::{choices, find};

/// For each routine, the least size in limbs that is taken over, if any is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Takeover([Option<usize>; Routine::ALL.len()]);

impl Takeover {
    /// Every call is left to GMP.
    pub const NONE: Takeover = Takeover([None; Routine::ALL.len()]);

    /// The sizes for a machine that has not been tuned. On a Zen 3, they are at or above those at which limblab overtakes a
    /// GMP that is built for the CPU, and about twice as far where the curves cross at a fine angle.
    pub fn builtin(backend: Backend) -> Takeover {
        let sizes = |routine| match routine {
            Routine::Mul => (2, Some(2048)),
            Routine::MulN => (1, Some(2048)),
            Routine::Sqr => (3, Some(4096)),
            Routine::MulLow => (64, Some(2048)),
            Routine::MulWrapped => (384, None),
            Routine::DivRem => (1, Some(4096)),
            Routine::Div => (256, Some(4096)),
            Routine::PowMod => (2, Some(4096)),
            Routine::ToDigits => (8, Some(8192)),
            Routine::FromDigits => (8, Some(8192)),
        };
        let from = |(vector, portable)| if backend == Backend::Portable { portable } else { Some(vector) };
        Takeover(std::array::from_fn(|place| from(sizes(Routine::ALL[place]))))
    }

    /// The sizes in a profile, and the built-in ones for the routines that it leaves out.
    ///
    /// Those of a tune on another CPU or back end are only checked, since they may take calls that GMP does faster here.
    pub fn read(document: &Document, backend: Backend, warnings: &mut Warnings) -> Result<Takeover, String> {
        let (mut takeover, mut seen) = (Takeover::builtin(backend), Vec::new());
        let is_routine = |name: Node, warnings: &mut Warnings| {
            let is_routine = find(Routine::ALL, &name.name()).is_some();
            if !is_routine {
                warnings.add(|| name.says(unknown(&name.name())));
            }
            is_routine
        };
        let entries = thresholds::takeover(document, warnings, is_routine)?;
        for (routine, entry) in entries.iter().filter_map(|entry| Some((find(Routine::ALL, &entry.name)?, entry))) {
            if seen.contains(&routine) {
                return Err(entry.node.says(format_args!("\"takeover\" has {routine} twice")));
            }
            takeover.0[routine as usize] = entry.value;
            seen.push(routine);
        }
        Ok(if foreign(document, backend).is_some() { Takeover::builtin(backend) } else { takeover })
    }

    /// The least size of a routine that is taken over.
    pub fn from(&self, routine: Routine) -> Option<usize> {
        self.0[routine as usize]
    }
}

fn unknown(name: &str) -> String {
    let known = Vec::from_iter(Routine::ALL.iter().map(|routine| routine.name()));
    let advice = match names::nearest(name, &known) {
        Some(meant) => format!("did you mean \"{meant}\"?"),
        None => format!("choose {}", choices(Routine::ALL)),
    };
    format!("\"{}\" is ignored, because limblab takes over no such routine; {advice}", names::brief(name))
}
