//! The term of a run: an arena of compartments that notes what each edit changes.

use std::cell::Cell;

use cwc_core::limits::MAX_COPIES;
use cwc_core::{Atom, Atoms, Label, Leaf, RunError};

use super::brood::Brood;
use super::keys::{CHILDREN, Changes, FIRST_ATOM, KINDS, Key, NEW, column_bit, key_bit};
use super::plan::Plan;
use super::site::{Node, Site};
use crate::rewrite::Side;
use crate::sums::Sums;

/// The number of the top level.
pub const TOP: usize = 0;

const UNUSED: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Nodes {
    pub list: Vec<Node>,
    /// For each node, its dense counts and then the rate of each chunk of rules in its content.
    pub cells: Vec<f64>,
    pub stride: usize,
    dense: usize,
    unused: Vec<u32>,
    pub next_label: Label,
    /// The nodes with changes.
    pub queue: Vec<u32>,
    /// For each group of rules and each tally, its value in each content but the top level.
    pub inner: Sums,
    /// Each atom's copies in the whole term, which an `f64` would not keep exactly.
    copies: Vec<i128>,
    pub counts: Vec<f64>,
    pub params: Vec<f64>,
    /// The first limit that an edit ran into.
    pub failure: Option<RunError>,
    /// Roughly how many nodes have been visited.
    pub work: Cell<u64>,
}

impl Nodes {
    pub fn new(plan: &Plan, atoms: usize, params: &[f64], room: usize) -> Nodes {
        let (room, stride) = (room.min(plan.max_nodes), plan.keys.dense + plan.chunks.len());
        Nodes {
            list: Vec::with_capacity(room),
            cells: Vec::with_capacity(room * stride),
            stride,
            dense: plan.keys.dense,
            unused: Vec::new(),
            next_label: 0,
            queue: Vec::new(),
            inner: Sums::new(plan.inner_columns, room),
            copies: vec![0; atoms],
            counts: vec![0.0; plan.counts],
            params: params.to_vec(),
            failure: None,
            work: Cell::new(0),
        }
    }

    #[inline(always)]
    pub fn site(&self, node: usize) -> Site<'_> {
        let dense = &self.cells[node * self.stride..][..self.dense];
        Site { nodes: self, node: &self.list[node], is_top: node == TOP, dense }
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
    pub fn add(&mut self, plan: &Plan, node: usize, key: Key, copies: f64) {
        let old = self.site(node).count(key);
        let mut new = old + copies;
        if new > MAX_COPIES as f64 {
            new = MAX_COPIES as f64;
            self.failure.get_or_insert(RunError::TooManyCopies);
        }
        let cells = &mut self.cells[node * self.stride..][..self.dense];
        match cells.get_mut(key as usize) {
            Some(cell) => *cell = new,
            None => self.list[node].set_rare(key, new),
        }
        let meaning = plan.keys.meaning(key);
        let (kinds, gained) =
            (KINDS[meaning.side as usize], i32::from(new > 0.0) - i32::from(old > 0.0));
        cells[kinds as usize] += f64::from(gained);
        self.tally(plan, key, new - old);
        self.mark(node, key_bit(key) | (key_bit(kinds) * u64::from(gained != 0)));
    }

    /// Adds a wrap, and loose atoms to the content.
    pub fn fill(&mut self, plan: &Plan, node: usize, sides: [&[(Atom, u64)]; 2]) {
        for (side, atoms) in Side::BOTH.into_iter().zip(sides) {
            for &(atom, copies) in atoms {
                self.add(plan, node, plan.keys.key(atom, side), copies as f64);
            }
        }
    }

    #[inline(always)]
    fn tally(&mut self, plan: &Plan, key: Key, change: f64) {
        let meaning = plan.keys.meaning(key);
        if let Some(count) = meaning.count {
            let copies = &mut self.copies[meaning.atom.index()];
            *copies += i128::from(change as i64);
            self.counts[count as usize] =
                i64::try_from(*copies).map_or_else(|_| huge(*copies), |small| small as f64);
        }
    }

    /// A new empty compartment, in no content yet; `None` if that breaks a limit.
    #[inline]
    pub fn create(&mut self, plan: &Plan) -> Option<usize> {
        let node = self.unused.pop().map(|node| node as usize).or_else(|| self.grow(plan))?;
        self.list[node] = Node { label: self.next_label, ..Node::default() };
        self.next_label += 1;
        Some(node)
    }

