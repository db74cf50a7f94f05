//! The layout of a whole outline. It is carried from frame to frame and changed as little as will
//! do, and made afresh only when that gives a much larger picture.

use rustc_hash::FxHashMap;

use super::Pace;
use super::face::{self, BEAD, FONT};
use super::room::{PITCH, Room, Style};
use super::shelf::{Place, Shelf};
use crate::outline::{Amount, Key, Node, Outline};
use crate::{Rect, Site, Size, text};

/// The shape that cells have unless another makes the picture larger.
const CELL_ASPECT: f64 = 1.3;
/// Only children in a row that make a chain.
const CHAIN: u32 = 5;
const SWARM: u32 = 8;
/// In a fast run an atom may well be back soon, so its place is kept for so many updates.
const PATIENCE: u32 = 40;
/// A layout is kept while it is at least this part of the size of a fresh one.
const TOLERANCE: f64 = 0.8;

/// What a layout is made for.
pub struct Brief<'a> {
    pub names: &'a [String],
    pub pane: Size,
    /// Below this it cannot be read.
    pub least_scale: f64,
    pub max_scale: f64,
    pub pace: Pace,
    /// New compartments, each with the one that it came from.
    pub origins: &'a [(Key, Key)],
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// One for each node of the outline.
    pub rooms: Vec<Room>,
    keys: FxHashMap<Key, usize>,
    pane: Size,
    /// Pixels to a unit of length.
    pub scale: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Wrap,
    Atoms,
    Children,
}

impl Room {
    fn shelf(&mut self, side: Side) -> &mut Shelf {
        match side {
            Side::Wrap => &mut self.wrap,
            Side::Atoms => &mut self.atoms,
            Side::Children => &mut self.children,
        }
    }
}

impl Plan {
    /// The layout of `outline` that is most like this one.
    pub fn follow(&self, outline: &Outline, brief: &Brief) -> Plan {
        let mut plan = self.carry_over(outline, brief);
        let fit = |plan: &Plan| plan.rooms[0].need().scale_into(brief.pane).min(brief.max_scale);
        let fresh = plan.repacked(brief);

        let sparse = |room: &Room| room.children.0.len() > 2 * room.children.taken().count() + 1;
        let anew = self.pane != brief.pane || brief.pace == Pace::Tidy;
        if anew
            || fit(&plan) < (TOLERANCE * fit(&fresh)).max(brief.least_scale)
            || plan.rooms.iter().any(sparse)
        {
            plan = fresh;
            plan.scale = fit(&plan);
        } else if fit(&plan) < plan.scale {
            // A little to spare saves the next change of scale.
            plan.scale = (0.96 * fit(&plan)).max(brief.least_scale);
        } else if plan.scale < (TOLERANCE * fit(&plan)).max(brief.least_scale) {
            plan.scale = fit(&plan);
        }
        plan.settle();
        plan
    }

    fn carry_over(&self, outline: &Outline, brief: &Brief) -> Plan {
        let mut plan = Plan { pane: brief.pane, scale: self.scale, ..Plan::default() };
        for (at, (node, (style, height))) in outline.nodes.iter().zip(styles(outline)).enumerate() {
            let old = self.keys.get(&node.key).map(|&old| &self.rooms[old]);
            let room = old.filter(|room| room.style == style).cloned().unwrap_or_default();
            plan.rooms.push(Room { style, height, ..room });
            plan.keys.insert(node.key, at);
        }
        let mut children = vec![Vec::new(); outline.nodes.len()];
        for (at, node) in outline.nodes.iter().enumerate().rev() {
            let room = &mut plan.rooms[at];
            children[at].reverse();
            furnish(room, node, std::mem::take(&mut children[at]), brief);
            let place = Place { id: node.key, need: room.need(), node: at, ..Place::default() };
            children[node.parent as usize].push(place);
        }
        plan
    }

