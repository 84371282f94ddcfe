//! Heat maps.

use limblab_harness::result::study::HeatMap;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Key, LEADING, MARGIN, Svg, TEXT, Width, shorten, text_width};
use super::scale::Axis;
use super::theme::Colour;
use crate::words;

const ROW: f64 = 26.0;
/// Rows and columns past this many are left out, and the map says so.
const MAX_SIDE: usize = 64;

/// Draws a grid whose cells darken as their values grow.
pub(crate) fn heat_map(map: &HeatMap, width: Width) -> Svg {
    draw(map, None, width)
}

/// The same, with the darkest shade for `darkest` and all above it, whatever the values are.
pub(crate) fn heat_map_up_to(map: &HeatMap, darkest: f64, width: Width) -> Svg {
    draw(map, Some(darkest), width)
}

fn draw(map: &HeatMap, darkest: Option<f64>, width: Width) -> Svg {
    let mut canvas = Canvas::new(&map.title, width);
    let (rows, columns) = (&map.rows[..map.rows.len().min(MAX_SIDE)], &map.columns[..map.columns.len().min(MAX_SIDE)]);
    if rows.len() < map.rows.len() || columns.len() < map.columns.len() {
        canvas.caption(&format!("Only the first {MAX_SIDE} rows and columns are drawn."));
    }
    let axis = Axis::linear("");
    let values =
        || rows.iter().flat_map(|row| row.1.iter().take(columns.len()).flatten().copied()).filter(|&v| axis.holds(v));
    let (Some(low), Some(high)) = (values().reduce(f64::min), values().reduce(f64::max)) else {
        canvas.caption("No data to draw.");
        let height = canvas.top + MARGIN;
        return canvas.finish(height);
    };
    let high = darkest.unwrap_or(high).max(low);
    let scale = axis.fit([low, high].into_iter(), 0.0);
    let mut keys = [low, (low + high) / 2.0, high].map(|value| (shade(scale.fraction(value)), label(value))).to_vec();
    keys[2].1 += if darkest.is_some() { " or more" } else { "" };
    keys.dedup();
    canvas.legend(&keys.iter().map(|(colour, name)| (Key::Patch(*colour), name.as_str())).collect::<Vec<_>>());
    canvas.caption(&map.y_label);

    let names = rows.iter().map(|row| text_width(&row.0, TEXT)).fold(0.0, f64::max).min(150.0);
    let (left, top) = (MARGIN + names + 6.0, canvas.top + 2.0);
    let (across, bottom) = (canvas.width - MARGIN - left, top + ROW * rows.len() as f64);
    let cell = across / columns.len() as f64;
    let labels_fit = values().all(|value| text_width(&label(value), TEXT) + 3.0 < cell);
    for (row, (name, values)) in rows.iter().enumerate() {
        let y = top + ROW * row as f64;
        canvas.draw(|pen| pen.text(&shorten(name, names), (left - 6.0, y + ROW / 2.0), HPos::Right, Colour::MUTED));
        for (column, heading) in columns.iter().enumerate() {
            let x = left + cell * column as f64;
            let (from, to) = ((x, y), (x + cell - 1.0, y + ROW - 1.0));
            let value = values.get(column).copied().flatten().filter(|&value| axis.holds(value));
            let colour = value.map_or(Colour::GRID, |value| shade(scale.fraction(value.min(high))));
            canvas.draw(|pen| {
                pen.rectangle(from, to, colour);
                if let Some(text) = value.filter(|_| labels_fit).map(label) {
                    pen.text(&text, (x + cell / 2.0, y + ROW / 2.0), HPos::Center, colour.contrast());
                }
            });
            let value = value.map_or("no value".into(), words::figure);
            canvas.hover(from, to, &format!("{value} at {} {heading}, {} {name}", map.x_label, map.y_label));
        }
    }
    canvas.draw(|pen| {
        let widest = columns.iter().map(|name| text_width(name, TEXT) + 4.0).fold(1.0, f64::max).min(80.0);
        let stride = (widest / cell).ceil();
        for (column, name) in columns.iter().enumerate().step_by(stride as usize) {
            let at = (left + cell * (column as f64 + 0.5), bottom + 11.0);
            pen.text(&shorten(name, cell * stride), at, HPos::Center, Colour::MUTED);
        }
        pen.text(
            &shorten(&map.x_label, across),
            (left + across / 2.0, bottom + 11.0 + LEADING),
            HPos::Center,
            Colour::MUTED,
        );
    });
    canvas.finish(bottom + 2.0 * LEADING + MARGIN)
}

/// A value to three significant digits.
fn label(value: f64) -> String {
    let decimals = if value.fract() == 0.0 { 0.0 } else { (2.0 - value.abs().log10().floor()).max(0.0) };
    words::fixed(value, decimals as usize)
}

/// From pale yellow through teal to deep blue. Lightness falls all the way, so the order shows without the hue.
fn shade(fraction: f64) -> Colour {
    const STOPS: [[f64; 3]; 3] = [[246.0, 244.0, 196.0], [72.0, 176.0, 184.0], [28.0, 62.0, 140.0]];
    let (from, to, part) =
        if fraction < 0.5 { (STOPS[0], STOPS[1], 2.0 * fraction) } else { (STOPS[1], STOPS[2], 2.0 * fraction - 1.0) };
    Colour::fixed(
        (0..3).fold(0, |rgb, channel| rgb << 8 | (from[channel] + part * (to[channel] - from[channel])) as u32),
    )
}
