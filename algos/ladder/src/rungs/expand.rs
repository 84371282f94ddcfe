//! Turns the table into its two enums and a `match` for each column, so that every call is static.

/// Calls a function of a row's `code`. Without a function, tells whether the row splits.
macro_rules! code {
    (splits($code:ident)) => { true };
    (whole($new:expr)) => { false };
    (splits($code:ident), $parts:ident, $threaded:ident, $function:ident($($argument:ident),*)) => {
        $code::$function($parts, $($argument),*)
    };
    (whole($new:expr), $parts:ident, $threaded:ident, $function:ident($($argument:ident),*)) => {
        $new($parts.cpu(), $threaded).$function($($argument),*)
    };
}

macro_rules! table {
    (
        $($(#[$doc:meta])* $row:ident = $number:literal {
            name: $name:literal, min_size: $min_size:expr, exponent: $exponent:expr, code: $kind:ident $code:tt,
            $(slices: $slices:expr,)?
            $(threshold: $start:literal = $start_number:literal, span: $span:literal,
                $(gives_way: $lower:ident, $gives_way:expr,)?)?
        })*;
        $($(#[$other_doc:meta])* $other:ident = $other_number:literal {
            name: $other_name:literal, span: $other_span:literal, divides: $divides:literal
        })*
    ) => {
        limblab_limbs::named! {
            /// A method of multiplication. The simplest is listed first.
            Algorithm { $($(#[$doc])* $row = $number: $name,)* }
        }

        limblab_limbs::named! {
            /// The first size, in limbs, that uses a rung.
            Threshold {
                $($(#[doc = concat!("`", $start, "`.")] $row = $start_number: $start,)?)*
                $($(#[$other_doc])* $other = $other_number: $other_name,)*
            }
        }

        impl Algorithm {
            /// The fewest limbs on which it runs.
            pub const fn min_size(self) -> usize {
                match self { $(Self::$row => $min_size,)* }
            }

            /// The power of the size with which its time grows when it recurses into itself. A transform's leaves out
            /// `log n`.
            pub fn exponent(self) -> f64 {
                match self { $(Self::$row => $exponent,)* }
            }

            /// The highest rung that a shape `reaches`, and that does not give way on it.
            #[inline(always)]
            pub(crate) fn highest(an: usize, bn: usize, reaches: impl Fn(Threshold) -> bool) -> Algorithm {
                let mut highest = Self::Schoolroom;
                $($(if reaches(Threshold::$row) $(&& !(reaches(Threshold::$lower) && $gives_way(an, bn)))? {
                    highest = Self::$row;
                })?)*
                highest
            }

            #[inline(always)]
            pub(crate) fn splits(self) -> bool {
                match self { $(Self::$row => expand::code!($kind $code),)* }
            }

            #[inline(always)]
            pub(crate) fn slices(self, an: usize, bn: usize) -> Option<usize> {
                match self { $(Self::$row => None $(.or($slices(an, bn)))?,)* }
            }

            // A row that splits hands its parts to `m`, and one that does not may use `threads`.

            #[inline(always)]
            pub(crate) fn mul(
                self, m: &impl Multiplier, threads: bool, r: &mut [Limb], a: &[Limb], b: &[Limb], s: &mut [Limb],
            ) {
                match self { $(Self::$row => expand::code!($kind $code, m, threads, mul(r, a, b, s)),)* }
            }

            #[inline(always)]
            pub(crate) fn sqr(self, m: &impl Multiplier, threads: bool, r: &mut [Limb], a: &[Limb], s: &mut [Limb]) {
                match self { $(Self::$row => expand::code!($kind $code, m, threads, sqr(r, a, s)),)* }
            }

            #[inline(always)]
            pub(crate) fn mul_scratch(self, m: &impl Multiplier, threads: bool, an: usize, bn: usize) -> usize {
                match self { $(Self::$row => expand::code!($kind $code, m, threads, mul_scratch(an, bn)),)* }
            }

            #[inline(always)]
            pub(crate) fn sqr_scratch(self, m: &impl Multiplier, threads: bool, n: usize) -> usize {
                match self { $(Self::$row => expand::code!($kind $code, m, threads, sqr_scratch(n)),)* }
            }
        }

        impl Threshold {
            /// The multiplication that it switches on, if it switches one on.
            pub const fn algorithm(self) -> Option<Algorithm> {
                match self {
                    // Naming `$start` repeats the arm only for the rows that have a threshold.
                    $($(Self::$row => { _ = $start; Some(Algorithm::$row) })?)*
                    $(Self::$other => None,)*
                }
            }

            #[inline]
            pub(crate) fn span(self) -> usize {
                match self { $($(Self::$row => $span,)?)* $(Self::$other => $other_span,)* }
            }

            pub(crate) fn divides(self) -> bool {
                match self { $(Self::$other => $divides,)* _ => false }
            }
        }

        /// Invokes `each!(Variant, "name")` for every row.
        macro_rules! for_each_algorithm {
            ($each:ident) => { $($each!($row, $name);)* };
        }
        pub(crate) use for_each_algorithm;
    };
}

pub(super) use {code, table};
