//! Turns a figure into shapes.

use super::camera::Transform;
use super::compartment::STACK;
use super::figure::{Figure, Membrane, MembraneStyle, Sprite};
use super::glyph::{BEAD, FONT, GlyphKind};
use super::shading::Shading;
use super::swarm::CAPTION_FONT;
use crate::outline::{Key, Outline};
use crate::{Align, Colour, Highlight, Point, Rect, Scene, Shape, Size, Stroke, Theme, palette};

/// Text smaller than this, in pixels, is left out until the user zooms in.
const SMALLEST_TEXT: f64 = 4.5;
/// Lipids are drawn one by one only along so much membrane in all, and from this scale on.
const LIPID_LENGTH: f64 = 7000.0;
const LIPID_SCALE: f64 = 1.0;
/// How much is left of an atom that takes no part in the highlighted step.
const DIMMED: f64 = 0.5;

/// Of the heads, which are the two surfaces of a membrane, and of the tails between them.
fn lipid_colours(theme: Theme, kind: usize) -> (Colour, Colour) {
    (Colour::hex(palette::membrane(theme, kind)), theme.tint(kind, 0.3))
}

pub struct Painter<'a> {
    pub scene: Scene,
    pub transform: Transform,
    pub theme: Theme,
    pub highlight: Option<&'a Highlight>,
    /// The compartment that the user points at.
    pub chosen: Option<Key>,
    /// The one that the user follows, or 0.
    pub followed: Key,
    pub shading: Option<(&'a Shading, &'a Outline)>,
}

