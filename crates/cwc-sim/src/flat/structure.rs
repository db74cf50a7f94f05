//! Finds the reactions of a term whose compartments never change: each is a rule with a seat, one
//! compartment, for each node of its left side.

use cwc_core::{Action, Atom, LabelledTerm, Model, Pattern, Place};
use rustc_hash::FxHashMap;

use crate::rewrite::{MAX_NODES, Rewrite, Side, difference, has_ground, skeletons};

/// With more compartments than this, the tree engine is faster and smaller.
pub const MAX_COMPARTMENTS: usize = 64;

/// The count of one atom on one side of one compartment.
pub struct Slot {
    pub atom: Atom,
    pub start: f64,
    pub varies: bool,
}

pub struct Seated {
    pub rule: usize,
    pub seats: Vec<usize>,
    /// What each slot gains.
    pub changes: Vec<(usize, f64)>,
}

pub struct Structure {
    pub children: Vec<Vec<usize>>,
    pub slots: Vec<Slot>,
    /// The slots of each side of each compartment.
    pub sides: Vec<[Vec<usize>; 2]>,
    numbers: FxHashMap<[u32; 4], u32>,
    /// How many more seats may be tried before giving up.
    patience: usize,
}

impl Structure {
    pub fn new(model: &Model, term: &LabelledTerm) -> Structure {
        let size = term.nodes().len();
        let mut structure = Structure {
            children: vec![Vec::new(); size],
            slots: Vec::new(),
            sides: vec![Default::default(); size],
            numbers: FxHashMap::default(),
            patience: 100_000 + 2 * (model.rules.len() + model.counts.len()),
        };
        for node in term.nodes() {
            if node > 0 {
                structure.children[term.parent(node)].push(node);
            }
            for (side, atoms) in [(Side::Wrap, term.wrap(node)), (Side::Content, term.atoms(node))]
            {
                for &(atom, copies) in atoms {
                    let slot = structure.slot(node, side, atom);
                    structure.slots[slot].start = copies as f64;
                }
            }
        }
        for action in model.events.iter().flat_map(|event| &event.actions) {
            if let Action::Set { atom, place, .. } | Action::Add { atom, place, .. } = *action {
                for node in structure.contents(place) {
                    let slot = structure.slot(node, Side::Content, atom);
                    structure.slots[slot].varies = true;
                }
            }
        }
        structure
    }

    pub fn find(&self, node: usize, side: Side, atom: Atom) -> Option<usize> {
        self.numbers.get(&[node as u32, side as u32, atom.0, 0]).map(|&slot| slot as usize)
    }

    fn slot(&mut self, node: usize, side: Side, atom: Atom) -> usize {
        self.find(node, side, atom).unwrap_or_else(|| {
            let slot = self.slots.len();
            self.slots.push(Slot { atom, start: 0.0, varies: false });
            self.sides[node][side as usize].push(slot);
            self.numbers.insert([node as u32, side as u32, atom.0, 0], slot as u32);
            slot
        })
    }

    /// The compartments whose contents a place may admit.
    fn contents(&self, place: Place) -> std::ops::Range<usize> {
        match place {
            Place::Anywhere => 0..self.children.len(),
            Place::Top => 0..1,
            Place::Inside(_) => 1..self.children.len(),
        }
    }

    /// Every way to seat a pattern, whatever the atoms. `None` if there are too many, or if the
    /// number of matches is not a plain product for each.
    pub fn seatings(&mut self, pattern: &Pattern, place: Place) -> Option<Vec<Vec<usize>>> {
        if pattern.nodes.len() > MAX_NODES || has_ground(pattern) {
            return (self.children.len() == 1).then(Vec::new);
        }
        let fits = |at: usize, seat: usize| {
            let (wanted, present) = (pattern.nodes[at].children.len(), self.children[seat].len());
            if Side::Content.is_exact(pattern, at) { present == wanted } else { present >= wanted }
        };
        let contents = self.contents(place).filter(|&seat| fits(0, seat));
        let mut seatings: Vec<Vec<usize>> = contents.map(|seat| vec![seat]).collect();
        let mut patience = self.patience.checked_sub(seatings.len())?;
        for (at, node) in pattern.nodes.iter().enumerate().skip(1) {
            for seats in std::mem::take(&mut seatings) {
                let candidates = &self.children[seats[node.parent]];
                patience = patience.checked_sub(candidates.len())?;
                let free =
                    candidates.iter().filter(|&&seat| !seats.contains(&seat) && fits(at, seat));
                seatings.extend(free.map(|&seat| [&seats[..], &[seat]].concat()));
            }
        }
        self.patience = patience;
        (seatings.is_empty() || !has_twins(pattern)).then_some(seatings)
    }

