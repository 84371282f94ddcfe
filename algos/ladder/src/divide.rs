//! Division over the ladder. Where no plan has the shape, it is the schoolbook, then divide and conquer from `DCSTART`,
//! then Newton from `DIVSTART`.

use crate::plan::Shapes;
use crate::step::Step;
use crate::{
    Algorithm, Division, Error, Ladder, Limb, MAX_LIMBS, Multiplier, Op, OutOfMemory, Threshold, memory, rungs,
};
use limblab_divide::{Divider, Divisor, WrappingMultiplier, newton, recursive, schoolbook, search::Search, short};
use limblab_limbs::trim;
use std::cmp::Ordering;

impl Ladder {
    /// Sets `q` and `r` so that `a = q * d + r` and `r < d`. Finds its own working memory.
    ///
    /// Not counting high zero limbs, let `a` have `an` limbs and `d` have `dn`. Then `q` needs `an - dn + 1` limbs and
    /// `r` needs `dn`; any surplus is zeroed. So outputs as long as `a` and `d` always do.
    ///
    /// ```
    /// let (mut q, mut r) = ([0; 2], [0; 1]);
    /// limblab::Ladder::global()?.div_rem(&mut q, &mut r, &[7, 1], &[4])?;
    /// assert_eq!((q, r), ([(1 << 62) + 1, 0], [3]));
    /// # Ok::<(), limblab::Error>(())
    /// ```
    #[inline]
    pub fn div_rem(&self, q: &mut [Limb], r: &mut [Limb], a: &[Limb], d: &[Limb]) -> Result<(), Error> {
        if a.len() <= MAX_LIMBS && self.is_plainly_schoolbook(d.len()) && short::try_div_rem(self.cpu(), q, r, a, d) {
            return Ok(());
        }
        self.general_div_rem(q, r, a, d)
    }

    /// Out of line, so that a short division does not pay for its registers and its stack.
    #[inline(never)]
    fn general_div_rem(&self, q: &mut [Limb], r: &mut [Limb], a: &[Limb], d: &[Limb]) -> Result<(), Error> {
        if a.len() <= MAX_LIMBS && self.is_schoolbook(a.len(), d.len()) && short::try_div_rem(self.cpu(), q, r, a, d) {
            return Ok(());
        }
        self.try_div_rem(None, q, r, a, d)
    }

    /// Whether the method for a dividend of `an` limbs is the schoolbook. The top limb of a quotient is often only a
    /// bit, so it does not count towards the shape.
    #[inline]
    pub(crate) fn is_schoolbook(&self, an: usize, dn: usize) -> bool {
        self.division_for(an.saturating_sub(dn), dn) == Division::Schoolbook
    }

    /// Whether the divisor's length alone settles that the method is the schoolbook.
    #[inline]
    pub(crate) fn is_plainly_schoolbook(&self, dn: usize) -> bool {
        self.below_every_rung(Op::Div, dn)
    }

    /// As [`div_rem`](Self::div_rem), with one level of `method` at the top.
    pub fn div_rem_by(
        &self,
        method: Division,
        q: &mut [Limb],
        r: &mut [Limb],
        a: &[Limb],
        d: &[Limb],
    ) -> Result<(), Error> {
        match trim(a).len() {
            limbs if limbs > method.max_size() => Err(Error::DividendTooLarge { method, limbs }),
            _ => self.try_div_rem(Some(method), q, r, a, d),
        }
    }

    /// The method at the top level when the divisor and the quotient have `n` limbs each.
    #[inline]
    pub fn division(&self, n: usize) -> Division {
        self.division_for(n, n)
    }

    /// The method at the top level for a quotient of `qn` limbs and a divisor of `dn`.
    #[inline(always)]
    pub fn division_for(&self, qn: usize, dn: usize) -> Division {
        let n = qn.min(dn);
        if self.below_every_rung(Op::Div, n) {
            return Division::Schoolbook;
        }
        let shapes = match qn.cmp(&dn) {
            Ordering::Less => Shapes::ShortQuotient,
            Ordering::Equal => Shapes::Equal,
            Ordering::Greater => Shapes::Unequal,
        };
        if let Some(&planned) = Division::RUNGS.get(self.profile.plan(Op::Div, shapes).choice(qn.max(dn), n)) {
            planned
        } else if self.profile.reaches(Op::Div, Threshold::Newton, n) {
            Division::Newton
        } else if self.profile.reaches(Op::Div, Threshold::DivideAndConquer, n) {
            Division::DivideAndConquer
        } else {
            Division::Schoolbook
        }
    }

