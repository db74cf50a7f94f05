//! Compartments in the colour of a quantity.

use crate::{Align, Colour, Point, Rect, Scene, Theme, palette, text};

/// The height of the legend, and the size of its words.
pub const LEGEND: f64 = 20.0;
const FONT: f64 = 12.0;
const STEPS: u8 = 24;

/// Which values get which colours.
#[derive(Clone, Debug)]
pub struct Shading {
    name: String,
    range: (f64, f64),
    // Held as values, so that the page's first load can do without their code.
    pub(super) colour: fn(&Shading, f64, Theme) -> Option<Colour>,
    pub(super) draw_legend: fn(&Shading, &mut Scene, f64, Theme),
}

impl PartialEq for Shading {
    fn eq(&self, other: &Shading) -> bool {
        (&self.name, self.range) == (&other.name, other.range)
    }
}

/// Without the end of the ramp that would be lost on the background.
fn ramp(part: f64, theme: Theme) -> Colour {
    palette::ramp(if theme == Theme::Light { 0.94 * part } else { 0.2 + 0.8 * part })
}

impl Shading {
    /// For the quantity of this name, with the values at the two ends of the ramp.
    pub fn new(name: &str, range: (f64, f64)) -> Shading {
        Shading { name: name.into(), range, colour: Self::colour, draw_legend: Self::draw_legend }
    }

    /// `None` for a value that is not a number.
    pub(crate) fn colour(&self, value: f64, theme: Theme) -> Option<Colour> {
        let part = (value - self.range.0) / (self.range.1 - self.range.0);
        (!part.is_nan()).then(|| ramp(part.clamp(0.0, 1.0), theme))
    }

    /// Along the bottom of the scene.
    fn draw_legend(&self, scene: &mut Scene, scale: f64, theme: Theme) {
        let (size, font, height) = (scene.size, FONT * scale, LEGEND * scale);
        scene.fill(Rect::new(0.0, size.height - height, size.width, height), 0.0, theme.surface());
        let mut at = Point::new(font, size.height - height / 2.0);
        let (from, to) = (text::number(self.range.0, 6), text::number(self.range.1, 6));
        let name = text::fit(&self.name, font, 0.3 * size.width);
        for (words, colour) in [(name, theme.ink()), (from, theme.muted())] {
            scene.text(&words, at, Align::Start, font, colour);
            at.x += text::width(&words, font) + 0.5 * font;
        }
        for step in 0..STEPS {
            let colour = ramp(f64::from(step) / f64::from(STEPS - 1), theme);
            scene.fill(Rect::new(at.x, at.y - 0.4 * font, 5.0 * scale, 0.8 * font), 0.0, colour);
            at.x += 4.0 * scale;
        }
        at.x += 0.5 * font;
        scene.text(&to, at, Align::Start, font, theme.muted());
    }
}