    /// The best of a few fresh layouts, without the places that are no longer wanted.
    fn repacked(&self, brief: &Brief) -> Plan {
        let mut plan = self.clone();
        let patience = if brief.pace == Pace::Fast { PATIENCE } else { 0 };
        for room in &mut plan.rooms {
            room.wrap.0.retain(|place| place.idle <= patience);
            room.atoms.0.retain(|place| place.idle <= patience);
            room.children.0.retain(|place| place.idle == 0);
        }
        let pane = brief.pane.width / brief.pane.height;
        let mut best = (0.0, CELL_ASPECT);
        for aspect in [CELL_ASPECT, 2.0, 0.8, pane] {
            let scale = plan.pack(aspect, pane).scale_into(brief.pane);
            if scale > 1.08 * best.0 {
                best = (scale, aspect);
            }
        }
        plan.pack(best.1, pane);
        plan
    }

    fn pack(&mut self, inner_aspect: f64, outer_aspect: f64) -> Size {
        let mut needs = vec![Size::default(); self.rooms.len()];
        for (at, room) in self.rooms.iter_mut().enumerate().rev() {
            room.children.0.iter_mut().for_each(|place| place.need = needs[place.node]);
            room.pack(if at == 0 { outer_aspect } else { inner_aspect });
            needs[at] = room.need();
        }
        needs[0]
    }

    fn settle(&mut self) {
        let mut cells = vec![Rect::default(); self.rooms.len()];
        cells[0] = Size::new(self.pane.width / self.scale, self.pane.height / self.scale).into();
        for (at, room) in self.rooms.iter_mut().enumerate() {
            room.settle(cells[at]);
            room.children.taken().for_each(|place| cells[place.node] = place.cell);
        }
    }
}

/// Only a crowd that is not itself one of many has a number of members that dots could show.
pub fn has_swarm(node: &Node) -> bool {
    node.members >= SWARM && node.copies == (node.members, node.members)
}

/// The style and the height of each node.
fn styles(outline: &Outline) -> Vec<(Style, u32)> {
    let nodes = &outline.nodes;
    let (mut children, mut heights) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    nodes.iter().skip(1).for_each(|node| children[node.parent as usize] += 1);
    // The length of the chain from each node inwards, and then of the whole chain that it is in.
    let mut chains = vec![1; nodes.len()];
    let links = |parent: usize| parent != 0 && children[parent] == 1;
    for (at, node) in nodes.iter().enumerate().skip(1).rev() {
        let parent = node.parent as usize;
        heights[parent] = heights[parent].max(heights[at] + 1);
        if links(parent) {
            chains[parent] = chains[at] + 1;
        }
    }
    let style = |(at, node): (usize, &Node)| {
        if at != 0 && links(node.parent as usize) {
            chains[at] = chains[node.parent as usize];
        }
        let style = match at {
            0 => Style::Open,
            _ if node.is_crowd() => Style::Crowd { swarm: has_swarm(node) },
            _ if node.skipped > 0 || (chains[at] >= CHAIN && node.wrap.list.len() <= 4) => {
                Style::Link
            }
            _ => Style::Cell,
        };
        (style, heights[at])
    };
    nodes.iter().enumerate().map(style).collect()
}

/// Brings the places of a room up to date with its node.
fn furnish(room: &mut Room, node: &Node, children: Vec<Place>, brief: &Brief) {
    let is_new = room.cell == Rect::default();
    for (side, site) in [(Side::Wrap, Site::Wrap), (Side::Atoms, Site::Content)] {
        let upright = room.style == Style::Link && site == Site::Wrap;
        let shelf = &*room.shelf(side);
        // A count that hovers about the limit for beads must not flicker between the two looks.
        let was_chip = |id| shelf.position(id).is_some_and(|at| !shelf.0[at].face.count.is_empty());
        let as_chip = |amount: &Amount| {
            (upright && amount.most > 1)
                || (brief.pace == Pace::Fast && was_chip(amount.atom.0.into()))
        };
        let faces = face::faces(brief.names, node, site, &as_chip);
        let place = |(id, face): (u64, face::Face)| {
            let second_digit = if face.count.len() == 1 { text::width("0", FONT) } else { 0.0 };
            let need = Size::new(face.width() + second_digit + PITCH - BEAD, PITCH);
            Place { id, need, face, ..Place::default() }
        };
        seat(room, side, faces.into_iter().map(place).collect(), brief);
    }
    seat(room, Side::Children, children, brief);
    if is_new {
        room.pack(CELL_ASPECT);
    }
}

