//! Which slot each glyph and child of a compartment gets as its contents change.

use super::Pace;
use super::compartment::{CELL_ASPECT, CompartmentLayout, PITCH, Style};
use super::glyph::{self, BEAD, FONT};
use super::layout::Constraints;
use super::row_packer::{RowPacker, Slot};
use crate::outline::{Amount, Node};
use crate::{Point, Rect, Site, Size, text};

/// In a fast run an atom may well be back soon, so its slot is kept for so many updates.
const KEEP_VACANT_FOR: u32 = 40;
/// Between slow steps a glyph's slot keeps no more than this to spare, so that size follows content.
const SLACK: f64 = 66.0;
/// By what factor the picture may be smaller for a compartment to lie where it comes from, and for
/// it to lie among its kind.
const FOR_ORIGIN: f64 = 1.5;
const FOR_KIN: f64 = 1.3;

/// The three sets of rows in a compartment.
#[derive(Clone, Copy, PartialEq)]
enum Region {
    Wrap,
    Atoms,
    Children,
}

impl CompartmentLayout {
    fn packer(&mut self, region: Region) -> &mut RowPacker {
        match region {
            Region::Wrap => &mut self.wrap,
            Region::Atoms => &mut self.atoms,
            Region::Children => &mut self.children,
        }
    }

    /// Removes the slots that have been vacant for too long.
    pub fn drop_vacant_slots(&mut self, pace: Pace) {
        let keep_for = if pace == Pace::Fast { KEEP_VACANT_FOR } else { 0 };
        for (packer, keep_for) in
            [(&mut self.wrap, keep_for), (&mut self.atoms, keep_for), (&mut self.children, 0)]
        {
            let before = packer.0.len();
            packer.0.retain(|slot| slot.vacant_for <= keep_for);
            self.arranged &= packer.0.len() == before;
        }
    }

    /// Brings the slots up to date with the node.
    pub fn update_slots(&mut self, node: &Node, children: Vec<Slot>, constraints: &Constraints) {
        let is_new = self.bounds == Rect::default();
        for (region, site) in [(Region::Wrap, Site::Wrap), (Region::Atoms, Site::Content)] {
            let upright = self.style == Style::ChainLink && site == Site::Wrap;
            let packer = &*self.packer(region);
            // A count that hovers about the limit for beads must not flicker between the two looks.
            let was_chip =
                |id| packer.position(id).is_some_and(|at| !packer.0[at].glyph.count.is_empty());
            let as_chip = |amount: &Amount| {
                (upright && amount.most > 1)
                    || (constraints.pace == Pace::Fast && was_chip(amount.atom.0.into()))
            };
            let mut glyphs = glyph::glyphs(constraints.names, node, site, &as_chip);
            if self.style == (Style::Crowd { swarm: true })
                && let Some((_, heading)) = glyphs.pop_if(|last| last.0 == glyph::COPIES)
            {
                self.heading = heading;
            }
            let slot = |(id, glyph): (u64, glyph::Glyph)| {
                let second_digit =
                    if glyph.count.len() == 1 { text::width("0", FONT) } else { 0.0 };
                let min_size = Size::new(glyph.width() + second_digit + PITCH - BEAD, PITCH);
                Slot { id, min_size, glyph, ..Slot::default() }
            };
            self.assign_slots(region, glyphs.into_iter().map(slot).collect(), constraints);
        }
        self.assign_slots(Region::Children, children, constraints);
        self.arranged &= !self.children.align();
        // A compartment that has lost all its children is as small again as those that had none.
        let is_childless = self.children.occupied().next().is_none();
        if is_childless && !self.children.is_empty() && constraints.pace != Pace::Fast {
            self.children.0.clear();
            self.arranged = false;
        }
        if is_new {
            self.pack(CELL_ASPECT);
        }
    }

