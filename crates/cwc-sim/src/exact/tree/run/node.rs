//! One compartment of the arena, and how it is read.

use cwc_core::rewrite::Side;
use cwc_core::{Atoms, Label};

use super::arena::Arena;
use super::children::Children;
use super::sparse::Sparse;
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::keys::{Changes, FIRST_ATOM, Key};

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub parent: u32,
    /// Its slot among its parent's children.
    pub slot: u32,
    pub label: Label,
    /// What has changed since its weights were worked out.
    pub changes: Changes,
    pub children: Option<Box<Children>>,
    pub sparse: Option<Box<Sparse>>,
}

/// One compartment, or the top level, as a weight reads it.
#[derive(Clone, Copy)]
pub struct NodeView<'a> {
    pub arena: &'a Arena,
    pub node: &'a Node,
    pub is_top: bool,
    pub dense: &'a [f64],
}

impl<'a> NodeView<'a> {
    #[inline(always)]
    pub fn count(self, key: Key) -> f64 {
        self.dense.get(key as usize).copied().unwrap_or_else(|| self.node.sparse_count(key))
    }

    /// The weights of its compartments in a column, added up.
    #[inline(always)]
    pub fn sum(self, column: usize) -> f64 {
        self.node.children.as_ref().map_or(0.0, |children| children.sums.total(column))
    }

    pub fn children(self) -> impl Iterator<Item = usize> + 'a {
        self.node.children.iter().flat_map(|children| children.members())
    }

    /// Appends the atoms of both sides.
    pub fn atoms(self, list: &mut Vec<(Key, f64)>) {
        let dense = (FIRST_ATOM..).zip(&self.dense[FIRST_ATOM as usize..]);
        list.extend(dense.filter(|entry| *entry.1 > 0.0).map(|(key, &count)| (key, count)));
        if let Some(sparse) = &self.node.sparse {
            list.extend(sparse.counts.iter());
        }
    }

    /// The wrap, and the loose atoms of the content. `list` is scratch space.
    pub fn sides(self, rules: &CompiledRules, list: &mut Vec<(Key, f64)>) -> [Atoms; 2] {
        list.clear();
        self.atoms(list);
        Side::BOTH.map(|side| {
            let atoms = list.iter().map(|&(key, count)| (rules.keys.atom_key(key), count as u64));
            atoms
                .filter(|entry| entry.0.side == side)
                .map(|(atom_key, count)| (atom_key.atom, count))
                .collect()
        })
    }
}

impl Node {
    #[inline(never)]
    fn sparse_count(&self, key: Key) -> f64 {
        self.sparse.as_ref().map_or(0.0, |sparse| sparse.counts.get(key))
    }

    #[inline(always)]
    pub fn sparse(&mut self) -> &mut Sparse {
        self.sparse.get_or_insert_with(new_sparse)
    }
}

#[cold]
fn new_sparse() -> Box<Sparse> {
    Box::default()
}
