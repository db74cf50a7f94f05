//! Updates formulas that are found through [`crate::exact::tree::compile::index`]: at each step
//! those of a model with many rules, and at each sample those that nothing else reads.

use super::Tree;
use super::arena::{Arena, TOP};
use super::bundles::NewRate;
use super::sparse::Sparse;
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::columns::Source;
use crate::exact::tree::compile::factors::evaluate;
use crate::exact::tree::compile::index::{Anchors, Formula, Index, Signal};
use crate::exact::tree::compile::keys::{CHILDREN, Changes, Key, NEW, column_bit};

/// Scratch space for finding each formula of a compartment once.
#[derive(Clone, Debug, Default)]
pub struct Agenda {
    pub found: Vec<u32>,
    atoms: Vec<(Key, f64)>,
    pub rates: Vec<NewRate>,
    /// The last round in which each formula, and after them each signal, was met.
    met: Vec<u64>,
    round: u64,
}

impl Agenda {
    pub fn new(rules: &CompiledRules) -> Agenda {
        let signals = rules.index.as_ref().map_or(0, Index::signals);
        Agenda { met: vec![0; rules.formulas() as usize + signals], ..Agenda::default() }
    }

    #[inline(always)]
    pub fn is_first_meeting(&mut self, number: u32) -> bool {
        std::mem::replace(&mut self.met[number as usize], self.round) != self.round
    }

    fn add_anchored(&mut self, anchors: &Anchors, arena: &Arena, node: usize) {
        let view = arena.view(node);
        self.atoms.clear();
        view.atoms(&mut self.atoms);
        if view.count(CHILDREN) > 0.0 {
            self.atoms.push((CHILDREN, 1.0));
        }
        for &(key, count) in &self.atoms {
            anchors.at(key, count, &mut self.found);
        }
        self.found.extend_from_slice(&anchors.unanchored);
    }
}

/// The compartments that have changed since the last sample.
#[derive(Clone, Debug, Default)]
pub struct Unsampled {
    nodes: Vec<u32>,
    is_listed: Vec<bool>,
}

impl Unsampled {
    #[inline(always)]
    pub fn insert(&mut self, node: usize) {
        if self.is_listed.get(node) != Some(&true) {
            self.append(node);
        }
    }

    #[inline(never)]
    fn append(&mut self, node: usize) {
        self.is_listed.resize(self.is_listed.len().max(node + 1), false);
        self.is_listed[node] = true;
        self.nodes.push(node as u32);
    }
}

impl Arena {
    pub(super) fn sparse(&mut self, node: usize) -> &mut Sparse {
        self.list[node].sparse()
    }

    /// Notes for the index what has changed in a compartment. The caller marks it too.
    #[inline(never)]
    pub(super) fn signal(&mut self, rules: &CompiledRules, node: usize, signal: Signal) {
        let sparse = self.list[node].sparse();
        // The atoms of a new compartment are looked up among the anchors instead.
        if rules.index.is_some() && (sparse.is_evaluated || signal >= rules.column_signal(0)) {
            self.signals.push((signal, sparse.last_signal));
            sparse.last_signal = self.signals.len() as u32;
        }
    }

    /// Takes a compartment's weights in indexed columns out of the sums of the content around it.
    #[inline(never)]
    pub(super) fn withdraw_columns(&mut self, rules: &CompiledRules, node: usize) {
        let Some(sparse) = self.list[node].sparse.take() else { return };
        for number in sparse.formulas() {
            if let Formula::Column(column) = rules.formula(number) {
                self.set_column(rules, column, node, 0.0);
            }
        }
        self.list[node].sparse = Some(sparse);
    }

    /// Takes the indexed values of a content that has ended out of the sums over all contents.
    #[inline(never)]
    pub(super) fn withdraw_content(&mut self, rules: &CompiledRules, node: usize, old: &Sparse) {
        for number in old.formulas() {
            match rules.formula(number) {
                Formula::Column(_) => {}
                Formula::Channel(at) => self.set_group(rules.channels[at].group, node, 0.0),
                Formula::Count(at) => self.set_count(rules, at, node, 0.0),
            }
        }
    }

    /// Gives the weight that it had.
    #[inline(never)]
    fn set_column(&mut self, rules: &CompiledRules, at: usize, node: usize, weight: f64) -> f64 {
        let (parent, slot) = (self.list[node].parent as usize, self.list[node].slot as usize);
        let Some(children) = &mut self.list[parent].children else { return weight };
        let old = children.sums.get(at, slot);
        if children.sums.set(at, slot, weight, rules.columns[at].integral)
            && at < rules.stepped_columns
        {
            self.signal(rules, parent, rules.column_signal(at));
            self.mark(parent, column_bit(at));
        }
        old
    }

    #[inline(never)]
    fn set_content(&mut self, column: usize, node: usize, value: f64, integral: bool) {
        if node == TOP {
            self.top[column] = value;
        } else {
            self.content_sums.set(column, node, value, integral);
        }
    }

    pub(super) fn set_group(&mut self, group: usize, node: usize, rate: f64) {
        self.set_content(group, node, rate, false);
        self.changed_groups.push(group as u32);
    }

    #[inline(never)]
    fn set_count(&mut self, rules: &CompiledRules, at: usize, node: usize, value: f64) {
        let (counted, column) = rules.pattern_count(at);
        self.counts[counted.count] = if counted.weight.top_only {
            value
        } else {
            self.set_content(column, node, value, counted.integral);
            self.top[column] + self.content_sums.total(column)
        };
        if at < rules.pattern_counts.len() {
            self.changed_counts.push(counted.count as u32);
        }
    }
}

