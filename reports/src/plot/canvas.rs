//! The drawing surface: plotters' SVG back end, and what it lacks (hover text, dashes, a dark theme).

use std::fmt::Write;

use maud::Escaper;
use plotters::prelude::{Color, DrawingBackend, FontStyle, IntoFont, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::theme::{Colour, STYLE};
use crate::words::printable;

/// Plotters rounds to whole units, so we give it this many to a pixel and curves stay smooth.
const UNITS: f64 = 4.0;
/// The space between the edge and the content, in pixels.
pub(super) const MARGIN: f64 = 12.0;
/// The size of ordinary text, in pixels.
pub(super) const TEXT: f64 = 13.0;
/// The height of a line of text, in pixels.
pub(super) const LEADING: f64 = 19.0;

/// A position in pixels from the top left.
pub(super) type At = (f64, f64);

/// How wide a plot is drawn. Text is legible down to about 70% of this.
#[derive(Clone, Copy)]
pub(crate) enum Width {
    /// Half a page, or a phone.
    Column,
    /// A whole page.
    Page,
}

/// A finished plot.
pub(crate) struct Svg {
    /// What it shows.
    pub(crate) title: String,
    /// The `svg` element, for a page that has the plots' style sheet.
    pub(crate) element: String,
}

impl Svg {
    /// The plot as a file of its own.
    pub(crate) fn standalone(&self) -> String {
        let body = self.element.strip_suffix("</svg>").unwrap_or(&self.element);
        [body, "<style>", &STYLE, "</style></svg>\n"].concat()
    }
}

/// What stands before a name in a legend.
#[derive(Clone, Copy)]
pub(super) enum Key {
    Curve { colour: Colour, shape: usize, dashed: bool },
    Upright { dashed: bool },
    Patch(Colour),
}

/// A plot being drawn, from the top down.
pub(super) struct Canvas {
    title: String,
    body: String,
    pub(super) width: f64,
    /// The height of what the headings have taken so far.
    pub(super) top: f64,
}

impl Canvas {
    /// Starts a plot with its title.
    pub(super) fn new(title: &str, width: Width) -> Self {
        let width = match width {
            Width::Column => 500.0,
            Width::Page => 1020.0,
        };
        let title = printable(title, 200);
        let mut canvas = Self { title: title.clone(), body: String::with_capacity(1 << 14), width, top: MARGIN };
        // Bold is about an eighth wider.
        let lines = wrap(&title, 15.5 * 1.12, width - 2.0 * MARGIN);
        canvas.draw(|pen| {
            for (index, line) in lines.iter().enumerate() {
                let at = (MARGIN, MARGIN + (index as f64 + 0.5) * LEADING);
                pen.write(line, at, HPos::Left, Colour::INK, 14.5, FontStyle::Bold);
            }
        });
        canvas.top += lines.len() as f64 * LEADING + 3.0;
        canvas
    }

    /// Adds a line of small print below the headings so far.
    pub(super) fn caption(&mut self, text: &str) {
        for line in wrap(&printable(text, 200), TEXT, self.width - 2.0 * MARGIN) {
            let at = (MARGIN, self.top + LEADING / 2.0);
            self.draw(|pen| pen.text(&line, at, HPos::Left, Colour::MUTED));
            self.top += LEADING;
        }
    }

    /// Adds a legend below the headings so far, where no data can be.
    pub(super) fn legend(&mut self, entries: &[(Key, &str)]) {
        let mut x = MARGIN;
        let mut placed = Vec::new();
        for &(key, name) in entries {
            let name = shorten(name, self.width - 2.0 * MARGIN - 28.0);
            let indent = if matches!(key, Key::Curve { .. }) { 27.0 } else { 17.0 };
            let width = indent + text_width(&name, TEXT);
            if x > MARGIN && x + width > self.width - MARGIN {
                (x, self.top) = (MARGIN, self.top + LEADING);
            }
            placed.push((key, name, indent, (x, self.top + LEADING / 2.0)));
            x += width + 14.0;
        }
        self.top += if entries.is_empty() { 0.0 } else { LEADING + 3.0 };
        self.draw(|pen| {
            for (key, name, indent, (x, y)) in &placed {
                pen.text(name, (x + indent, *y), HPos::Left, Colour::INK);
                if let Key::Patch(colour) = key {
                    pen.rectangle((*x, y - 6.0), (x + 12.0, y + 6.0), *colour);
                }
            }
        });
        for (key, _, _, (x, y)) in placed {
            match key {
                Key::Curve { colour, shape, dashed } => {
                    self.stroke(dashed, |pen| pen.line([(x, y), (x + 22.0, y)], colour, 2.0));
                    self.points(colour, shape, 3.0, [((x + 11.0, y), String::new())]);
                }
                Key::Upright { dashed } => {
                    self.stroke(dashed, |pen| pen.line([(x + 7.0, y - 7.0), (x + 7.0, y + 7.0)], Colour::INK, 1.25));
                }
                Key::Patch(_) => {}
            }
        }
    }

    /// Lets plotters draw a layer over what is there.
    pub(super) fn draw(&mut self, draw: impl FnOnce(&mut Pen)) {
        // Plotters opens and closes a document round the layer; the canvas has its own.
        let mut document = String::with_capacity(1 << 12);
        draw(&mut Pen(SVGBackend::with_string(&mut document, (1, 1))));
        let layer = document.split_once('\n').and_then(|(_, rest)| rest.strip_suffix("</svg>\n"));
        self.body.push_str(layer.unwrap_or_default());
    }

    /// Draws a layer whose lines are dashed, if asked.
    pub(super) fn stroke(&mut self, dashed: bool, draw: impl FnOnce(&mut Pen)) {
        self.body.push_str(if dashed { "<g stroke-dasharray=\"18 14\">" } else { "<g>" });
        self.draw(draw);
        self.body.push_str("</g>");
    }

    /// Draws a layer of rectangles that must meet with no seam between them.
    pub(super) fn crisp(&mut self, draw: impl FnOnce(&mut Pen)) {
        self.body.push_str("<g shape-rendering=\"crispEdges\">");
        self.draw(draw);
        self.body.push_str("</g>");
    }

    /// Marks points with one of four shapes. Each shows its text on hover, which a clear rim makes easy to hit.
    pub(super) fn points(
        &mut self,
        colour: Colour,
        shape: usize,
        radius: f64,
        points: impl IntoIterator<Item = (At, String)>,
    ) {
        let r = (radius * UNITS) as i32;
        let (d, s) = (2 * r, r * 4 / 3);
        let outline = match shape % 4 {
            0 => format!("m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0-{d} 0"),
            1 => format!("m-{r}-{r}h{d}v{d}h-{d}z"),
            2 => format!("m0-{s}l{s} {}h-{}z", s + r, 2 * s),
            _ => format!("m0-{s}l{s} {s}-{s} {s}-{s}-{s}z"),
        };
        let _ = write!(
            self.body,
            "<g class=\"points\" fill=\"{}\" stroke=\"#888\" stroke-opacity=\"0\" stroke-width=\"36\">",
            colour.hex()
        );
        for (at, text) in points {
            let (x, y) = units(at);
            let _ = write!(self.body, "<path d=\"M{x} {y}{outline}\">");
            self.hover_text(&text);
            self.body.push_str("</path>");
        }
        self.body.push_str("</g>");
    }

    /// Shows `text` when the pointer is over this rectangle.
    pub(super) fn hover(&mut self, from: At, to: At, text: &str) {
        let ((left, top), (right, bottom)) = (units(from), units(to));
        let _ = write!(self.body, "<path d=\"M{left} {top}H{right}V{bottom}H{left}z\" fill-opacity=\"0\">");
        self.hover_text(text);
        self.body.push_str("</path>");
    }

    fn hover_text(&mut self, text: &str) {
        if !text.is_empty() {
            self.body.push_str("<title>");
            let _ = Escaper::new(&mut self.body).write_str(&printable(text, 300));
            self.body.push_str("</title>");
        }
    }

    /// Ends the plot at this height. It has its own background, so it reads on any page.
    pub(super) fn finish(self, height: f64) -> Svg {
        let (width, height) = (self.width, height.ceil());
        let (across, down) = units((width, height));
        let mut element = String::with_capacity(self.body.len() + 512);
        let _ = write!(
            element,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {across} {down}\" stroke-linejoin=\"round\" role=\"img\" aria-label=\""
        );
        let _ = Escaper::new(&mut element).write_str(&self.title);
        let paper = Colour::PAPER.hex();
        let _ = write!(
            element,
            "\"><rect width=\"{across}\" height=\"{down}\" rx=\"32\" fill=\"{paper}\"/>{}</svg>",
            self.body
        );
        Svg { title: self.title, element }
    }
}

/// Plotters' primitives, in pixels. They write to a string, which cannot fail, so their results are dropped.
pub(super) struct Pen<'a>(SVGBackend<'a>);

