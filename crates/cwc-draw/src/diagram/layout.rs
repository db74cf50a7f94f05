//! The layout of a whole outline. It is carried from frame to frame and changed as little as will
//! do, and made afresh only when that gives a much larger picture.

use cwc_core::Atom;
use rustc_hash::FxHashMap;

use super::Pace;
use super::compartment::{CELL_ASPECT, CompartmentLayout, Style};
use super::lattice;
use super::row_packer::Slot;
use crate::outline::{Key, Node, Outline};
use crate::{Kinds, Rect, Size, palette};

/// Only children in a row that make a chain.
const CHAIN: u32 = 5;
/// The least members of a crowd that gets a swarm of dots.
const SWARM: u32 = 8;
/// With more such crowds than this, none gets one.
const MAX_SWARMS: usize = 4;

/// A layout is kept while it is at least this part of the size of a fresh one.
const TOLERANCE: f64 = 0.8;
/// The rows of the top level are kept down to this part, since the eye follows what is in them.
const ROW_TOLERANCE: f64 = 0.62;

/// What a layout is made for.
pub struct Constraints<'a> {
    pub names: &'a [String],
    pub kinds: &'a Kinds,
    pub pane: Size,
    /// Below this it cannot be read.
    pub least_scale: f64,
    pub max_scale: f64,
    pub pace: Pace,
    /// New compartments, each with the one that it came from.
    pub divisions: &'a [(Key, Key)],
    /// For each node, its place in a lattice. Without these there are none.
    pub points: &'a [Option<lattice::Point>],
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// One for each node of the outline.
    pub compartments: Vec<CompartmentLayout>,
    keys: FxHashMap<Key, usize>,
    pane: Size,
    /// Pixels to a unit of length.
    pub scale: f64,
}

impl Layout {
    /// The layout of `outline` that is most like this one.
    pub fn updated(&self, outline: &Outline, constraints: &Constraints) -> Layout {
        let Constraints { pane, least_scale, max_scale, pace, .. } = *constraints;
        let fit = |it: &Layout| it.compartments[0].min_size().scale_into(pane).min(max_scale);
        let mut layout = self.carry_over(outline, constraints);
        let fresh = layout.repacked(pane, pace, &|_| true);
        let (kept_scale, fresh_scale) = (fit(&layout), fit(&fresh));
        let mut children = layout.compartments.iter().map(|compartment| &compartment.children);
        let sparse = children.any(|rows| rows.0.len() > 2 * rows.occupied().count() + 1);
        let too_small = kept_scale < (TOLERANCE * fresh_scale).max(least_scale);
        // Between slow steps the picture must not zoom in and out with every visitor to a cell.
        let regrowth = if let Pace::Step(_) = pace { ROW_TOLERANCE } else { TOLERANCE };
        if self.pane != pane || pace == Pace::Tidy {
            layout = Layout { scale: fresh_scale, ..fresh };
        } else if sparse || too_small {
            layout = layout
                .mended(constraints, (ROW_TOLERANCE * fresh_scale).max(least_scale))
                .unwrap_or(fresh);
            layout.scale = fit(&layout);
        } else if kept_scale < layout.scale {
            // A little to spare saves the next change of scale.
            layout.scale = (0.96 * kept_scale).max(least_scale);
        } else if layout.scale < (regrowth * kept_scale).max(least_scale) {
            layout.scale = kept_scale;
        }
        layout.place_all();
        layout
    }

    /// This layout without its vacant slots, and with as few compartments repacked as will bring it
    /// to the scale `enough`. The top level keeps its rows.
    fn mended(&self, constraints: &Constraints, enough: f64) -> Option<Layout> {
        let Constraints { pane, pace, .. } = *constraints;
        let has_changed = |at: usize| {
            let it = &self.compartments[at];
            at > 0 && !(it.arranged && it.min_size().fits(it.bounds.size()))
        };
        let freedoms: [&dyn Fn(usize) -> bool; 2] = [&has_changed, &|at| at > 0];
        let mut layouts = freedoms.into_iter().map(|is_free| self.repacked(pane, pace, is_free));
        layouts.find(|layout| layout.compartments[0].min_size().scale_into(pane) >= enough)
    }