    /// One level of `method`, whatever the size, over this ladder. That is what a crossover compares.
    pub fn divider(&self, method: Division) -> OneDivision {
        OneDivision { ladder: *self, method }
    }

    /// With `top` at the top level, or else the ladder's choice.
    #[inline(never)]
    fn try_div_rem(
        &self,
        top: Option<Division>,
        q: &mut [Limb],
        r: &mut [Limb],
        a: &[Limb],
        d: &[Limb],
    ) -> Result<(), Error> {
        let (a, d) = (significant(a)?, significant(d)?);
        if d.is_empty() {
            return Err(Error::DivisionByZero);
        }
        let (qn, rn) = ((a.len() + 1).saturating_sub(d.len()), d.len());
        for (given, needed) in [(q.len(), qn), (r.len(), rn)] {
            if given < needed {
                return Err(Error::OutputLength { given, needed });
            }
        }
        let written = if qn == 0 {
            r[..a.len()].copy_from_slice(a);
            a.len()
        } else {
            let (q, r) = (&mut q[..qn], &mut r[..rn]);
            let is_schoolbook = top.map_or_else(|| self.is_schoolbook(a.len(), rn), |top| top == Division::Schoolbook);
            if !(is_schoolbook && short::try_div_rem(self.cpu(), q, r, a, d)) {
                match top {
                    Some(method) => self.div_rem_finding_scratch(&self.divider(method), q, r, a, d)?,
                    None => self.div_rem_finding_scratch(self, q, r, a, d)?,
                }
            }
            rn
        };
        for surplus in [&mut q[qn..], &mut r[written..]] {
            // Nearly always empty, and then not worth a call to `memset`.
            if !surplus.is_empty() {
                surplus.fill(0);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn div_rem_finding_scratch(
        &self,
        by: &impl Divider,
        q: &mut [Limb],
        r: &mut [Limb],
        a: &[Limb],
        d: &[Limb],
    ) -> Result<(), OutOfMemory> {
        memory::with_scratch(limblab_divide::div_rem_scratch(by, a.len(), d.len()), |scratch| {
            limblab_divide::div_rem(self.cpu(), by, q, r, a, d, scratch);
        })
    }

    #[inline]
    fn divide_by(&self, method: Division, q: &mut [Limb], a: &mut [Limb], d: Divisor<'_>, scratch: &mut [Limb]) {
        match method {
            Division::Schoolbook => schoolbook::divide(self.cpu(), q, a, d),
            Division::DivideAndConquer => recursive::divide(self, q, a, d, scratch),
            Division::Newton => newton::divide(self, q, a, d, scratch),
            Division::BinarySearch => Search::Binary.divide(self, q, a, d, scratch),
            Division::OctalSearch => Search::Octal.divide(self, q, a, d, scratch),
        }
    }

    #[inline]
    fn divide_scratch_by(&self, method: Division, qn: usize, dn: usize) -> usize {
        match method {
            Division::Schoolbook => 0,
            Division::DivideAndConquer => recursive::scratch(self, qn, dn),
            Division::Newton => newton::scratch(self, qn, dn),
            Division::BinarySearch => Search::Binary.scratch(self, qn, dn),
            Division::OctalSearch => Search::Octal.scratch(self, qn, dn),
        }
    }

    /// The FFT, if the ladder would give it the whole product.
    pub(crate) fn fft_for(&self, xn: usize, yn: usize) -> Option<limblab_fft::Fft> {
        let threaded = self.spreads(Op::Mul, xn.max(yn), xn.min(yn));
        (self.step(xn, yn) == Step::Level(Algorithm::Fft)).then(|| rungs::fft(self.cpu(), threaded))
    }

    /// The transform for a wrapped product of `m` limbs, which is as much work as a product of two halves of that.
    fn wrapping_ntt(&self, m: usize) -> limblab_ntt::Ntt {
        rungs::ntt(self.cpu(), self.spreads(Op::Mul, m / 2, m / 2))
    }
}

/// `x` without its high zero limbs, if it is within the size limit.
#[inline]
pub(crate) fn significant(x: &[Limb]) -> Result<&[Limb], Error> {
    if x.len() > MAX_LIMBS { Err(Error::TooLarge(x.len())) } else { Ok(trim(x)) }
}

impl Divider for Ladder {
    #[inline]
    fn divide(&self, q: &mut [Limb], a: &mut [Limb], d: Divisor<'_>, scratch: &mut [Limb]) {
        self.divide_by(self.division_for(q.len(), d.limbs().len()), q, a, d, scratch);
    }

    #[inline]
    fn divide_scratch(&self, qn: usize, dn: usize) -> usize {
        self.divide_scratch_by(self.division_for(qn, dn), qn, dn)
    }
}

impl WrappingMultiplier for Ladder {
    fn wrapped_len(&self, n: usize, an: usize, bn: usize) -> Option<usize> {
        let start = self.profile.get(Op::Mul, Threshold::Ntt)?;
        // Below the NTT a product costs about its area, and at `start` limbs as much as a transform of twice that.
        let whole = (an + bn).min(an.saturating_mul(bn) / start.div_ceil(2));
        if whole <= n {
            return None;
        }
        // A transform costs about as much as it is long. Falling e limbs short adds a product of 2e limbs.
        let cost = |m: usize| m + 2 * n.saturating_sub(m);
        let ntt = self.wrapping_ntt(n);
        let lengths = [ntt.wrapped_len(n), ntt.wrapped_len(n.div_ceil(2))];
        lengths.into_iter().min_by_key(|&m| cost(m)).filter(|&m| cost(m) < whole)
    }

    fn mul_wrapped(&self, r: &mut [Limb], a: &[Limb], b: &[Limb], scratch: &mut [Limb]) {
        self.wrapping_ntt(r.len()).mul_wrapped(r, a, b, scratch);
    }

    fn wrapped_scratch(&self, m: usize) -> usize {
        self.wrapping_ntt(m).wrapped_scratch(m)
    }

    fn difference_scratch(&self, n: usize, xn: usize, yn: usize) -> Option<usize> {
        self.fft_for(xn, yn)?.difference_scratch(n, xn, yn)
    }

    fn try_difference(&self, a: &mut [Limb], n: usize, x: &[Limb], y: &[Limb], scratch: &mut [Limb]) -> bool {
        self.fft_for(x.len(), y.len()).is_some_and(|fft| fft.try_difference(a, n, x, y, scratch))
    }
}

/// One level of a method of division over a ladder, from [`Ladder::divider`]. The caller owns all memory.
///
/// Below the method's [minimum](Division::min_size) it is the schoolbook.
#[derive(Clone, Copy, Debug)]
pub struct OneDivision {
    ladder: Ladder,
    method: Division,
}

impl OneDivision {
    /// The limbs of scratch that [`div_rem`](Self::div_rem) needs for `an >= dn` limbs.
    pub fn div_rem_scratch(&self, an: usize, dn: usize) -> usize {
        limblab_divide::div_rem_scratch(self, an, dn)
    }

    /// Sets `q` and `r` so that `a = q * d + r` and `r < d`.
    ///
    /// # Panics
    ///
    /// Unless the top limb of `d` is nonzero, `a` is at least as long as `d`, `q` has `a.len() - d.len() + 1` limbs, `r`
    /// has `d.len()`, and the scratch is long enough.
    pub fn div_rem(&self, q: &mut [Limb], r: &mut [Limb], a: &[Limb], d: &[Limb], scratch: &mut [Limb]) {
        limblab_divide::div_rem(self.ladder.cpu(), self, q, r, a, d, scratch);
    }

    #[inline]
    fn method(&self, dn: usize) -> Division {
        if dn < self.method.min_size() { Division::Schoolbook } else { self.method }
    }
}

impl Divider for OneDivision {
    #[inline]
    fn divide(&self, q: &mut [Limb], a: &mut [Limb], d: Divisor<'_>, scratch: &mut [Limb]) {
        self.ladder.divide_by(self.method(d.limbs().len()), q, a, d, scratch);
    }

    fn divide_scratch(&self, qn: usize, dn: usize) -> usize {
        self.ladder.divide_scratch_by(self.method(dn), qn, dn)
    }
}