impl Pen<'_> {
    pub(super) fn line(&mut self, points: impl IntoIterator<Item = At>, colour: Colour, width: f64) {
        let _ = self.0.draw_path(points.into_iter().map(units), &colour.rgb().stroke_width((width * UNITS) as u32));
    }

    pub(super) fn band(&mut self, outline: impl IntoIterator<Item = At>, colour: Colour) {
        let _ = self.0.fill_polygon(outline.into_iter().map(units), &colour.rgb().mix(0.25));
    }

    pub(super) fn rectangle(&mut self, from: At, to: At, colour: Colour) {
        let _ = self.0.draw_rect(units(from), units(to), &colour.rgb(), true);
    }

    /// Text whose middle is at the given height.
    pub(super) fn text(&mut self, text: &str, at: At, align: HPos, colour: Colour) {
        self.write(text, at, align, colour, TEXT, FontStyle::Normal);
    }

    fn write(&mut self, text: &str, at: At, align: HPos, colour: Colour, size: f64, weight: FontStyle) {
        // Plotters divides a font's size by 1.24.
        let font = ("Helvetica,Arial,sans-serif", size * UNITS * 1.24, weight).into_font();
        let _ = self.0.draw_text(text, &font.color(&colour.rgb()).pos(Pos::new(align, VPos::Center)), units(at));
    }
}

fn units((x, y): At) -> (i32, i32) {
    ((x * UNITS).round() as i32, (y * UNITS).round() as i32)
}

/// A slight overestimate of the width of text in DejaVu Sans, the widest usual face, as no font is at hand to measure.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let em = |c: char| match c {
        ' ' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | '.' | ',' | ':' | '(' | ')' | '/' | '-' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' | '\u{2e80}'.. => 1.0,
        '<' | '>' | '=' | '+' | '&' | '#' | '×' | '−' => 0.84,
        'A'..='Z' => 0.72,
        _ => 0.62,
    };
    text.chars().map(em).sum::<f64>() * size
}

/// Printable text, cut with an ellipsis to fit the width.
pub(super) fn shorten(text: &str, width: f64) -> String {
    let mut text = printable(text, 200);
    if text_width(&text, TEXT) > width {
        while text.pop().is_some() && text_width(&text, TEXT) + TEXT > width {}
        text.push('…');
    }
    text
}

fn wrap(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(line, size) + text_width(word, size) + size / 3.0 <= width => {
                line.extend([" ", word])
            }
            _ => lines.push(shorten(word, width * TEXT / size)),
        }
    }
    lines
}
