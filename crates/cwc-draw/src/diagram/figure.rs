//! Where every membrane and every atom is at one instant.

use super::face::{BEAD, BEAD_GAP, Face};
use super::plan::Plan;
use super::room::Style;
use super::shelf::Place;
use super::swarm::Swarm;
use crate::outline::{Key, Outline, mix};
use crate::{Point, Rect, Site, Size, palette};

/// The furthest that an atom floats from the middle of its place.
const DRIFT: f64 = 12.0;
/// How the beads of one atom lie above and below one another.
const SWAY: [f64; 5] = [0.45, -0.7, 1.0, -0.3, 0.6];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figure {
    /// Pixels to a unit of length.
    pub scale: f64,
    /// In a figure at rest, one for each node of the outline, the top level included.
    pub membranes: Vec<Membrane>,
    pub tokens: Vec<Token>,
    /// Where atoms are reacting, and how far the flash has spread.
    pub flash: Option<(Point, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Membrane {
    pub key: Key,
    pub rect: Rect,
    pub radius: f64,
    /// 0 for the top level, which is not drawn.
    pub depth: u32,
    pub look: Look,
    pub swarm: Option<Swarm>,
    pub alpha: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Look {
    Plain,
    Crowd,
    /// A single line, since a nest of double ones dazzles.
    Thin,
    /// Stands for membranes left out, or is dissolving.
    Broken,
}

/// A face in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    /// None for an atom in flight.
    pub home: Option<Home>,
    pub centre: Point,
    pub face: Face,
    /// How far its beads float apart, and up and down.
    pub scatter: Point,
    pub alpha: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Home {
    pub key: Key,
    pub site: Site,
    pub id: u64,
}

impl Membrane {
    pub fn contains(&self, point: Point) -> bool {
        self.rect.distance(self.radius, point) <= 4.0
            || self.swarm.is_some_and(|swarm| swarm.area.contains(point))
    }
}

impl Token {
    /// Each bead, or the one chip.
    pub fn beads(&self) -> impl Iterator<Item = Rect> + '_ {
        let Token { centre, face, scatter, .. } = self;
        let size = Size::new(face.name_width() + face.count_width(), BEAD);
        let pitch = size.width + BEAD_GAP + scatter.x;
        (0..face.beads).map(move |bead| {
            let x = pitch * (bead as f64 - (face.beads - 1) as f64 / 2.0);
            let y = if face.beads > 1 { scatter.y * SWAY[bead as usize % SWAY.len()] } else { 0.0 };
            Rect::around(*centre, size).moved(x, y)
        })
    }
}

impl Figure {
    pub fn of(outline: &Outline, plan: &Plan) -> Figure {
        let mut figure = Figure { scale: plan.scale, ..Figure::default() };
        for (node, room) in outline.nodes.iter().zip(&plan.rooms) {
            let depth = figure.membranes.get(node.parent as usize).map_or(0, |up| up.depth + 1);
            let look = match room.style {
                Style::Crowd { .. } => Look::Crowd,
                _ if node.skipped > 0 => Look::Broken,
                Style::Link => Look::Thin,
                _ => Look::Plain,
            };
            let (key, rect, radius) = (node.key, room.rect, room.radius);
            // The first atom of a wrap tends to say what a cell is, and the last what state it is in.
            let slot = node.wrap.list.last().map(|amount| palette::slot(amount.atom));
            let swarm = room.swarm.map(|area| Swarm { area, members: node.members, slot });
            figure.membranes.push(Membrane { key, rect, radius, depth, look, swarm, alpha: 1.0 });
            let floats = room.style != Style::Link && (2..20).contains(&room.atoms.0.len());
            for (site, shelf) in [(Site::Wrap, &room.wrap), (Site::Content, &room.atoms)] {
                figure.tokens.extend(shelf.taken().map(|place| Token {
                    home: Some(Home { key, site, id: place.id }),
                    centre: centre(place, floats && site == Site::Content),
                    face: place.face.clone(),
                    scatter: scatter(place, site),
                    alpha: 1.0,
                }));
            }
        }
        figure
    }

    /// Whether any two atoms that can be seen overlap.
    pub fn has_collision(&self) -> bool {
        let seen = self.tokens.iter().filter(|token| token.alpha > 0.1);
        let beads: Vec<_> = seen.flat_map(Token::beads).collect();
        (0..beads.len()).any(|at| beads[..at].iter().any(|other| other.overlaps(beads[at])))
    }

    pub fn membrane(&self, key: Key) -> Option<&Membrane> {
        self.membranes.iter().find(|membrane| membrane.key == key)
    }

    pub fn token(&self, home: Home) -> Option<&Token> {
        self.tokens.iter().find(|token| token.home == Some(home))
    }
}

fn scatter(place: &Place, site: Site) -> Point {
    let (cell, need) = (place.cell, place.need);
    let apart = (cell.width - need.width) / (2.0 * place.face.beads as f64);
    match site {
        Site::Wrap => Point::default(),
        Site::Content => Point::new(apart.min(4.0), ((cell.height - need.height) / 5.0).min(24.0)),
    }
}

/// Atoms in strict rows would look like a table, so each floats a little up or down.
fn centre(place: &Place, floats: bool) -> Point {
    let Point { x, y } = place.cell.centre();
    let reach = ((place.cell.height - place.need.height) / 4.0).min(DRIFT);
    let drift = (mix(place.id) % 201) as f64 / 100.0 - 1.0;
    Point::new(x, if floats { y + reach * drift } else { y })
}
