//! The term of a run: an arena of compartments that notes what each edit changes.

use std::cell::Cell;

use cwc_core::limits::MAX_COPIES;
use cwc_core::{Atom, Atoms, Label, LabelledTerm, Leaf, RunError};

use super::brood::Brood;
use super::keys::{CHILDREN, Changes, FIRST_ATOM, KINDS, Key, NEW, column_bit, key_bit};
use super::plan::Plan;
use crate::rewrite::Side;
use crate::sums::Sums;

/// The number of the top level.
pub const TOP: usize = 0;

const UNUSED: u32 = u32::MAX;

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
    rare: Option<Box<Atoms>>,
}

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

/// One compartment, or the top level, as a weight reads it.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub nodes: &'a Nodes,
    pub node: &'a Node,
    pub is_top: bool,
    dense: &'a [f64],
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
    fn set_rare(&mut self, key: Key, count: f64) {
        self.rare.get_or_insert_default().set(Atom(key), count as u64);
    }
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

    /// Each node after its parent, with the position of that parent in the list.
    pub fn outside_in(&self) -> Vec<(u32, u32)> {
        let (mut order, mut at) = (vec![(TOP as u32, 0)], 0);
        while let Some(&(node, _)) = order.get(at as usize) {
            order.extend(self.site(node as usize).children().map(|child| (child as u32, at)));
            at += 1;
        }
        order
    }

    pub fn depth(&self) -> u32 {
        let order = self.outside_in();
        self.charge(order.len());
        let (mut at, mut depth) = (order.len() - 1, 0);
        while at > 0 {
            (at, depth) = (order[at].1 as usize, depth + 1);
        }
        depth
    }

    pub fn term(&self, plan: &Plan) -> LabelledTerm {
        let (mut term, mut list) = (LabelledTerm::default(), Vec::new());
        for (node, parent) in self.outside_in() {
            let site = self.site(node as usize);
            let [wrap, atoms] = site.sides(plan, &mut list);
            term.push(site.node.label, parent as usize, wrap.iter(), atoms.iter());
        }
        term
    }

    pub fn size_in_bytes(&self) -> usize {
        let own = |node: &Node| {
            let rare = node
                .rare
                .as_ref()
                .map_or(0, |rare| size_of::<Atoms>() + size_of_val(rare.as_slice()));
            size_of::<Node>() + rare + node.brood.as_ref().map_or(0, |brood| brood.size_in_bytes())
        };
        let tables = size_of_val(&self.cells[..])
            + size_of_val(&self.copies[..])
            + self.inner.size_in_bytes();
        tables + self.list.iter().map(own).sum::<usize>()
    }
}

#[cold]
fn huge(copies: i128) -> f64 {
    copies as f64
}
