//! Where every membrane and every atom is at one instant.

use super::compartment::{CompartmentLayout, Style};
use super::glyph::{BEAD, BEAD_GAP, COPIES, Glyph};
use super::layout::Layout;
use super::row_packer::Slot;
use super::swarm::{self, Swarm};
use crate::outline::{Key, Outline, mix};
use crate::{Point, Rect, Site, Size};

/// The furthest that an atom floats from the middle of its slot.
const DRIFT: f64 = 12.0;
/// Half the thickness of a membrane.
const HALF_LINE: f64 = 4.0;
/// How the beads of one atom lie above and below one another.
const SWAY: [f64; 5] = [0.45, -0.7, 1.0, -0.3, 0.6];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figure {
    /// Pixels to a unit of length.
    pub scale: f64,
    /// In a figure at rest, one for each node of the outline, the top level included.
    pub membranes: Vec<Membrane>,
    pub sprites: Vec<Sprite>,
    /// Where atoms are reacting, and how far the flash has spread.
    pub flash: Option<(Point, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Membrane {
    pub key: Key,
    pub rect: Rect,
    pub radius: f64,
    /// Holds its line, the atoms on it and its swarm.
    pub hull: Rect,
    /// Which gives its colour.
    pub kind: usize,
    /// 0 for the top level, which is not drawn.
    pub depth: u32,
    pub style: MembraneStyle,
    pub swarm: Option<Swarm>,
    pub alpha: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MembraneStyle {
    Plain,
    /// A crowd without a swarm.
    Stack,
    /// A single line, since a nest of double ones dazzles.
    Thin,
    /// Stands for membranes left out, or is dissolving.
    Broken,
}

/// A glyph at a position.
#[derive(Clone, Debug, PartialEq)]
pub struct Sprite {
    /// None for an atom in flight.
    pub id: Option<GlyphId>,
    pub centre: Point,
    pub glyph: Glyph,
    /// How far its beads float apart, and up and down.
    pub scatter: Point,
    pub alpha: f64,
    /// 1, unless it is growing or making way.
    pub scale: f64,
}

/// Identifies a glyph from frame to frame: its node, wrap or content, and slot there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GlyphId {
    pub key: Key,
    pub site: Site,
    pub slot: u64,
}

impl Membrane {
    pub fn contains(&self, point: Point) -> bool {
        self.rect.distance(self.radius, point) <= 4.0
            || self.swarm.is_some_and(|swarm| swarm.area.contains(point))
    }
}

impl Sprite {
    /// Each bead, or the one chip.
    pub fn beads(&self) -> impl Iterator<Item = Rect> + '_ {
        let Sprite { centre, glyph, scatter, scale, .. } = self;
        let size = Size::new(glyph.name_width() + glyph.count_width(), BEAD);
        let pitch = size.width + BEAD_GAP + scatter.x;
        (0..glyph.beads).map(move |bead| {
            let x = pitch * (bead as f64 - (glyph.beads - 1) as f64 / 2.0);
            let y =
                if glyph.beads > 1 { scatter.y * SWAY[bead as usize % SWAY.len()] } else { 0.0 };
            let size = Size::new(scale * size.width, scale * size.height);
            Rect::around(*centre, size).moved(scale * x, scale * y)
        })
    }

    pub fn bounds(&self) -> Rect {
        self.beads().fold(Rect::around(self.centre, Size::default()), Rect::joined)
    }
}

impl Figure {
    pub fn of(outline: &Outline, layout: &Layout) -> Figure {
        let mut figure = Figure { scale: layout.scale, ..Figure::default() };
        for (node, compartment) in outline.nodes.iter().zip(&layout.compartments) {
            let depth = figure.membranes.get(node.parent as usize).map_or(0, |up| up.depth + 1);
            let CompartmentLayout { rect, radius, kind, ref wrap, ref atoms, .. } = *compartment;
            let style = match compartment.style {
                Style::Crowd { swarm: false } => MembraneStyle::Stack,
                _ if node.skipped > 0 => MembraneStyle::Broken,
                Style::ChainLink => MembraneStyle::Thin,
                _ => MembraneStyle::Plain,
            };
            let (key, members, slot) = (node.key, node.members, compartment.state);
            let swarm =
                compartment.swarm.map(|area| Swarm { area, members, slot, ..Swarm::default() });
            let mut hull = rect.grown(HALF_LINE).joined(compartment.swarm.unwrap_or(rect));
            let mut add = |site, slot, centre, glyph: &Glyph, scatter| {
                let (id, glyph) = (Some(GlyphId { key, site, slot }), glyph.clone());
                let sprite = Sprite { id, centre, glyph, scatter, alpha: 1.0, scale: 1.0 };
                hull = hull.joined(sprite.bounds());
                figure.sprites.push(sprite);
            };
            let floats = compartment.style != Style::ChainLink && (2..20).contains(&atoms.0.len());
            for slot in wrap.occupied() {
                add(Site::Wrap, slot.id, slot.bounds.centre(), &slot.glyph, Point::default());
            }
            if let Some(swarm) = swarm {
                add(Site::Wrap, COPIES, swarm.heading_at(), &compartment.heading, Point::default());
            }
            for slot in atoms.occupied() {
                add(Site::Content, slot.id, centre(slot, floats), &slot.glyph, scatter(slot));
            }
            let alpha = 1.0;
            figure.membranes.push(Membrane {
                key,
                rect,
                radius,
                hull,
                kind,
                depth,
                style,
                swarm,
                alpha,
            });
        }
        let swarms = figure.membranes.iter_mut().filter_map(|membrane| membrane.swarm.as_mut());
        swarm::scale_alike(&mut swarms.collect::<Vec<_>>());
        figure
    }

    /// Whether this is the empty term.
    pub fn is_empty(&self) -> bool {
        self.sprites.is_empty() && self.membranes.len() == 1
    }

    /// Whether any two atoms that can be seen overlap.
    pub fn has_collision(&self) -> bool {
        let seen = self.sprites.iter().filter(|sprite| sprite.alpha > 0.1);
        let beads: Vec<_> = seen.flat_map(Sprite::beads).collect();
        (0..beads.len()).any(|at| beads[..at].iter().any(|other| other.overlaps(beads[at])))
    }

    pub fn membrane(&self, key: Key) -> Option<&Membrane> {
        self.membranes.iter().find(|membrane| membrane.key == key)
    }

    pub fn sprite(&self, id: GlyphId) -> Option<&Sprite> {
        self.sprites.iter().find(|sprite| sprite.id == Some(id))
    }
}

fn scatter(slot: &Slot) -> Point {
    let Slot { bounds, min_size, .. } = slot;
    let apart = (bounds.width - min_size.width) / (2.0 * slot.glyph.beads as f64);
    let sway = (bounds.height - min_size.height) / 5.0;
    Point::new(apart.min(4.0), sway.min(24.0))
}

/// Atoms in strict rows would look like a table, so each floats a little up or down.
fn centre(slot: &Slot, floats: bool) -> Point {
    let Point { x, y } = slot.bounds.centre();
    let reach = ((slot.bounds.height - slot.min_size.height) / 4.0).min(DRIFT);
    let drift = (mix(slot.id) % 201) as f64 / 100.0 - 1.0;
    Point::new(x, if floats { y + reach * drift } else { y })
}
