//! Turns the parts of a rule into shapes, in the colours of the diagram.

use super::block::{ArrowStyle, Block, FONT, Part, SMALL_FONT};
use super::fate::Fate;
use crate::{Align, Colour, Point, Rect, Scene, Stroke, Theme, palette};

const ROUND: f64 = f64::INFINITY;

/// `corner` is where the block's top left comes to lie.
pub fn paint(scene: &mut Scene, block: &Block, theme: Theme, corner: [f64; 2], scale: f64) {
    let surface = theme.surface();
    let solid = |colour, width: f64| Stroke::solid(colour, width * scale);
    for ([x, y, width, height], part) in &block.parts {
        let rect =
            Rect::new(corner[0] + x * scale, corner[1] + y * scale, width * scale, height * scale);
        let (radius, fill, stroke) = match *part {
            Part::Membrane(kind) => {
                let (grey, hue) =
                    (theme.muted(), |kind| Colour::hex(palette::membrane(theme, kind)));
                let tint =
                    |by: f64| kind.map_or(surface.towards(grey, by / 2.0), |it| theme.tint(it, by));
                let heads = solid(kind.map_or(surface.towards(grey, 0.6), hue), 6.0);
                scene.rounded(rect, 17.0 * scale, Some(tint(0.11)), Some(heads));
                (17.0, None, solid(tint(0.3), 3.4))
            }
            Part::Frame => (3.0, Some(surface), solid(theme.muted().towards(surface, 0.4), 1.0)),
            Part::Bead(slot) => {
                let colour = theme.slot(slot);
                (ROUND, Some(surface.towards(colour, 0.34)), solid(colour, 1.3))
            }
            Part::Chip(slot) => (ROUND, Some(surface), solid(theme.slot(slot), 1.3)),
            Part::Stretch(fate) | Part::Region(fate) => {
                let colour = fate_colour(theme, fate);
                let radius = if matches!(part, Part::Stretch(_)) { 3.0 } else { 9.0 };
                let dashes = Stroke { dash: &[2.5, 2.5], ..solid(colour, 1.2) };
                let tint = if fate == Fate::Kept { 0.1 } else { 0.22 };
                (radius, Some(surface.towards(colour, tint)), dashes)
            }
            Part::Arrow(style) => {
                arrow(scene, rect, style, solid(theme.ink(), 1.3));
                continue;
            }
            Part::Label(ref text) | Part::Remark(ref text) => {
                let (size, colour) = match part {
                    Part::Label(_) => (FONT, theme.ink()),
                    _ => (SMALL_FONT, theme.muted()),
                };
                scene.text(text, rect.centre(), Align::Middle, size * scale, colour);
                continue;
            }
        };
        scene.rounded(rect, radius * scale, fill, Some(stroke));
    }
}

fn fate_colour(theme: Theme, fate: Fate) -> Colour {
    match fate {
        Fate::Kept => theme.muted(),
        Fate::Moved => theme.pick("#008f6b", "#5fc9bf"),
        Fate::Copied => theme.pick("#3d55c4", "#9db0ff"),
        Fate::Shared => theme.pick("#9a5b00", "#f0b860"),
        Fate::Dropped => theme.pick("#b3261e", "#ff9c92"),
    }
}

fn arrow(scene: &mut Scene, rect: Rect, style: ArrowStyle, stroke: Stroke) {
    let (tail, tip) =
        if style.is_backward { (rect.right(), rect.x) } else { (rect.x, rect.right()) };
    let (middle, half) = (rect.centre().y, rect.height / 2.0);
    // The point of the head that is this far to one side of the shaft.
    let head =
        |aside: f64| Point::new(tip + (tail - tip).signum() * 1.3 * aside.abs(), middle + aside);
    scene.line(vec![head(-half), head(0.0), head(half)], stroke);
    let shafts: &[f64] = if style.is_double { &[-0.35, 0.35] } else { &[0.0] };
    for aside in shafts {
        scene.line(vec![Point::new(tail, middle + aside * half), head(aside * half)], stroke);
    }
    if style.has_bar {
        scene.line(vec![Point::new(tail, rect.y), Point::new(tail, rect.bottom())], stroke);
    }
}