impl Tree {
    /// Works out the formulas that read what has changed in a compartment.
    #[inline(never)]
    pub(super) fn update_indexed(
        &mut self,
        rules: &CompiledRules,
        index: &Index,
        node: usize,
        changes: Changes,
    ) {
        for (bit, signal) in rules.broad_signals() {
            if changes & bit != 0 {
                self.arena.signal(rules, node, signal);
            }
        }
        let (agenda, sparse) = (&mut self.agenda, self.arena.sparse(node));
        agenda.round += 1;
        let mut next = std::mem::take(&mut sparse.last_signal);
        if !std::mem::replace(&mut sparse.is_evaluated, true) {
            agenda.add_anchored(&index.anchors, &self.arena, node);
        } else if changes & NEW != 0 {
            let active = sparse.active.iter().map(|entry| entry.0);
            agenda.found.extend(active.filter(|&at| (at as usize) < rules.stepped_columns));
        }
        while next != 0 {
            let signal;
            (signal, next) = self.arena.signals[next as usize - 1];
            if agenda.is_first_meeting(rules.formulas() + signal) {
                agenda.found.extend_from_slice(index.readers(signal));
            }
        }
        self.arena.charge(agenda.found.len() / 4);
        self.update_bundles(rules, index, node);
        self.work_out_agenda(rules, node);
    }

    /// Brings the counts that only samples read up to date. That leaves no trace on the run.
    pub(super) fn update_sampled(&mut self, rules: &CompiledRules) {
        let (mut done, work) = (0, self.arena.work.get());
        while let Some(node) = self.unsampled.nodes.get(done).map(|&node| node as usize) {
            (self.unsampled.is_listed[node], done) = (false, done + 1);
            if self.arena.in_use(node) {
                self.agenda.round += 1;
                if let Some(sparse) = &mut self.arena.list[node].sparse {
                    while let Some(number) = sparse.sampled.pop() {
                        self.agenda.found.push(number);
                    }
                }
                self.agenda.add_anchored(&rules.sampled_anchors, &self.arena, node);
                self.work_out_agenda(rules, node);
            }
        }
        self.unsampled.nodes.clear();
        self.arena.work.set(work);
    }

    /// Works out the columns and the counts on the agenda.
    #[inline(never)]
    fn work_out_agenda(&mut self, rules: &CompiledRules, node: usize) {
        while let Some(number) = self.agenda.found.pop() {
            if !self.agenda.is_first_meeting(number) {
                continue;
            }
            match rules.formula(number) {
                Formula::Column(_) if node == TOP => {}
                Formula::Column(at) => self.work_out_column(rules, at, node),
                Formula::Channel(_) => {}
                Formula::Count(at) => {
                    let counted = rules.pattern_count(at).0;
                    if node == TOP || !counted.weight.top_only {
                        let value = self.pattern_count(rules, counted, node);
                        self.arena.set_count(rules, at, node, value);
                        if at < rules.pattern_counts.len() {
                            self.arena.sparse(node).active.set(number, f64::from(value != 0.0));
                        } else if value != 0.0 {
                            self.arena.sparse(node).sampled.push(number);
                        }
                    }
                }
            }
        }
    }

    fn work_out_column(&mut self, rules: &CompiledRules, at: usize, node: usize) {
        let factors = match &rules.columns[at].source {
            Source::Weight(_) => std::slice::from_ref(&at),
            Source::Product(columns) => columns,
        };
        let mut weight = 1.0;
        for &column in factors {
            if let Source::Weight(factor) = &rules.columns[column].source {
                weight *= factor.value(self.arena.view(node));
            }
        }
        let old = self.arena.set_column(rules, at, node, weight);
        if at < rules.stepped_columns {
            if old == 0.0 || weight == 0.0 {
                self.arena.sparse(node).active.set(at as u32, f64::from(weight != 0.0));
            }
            return;
        }
        if weight != 0.0 {
            self.arena.sparse(node).sampled.push(at as u32);
        }
        if old.to_bits() != weight.to_bits() {
            self.unsampled.insert(self.arena.list[node].parent as usize);
        }
    }

    /// Passes on to the sum over all groups those whose weight or whose factor has changed.
    #[inline(never)]
    pub(super) fn update_groups(&mut self, rules: &CompiledRules, index: &Index, all: bool) {
        self.arena.signals.clear();
        self.agenda.round += 1;
        if all {
            self.agenda.found.extend(0..rules.groups.len() as u32);
        }
        while let Some(count) = self.arena.changed_counts.pop() {
            self.agenda.found.extend_from_slice(&index.groups[count as usize]);
        }
        self.arena.charge(self.agenda.found.len() / 4);
        while let Some(group) = self.agenda.found.pop() {
            if let Some(factor) = &rules.groups[group as usize].factor
                && self.agenda.is_first_meeting(group)
            {
                let value = evaluate(factor, &mut |leaf| self.arena.global(leaf));
                self.factors[group as usize] = value;
                self.arena.changed_groups.push(group);
            }
        }
        while let Some(group) = self.arena.changed_groups.pop() {
            let rate = self.group_rate(rules, group as usize);
            self.group_sums.set(0, group as usize, rate, false);
        }
    }
}
