//! One compartment of the arena, and how it is read.

use cwc_core::{Atom, Atoms, Label};

use super::brood::Brood;
use super::keys::{Changes, FIRST_ATOM, Key};
use super::nodes::Nodes;
use super::plan::Plan;
use crate::rewrite::Side;

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub parent: u32,
    /// Its place in the parent's brood.
    pub place: u32,
    pub label: Label,
    /// What has changed since its weights were worked out.
    pub changes: Changes,
    pub brood: Option<Box<Brood>>,
    /// The counts whose keys are not dense, each key posing as an atom.
    pub rare: Option<Box<Atoms>>,
}

/// One compartment, or the top level, as a weight reads it.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub nodes: &'a Nodes,
    pub node: &'a Node,
    pub is_top: bool,
    pub dense: &'a [f64],
}

impl<'a> Site<'a> {
    #[inline(always)]
    pub fn count(self, key: Key) -> f64 {
        self.dense.get(key as usize).copied().unwrap_or_else(|| self.node.rare_count(key))
    }

    /// The weights of its compartments in a column, added up.
    #[inline(always)]
    pub fn sum(self, column: usize) -> f64 {
        self.node.brood.as_ref().map_or(0.0, |brood| brood.sums.total(column))
    }

    pub fn children(self) -> impl Iterator<Item = usize> + 'a {
        self.node.brood.iter().flat_map(|brood| brood.members())
    }

    /// Appends the atoms of both sides.
    pub fn atoms(self, list: &mut Vec<(Key, f64)>) {
        let dense = (FIRST_ATOM..).zip(&self.dense[FIRST_ATOM as usize..]);
        list.extend(dense.filter(|entry| *entry.1 > 0.0).map(|(key, &count)| (key, count)));
        if let Some(rare) = &self.node.rare {
            list.extend(rare.iter().map(|(key, count)| (key.0, count as f64)));
        }
    }

    /// The wrap, and the loose atoms of the content. `list` is only room to work in.
    pub fn sides(self, plan: &Plan, list: &mut Vec<(Key, f64)>) -> [Atoms; 2] {
        list.clear();
        self.atoms(list);
        Side::BOTH.map(|side| {
            let atoms = list.iter().map(|&(key, count)| (plan.keys.meaning(key), count as u64));
            atoms
                .filter(|entry| entry.0.side == side)
                .map(|(meaning, count)| (meaning.atom, count))
                .collect()
        })
    }
}

impl Node {
    #[inline(never)]
    fn rare_count(&self, key: Key) -> f64 {
        self.rare.as_ref().map_or(0.0, |rare| rare.count(Atom(key)) as f64)
    }

    #[inline(never)]
    pub fn set_rare(&mut self, key: Key, count: f64) {
        self.rare.get_or_insert_default().set(Atom(key), count as u64);
    }
}
