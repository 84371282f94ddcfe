//! The one plot style: line charts, strips, heat maps and maps of a plane, as SVG.

mod canvas;
mod chart;
mod heat;
mod plane;
mod scale;
mod strip;
mod theme;

pub(crate) use canvas::{Svg, Width};
pub(crate) use chart::{Chart, Line};
pub(crate) use heat::{heat_map, heat_map_up_to};
pub(crate) use plane::{Dots, Map, Patch};
pub(crate) use scale::Axis;
pub(crate) use strip::Strip;
pub(crate) use theme::STYLE;
