//! A heat map with its colour bar.

use super::axis::{Axis, Extent, Scale, Tick};
use super::frame::{self, Frame, Side};
use crate::palette::ramp;
use crate::{Align, HeatMap, Pane, Point, Rect, Row, Scene, Section, Theme, Tip, text};

/// Cells smaller than this, in pixels, are drawn together.
const SMALLEST_CELL: f64 = 4.0;
const BAR_WIDTH: f64 = 12.0;
const BAR_STEPS: usize = 48;

/// A heat map laid out in a pane.
pub struct HeatPlot<'a> {
    map: &'a HeatMap,
    pane: Pane,
    frame: Frame,
    colours: Scale,
    ticks: Vec<Tick>,
}

/// Cell `i` lies from `i` to `i + 1`, and every few cells have their value as a tick.
fn cell_ticks(values: &[f64], most: f64) -> Vec<Tick> {
    let stride = (values.len() as f64 / (1.5 * most)).ceil().max(1.0) as usize;
    let tick = |(at, &value)| Tick { value: at as f64 + 0.5, label: text::number(value, 3) };
    values.iter().enumerate().step_by(stride).map(tick).collect()
}

impl<'a> HeatPlot<'a> {
    /// Lays out the axes and the colour bar.
    pub fn new(map: &'a HeatMap, pane: Pane) -> HeatPlot<'a> {
        let mut extent = Extent::new(false);
        extent.add(&map.values);
        let colours = extent.scale().rounded(frame::rows(pane), false);
        let (ticks, font) = (colours.ticks(frame::rows(pane), false), frame::font(pane));
        let cells =
            |values: &[f64]| Scale { from: 0.0, to: values.len().max(1) as f64, log: false };
        let (across, up) = (|most| cell_ticks(&map.x, most), |most| cell_ticks(&map.y, most));
        let x = Side { title: &map.x_label, scale: cells(&map.x), ticks: &across };
        let y = Side { title: &map.y_label, scale: cells(&map.y), ticks: &up };
        let frame = Frame::new(pane, x, y, BAR_WIDTH + frame::widest(&ticks, font) + 3.5 * font);
        HeatPlot { map, pane, frame, colours, ticks }
    }

    fn value(&self, column: usize, row: usize) -> f64 {
        self.map.values.get(row * self.map.x.len() + column).copied().unwrap_or(f64::NAN)
    }

    /// The cells, the axes and the colour bar.
    pub fn scene(&self, theme: Theme) -> Scene {
        let mut scene = Scene::new(self.pane.size, Some(theme.surface()));
        let (columns, rows, area) = (self.map.x.len(), self.map.y.len(), self.frame.area);
        let stride =
            |cells: usize, pixels: f64| (cells as f64 * SMALLEST_CELL / pixels) as usize + 1;
        let (across, up) = (stride(columns, area.width), stride(rows, area.height));
        for row in (0..rows).step_by(up) {
            for column in (0..columns).step_by(across) {
                let (right, top) = ((column + across).min(columns), (row + up).min(rows));
                let block =
                    (row..top).flat_map(|row| (column..right).map(move |column| (column, row)));
                let values =
                    block.map(|(column, row)| self.value(column, row)).filter(|it| it.is_finite());
                let (sum, count) =
                    values.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
                if count > 0.0 {
                    let from = self.frame.point(column as f64, top as f64);
                    let to = self.frame.point(right as f64, row as f64);
                    scene.fill(seamless(from, to), 0.0, ramp(self.colours.part(sum / count)));
                }
            }
        }
        self.frame.draw_axes(&mut scene, theme);
        self.draw_bar(&mut scene, theme);
        scene
    }

    fn draw_bar(&self, scene: &mut Scene, theme: Theme) {
        let (area, font) = (self.frame.area, self.frame.font);
        let (left, axis) = (area.right() + font, Axis { scale: self.colours, ..self.frame.y });
        let level = |step: usize| area.bottom() - area.height * step as f64 / BAR_STEPS as f64;
        for step in 0..BAR_STEPS {
            let rect = seamless(
                Point::new(left, level(step + 1)),
                Point::new(left + BAR_WIDTH, level(step)),
            );
            scene.fill(rect, 0.0, ramp((step as f64 + 0.5) / BAR_STEPS as f64));
        }
        for Tick { value, label } in &self.ticks {
            let at = Point::new(left + BAR_WIDTH + 4.0, axis.pixel(*value));
            scene.text(label, at, Align::Start, font, theme.muted());
        }
        let title = text::fit(&self.map.value_label, font, area.height);
        self.frame.draw_upright(scene, &title, self.pane.size.width - font, theme);
    }

    /// The column and the row at a point of the pane.
    pub fn cell_at(&self, pixel: Point) -> Option<(usize, usize)> {
        let cell = (self.frame.x.value(pixel.x) as usize, self.frame.y.value(pixel.y) as usize);
        self.frame.area.contains(pixel).then_some(cell)
    }

    /// The values of a column and a row, if the map has such a cell.
    pub fn tip(&self, (column, row): (usize, usize)) -> Option<Tip> {
        let map = self.map;
        let line = |name: &str, value| Row {
            slot: None,
            name: name.to_owned(),
            value: text::number(value, 4),
        };
        let rows =
            vec![line(&map.x_label, *map.x.get(column)?), line(&map.y_label, *map.y.get(row)?)];
        Some(Tip {
            title: format!("{} = {}", map.value_label, text::number(self.value(column, row), 4)),
            sections: vec![Section { heading: "", rows }],
            anchor: self.frame.point(column as f64 + 0.5, row as f64 + 0.5),
            enter: None,
        })
    }

    /// A text alternative.
    pub fn summary(&self) -> String {
        let HeatMap { x_label, y_label, value_label, .. } = self.map;
        let (from, to) = (text::number(self.colours.from, 3), text::number(self.colours.to, 3));
        format!(
            "Heat map of {value_label} against {x_label} and {y_label}, on a scale from {from} to {to}."
        )
    }
}

/// Reaches out to whole pixels, so that no background shows between neighbours.
pub fn seamless(from: Point, to: Point) -> Rect {
    let (x, y) = (from.x.floor(), from.y.floor());
    Rect::new(x, y, to.x.ceil() - x, to.y.ceil() - y)
}
