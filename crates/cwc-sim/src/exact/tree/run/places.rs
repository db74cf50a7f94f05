//! Single compartments of a run, read without a walk through the whole term.

use std::cell::Ref;

use cwc_core::{Atoms, Label};

use super::{Tree, TreeEngine};
use crate::exact::tree::compile::CompiledRules;

/// The compartments of a run by where they are stored. One usually keeps its place from step to
/// step, and its label tells whether it has.
pub struct Places<'a> {
    rules: &'a CompiledRules,
    tree: Ref<'a, Tree>,
}

impl TreeEngine {
    pub fn places(&self) -> Places<'_> {
        Places { rules: &self.rules, tree: self.tree.borrow() }
    }
}

impl Places<'_> {
    /// Of the compartment at a place; 0 for the top level, and where there is none.
    pub fn label(&self, place: usize) -> Label {
        self.tree.arena.list.get(place).map_or(0, |node| node.label)
    }

    /// The label that the next new compartment will get.
    pub fn next_label(&self) -> Label {
        self.tree.arena.next_label
    }

    /// Takes time in proportion to the size of the term.
    pub fn find(&self, label: Label) -> Option<usize> {
        self.tree.arena.list.iter().position(|node| node.label == label)
    }

    /// The place of the compartment around the one at `place`.
    pub fn parent(&self, place: usize) -> usize {
        self.tree.arena.list[place].parent as usize
    }

    /// Its wrap, and the loose atoms of its content.
    pub fn sides(&self, place: usize) -> [Atoms; 2] {
        self.tree.arena.view(place).sides(self.rules, &mut Vec::new())
    }

    /// Where each node of its [unfolded](cwc_core::rewrite::unfolded) left side was matched, if
    /// `rule` made the last step.
    pub fn matched(&self, rule: usize) -> &[usize] {
        &self.tree.editor.embedding[..self.rules.rewrites[rule].rule.left.nodes.len()]
    }
}
