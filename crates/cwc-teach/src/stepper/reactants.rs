//! Which labelled compartments a reduction takes. Of equal ones, the first.

use cwc_core::{CompartmentId, Model, Reduction};
use cwc_draw::{Highlight, Site};

use super::Stepper;

pub struct Reactants {
    /// The labelled node that each pattern node matches; for node 0, the context.
    pub matched: Vec<usize>,
    /// The nodes matched by compartments without variables.
    pub ground: Vec<usize>,
    /// Whether each labelled node is one of the above.
    pub taken: Vec<bool>,
}

impl Stepper {
    pub(super) fn reactants(&self, model: &Model, reduction: &Reduction) -> Reactants {
        let mut taken = vec![false; self.children.len()];
        let mut take = |parent: usize, id: CompartmentId, copies: u64| {
            let free = self.children[parent]
                .iter()
                .filter(|&&child| self.ids[child - 1] == id && !taken[child]);
            let found: Vec<usize> = free.take(copies as usize).copied().collect();
            found.iter().for_each(|&child| taken[child] = true);
            found
        };
        let path: Vec<_> = self.reductions.contexts().path(reduction.context).collect();
        let mut matched = vec![path.iter().rev().fold(0, |outer, &id| take(outer, id, 1)[0])];
        let mut ground = Vec::new();
        for (at, node) in model.rules[reduction.rule].left.nodes.iter().enumerate() {
            if at > 0 {
                matched.extend(take(matched[node.parent], reduction.found.compartments[at - 1], 1));
            }
            for (id, copies) in node.ground.compartments.iter() {
                ground.extend(take(matched[at], id, copies));
            }
        }
        Reactants { matched, ground, taken }
    }

    pub(super) fn highlight(&self, model: &Model, reduction: &Reduction) -> Highlight {
        let Reactants { matched, ground, .. } = self.reactants(model, reduction);
        let label = |&node: &usize| self.labelled.label(node);
        let mut atoms = Vec::new();
        for (node, labelled) in model.rules[reduction.rule].left.nodes.iter().zip(&matched) {
            for (site, wanted) in [(Site::Wrap, &node.wrap), (Site::Content, &node.ground.atoms)] {
                atoms.extend(
                    wanted.iter().map(|(atom, copies)| (label(labelled), site, atom, copies)),
                );
            }
        }
        let compartments = matched[1..].iter().chain(&ground).take(32).map(label).collect();
        Highlight { context: label(&matched[0]), compartments, atoms }
    }
}