    /// The seated rules that can ever fire; `None` if one of them changes the structure.
    pub fn reactions(&mut self, rewrites: &[Rewrite]) -> Option<Vec<Seated>> {
        let mut all = Vec::new();
        let mut missing = Vec::new();
        let mut waiting: Vec<Vec<usize>> = Vec::new();
        for (rule, rewrite) in rewrites.iter().enumerate() {
            for seats in self.seatings(&rewrite.rule.left, rewrite.rule.place)? {
                let absent = self.absent(rewrite, &seats);
                waiting.resize(self.slots.len(), Vec::new());
                absent.iter().for_each(|&slot| waiting[slot].push(all.len()));
                missing.push(absent.len());
                all.push(Seated { rule, seats, changes: Vec::new() });
            }
        }
        let mut ready: Vec<usize> = (0..all.len()).filter(|&at| missing[at] == 0).collect();
        while let Some(at) = ready.pop() {
            all[at].changes = self.changes(&rewrites[all[at].rule], &all[at].seats)?;
            for &(slot, _) in &all[at].changes {
                self.slots[slot].varies = true;
                for other in waiting.get_mut(slot).map(std::mem::take).unwrap_or_default() {
                    missing[other] -= 1;
                    ready.extend((missing[other] == 0).then_some(other));
                }
            }
        }
        Some(
            all.into_iter()
                .zip(missing)
                .filter(|entry| entry.1 == 0)
                .map(|entry| entry.0)
                .collect(),
        )
    }

    /// The slots that a seated rule needs, and that are empty unless a rule fills them.
    fn absent(&mut self, rewrite: &Rewrite, seats: &[usize]) -> Vec<usize> {
        let mut slots = Vec::new();
        if let Place::Inside(atom) = rewrite.rule.place {
            slots.push(self.slot(seats[0], Side::Wrap, atom));
        }
        for (node, &seat) in rewrite.rule.left.nodes.iter().zip(seats) {
            for side in Side::BOTH {
                slots.extend(side.atoms(node).iter().map(|(atom, _)| self.slot(seat, side, atom)));
            }
        }
        slots.retain(|&slot| self.slots[slot].start == 0.0 && !self.slots[slot].varies);
        slots
    }

    fn changes(&mut self, rewrite: &Rewrite, seats: &[usize]) -> Option<Vec<(usize, f64)>> {
        rewrite.keeps_structure().then_some(())?;
        let mut changes = Vec::new();
        for (new, &kept) in rewrite.rule.right.nodes.iter().zip(&rewrite.kept) {
            let (old, seat) = (&rewrite.rule.left.nodes[kept?], seats[kept?]);
            for side in Side::BOTH {
                for (atom, change) in difference(side.atoms(old), side.atoms(new)) {
                    changes.push((self.slot(seat, side, atom), change));
                }
            }
        }
        Some(changes)
    }
}

/// Whether two patterns side by side could match equal compartments with all variables empty.
fn has_twins(pattern: &Pattern) -> bool {
    let nodes = &pattern.nodes;
    nodes.len() > 2 && {
        let skeletons = skeletons(pattern);
        let twins =
            |a: usize, b: usize| nodes[a].parent == nodes[b].parent && skeletons[a] == skeletons[b];
        (1..nodes.len()).any(|a| (1..a).any(|b| twins(a, b)))
    }
}