/// Gives each comer its old place, or else an empty one, or else a new one.
fn seat(room: &mut Room, side: Side, comers: Vec<Place>, brief: &Brief) {
    let is_link = room.style == Style::Link;
    let shelf = room.shelf(side);
    shelf.0.iter_mut().for_each(|place| place.idle = place.idle.saturating_add(1));
    let take = |place: &mut Place, comer: Place| {
        let width = if side == Side::Children { 0.0 } else { place.need.width };
        let need = Size { width: width.max(comer.need.width), ..comer.need };
        *place = Place { row: place.row, cell: place.cell, need, ..comer };
    };
    let mut newcomers = Vec::new();
    for comer in comers {
        match shelf.position(comer.id) {
            Some(at) => take(&mut shelf.0[at], comer),
            None => newcomers.push(comer),
        }
    }
    let patience =
        if brief.pace == Pace::Fast && side == Side::Atoms && !is_link { PATIENCE } else { 0 };
    for comer in newcomers {
        let shelf = room.shelf(side);
        let origins = if side == Side::Children { brief.origins } else { &[] };
        let origin = origins.iter().find(|pair| pair.0 == comer.id);
        let origin = origin.and_then(|pair| shelf.position(pair.1));
        let near = shelf.0.get(origin.unwrap_or(0)).map(|place| place.cell.centre());
        let distance =
            |place: &Place| place.cell.centre().distance(near.unwrap_or_default()) as u64;
        let empty = shelf.0.iter_mut().filter(|place| place.idle > patience);
        match empty.min_by_key(|place| distance(place)) {
            Some(place) => take(place, comer),
            None => add(room, side, comer, origin),
        }
    }
    // Along a tape, a place for the head in every cell would take too much room.
    if is_link && room.shelf(side).0.iter().any(|place| place.idle > 0) {
        room.shelf(side).0.retain(|place| place.idle == 0);
        room.arranged = false;
    }
}

/// Makes a new place in the row where the room has to grow least, next to `origin` if it can.
fn add(room: &mut Room, side: Side, comer: Place, origin: Option<usize>) {
    room.arranged = false;
    let (cell, is_link) = (room.cell, room.style == Style::Link);
    let shelf = room.shelf(side);
    if cell == Rect::default() {
        return shelf.0.push(comer);
    }
    let mut choices = Vec::from_iter(origin.map(|at| (at + 1, shelf.0[at].row)));
    if !(side == Side::Wrap && is_link) {
        let mut end = 0;
        choices.extend(shelf.rows().map(|row| {
            end += row.len();
            (end, row[0].row)
        }));
    }
    if side != Side::Wrap || is_link || shelf.rows().count() < 2 {
        choices.push((shelf.0.len(), shelf.0.last().map_or(0, |place| place.row + 1)));
    }
    let mut best = (f64::INFINITY, choices[0]);
    for (at, row) in choices {
        room.shelf(side).0.insert(at, Place { row, need: comer.need, ..Place::default() });
        let growth = 1.0 / room.need().scale_into(cell.size());
        room.shelf(side).0.remove(at);
        if growth < 0.97 * best.0 {
            best = (growth, (at, row));
        }
    }
    let (at, row) = best.1;
    room.shelf(side).0.insert(at, Place { row, ..comer });
}
