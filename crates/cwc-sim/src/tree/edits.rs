//! Compiles the right side of a rule into edits that leave in place whatever can stay.
//!
//! Edits name compartments by seat: first the nodes of the left side, then those of the right.

use cwc_core::{Atoms, CompartmentId, Store};

use super::keys::{Key, Keys};
use crate::rewrite::{Rewrite, Side, depth, difference, levels};

#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Add {
        seat: usize,
        key: Key,
        copies: f64,
    },
    Detach {
        seat: usize,
    },
    /// Notes what a variable stands for, and with `remove` takes it out.
    Take {
        seat: usize,
        side: Side,
        variable: usize,
        remove: bool,
    },
    /// Ends the compartments that were taken out with a variable.
    Discard {
        variable: usize,
    },
    Destroy {
        seat: usize,
    },
    Create {
        seat: usize,
    },
    /// With `moves`, the first copy is made of the compartments that were taken out.
    Put {
        seat: usize,
        variable: usize,
        copies: u64,
        moves: bool,
    },
    Build {
        seat: usize,
        ground: CompartmentId,
        copies: u64,
    },
    Attach {
        seat: usize,
        parent: usize,
    },
    /// Adds copies of a finished compartment beside it.
    Repeat {
        seat: usize,
        copies: u64,
    },
}

#[derive(Debug)]
pub struct Script {
    pub edits: Vec<Edit>,
    pub seats: usize,
    pub variables: usize,
    /// The most by which it can deepen the term.
    pub deepens: u32,
}

/// What becomes of one variable.
#[derive(Clone, Copy, Default)]
struct Fate {
    /// Whether one copy remains where it is.
    stays: bool,
    /// Whether a copy goes anywhere else.
    spreads: bool,
    taken: bool,
    moved: bool,
}

struct Writer<'a> {
    rewrite: &'a Rewrite,
    keys: &'a Keys,
    fates: Vec<Fate>,
    /// For each left node, whether it lasts and whether it is left in its place.
    lasts: Vec<bool>,
    in_place: Vec<bool>,
    edits: Vec<Edit>,
}

impl Script {
    pub fn new(rewrite: &Rewrite, keys: &Keys, store: &Store) -> Script {
        let (left, right) = (&rewrite.rule.left, &rewrite.rule.right);
        let mut writer = Writer::new(rewrite, keys);
        writer.take_apart();
        for at in (0..right.nodes.len()).filter(|&at| rewrite.kept[at].is_none()) {
            writer.edits.push(Edit::Create { seat: writer.seat(at) });
        }
        // Inner ones first: each is then whole before it is repeated, and first in the queue.
        (0..right.nodes.len()).rev().for_each(|at| writer.assemble(at));

        let (old, new) = (levels(left), levels(right));
        let mut deepens = depth(right, store).saturating_sub(depth(left, store));
        for (node, level) in right.nodes.iter().zip(new) {
            for (variable, _) in &node.term_variables {
                deepens = deepens.max(level.saturating_sub(old[rewrite.bound[variable.index()].0]));
            }
        }
        let seats = left.nodes.len() + right.nodes.len();
        Script { edits: writer.edits, seats, variables: rewrite.bound.len(), deepens }
    }
}

impl<'a> Writer<'a> {
    fn new(rewrite: &'a Rewrite, keys: &'a Keys) -> Writer<'a> {
        let mut fates = vec![Fate::default(); rewrite.bound.len()];
        let mut lasts = vec![false; rewrite.rule.left.nodes.len()];
        let mut in_place = lasts.clone();
        for (at, node) in rewrite.rule.right.nodes.iter().enumerate() {
            if let Some(old) = rewrite.kept[at] {
                (lasts[old], in_place[old]) = (true, rewrite.stays(at));
            }
            for &(variable, copies) in node.wrap_variables.iter().chain(&node.term_variables) {
                let fate = &mut fates[variable.index()];
                let stays =
                    !fate.stays && rewrite.kept[at] == Some(rewrite.bound[variable.index()].0);
                fate.stays |= stays;
                fate.spreads |= copies > u64::from(stays);
            }
        }
        for (fate, &(at, side)) in fates.iter_mut().zip(&rewrite.bound) {
            fate.taken = fate.spreads || (!fate.stays && lasts[at]);
            if fate.taken && side == Side::Content {
                rewrite.rule.left.nodes[at]
                    .children
                    .iter()
                    .for_each(|&child| in_place[child] = false);
            }
        }
        Writer { rewrite, keys, fates, lasts, in_place, edits: Vec::new() }
    }

    fn seat(&self, right: usize) -> usize {
        self.rewrite.kept[right].unwrap_or(self.lasts.len() + right)
    }

    fn change(&mut self, seat: usize, side: Side, old: &Atoms, new: &Atoms) {
        for (atom, copies) in difference(old, new) {
            self.edits.push(Edit::Add { seat, key: self.keys.key(atom, side), copies });
        }
    }

    fn take_apart(&mut self) {
        let (nodes, rewrite) = (&self.rewrite.rule.left.nodes, self.rewrite);
        for seat in (1..nodes.len()).rev().filter(|&seat| !self.in_place[seat]) {
            self.edits.push(Edit::Detach { seat });
        }
        for (variable, &(seat, side)) in rewrite.bound.iter().enumerate() {
            let Fate { stays, spreads, taken, .. } = self.fates[variable];
            if taken {
                self.change(seat, side, side.atoms(&nodes[seat]), &Atoms::default());
                self.edits.push(Edit::Take { seat, side, variable, remove: !stays });
                self.edits.extend((!spreads).then_some(Edit::Discard { variable }));
            }
        }
        for seat in (1..nodes.len()).filter(|&seat| !self.lasts[seat]) {
            self.edits.push(Edit::Destroy { seat });
        }
    }

    fn assemble(&mut self, at: usize) {
        let (rewrite, seat) = (self.rewrite, self.seat(at));
        let (node, kept) = (&rewrite.rule.right.nodes[at], rewrite.kept[at]);
        for side in Side::BOTH {
            let old = kept.map(|old| &rewrite.rule.left.nodes[old]);
            let taken = |old: &&cwc_core::Node| {
                side.variables(old).iter().any(|entry| self.fates[entry.0.index()].taken)
            };
            let present = old.filter(|old| !taken(old)).map(|old| side.atoms(old).clone());
            self.change(seat, side, &present.unwrap_or_default(), side.atoms(node));
            for &(variable, copies) in side.variables(node) {
                self.put(seat, variable.index(), copies);
            }
        }
        for (ground, copies) in node.ground.compartments.iter() {
            self.edits.push(Edit::Build { seat, ground, copies });
        }
        if at > 0 && !kept.is_some_and(|old| self.in_place[old]) {
            self.edits.push(Edit::Attach { seat, parent: self.seat(node.parent) });
        }
        if at > 0 && node.copies > 1 {
            self.edits.push(Edit::Repeat { seat, copies: node.copies - 1 });
        }
    }

    fn put(&mut self, seat: usize, variable: usize, copies: u64) {
        let fate = &mut self.fates[variable];
        // The original is used once: where it stays, or else where it first goes.
        let original = !fate.moved && (!fate.stays || self.rewrite.bound[variable].0 == seat);
        fate.moved |= original;
        let copies = copies - u64::from(original && fate.stays);
        if copies > 0 {
            self.edits.push(Edit::Put { seat, variable, copies, moves: original && !fate.stays });
        }
    }
}