    /// Gives each item its old slot, or else a vacant one, or else a new one.
    fn assign_slots(&mut self, region: Region, items: Vec<Slot>, constraints: &Constraints) {
        let is_link = self.style == Style::ChainLink;
        let is_steady = constraints.pace == Pace::Fast || self.style == Style::TopLevel;
        let slack = if is_steady || region == Region::Children { f64::MAX } else { SLACK };
        let packer = self.packer(region);
        let before = packer.min_size();
        packer.0.iter_mut().for_each(|slot| slot.vacant_for = slot.vacant_for.saturating_add(1));
        let take = |slot: &mut Slot, item: Slot| {
            let is_loose = slot.min_size.width - item.min_size.width > slack;
            let width =
                if region == Region::Children || is_loose { 0.0 } else { slot.min_size.width };
            let min_size = Size { width: width.max(item.min_size.width), ..item.min_size };
            *slot = Slot { row: slot.row, bounds: slot.bounds, min_size, ..item };
        };
        let mut new_items = Vec::new();
        for item in items {
            match packer.position(item.id) {
                Some(at) => take(&mut packer.0[at], Slot { origin: None, ..item }),
                None => new_items.push(item),
            }
        }
        let keeps = constraints.pace == Pace::Fast && region == Region::Atoms && !is_link;
        let keep_for = if keeps { KEEP_VACANT_FOR } else { 0 };
        for item in new_items {
            let packer = self.packer(region);
            let near = item.origin.or(packer.0.first().map(|slot| slot.bounds.centre()));
            let near = near.unwrap_or_default();
            let suits = |slot: &&mut Slot| {
                slot.vacant_for > keep_for && (slot.kind == item.kind || slot.bounds.contains(near))
            };
            let distance = |slot: &Slot| slot.bounds.distance(0.0, near).max(0.0) as u64;
            let Some(slot) = packer.0.iter_mut().filter(suits).min_by_key(|slot| distance(slot))
            else {
                self.add_slot(region, item);
                continue;
            };
            take(slot, item);
        }
        // Along a tape, a slot for the head in every cell would take too much space.
        let (packer, slack) = (self.packer(region), if is_link { 0.0 } else { slack });
        let slots = packer.0.len();
        packer.0.retain(|slot| slot.vacant_for == 0 || slot.min_size.width <= slack);
        let has_shrunk = region != Region::Children && packer.min_size().width < before.width;
        if packer.0.len() < slots || has_shrunk {
            self.arranged = false;
        }
    }

    /// Makes a new slot where the compartment has to grow least. A child goes near its origin or
    /// among its kind, unless that costs much room.
    fn add_slot(&mut self, region: Region, item: Slot) {
        self.arranged = false;
        let (bounds, is_link) = (self.bounds, self.style == Style::ChainLink);
        let packer = self.packer(region);
        if bounds == Rect::default() {
            // Compartments that a new one closes around keep their order.
            let is_further =
                |slot: &Slot| slot.origin.zip(item.origin).is_some_and(|(a, b)| a.x > b.x);
            let at = packer.0.iter().position(is_further).unwrap_or(packer.0.len());
            return packer.0.insert(at, item);
        }
        // Each is a position, a row, and the factor in its favour.
        let mut choices = Vec::new();
        let new_row = packer.0.iter().map(|slot| slot.row + 1).max().unwrap_or(0);
        let (mut end, mut below) = (0, (packer.0.len(), new_row, 1.0));
        let stacks = region == Region::Wrap && is_link;
        for row in packer.rows().filter(|_| !stacks) {
            let kin = row.iter().rposition(|slot| slot.kind == item.kind);
            let favour = if kin.is_some() { FOR_KIN } else { 1.0 };
            if let Some(origin) = item.origin
                && let Some(at) = row.iter().position(|slot| slot.bounds.contains(origin))
                && (row[at].kind == item.kind || row[at].origin.is_some())
            {
                let is_after = origin.x >= row[at].comes_from().x;
                choices.insert(0, (end + at + usize::from(is_after), row[0].row, FOR_ORIGIN));
            }
            choices.push((end + kin.map_or(row.len(), |at| at + 1), row[0].row, favour));
            end += row.len();
            if kin.is_some() {
                below = (end, new_row, favour);
            }
        }
        if region != Region::Wrap || is_link || packer.rows().count() < 2 {
            choices.push(below);
        }
        let mut best = (f64::INFINITY, choices[0]);
        for choice @ (at, row, favour) in choices {
            let trial = Slot { row, min_size: item.min_size, ..Slot::default() };
            self.packer(region).0.insert(at, trial);
            let growth = 1.0 / self.min_size().scale_into(bounds.size()) / favour;
            self.packer(region).0.remove(at);
            if growth < 0.97 * best.0 {
                best = (growth, choice);
            }
        }
        let (at, row, _) = best.1;
        self.packer(region).0.insert(at, Slot { row, ..item });
    }
}

impl Slot {
    fn comes_from(&self) -> Point {
        self.origin.unwrap_or(self.bounds.centre())
    }
}