impl Painter<'_> {
    pub fn paint(mut self, figure: &Figure) -> Scene {
        let pane = Rect::from(self.scene.size).grown(20.0 * self.transform.scale);
        let transform = self.transform;
        let visible = |rect: Rect| transform.rect(rect).overlaps(pane);
        let membranes: Vec<_> =
            figure.membranes.iter().filter(|it| visible(it.rect) || it.swarm.is_some()).collect();
        let drawn = membranes.iter().filter(|it| it.depth > 0 && it.style != MembraneStyle::Thin);
        let length: f64 = drawn.map(|it| 2.0 * (it.rect.width + it.rect.height)).sum();
        let lipids = transform.scale >= LIPID_SCALE && length <= LIPID_LENGTH;
        for depth in 0..=membranes.iter().map(|it| it.depth).max().unwrap_or(0) {
            let level = || membranes.iter().filter(|it| it.depth == depth);
            // With all insides painted last, two membranes that overlap show as one that fuses.
            if depth > 0 {
                level().for_each(|it| self.swarm(it));
                level().for_each(|it| self.membrane(it, lipids));
                level().for_each(|it| self.inside(it, if lipids { 3.9 } else { 2.9 }));
            }
            level().for_each(|it| self.emphasis(it));
        }
        if let Some((at, spread)) = figure.flash {
            let ring = Rect::around(at, Size::new(BEAD, BEAD)).grown(4.0 + 22.0 * spread);
            let colour = self.theme.accent().faded(0.45 * (1.0 - spread));
            self.scene.fill(transform.rect(ring), f64::INFINITY, colour);
        }
        figure
            .sprites
            .iter()
            .filter(|it| it.alpha > 0.0 && it.beads().any(visible))
            .for_each(|it| self.sprite(it));
        self.scene
    }

    /// The colour of a part of the way through the members of a node, or else of their mean.
    fn shade(&self, key: Key, part: Option<f64>) -> Option<Colour> {
        let (shading, outline) = self.shading?;
        let values = &outline.nodes.iter().find(|node| node.key == key)?.values;
        let value = match part {
            Some(part) => *values.get((part * values.len() as f64) as usize)?,
            None => values.iter().sum::<f64>() / values.len() as f64,
        };
        (shading.colour)(shading, value, self.theme)
    }

    /// A line along a membrane, `outside` it by some distance.
    fn stroke_along(&mut self, membrane: &Membrane, outside: f64, stroke: Stroke) {
        let (rect, radius) = (membrane.rect.grown(outside), membrane.radius + outside);
        let colour = stroke.colour.faded(membrane.alpha);
        let stroke = Stroke { colour, width: stroke.width * self.transform.scale, ..stroke };
        self.scene.outline(self.transform.rect(rect), radius * self.transform.scale, stroke);
    }

    fn fill_inside(&mut self, membrane: &Membrane, inset: f64, colour: Colour) {
        let rect = self.transform.rect(membrane.rect.grown(-inset));
        let radius = (membrane.radius - inset) * self.transform.scale;
        self.scene.fill(rect, radius, colour.faded(membrane.alpha));
    }

    fn membrane(&mut self, membrane: &Membrane, lipids: bool) {
        let (heads, tails) = lipid_colours(self.theme, membrane.kind);
        match membrane.style {
            MembraneStyle::Broken => {
                let dashes = Stroke { colour: heads, width: 2.5, dash: &[2.0, 3.0] };
                return self.stroke_along(membrane, 0.0, dashes);
            }
            MembraneStyle::Stack => {
                for (shift, paler) in [(STACK, 0.4), (STACK / 2.0, 0.15)] {
                    let behind = Membrane { rect: membrane.rect.moved(shift, shift), ..*membrane };
                    let pale = |colour: Colour| colour.towards(self.theme.surface(), paler);
                    let (heads, tails) = (pale(heads), pale(tails));
                    self.fill_inside(&behind, -2.0, tails);
                    self.stroke_along(&behind, 2.0, Stroke::solid(heads, 1.2));
                }
            }
            MembraneStyle::Thin => {
                return self.stroke_along(membrane, 0.0, Stroke::solid(heads, 3.0));
            }
            MembraneStyle::Plain => {}
        }
        if lipids {
            self.stroke_along(membrane, 0.0, Stroke::solid(tails, 8.0));
            let dots = Stroke { colour: heads, width: 2.7, dash: &[0.004, 1.25] };
            self.stroke_along(membrane, 2.7, dots);
            self.stroke_along(membrane, -2.7, dots);
        } else {
            self.stroke_along(membrane, 0.0, Stroke::solid(heads, 6.0));
            self.stroke_along(membrane, 0.0, Stroke::solid(tails, 3.4));
        }
    }

    /// The dots of a crowd, and the beam by which one of them is magnified into `membrane`.
    fn swarm(&mut self, membrane: &Membrane) {
        let Some(swarm) = membrane.swarm else { return };
        let (theme, transform, Membrane { rect, radius, alpha, .. }) =
            (self.theme, self.transform, *membrane);
        let (heads, tails) = lipid_colours(theme, membrane.kind);
        let dots: Vec<_> = swarm.dots().collect();
        let side = Point::new(rect.right(), rect.centre().y);
        let Some(&magnified) = dots.iter().min_by_key(|dot| dot.centre().distance(side) as u64)
        else {
            return;
        };
        let (x, inset) = (rect.right() - 0.4 * radius, 0.2 * radius - 3.0);
        let beam = [
            Point::new(x, rect.y + inset),
            magnified.centre(),
            Point::new(x, rect.bottom() - inset),
        ];
        let points = beam.map(|point| transform.point(point)).to_vec();
        self.scene
            .shapes
            .push(Shape::Area { points: points.clone(), fill: heads.faded(0.13 * alpha) });
        self.scene.line(points, Stroke::solid(theme.muted().faded(0.7 * alpha), transform.scale));
        let fill = swarm.slot.map_or(tails, |slot| theme.surface().towards(theme.slot(slot), 0.6));
        for (at, &dot) in dots.iter().enumerate() {
            let shade = self.shade(membrane.key, Some((at as f64 + 0.5) / dots.len() as f64));
            let (fill, heads) = shade.map_or((fill, heads), |shade| (shade, shade));
            let (edge, weight) = if dot == magnified { (theme.ink(), 0.3) } else { (heads, 0.16) };
            let edge = Stroke::solid(edge.faded(alpha), weight * swarm.spacing * transform.scale);
            self.scene.rounded(
                transform.rect(dot),
                f64::INFINITY,
                Some(fill.faded(alpha)),
                Some(edge),
            );
        }
        let ((caption, at), size) = (swarm.caption(), CAPTION_FONT * transform.scale);
        if size >= SMALLEST_TEXT {
            self.scene.text(
                &caption,
                transform.point(at),
                Align::Middle,
                size,
                theme.muted().faded(alpha),
            );
        }
    }

    fn inside(&mut self, membrane: &Membrane, inset: f64) {
        let is_line = matches!(membrane.style, MembraneStyle::Thin | MembraneStyle::Broken);
        let fill = self.shade(membrane.key, None).unwrap_or(self.theme.tint(membrane.kind, 0.11));
        self.fill_inside(membrane, if is_line { 0.8 } else { inset }, fill);
    }

    fn emphasis(&mut self, membrane: &Membrane) {
        let accent = self.theme.accent();
        if self.chosen == Some(membrane.key) && membrane.depth > 0 {
            self.stroke_along(membrane, 5.5, Stroke::solid(accent.faded(0.4), 2.0));
        }
        if self.followed == membrane.key && membrane.depth > 0 {
            self.stroke_along(membrane, 3.0, Stroke::solid(accent.faded(0.25), 12.0));
            self.stroke_along(membrane, 5.5, Stroke::solid(self.theme.ink(), 3.0));
        }
        let Some(highlight) = self.highlight else { return };
        if highlight.compartments.contains(&membrane.key) {
            self.stroke_along(membrane, 5.0, Stroke::solid(accent, 2.5));
        }
        if highlight.context == membrane.key {
            let context = Membrane {
                radius: membrane.radius.min(if membrane.depth == 0 { 14.0 } else { f64::MAX }),
                ..*membrane
            };
            let inset = if membrane.depth == 0 { 3.0 } else { 6.0 };
            self.fill_inside(&context, inset, accent.faded(0.09));
            let dashes = Stroke { colour: accent, width: 1.3, dash: &[3.0, 4.0] };
            self.stroke_along(&context, -inset, dashes);
        }
    }

    /// How many copies of a sprite's atom the highlighted step matches, if a step is highlighted.
    fn matched(&self, sprite: &Sprite) -> Option<u64> {
        let (atoms, id) = (self.highlight?.atoms.iter(), sprite.id?);
        let here = atoms.filter(|it| (it.0, it.1, u64::from(it.2.0)) == (id.key, id.site, id.slot));
        Some(here.map(|it| it.3).sum())
    }

    fn sprite(&mut self, sprite: &Sprite) {
        let matched = self.matched(sprite);
        for (bead, rect) in (0..).zip(sprite.beads()) {
            let takes_part = matched.map(|copies| bead < copies);
            if takes_part == Some(true) || sprite.id.is_none() {
                let halo = self.theme.accent().faded(if sprite.id.is_none() { 0.3 } else { 1.0 });
                self.pill(rect.grown(3.5 * sprite.scale), Some(halo.faded(sprite.alpha)), None);
            }
            self.bead(sprite, rect, takes_part == Some(false));
        }
    }

    fn pill(&mut self, rect: Rect, fill: Option<Colour>, edge: Option<Colour>) {
        let stroke = edge.map(|colour| Stroke::solid(colour, 1.3 * self.transform.scale));
        self.scene.rounded(self.transform.rect(rect), f64::INFINITY, fill, stroke);
    }

    fn bead(&mut self, sprite: &Sprite, rect: Rect, dimmed: bool) {
        let (theme, glyph) = (self.theme, &sprite.glyph);
        let (surface, size) = (theme.surface(), FONT * sprite.scale * self.transform.scale);
        let (fill, edge, letters, digits) = match glyph.kind {
            GlyphKind::Atom(slot) => {
                let colour = theme.slot(slot);
                let tint = if size < SMALLEST_TEXT { 0.8 } else { 0.34 };
                let digits = Colour::hex(palette::text(theme, slot));
                (surface.towards(colour, tint), colour, theme.ink(), digits)
            }
            GlyphKind::Copies => (theme.ink(), theme.ink(), surface, theme.ink()),
            GlyphKind::Remark => {
                (surface, theme.muted().towards(surface, 0.5), theme.muted(), surface)
            }
        };
        // Dimming mixes in the background, because a membrane must not show through its atoms.
        let shade = |colour: Colour| {
            surface.towards(colour, if dimmed { DIMMED } else { 1.0 }).faded(sprite.alpha)
        };
        let name = Rect { width: sprite.scale * glyph.name_width(), ..rect };
        if !glyph.count.is_empty() {
            self.pill(rect, Some(shade(surface)), Some(shade(edge)));
        }
        self.pill(name, Some(shade(fill)), Some(shade(edge)));
        if size >= SMALLEST_TEXT {
            let count =
                Point::new((name.right() + rect.right()) / 2.0 - sprite.scale, name.centre().y);
            for (text, at, colour) in
                [(&glyph.name, name.centre(), letters), (&glyph.count, count, digits)]
            {
                self.scene.text(text, self.transform.point(at), Align::Middle, size, shade(colour));
            }
        }
    }
}
