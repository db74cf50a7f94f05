//! The term of a run: an arena of compartments that notes what each edit changes.

use std::cell::Cell;

use cwc_core::limits::MAX_COPIES;
use cwc_core::rewrite::Side;
use cwc_core::{Atom, Label, Leaf, RunError};

use super::children::Children;
use super::node::{Node, NodeView};
use super::rejection::Windows;
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::index::Signal;
use crate::exact::tree::compile::keys::{
    CHILDREN, Changes, FIRST_ATOM, KINDS, Key, NEW, column_bit, key_bit,
};
use crate::huge_pages::prefer_huge_pages;
use crate::sum_tree::SumTree;

/// The number of the top level.
pub const TOP: usize = 0;

const UNUSED: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Arena {
    pub list: Vec<Node>,
    /// For each node, as many numbers as [`CompiledRules::stride`] says.
    pub values: Vec<f64>,
    pub stride: usize,
    dense: usize,
    unused: Vec<u32>,
    pub next_label: Label,
    /// The nodes with changes.
    pub queue: Vec<u32>,
    /// For each group of channels and each pattern count, its value in each content but the top level.
    pub content_sums: SumTree,
    /// What that leaves out: each column's value at the top level.
    pub top: Vec<f64>,
    /// For an index, what has changed in this step: each signal with a link to the one before it
    /// in the same compartment, then groups and counts.
    pub signals: Vec<(Signal, u32)>,
    pub changed_groups: Vec<u32>,
    pub changed_counts: Vec<u32>,
    /// Each atom's copies in the whole term, which an `f64` would not keep exactly.
    copies: Vec<i128>,
    pub counts: Vec<f64>,
    pub params: Vec<f64>,
    pub windows: Windows,
    /// The first limit that an edit ran into.
    pub failure: Option<RunError>,
    /// Roughly how many nodes have been visited.
    pub work: Cell<u64>,
}

impl Arena {
    pub fn new(rules: &CompiledRules, atoms: usize, params: &[f64], capacity: usize) -> Arena {
        let (capacity, stride) = (capacity.min(rules.max_nodes), rules.stride);
        let (mut list, mut values) =
            (Vec::with_capacity(capacity), Vec::with_capacity(capacity * stride));
        prefer_huge_pages(&mut list);
        prefer_huge_pages(&mut values);
        Arena {
            list,
            values,
            stride,
            dense: rules.keys.dense,
            unused: Vec::new(),
            next_label: 0,
            queue: Vec::new(),
            content_sums: SumTree::new(rules.all_content_columns, capacity),
            top: vec![0.0; rules.all_content_columns],
            signals: Vec::new(),
            changed_groups: Vec::new(),
            changed_counts: Vec::new(),
            copies: vec![0; atoms],
            counts: vec![0.0; rules.counts],
            params: params.to_vec(),
            windows: Windows::new(rules),
            failure: None,
            work: Cell::new(0),
        }
    }

