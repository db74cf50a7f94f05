//! A picture as a list of shapes, which the page paints on a canvas and [`Scene::svg`] writes out.

use crate::{Point, Rect, Size, text};

/// The CSS font of all text in a scene.
pub const FONT_FAMILY: &str = "system-ui, sans-serif";

/// What a picture is shown in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pane {
    /// In CSS pixels.
    pub size: Size,
    /// 1, or more for a projector.
    pub text_scale: f64,
    /// Whether the user has asked for reduced motion.
    pub still: bool,
}

impl Default for Pane {
    fn default() -> Self {
        Pane { size: Size::default(), text_scale: 1.0, still: false }
    }
}

/// A picture. Lengths are in CSS pixels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// Of the whole picture.
    pub size: Size,
    /// From back to front.
    pub shapes: Vec<Shape>,
}

/// One thing to paint.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A rectangle with rounded corners, up to a circle.
    Rounded {
        /// Its bounds.
        rect: Rect,
        /// Of the corners.
        radius: f64,
        /// The inside, if it is painted.
        fill: Option<Colour>,
        /// The outline, if it is painted.
        stroke: Option<Stroke>,
    },
    /// An open path.
    Line {
        /// Joined in order.
        points: Vec<Point>,
        /// How it is drawn.
        stroke: Stroke,
    },
    /// A filled polygon.
    Area {
        /// Its corners in order.
        points: Vec<Point>,
        /// Its colour.
        fill: Colour,
    },
    /// One line of text.
    Text(Text),
    /// Confines the shapes that follow to a rectangle, up to the next `Clip`.
    Clip(Option<Rect>),
}

/// A colour in sRGB.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    /// Red, green and blue.
    pub rgb: [u8; 3],
    /// From 0, clear, to 1, opaque.
    pub alpha: f64,
}

/// Lines have round ends and joins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    /// Its colour.
    pub colour: Colour,
    /// Its thickness.
    pub width: f64,
    /// Lengths of dashes and gaps in turn, in line widths; none for a solid line.
    pub dash: &'static [f64],
}

/// One line of text in [`FONT_FAMILY`].
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    /// What it says.
    pub text: String,
    /// Half way up the letters, at the point that `align` names.
    pub at: Point,
    /// Which part of it lies at `at`.
    pub align: Align,
    /// The font size.
    pub size: f64,
    /// Of the letters.
    pub colour: Colour,
    /// Whether it reads from bottom to top.
    pub turned: bool,
}

/// The part of a text that is anchored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Align {
    /// Where it begins.
    Start,
    /// Its middle.
    Middle,
    /// Where it ends.
    End,
}

impl Colour {
    /// From `#rrggbb`.
    pub(crate) fn hex(css: &str) -> Colour {
        let [_, r, g, b] = u32::from_str_radix(&css[1..], 16).unwrap_or(0).to_be_bytes();
        Colour { rgb: [r, g, b], alpha: 1.0 }
    }

    /// `#rrggbb`, without the opacity.
    pub(crate) fn css(self) -> String {
        let [r, g, b] = self.rgb;
        format!("#{:06x}", u32::from_be_bytes([0, r, g, b]))
    }

    /// `#rrggbbaa`.
    pub fn css_with_alpha(self) -> String {
        let [r, g, b] = self.rgb;
        format!("#{:08x}", u32::from_be_bytes([r, g, b, (self.alpha * 255.0).round() as u8]))
    }

    pub(crate) fn faded(self, alpha: f64) -> Colour {
        Colour { alpha: self.alpha * alpha, ..self }
    }

    pub(crate) fn towards(self, other: Colour, t: f64) -> Colour {
        let channel = |at: usize| {
            crate::geometry::lerp(self.rgb[at].into(), other.rgb[at].into(), t).round() as u8
        };
        Colour { rgb: [channel(0), channel(1), channel(2)], ..self }
    }
}

impl Stroke {
    pub(crate) fn solid(colour: Colour, width: f64) -> Stroke {
        Stroke { colour, width, dash: &[] }
    }
}

impl Text {
    pub(crate) fn new(text: &str, at: Point, align: Align, size: f64, colour: Colour) -> Text {
        Text { text: text.to_owned(), at, align, size, colour, turned: false }
    }

    /// How far the baseline is below `at`.
    pub fn baseline(&self) -> f64 {
        0.35 * self.size
    }

    /// The width that the layout has left for it, which is enough in common fonts.
    pub fn width(&self) -> f64 {
        text::width(&self.text, self.size)
    }
}

impl Scene {
    pub(crate) fn new(size: Size, background: Option<Colour>) -> Scene {
        let mut scene = Scene { size, shapes: Vec::new() };
        if let Some(colour) = background {
            scene.fill(size.into(), 0.0, colour);
        }
        scene
    }

    pub(crate) fn rounded(
        &mut self,
        rect: Rect,
        radius: f64,
        fill: Option<Colour>,
        stroke: Option<Stroke>,
    ) {
        let radius = radius.min(rect.width / 2.0).min(rect.height / 2.0).max(0.0);
        self.shapes.push(Shape::Rounded { rect, radius, fill, stroke });
    }

    pub(crate) fn fill(&mut self, rect: Rect, radius: f64, colour: Colour) {
        self.rounded(rect, radius, Some(colour), None);
    }

    pub(crate) fn outline(&mut self, rect: Rect, radius: f64, stroke: Stroke) {
        self.rounded(rect, radius, None, Some(stroke));
    }

    pub(crate) fn line(&mut self, points: Vec<Point>, stroke: Stroke) {
        self.shapes.push(Shape::Line { points, stroke });
    }

    /// Makes it taller, with its background, by a caption in as many lines as that needs.
    pub(crate) fn append_caption(&mut self, caption: &str, left: f64, size: f64, colour: Colour) {
        let (space, mut words) = (self.size.width - left - size, caption.split(' ').peekable());
        while let Some(first) = words.next().filter(|_| !caption.is_empty()) {
            let mut line = text::fit(first, size, space);
            while let Some(word) =
                words.next_if(|it| text::width(&format!("{line} {it}"), size) <= space)
            {
                line.extend([" ", word]);
            }
            self.text(
                &line,
                Point::new(left, self.size.height + 0.6 * size),
                Align::Start,
                size,
                colour,
            );
            self.size.height += (1.5 * size).ceil();
        }
        if let Some(Shape::Rounded { rect: background, .. }) = self.shapes.first_mut() {
            *background = self.size.into();
        }
    }

    pub(crate) fn text(&mut self, text: &str, at: Point, align: Align, size: f64, colour: Colour) {
        if !text.is_empty() {
            self.shapes.push(Shape::Text(Text::new(text, at, align, size, colour)));
        }
    }
}

/// For the tests that no label collides or is clipped.
#[cfg(test)]
mod tests {
    use super::*;

    impl Scene {
        pub(crate) fn texts(&self) -> impl Iterator<Item = &Text> {
            self.shapes.iter().filter_map(|shape| match shape {
                Shape::Text(text) => Some(text),
                _ => None,
            })
        }
    }

    impl Text {
        pub(crate) fn bounds(&self) -> Rect {
            let width = self.width();
            let shift = width / 2.0 * (1.0 - f64::from(self.align as u8));
            if self.turned {
                Rect::around(self.at, Size::new(self.size, width)).moved(0.0, -shift)
            } else {
                Rect::around(self.at, Size::new(width, self.size)).moved(shift, 0.0)
            }
        }
    }
}
