//! Compiles the right side of a rule into edits that leave in place whatever can stay.
//!
//! Edits name compartments by their index in an embedding, which has first the nodes of the left
//! side and then those of the right.

use cwc_core::rewrite::{Rewrite, Side, difference};
use cwc_core::{Atoms, CompartmentId, OpenTerm, Store};

use super::keys::{Key, Keys};

#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Add {
        index: usize,
        key: Key,
        copies: f64,
    },
    Detach {
        index: usize,
    },
    /// Notes what a variable stands for, and with `remove` takes it out.
    Take {
        index: usize,
        side: Side,
        variable: usize,
        remove: bool,
    },
    /// Ends the compartments that were taken out with a variable.
    Discard {
        variable: usize,
    },
    Destroy {
        index: usize,
    },
    Create {
        index: usize,
    },
    /// With `moves`, the first copy is made of the compartments that were taken out.
    Put {
        index: usize,
        variable: usize,
        copies: u64,
        moves: bool,
    },
    Build {
        index: usize,
        ground: CompartmentId,
        copies: u64,
    },
    Attach {
        index: usize,
        parent: usize,
    },
    /// Adds copies of a finished compartment beside it.
    Repeat {
        index: usize,
        copies: u64,
    },
}

#[derive(Debug)]
pub struct Script {
    pub edits: Vec<Edit>,
    /// The length of its embedding.
    pub nodes: usize,
    pub variables: usize,
    /// The most by which it can deepen the term.
    pub max_deepening: u32,
    /// Whether the right side is drawn at each firing. The edits are then not used.
    pub is_drawn: bool,
}

/// What becomes of one variable.
#[derive(Clone, Copy, Default)]
struct VariableUse {
    /// Whether one copy remains where it is.
    stays: bool,
    /// Whether a copy goes anywhere else.
    is_copied: bool,
    taken: bool,
    moved: bool,
}

struct Writer<'a> {
    rewrite: &'a Rewrite,
    keys: &'a Keys,
    uses: Vec<VariableUse>,
    /// For each left node, whether it lasts and whether it is left in its place.
    lasts: Vec<bool>,
    in_place: Vec<bool>,
    edits: Vec<Edit>,
}

/// How many compartments lie around each node.
fn levels(term: &OpenTerm) -> Vec<u32> {
    let mut levels = vec![0; term.nodes.len()];
    for (at, node) in term.nodes.iter().enumerate().skip(1) {
        levels[at] = levels[node.parent] + 1;
    }
    levels
}

pub fn depth(term: &OpenTerm, store: &Store) -> u32 {
    let depths = levels(term).into_iter().zip(&term.nodes);
    depths.map(|(level, node)| level + store.depth(&node.ground)).max().unwrap_or(0)
}

impl Script {
    pub fn new(rewrite: &Rewrite, keys: &Keys, store: &Store) -> Script {
        let (left, right) = (&rewrite.rule.left, &rewrite.rule.right);
        let mut writer = Writer::new(rewrite, keys);
        writer.take_apart();
        for at in (0..right.nodes.len()).filter(|&at| rewrite.kept[at].is_none()) {
            writer.edits.push(Edit::Create { index: writer.index_of(at) });
        }
        // Inner ones first: each is then whole before it is repeated, and first in the queue.
        (0..right.nodes.len()).rev().for_each(|at| writer.assemble(at));

        let (old, new) = (levels(left), levels(right));
        let mut max_deepening = depth(right, store).saturating_sub(depth(left, store));
        for (node, level) in right.nodes.iter().zip(new) {
            for (variable, _) in &node.term_variables {
                max_deepening =
                    max_deepening.max(level.saturating_sub(old[rewrite.bound[variable.index()].0]));
            }
        }
        let nodes = left.nodes.len() + right.nodes.len();
        Script {
            edits: writer.edits,
            nodes,
            variables: rewrite.bound.len(),
            max_deepening,
            is_drawn: rewrite.rule.chance.is_some(),
        }
    }
}