    #[inline(always)]
    pub fn view(&self, node: usize) -> NodeView<'_> {
        let dense = &self.values[node * self.stride..][..self.dense];
        NodeView { arena: self, node: &self.list[node], is_top: node == TOP, dense }
    }

    /// A param or a count of the whole term.
    #[inline(always)]
    pub fn global(&self, leaf: Leaf) -> f64 {
        match leaf {
            Leaf::Param(param) => self.params[param],
            Leaf::Count(count) => self.counts[count],
            Leaf::Local(_) | Leaf::Time => f64::NAN,
        }
    }

    pub fn in_use(&self, node: usize) -> bool {
        self.list[node].parent != UNUSED
    }

    pub fn compartments(&self) -> usize {
        self.list.len() - self.unused.len() - 1
    }

    #[inline(always)]
    pub fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    #[inline(always)]
    pub fn mark(&mut self, node: usize, changes: Changes) {
        let marked = &mut self.list[node].changes;
        if *marked == 0 {
            self.queue.push(node as u32);
        }
        *marked |= changes;
    }

    /// Adds copies of an atom, or removes some that are there.
    #[inline]
    pub fn add(&mut self, rules: &CompiledRules, node: usize, key: Key, copies: f64) {
        let old = self.view(node).count(key);
        let mut new = old + copies;
        if new > MAX_COPIES as f64 {
            new = MAX_COPIES as f64;
            self.failure.get_or_insert(RunError::TooManyCopies);
        }
        let values = &mut self.values[node * self.stride..][..self.dense];
        match values.get_mut(key as usize) {
            Some(cell) => *cell = new,
            None => self.list[node].sparse().counts.set(key, new),
        }
        let atom_key = rules.keys.atom_key(key);
        let (kinds, gained) =
            (KINDS[atom_key.side as usize], i32::from(new > 0.0) - i32::from(old > 0.0));
        values[kinds as usize] += f64::from(gained);
        self.update_total(rules, key, new - old);
        self.mark(node, key_bit(key) | (key_bit(kinds) * u64::from(gained != 0)));
        if rules.index.is_some() {
            self.signal(rules, node, key);
            if gained != 0 {
                self.signal(rules, node, kinds);
            }
        }
    }

    /// Adds a wrap, and loose atoms to the content.
    pub fn fill(&mut self, rules: &CompiledRules, node: usize, sides: [&[(Atom, u64)]; 2]) {
        for (side, atoms) in Side::BOTH.into_iter().zip(sides) {
            for &(atom, copies) in atoms {
                self.add(rules, node, rules.keys.key(atom, side), copies as f64);
            }
        }
    }

    #[inline(always)]
    fn update_total(&mut self, rules: &CompiledRules, key: Key, change: f64) {
        let atom_key = rules.keys.atom_key(key);
        if let Some(count) = atom_key.count {
            let copies = &mut self.copies[atom_key.atom.index()];
            *copies += i128::from(change as i64);
            self.counts[count as usize] =
                i64::try_from(*copies).map_or_else(|_| huge(*copies), |small| small as f64);
            if rules.index.as_ref().is_some_and(|index| !index.groups[count as usize].is_empty()) {
                self.changed_counts.push(count);
            }
        }
    }

    /// A new empty compartment, in no content yet; `None` if that breaks a limit.
    #[inline]
    pub fn create(&mut self, rules: &CompiledRules) -> Option<usize> {
        let node = self.unused.pop().map(|node| node as usize).or_else(|| self.grow(rules))?;
        self.list[node] = Node { label: self.next_label, ..Node::default() };
        self.next_label += 1;
        Some(node)
    }

    fn grow(&mut self, rules: &CompiledRules) -> Option<usize> {
        if self.list.len() == rules.max_nodes {
            self.failure.get_or_insert_with(|| rules.too_many());
            return None;
        }
        if self.list.len() == self.list.capacity() {
            // Doubling would waste up to half of the memory.
            let more = 8 + self.list.len() / 4;
            self.list.reserve_exact(more);
            self.values.reserve_exact(more * self.stride);
            prefer_huge_pages(&mut self.list);
            prefer_huge_pages(&mut self.values);
        }
        if self.list.len() == self.content_sums.capacity() {
            self.content_sums = self.content_sums.doubled();
        }
        self.list.push(Node::default());
        self.values.resize(self.values.len() + self.stride, 0.0);
        Some(self.list.len() - 1)
    }

    #[inline]
    pub fn attach(&mut self, rules: &CompiledRules, node: usize, parent: usize) {
        let children = self.list[parent]
            .children
            .get_or_insert_with(|| Box::new(Children::new(rules.columns.len(), 1)));
        (self.list[node].slot, self.list[node].parent) = (children.insert(node), parent as u32);
        self.values[parent * self.stride + CHILDREN as usize] += 1.0;
        self.mark(node, NEW);
        self.mark(parent, key_bit(CHILDREN));
        if rules.index.is_some() {
            self.signal(rules, parent, CHILDREN);
        }
    }

    pub fn detach(&mut self, rules: &CompiledRules, node: usize) {
        let (parent, slot) = (self.list[node].parent as usize, self.list[node].slot);
        if rules.has_indexed_formulas() {
            self.withdraw_columns(rules, node);
            self.signal(rules, parent, CHILDREN);
        }
        let unindexed = if rules.index.is_some() { 0 } else { rules.stepped_columns };
        let Some(children) = &mut self.list[parent].children else { return };
        let mut changes = key_bit(CHILDREN);
        for (at, column) in rules.columns[..unindexed].iter().enumerate() {
            if children.sums.set(at, slot as usize, 0.0, column.integral) {
                changes |= column_bit(at);
            }
        }
        children.remove(slot);
        let count = &mut self.values[parent * self.stride + CHILDREN as usize];
        *count -= 1.0;
        if children.shrink(*count as usize) {
            for (slot, member) in (0..).zip(children.members().collect::<Vec<_>>()) {
                self.list[member].slot = slot;
            }
        }
        self.mark(parent, changes);
    }

    /// Takes all compartments out of a content, which the caller has listed.
    pub fn detach_children(&mut self, rules: &CompiledRules, node: usize) {
        if let Some(children) = self.list[node].children.take() {
            if rules.index.is_some() {
                self.signal(rules, node, CHILDREN);
                for column in
                    (0..rules.stepped_columns).filter(|&at| children.sums.total(at) != 0.0)
                {
                    self.signal(rules, node, rules.column_signal(column));
                }
            }
            self.values[node * self.stride + CHILDREN as usize] = 0.0;
            self.mark(node, key_bit(CHILDREN) | rules.column_bits);
        }
    }

    /// Ends a compartment that is in no content, and all that is inside it.
    pub fn destroy(&mut self, rules: &CompiledRules, node: usize) {
        let mut done = self.unused.len();
        self.unused.push(node as u32);
        while let Some(node) = self.unused.get(done).map(|&node| node as usize) {
            done += 1;
            let old =
                std::mem::replace(&mut self.list[node], Node { parent: UNUSED, ..Node::default() });
            if let Some(children) = old.children {
                self.unused.extend(children.members().map(|member| member as u32));
            }
            for key in FIRST_ATOM..self.dense as Key {
                self.update_total(rules, key, -self.values[node * self.stride + key as usize]);
            }
            if let Some(sparse) = &old.sparse {
                sparse.counts.iter().for_each(|(key, count)| self.update_total(rules, key, -count));
                self.withdraw_content(rules, node, sparse);
            }
            self.values[node * self.stride..][..self.stride].fill(0.0);
            for column in 0..if rules.index.is_some() { 0 } else { rules.content_columns } {
                let count = column.checked_sub(rules.groups.len());
                let integral = count.is_some_and(|count| rules.pattern_counts[count].integral);
                self.content_sums.set(column, node, 0.0, integral);
            }
            self.charge(1);
        }
    }

    /// Estimated from a few nodes, so that asking often costs nothing.
    pub fn size_in_bytes(&self, rules: &CompiledRules) -> usize {
        let boxes = |node: &Node| {
            let sparse = node.sparse.as_ref().map_or(0, |sparse| sparse.size_in_bytes());
            sparse
                + node
                    .children
                    .as_ref()
                    .map_or(0, |_| size_of::<Children>() + 8 * rules.columns.len())
        };
        let sample = self.list.iter().rev().step_by(1 + self.list.len() / 32);
        let boxes = sample.clone().map(boxes).sum::<usize>() / sample.len();
        let in_parent = 4 + 15 * rules.columns.len();
        let each = size_of::<Node>() + 8 * self.stride + in_parent + boxes;
        each * self.list.len() + size_of_val(&self.copies[..]) + self.content_sums.size_in_bytes()
    }
}

#[cold]
fn huge(copies: i128) -> f64 {
    copies as f64
}
