//! Maps of the plane of two lengths: the shorter one across, and their ratio upwards.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Key, LEADING, MARGIN, Svg, Width};
use super::chart::size_axis;
use super::scale::Axis;
use super::theme::Colour;

const HEIGHT: f64 = 260.0;
/// Patches and dots past this many are left out, and the map says so. A tune makes about two thousand.
const MAX_MARKS: usize = 20_000;

/// A rectangle of one colour.
pub(crate) struct Patch {
    pub(crate) lengths: [f64; 2],
    pub(crate) ratios: [f64; 2],
    pub(crate) style: usize,
}

/// A kind of dot, and the length, the ratio and the hover text of each.
pub(crate) struct Dots {
    pub(crate) name: String,
    pub(crate) style: usize,
    pub(crate) radius: f64,
    pub(crate) places: Vec<(f64, f64, String)>,
}

/// One map.
pub(crate) struct Map {
    pub(crate) title: String,
    pub(crate) x_label: String,
    pub(crate) y_label: String,
    /// The ends of the two axes.
    pub(crate) lengths: [f64; 2],
    pub(crate) widest: f64,
    /// The name of each style of patch. One that has no name is drawn as the ground, behind the dots.
    pub(crate) names: Vec<(usize, String)>,
    pub(crate) patches: Vec<Patch>,
    pub(crate) dots: Vec<Dots>,
}

impl Map {
    pub(crate) fn draw(&self) -> Svg {
        let mut canvas = Canvas::new(&self.title, Width::Column);
        let patches = self.names.iter().map(|(style, name)| (Key::Patch(Colour::series(*style)), name.as_str()));
        let dots = self.dots.iter().map(|dots| (Key::Patch(Colour::series(dots.style)), dots.name.as_str()));
        canvas.legend(&Vec::from_iter(patches.chain(dots)));
        if self.dots.iter().map(|dots| dots.places.len()).chain([self.patches.len()]).any(|count| count > MAX_MARKS) {
            canvas.caption(&format!("Only the first {MAX_MARKS} marks are drawn."));
        }
        canvas.caption(&self.y_label);

        let (x_axis, y_axis) = (Axis::size(&self.x_label), Axis::size("").suffix("×"));
        let (x, y) = (x_axis.fit(self.lengths.into_iter(), 0.0), y_axis.fit([1.0, self.widest].into_iter(), 0.0));
        let (left, right, top) = (MARGIN + 34.0, canvas.width - MARGIN - 6.0, canvas.top + 8.0);
        let at = |length, ratio| (left + x.fraction(length) * (right - left), top + (1.0 - y.fraction(ratio)) * HEIGHT);
        canvas.crisp(|pen| {
            for Patch { lengths, ratios, style } in self.patches.iter().take(MAX_MARKS) {
                let named = self.names.iter().any(|(known, _)| known == style);
                let colour = if named { Colour::series(*style) } else { Colour::GRID };
                pen.rectangle(at(lengths[0], ratios[1]), at(lengths[1], ratios[0]), colour);
            }
        });
        canvas.draw(|pen| {
            for (ratio, label) in y.ticks(7) {
                pen.text(&label, (left - 6.0, at(self.lengths[0], ratio).1), HPos::Right, Colour::MUTED);
            }
            pen.line([(left, top), (left, top + HEIGHT)], Colour::MUTED, 1.0);
            size_axis(pen, &x, &self.x_label, (left, right), top + HEIGHT);
        });
        for (shape, Dots { style, radius, places, .. }) in self.dots.iter().enumerate() {
            let places = places.iter().take(MAX_MARKS).map(|(length, ratio, text)| (at(*length, *ratio), text.clone()));
            canvas.points(Colour::series(*style), shape, *radius, places);
        }
        canvas.finish(top + HEIGHT + 2.0 * LEADING + MARGIN)
    }
}