impl<'a> Writer<'a> {
    fn new(rewrite: &'a Rewrite, keys: &'a Keys) -> Writer<'a> {
        let mut uses = vec![VariableUse::default(); rewrite.bound.len()];
        let mut lasts = vec![false; rewrite.rule.left.nodes.len()];
        let mut in_place = lasts.clone();
        for (at, node) in rewrite.rule.right.nodes.iter().enumerate() {
            if let Some(old) = rewrite.kept[at] {
                (lasts[old], in_place[old]) = (true, rewrite.stays(at));
            }
            for &(variable, copies) in node.wrap_variables.iter().chain(&node.term_variables) {
                let usage = &mut uses[variable.index()];
                let stays =
                    !usage.stays && rewrite.kept[at] == Some(rewrite.bound[variable.index()].0);
                usage.stays |= stays;
                usage.is_copied |= copies > u64::from(stays);
            }
        }
        for (usage, &(at, side)) in uses.iter_mut().zip(&rewrite.bound) {
            usage.taken = usage.is_copied || (!usage.stays && lasts[at]);
            if usage.taken && side == Side::Content {
                rewrite.rule.left.nodes[at]
                    .children
                    .iter()
                    .for_each(|&child| in_place[child] = false);
            }
        }
        Writer { rewrite, keys, uses, lasts, in_place, edits: Vec::new() }
    }

    /// Where a right node is in the embedding.
    fn index_of(&self, right: usize) -> usize {
        self.rewrite.kept[right].unwrap_or(self.lasts.len() + right)
    }

    fn change(&mut self, index: usize, side: Side, old: &Atoms, new: &Atoms) {
        for (atom, copies) in difference(old, new) {
            self.edits.push(Edit::Add { index, key: self.keys.key(atom, side), copies });
        }
    }

    fn take_apart(&mut self) {
        let (nodes, rewrite) = (&self.rewrite.rule.left.nodes, self.rewrite);
        for index in (1..nodes.len()).rev().filter(|&index| !self.in_place[index]) {
            self.edits.push(Edit::Detach { index });
        }
        for (variable, &(index, side)) in rewrite.bound.iter().enumerate() {
            let VariableUse { stays, is_copied, taken, .. } = self.uses[variable];
            if taken {
                self.change(index, side, side.atoms(&nodes[index]), &Atoms::default());
                self.edits.push(Edit::Take { index, side, variable, remove: !stays });
                if !is_copied {
                    self.edits.push(Edit::Discard { variable });
                }
            }
        }
        for index in (1..nodes.len()).filter(|&index| !self.lasts[index]) {
            self.edits.push(Edit::Destroy { index });
        }
    }

    fn assemble(&mut self, at: usize) {
        let (rewrite, index) = (self.rewrite, self.index_of(at));
        let (node, kept) = (&rewrite.rule.right.nodes[at], rewrite.kept[at]);
        for side in Side::BOTH {
            let old = kept.map(|old| &rewrite.rule.left.nodes[old]);
            let taken = |old: &&cwc_core::Node| {
                side.variables(old).iter().any(|entry| self.uses[entry.0.index()].taken)
            };
            let present = old.filter(|old| !taken(old)).map(|old| side.atoms(old).clone());
            self.change(index, side, &present.unwrap_or_default(), side.atoms(node));
            for &(variable, copies) in side.variables(node) {
                self.put(index, variable.index(), copies);
            }
        }
        for (ground, copies) in node.ground.compartments.iter() {
            self.edits.push(Edit::Build { index, ground, copies });
        }
        if at > 0 && !kept.is_some_and(|old| self.in_place[old]) {
            self.edits.push(Edit::Attach { index, parent: self.index_of(node.parent) });
        }
        if at > 0 && node.copies > 1 {
            self.edits.push(Edit::Repeat { index, copies: node.copies - 1 });
        }
    }

    fn put(&mut self, index: usize, variable: usize, copies: u64) {
        let usage = &mut self.uses[variable];
        // The original is used once: where it stays, or else where it first goes.
        let original = !usage.moved && (!usage.stays || self.rewrite.bound[variable].0 == index);
        usage.moved |= original;
        let copies = copies - u64::from(original && usage.stays);
        if copies > 0 {
            self.edits.push(Edit::Put { index, variable, copies, moves: original && !usage.stays });
        }
    }
}
