//! Colours, for a light and a dark background.
//!
//! A plot is drawn in the light colours, which any viewer shows. A style sheet swaps each for its dark partner.

use std::fmt::Write;
use std::sync::LazyLock;

use plotters::style::RGBColor;

/// A colour for a light background, and its partner for a dark one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(u32, u32);

impl Colour {
    pub(super) const PAPER: Self = Self(0xFFFFFF, 0x161B22);
    pub(super) const GRID: Self = Self(0xE6E9ED, 0x2A313A);
    pub(crate) const INK: Self = Self(0x1F2328, 0xE6EDF3);
    pub(crate) const MUTED: Self = Self(0x59636E, 0x9DA7B3);
    pub(super) const ZONE: Self = Self(0xFBEBB5, 0x4A3F1C);

    /// Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness. The last four
    /// differ from the rest in lightness.
    const SERIES: [Self; 11] = [
        Self(0x0072B2, 0x3D9BE0),
        Self(0xD55E00, 0xF0762B),
        Self(0x009E73, 0x1FB88C),
        Self(0xCC79A7, 0xDB8DB8),
        Self(0xE69F00, 0xF0C442),
        Self(0x56B4E9, 0xA5DBF7),
        Self(0x6E7781, 0xB1BAC4),
        Self(0x4B2991, 0x9775E8),
        Self(0x7A4A12, 0xB9834A),
        Self(0xA9C94A, 0xCFE88A),
        Self(0x8E0F3C, 0xFF5C8A),
    ];

    /// The colour of the series with this number.
    pub(crate) fn series(index: usize) -> Self {
        Self::SERIES[index % Self::SERIES.len()]
    }

    /// The same colour on both backgrounds.
    pub(super) const fn fixed(rgb: u32) -> Self {
        Self(rgb, rgb)
    }

    /// A colour for text on this one.
    pub(super) fn contrast(self) -> Self {
        let RGBColor(r, g, b) = self.rgb();
        let dark = 0.299 * f64::from(r) + 0.587 * f64::from(g) + 0.114 * f64::from(b) < 110.0;
        Self::fixed(if dark { 0xFEFEFE } else { 0x0B0B0B })
    }

    pub(super) fn rgb(self) -> RGBColor {
        let [_, r, g, b] = self.0.to_be_bytes();
        RGBColor(r, g, b)
    }

    pub(super) fn hex(self) -> String {
        format!("#{:06X}", self.0)
    }
}

/// The style sheet of every plot, in a page or alone.
pub(crate) static STYLE: LazyLock<String> = LazyLock::new(|| {
    let mut css = String::from(".points>:hover{stroke:#888;stroke-opacity:.45}@media(prefers-color-scheme:dark){");
    let fixed = [Colour::PAPER, Colour::GRID, Colour::INK, Colour::MUTED, Colour::ZONE];
    for Colour(light, dark) in fixed.into_iter().chain(Colour::SERIES) {
        for paint in ["fill", "stroke"] {
            let _ = write!(css, "[{paint}='#{light:06X}']{{{paint}:#{dark:06X}}}");
        }
    }
    css + "}"
});
