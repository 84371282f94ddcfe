//! The operands that GMP's inner functions take. They check nothing, and crash or give wrong products outside these.

use std::ffi::c_void;

use libloading::Library;
use limblab_harness::export::GMP_LADDERS;
use limblab_limbs::Limb;

use super::load::symbol;

/// The least length of the longer operand, for the functions that cut the two into different numbers of pieces.
const UNBALANCED: [(&str, usize); 8] =
    [("32", 10), ("42", 10), ("43", 25), ("52", 32), ("53", 17), ("54", 31), ("62", 31), ("63", 49)];

/// Why `mpn_` and `function` must not be given operands of `an` and `bn` limbs, of which the first is the longer.
pub fn refusal(library: &Library, function: &str, an: usize, bn: usize) -> Option<String> {
    if function == "sqr_basecase" {
        return greatest_square(library).filter(|&most| an > most).map(|most| format!("it stops at {most} limbs"));
    }
    let kind = function.strip_prefix("toom")?.split('_').next()?;
    let balanced = GMP_LADDERS[..2].iter().flat_map(|ladder| ladder.2).find(|rung| rung.function == function);
    let unbalanced = UNBALANCED.into_iter().find(|it| it.0 == kind && function.ends_with("_mul"));
    let (least, length) = balanced.map(|rung| (rung.least, bn)).or(unbalanced.map(|it| (it.1, an)))?;
    if length < least {
        return Some(format!("it starts at {least} limbs"));
    }
    (!function.ends_with("sqr") && !fits(kind, an, bn)).then(|| "it does not take operands in that proportion".into())
}

/// Whether the operands fall into the pieces that a Toom function is named for, with a top piece of some length each.
fn fits(kind: &str, an: usize, bn: usize) -> bool {
    match *kind.as_bytes() {
        [b'6', b'h'] => 3 * an < 8 * bn,
        [b'8', b'h'] => an <= 4 * bn,
        // Its top pieces go to itself or to toom32, and must suit those at every depth.
        [b'2', b'2'] => 4 * an < 5 * bn,
        [p, q] => {
            let (p, q) = (usize::from(p - b'0'), usize::from(q - b'0'));
            let piece = an.div_ceil(p).max(bn.div_ceil(q));
            let tops = [an.saturating_sub((p - 1) * piece), bn.saturating_sub((q - 1) * piece)];
            tops.iter().all(|&top| top > 0) && (p == q || tops[0] + tops[1] >= piece.max(5))
        }
        _ => true,
    }
}

/// The C version of `mpn_sqr_basecase` has a buffer for `SQR_TOOM2_THRESHOLD` limbs. The x86-64 assembly has no limit.
///
/// The library does not export that threshold. But `mpn_toom2_sqr` writes past the first `n` limbs of its scratch only
/// when it splits its halves again, which it does from that threshold on.
fn greatest_square(library: &Library) -> Option<usize> {
    type Toom = unsafe extern "C" fn(*mut Limb, *const Limb, usize, *mut Limb);
    // SAFETY: the addresses are only tested for presence. A build without assembly has neither.
    let has = |name| unsafe { symbol::<*const c_void>(library, name) }.is_ok();
    if cfg!(target_arch = "x86_64") && (has("__gmpn_addlsh1_n") || has("__gmpn_cpuvec")) {
        return None;
    }
    // SAFETY: that is the function's type, and the library is never unloaded.
    let toom = unsafe { symbol::<Toom>(library, "__gmpn_toom2_sqr") }.ok()?;
    let splits = |&half: &usize| {
        let (a, mut r) =
            (Vec::from_iter((1..=2 * half as Limb).map(|it| it.wrapping_mul(Limb::MAX / 7))), vec![0; 4 * half]);
        let mut scratch = vec![0; 8 * half + 256];
        // SAFETY: the lengths are as it demands, and no smaller half has shown that the base case's limit is passed.
        unsafe { toom(r.as_mut_ptr(), a.as_ptr(), a.len(), scratch.as_mut_ptr()) };
        scratch[2 * half..].iter().any(|&limb| limb != 0)
    };
    let most = GMP_LADDERS[1].2[0].greatest;
    Some((2..most).find(splits).unwrap_or(most))
}
