//! The axes of a plot with their ticks and titles, around the area that is left for the data.

use super::axis::{Axis, Scale, Tick};
use crate::{Align, Pane, Point, Rect, Scene, Shape, Stroke, Text, Theme, text};

const FONT: f64 = 12.0;
const TICK: f64 = 4.0;

/// An axis before it is laid out.
pub struct Side<'a> {
    pub title: &'a str,
    pub scale: Scale,
    /// Gives at most about so many ticks.
    pub ticks: &'a dyn Fn(f64) -> Vec<Tick>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub area: Rect,
    pub x: Axis,
    pub y: Axis,
    pub font: f64,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
    titles: (String, String),
}

pub fn font(pane: Pane) -> f64 {
    FONT * pane.text_scale
}

/// How many ticks suit a vertical axis in this pane.
pub fn rows(pane: Pane) -> f64 {
    ((pane.size.height / font(pane) - 4.5) / 2.4).clamp(2.0, 9.0)
}

pub fn widest(ticks: &[Tick], font: f64) -> f64 {
    ticks.iter().map(|tick| text::width(&tick.label, font)).fold(0.0, f64::max)
}

/// The middle of the nearest row or column of pixels, where a thin line is sharp.
fn sharp(pixel: f64) -> f64 {
    pixel.floor() + 0.5
}

impl Frame {
    /// Leaves `right` pixels free on the right.
    pub fn new(pane: Pane, x: Side, y: Side, right: f64) -> Frame {
        let (font, size) = (font(pane), pane.size);
        // Rounding the ends of the axis has added a tick or two.
        let y_ticks = (y.ticks)(1.25 * rows(pane));
        // Room for a few digits from the start keeps the plot still while its numbers grow.
        let labels = widest(&y_ticks, font).max(text::width("0,000", font));
        let left = sharp(labels + TICK + 4.0 + if y.title.is_empty() { 4.0 } else { 2.0 * font });
        let bottom = sharp(size.height - font * if x.title.is_empty() { 2.0 } else { 3.3 });
        let (top, right) = (sharp(font), size.width - right.max(2.3 * font));
        let area = Rect::new(left, top, (right - left).max(1.0), (bottom - top).max(1.0));
        let across = Axis { scale: x.scale, start: area.x, end: area.right() };
        let mut most = (area.width / (6.0 * font)).max(5.0);
        let x_ticks = loop {
            let ticks = (x.ticks)(most);
            let space = widest(&ticks, font) + font;
            let apart =
                |pair: &[Tick]| across.pixel(pair[1].value) - across.pixel(pair[0].value) >= space;
            if ticks.windows(2).all(apart) {
                break ticks;
            } else if most < 1.0 {
                break ticks.into_iter().take(1).collect();
            }
            most *= 0.7;
        };
        let titles = (text::fit(x.title, font, area.width), text::fit(y.title, font, area.height));
        let up = Axis { scale: y.scale, start: area.bottom(), end: area.y };
        Frame { area, x: across, y: up, font, x_ticks, y_ticks, titles }
    }

    /// Lower by so many pixels, to leave room above it.
    pub fn moved_down(self, by: f64) -> Frame {
        let by = by.floor();
        let y = Axis { start: self.y.start + by, end: self.y.end + by, ..self.y };
        Frame { area: self.area.moved(0.0, by), y, ..self }
    }

    pub fn point(&self, x: f64, y: f64) -> Point {
        Point::new(self.x.pixel(x), self.y.pixel(y))
    }

    pub fn draw_grid(&self, scene: &mut Scene, theme: Theme) {
        let stroke = Stroke::solid(theme.line().faded(0.7), 1.0);
        for y in self.y_ticks.iter().map(|tick| sharp(self.y.pixel(tick.value))) {
            scene.line(vec![Point::new(self.area.x, y), Point::new(self.area.right(), y)], stroke);
        }
    }

    pub fn draw_axes(&self, scene: &mut Scene, theme: Theme) {
        let (area, font, muted) = (self.area, self.font, theme.muted());
        let (corner, stroke) = (Point::new(area.x, area.bottom()), Stroke::solid(muted, 1.0));
        let (top, right) = (Point::new(area.x, area.y), Point::new(area.right(), corner.y));
        scene.line(vec![top, corner, right], stroke);
        let mut free = 0.0;
        for Tick { value, label } in &self.x_ticks {
            let x = sharp(self.x.pixel(*value));
            scene.line(vec![Point::new(x, corner.y), Point::new(x, corner.y + TICK)], stroke);
            // A long label at either end moves inwards rather than be cut off.
            let half = text::width(label, font) / 2.0;
            let x = x.max(half).min(scene.size.width - half);
            if x - half >= free {
                let at = Point::new(x, corner.y + TICK + 0.8 * font);
                scene.text(label, at, Align::Middle, font, muted);
                free = x + half + 2.0;
            }
        }
        let mut free = f64::INFINITY;
        for Tick { value, label } in &self.y_ticks {
            let y = sharp(self.y.pixel(*value));
            scene.line(vec![Point::new(area.x - TICK, y), Point::new(area.x, y)], stroke);
            if y <= free {
                scene.text(label, Point::new(area.x - TICK - 3.0, y), Align::End, font, muted);
                free = y - font;
            }
        }
        let below = Point::new(area.centre().x, corner.y + 2.5 * font);
        scene.text(&self.titles.0, below, Align::Middle, font, theme.ink());
        self.draw_upright(scene, &self.titles.1, font, theme);
    }

    /// A title that reads upwards, level with the middle of the area.
    pub fn draw_upright(&self, scene: &mut Scene, title: &str, x: f64, theme: Theme) {
        if !title.is_empty() {
            let at = Point::new(x, self.area.centre().y);
            let text = Text::new(title, at, Align::Middle, self.font, theme.ink());
            scene.shapes.push(Shape::Text(Text { turned: true, ..text }));
        }
    }
}