    /// The new outline in the slots of this layout, before anything is repacked.
    fn carry_over(&self, outline: &Outline, constraints: &Constraints) -> Layout {
        let mut layout = Layout { pane: constraints.pane, scale: self.scale, ..Layout::default() };
        for (at, (node, (style, height))) in outline.nodes.iter().zip(styles(outline)).enumerate() {
            let old = self.keys.get(&node.key).map(|&old| &self.compartments[old]);
            let old = old.filter(|old| old.style == style).cloned().unwrap_or_default();
            let mut wrap = node.wrap.list.iter().map(|amount| amount.atom);
            let point = constraints.points.get(at).copied().flatten();
            // In a lattice, the atoms that tell a place would give every cell a colour of its own.
            let tells_kind = |atom: &Atom| {
                point.is_none()
                    || !constraints
                        .names
                        .get(atom.index())
                        .is_some_and(|it| lattice::is_numbered(it))
            };
            let kind = constraints.kinds.of_wrap(&mut wrap.clone().filter(tells_kind));
            let state = wrap.find(|&atom| constraints.kinds.is_state(atom)).map(palette::slot);
            layout.compartments.push(CompartmentLayout { style, height, kind, state, ..old });
            layout.keys.insert(node.key, at);
        }
        let mut children = vec![Vec::new(); outline.nodes.len()];
        for (at, node) in outline.nodes.iter().enumerate().rev() {
            let compartment = &mut layout.compartments[at];
            children[at].reverse();
            // A new compartment comes from its mother, or from the largest that it closes around.
            let mother = constraints.divisions.iter().find(|pair| pair.0 == node.key);
            let old = [node.key].into_iter().chain(mother.map(|pair| pair.1));
            let old = old.filter_map(|key| self.keys.get(&key)).next();
            let inner = children[at].iter().filter(|slot: &&Slot| slot.origin.is_some());
            let largest = inner.max_by_key(|slot| slot.min_size.width as u64);
            let origin = old.map(|&old| self.compartments[old].rect.centre());
            let origin = origin.or(largest.and_then(|slot| slot.origin));
            compartment.update_slots(node, std::mem::take(&mut children[at]), constraints);
            let (min_size, kind) = (compartment.min_size(), compartment.kind);
            let point = constraints.points.get(at).copied().flatten();
            let slot =
                Slot { id: node.key, min_size, node: at, kind, origin, point, ..Slot::default() };
            children[node.parent as usize].push(slot);
        }
        layout
    }

    /// The best of a few layouts in which the compartments that are free have fresh rows, without the
    /// slots that have been vacant too long.
    fn repacked(&self, pane: Size, pace: Pace, is_free: &dyn Fn(usize) -> bool) -> Layout {
        let mut layout = self.clone();
        for compartment in &mut layout.compartments {
            compartment.drop_vacant_slots(pace);
        }
        let pane_aspect = pane.width / pane.height;
        let mut best = (0.0, CELL_ASPECT);
        for aspect in [CELL_ASPECT, 2.0, 0.8, pane_aspect] {
            let scale = layout.pack(aspect, pane_aspect, is_free).scale_into(pane);
            if scale > 1.08 * best.0 {
                best = (scale, aspect);
            }
        }
        layout.pack(best.1, pane_aspect, is_free);
        layout
    }

    fn pack(
        &mut self,
        inner_aspect: f64,
        outer_aspect: f64,
        is_free: &dyn Fn(usize) -> bool,
    ) -> Size {
        let mut min_sizes = vec![Size::default(); self.compartments.len()];
        for (at, compartment) in self.compartments.iter_mut().enumerate().rev() {
            compartment.children.0.iter_mut().for_each(|slot| slot.min_size = min_sizes[slot.node]);
            compartment.children.align();
            if is_free(at) {
                compartment.pack(if at == 0 { outer_aspect } else { inner_aspect });
            }
            min_sizes[at] = compartment.min_size();
        }
        min_sizes[0]
    }

    /// Gives every compartment its bounds, from the outside in.
    fn place_all(&mut self) {
        let mut places = vec![(Rect::default(), None); self.compartments.len()];
        places[0].0 = Size::new(self.pane.width / self.scale, self.pane.height / self.scale).into();
        for (at, compartment) in self.compartments.iter_mut().enumerate() {
            compartment.place_in(places[at].0, places[at].1);
            for slot in compartment.children.occupied() {
                places[slot.node] = (slot.bounds, compartment.stretch);
            }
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
    let swarms = nodes.iter().filter(|node| has_swarm(node)).count() <= MAX_SWARMS;
    let style = |(at, node): (usize, &Node)| {
        if at != 0 && links(node.parent as usize) {
            chains[at] = chains[node.parent as usize];
        }
        let style = match at {
            0 => Style::TopLevel,
            _ if node.is_crowd() => Style::Crowd { swarm: swarms && has_swarm(node) },
            _ if node.skipped > 0 || (chains[at] >= CHAIN && node.wrap.list.len() <= 4) => {
                Style::ChainLink
            }
            _ => Style::Cell,
        };
        (style, heights[at])
    };
    nodes.iter().enumerate().map(style).collect()
}
