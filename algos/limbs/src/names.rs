//! Enums whose values have names on the command line and in results.

use std::fmt::Display;

/// Declares such an enum, from lines of the form `Variant: "name",` or `Variant = discriminant: "name",`.
#[doc(hidden)]
#[macro_export]
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$value_doc:meta])* $value:ident $(= $number:literal)?: $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$value_doc])* $value $(= $number)?,)* }

        impl $type {
            /// Every value, in the order in which they are listed.
            pub const ALL: &[$type] = &[$(Self::$value),*];

            /// Its name on the command line and in results.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$value => $name,)* }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

/// The value that has this name, in any letter case.
pub fn find<T: Copy + Display>(all: &[T], name: &str) -> Option<T> {
    all.iter().copied().find(|value| value.to_string().eq_ignore_ascii_case(name.trim()))
}

/// Two or more names for a message: `a, b or c`.
pub fn choices(all: &[impl Display]) -> String {
    let mut names: Vec<_> = all.iter().map(ToString::to_string).collect();
    let last = names.pop().unwrap_or_default();
    format!("{} or {last}", names.join(", "))
}