    fn grow(&mut self, plan: &Plan) -> Option<usize> {
        if self.list.len() == plan.max_nodes {
            self.failure.get_or_insert_with(|| plan.too_many());
            return None;
        }
        if self.list.len() == self.list.capacity() {
            // Doubling would waste up to half of the memory.
            let more = 8 + self.list.len() / 4;
            self.list.reserve_exact(more);
            self.cells.reserve_exact(more * self.stride);
        }
        if self.list.len() == self.inner.capacity() {
            self.inner = self.inner.doubled();
        }
        self.list.push(Node::default());
        self.cells.resize(self.cells.len() + self.stride, 0.0);
        Some(self.list.len() - 1)
    }

    #[inline]
    pub fn attach(&mut self, plan: &Plan, node: usize, parent: usize) {
        let brood =
            self.list[parent].brood.get_or_insert_with(|| Box::new(Brood::new(plan.columns.len())));
        (self.list[node].place, self.list[node].parent) = (brood.insert(node), parent as u32);
        self.cells[parent * self.stride + CHILDREN as usize] += 1.0;
        self.mark(node, NEW);
        self.mark(parent, key_bit(CHILDREN));
    }

    pub fn detach(&mut self, plan: &Plan, node: usize) {
        let (parent, place) = (self.list[node].parent as usize, self.list[node].place);
        let Some(brood) = &mut self.list[parent].brood else { return };
        let mut changes = key_bit(CHILDREN);
        for (at, column) in plan.columns.iter().enumerate() {
            if brood.sums.set(at, place as usize, 0.0, column.whole) {
                changes |= column_bit(at);
            }
        }
        brood.remove(place);
        let children = &mut self.cells[parent * self.stride + CHILDREN as usize];
        *children -= 1.0;
        if brood.shrink(*children as usize) {
            for (place, member) in (0..).zip(brood.members().collect::<Vec<_>>()) {
                self.list[member].place = place;
            }
        }
        self.mark(parent, changes);
    }

    /// Takes all compartments out of a content, which the caller has listed.
    pub fn orphan_children(&mut self, plan: &Plan, node: usize) {
        if self.list[node].brood.take().is_some() {
            self.cells[node * self.stride + CHILDREN as usize] = 0.0;
            self.mark(node, key_bit(CHILDREN) | plan.column_bits);
        }
    }

    /// Ends a compartment that is in no content, and all that is inside it.
    pub fn destroy(&mut self, plan: &Plan, node: usize) {
        let mut done = self.unused.len();
        self.unused.push(node as u32);
        while let Some(node) = self.unused.get(done).map(|&node| node as usize) {
            done += 1;
            let old =
                std::mem::replace(&mut self.list[node], Node { parent: UNUSED, ..Node::default() });
            if let Some(brood) = old.brood {
                self.unused.extend(brood.members().map(|member| member as u32));
            }
            for key in FIRST_ATOM..self.dense as Key {
                self.tally(plan, key, -self.cells[node * self.stride + key as usize]);
            }
            for (key, count) in old.rare.iter().flat_map(|rare| rare.iter()) {
                self.tally(plan, key.0, -(count as f64));
            }
            self.cells[node * self.stride..][..self.stride].fill(0.0);
            for column in 0..plan.inner_columns {
                self.inner.set(column, node, 0.0, column >= plan.groups.len());
            }
            self.charge(1);
        }
    }

    /// Estimated from a few nodes, so that asking often costs nothing.
    pub fn size_in_bytes(&self, plan: &Plan) -> usize {
        let boxes = |node: &Node| {
            let rare = node
                .rare
                .as_ref()
                .map_or(0, |rare| size_of::<Atoms>() + size_of_val(rare.as_slice()));
            rare + node.brood.as_ref().map_or(0, |_| size_of::<Brood>() + 8 * plan.columns.len())
        };
        let sample = self.list.iter().rev().step_by(1 + self.list.len() / 32);
        let boxes = sample.clone().map(boxes).sum::<usize>() / sample.len();
        let in_brood = 4 + 15 * plan.columns.len();
        let each = size_of::<Node>() + 8 * self.stride + in_brood + boxes;
        each * self.list.len() + size_of_val(&self.copies[..]) + self.inner.size_in_bytes()
    }
}

#[cold]
fn huge(copies: i128) -> f64 {
    copies as f64
}
