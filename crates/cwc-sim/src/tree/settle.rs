//! Brings weights, rates and counts up to date after edits. A change climbs only as far as some
//! pattern reads it, so the depth of the term does not matter.

use cwc_core::RunError;

use super::Tree;
use super::channels::Channel;
use super::columns::Source;
use super::keys::{Changes, DEEP, GLOBAL, HELD, column_bit};
use super::mirror::Plain;
use super::nodes::TOP;
use super::plan::Plan;
use crate::Program;

/// Some counts as they were last seen.
#[derive(Clone, Debug)]
pub struct Watch(Vec<(usize, f64)>);

impl Watch {
    pub fn new(counts: &[usize]) -> Watch {
        Watch(counts.iter().map(|&count| (count, f64::NAN)).collect())
    }

    #[inline(always)]
    pub fn changed(&mut self, counts: &[f64]) -> bool {
        let mut changed = false;
        for (count, held) in &mut self.0 {
            changed |= std::mem::replace(held, counts[*count]) != counts[*count];
        }
        changed
    }
}

impl Tree {
    pub(super) fn plain<'a>(&'a mut self, program: &'a Program, plan: &'a Plan) -> Plain<'a> {
        Plain { mirror: &mut self.mirror, plan, nodes: &self.nodes, store: &program.model().store }
    }

    /// `outermost` is the content around all the edits, which is left until the rest are done.
    #[inline]
    pub(super) fn settle(
        &mut self,
        program: &Program,
        plan: &Plan,
        outermost: usize,
        params_changed: bool,
    ) -> Result<(), RunError> {
        if plan.reach.is_some() || self.mirror.in_use() {
            self.tell_mirror(plan, outermost);
        }
        self.drain(program, plan);
        self.nodes.list[outermost].changes &= !HELD;
        self.update(program, plan, outermost);
        self.drain(program, plan);
        for (column, tally) in (plan.groups.len()..plan.inner_columns).zip(&plan.tallies) {
            self.nodes.counts[tally.count] = self.top[column] + self.nodes.inner.total(column);
        }
        if plan.tangled && (self.tangled.changed(&self.nodes.counts) || params_changed) {
            self.sweep(program, plan);
        }
        if self.factor_counts.changed(&self.nodes.counts) || params_changed {
            self.update_factors(plan);
        }
        self.nodes.failure.take().map_or(Ok(()), Err)
    }

    #[inline(never)]
    fn tell_mirror(&mut self, plan: &Plan, outermost: usize) {
        let queued = self.nodes.queue.len();
        for at in 0..=queued {
            let mut node = if at < queued { self.nodes.queue[at] as usize } else { outermost };
            self.mirror.forget(&self.nodes, node);
            for level in 0..=plan.reach.unwrap_or(0) {
                if !self.nodes.in_use(node) {
                    break;
                }
                self.nodes.mark(node, DEEP);
                let parent = self.nodes.list[node].parent as usize;
                // One that was edited climbs for itself, and gets further.
                if node == TOP || (level > 0 && self.nodes.list[node].changes != DEEP) {
                    break;
                }
                node = parent;
            }
        }
    }

    #[inline(never)]
    fn sweep(&mut self, program: &Program, plan: &Plan) {
        for node in (0..self.nodes.list.len()).rev() {
            if self.nodes.in_use(node) {
                self.nodes.mark(node, GLOBAL);
            }
        }
        self.drain(program, plan);
    }

    #[inline(never)]
    fn update_factors(&mut self, plan: &Plan) {
        for (value, group) in self.factors.iter_mut().zip(&plan.groups) {
            if let Some(factor) = &group.factor {
                *value = super::factors::evaluate(factor, &mut |leaf| self.nodes.global(leaf));
            }
        }
    }

    #[inline(always)]
    fn drain(&mut self, program: &Program, plan: &Plan) {
        let mut done = 0;
        while let Some(&node) = self.nodes.queue.get(done) {
            self.update(program, plan, node as usize);
            done += 1;
        }
        self.nodes.charge(done);
        self.nodes.queue.clear();
    }

    #[inline(never)]
    fn update(&mut self, program: &Program, plan: &Plan, node: usize) {
        let changes = std::mem::take(&mut self.nodes.list[node].changes);
        if node != TOP {
            self.update_columns(plan, node, changes);
        }
        self.update_rates(program, plan, node, changes);
        self.update_tallies(program, plan, node, changes);
    }

    #[inline(always)]
    fn update_columns(&mut self, plan: &Plan, node: usize, changes: Changes) {
        let nodes = &mut self.nodes;
        let (parent, place) = (nodes.list[node].parent as usize, nodes.list[node].place as usize);
        let mut passed = 0;
        for (at, column) in
            plan.columns.iter().enumerate().filter(|entry| entry.1.reads & changes != 0)
        {
            let own = match &column.source {
                Source::Shape(shape) => shape.weight(nodes.site(node)),
                Source::Product(_) => 1.0,
            };
            let Some(brood) = &mut nodes.list[parent].brood else { return };
            let weight = match &column.source {
                Source::Shape(_) => own,
                Source::Product(columns) => {
                    columns.iter().map(|&other| brood.sums.get(other, place)).product()
                }
            };
            if brood.sums.set(at, place, weight, column.whole) {
                passed |= column_bit(at);
            }
        }
        if passed != 0 {
            nodes.mark(parent, passed);
        }
    }

    /// The rate of a channel in a content, but for its global factor.
    #[inline(always)]
    pub(super) fn rate(
        &mut self,
        program: &Program,
        plan: &Plan,
        channel: &Channel,
        node: usize,
    ) -> f64 {
        let weight = channel.shape.weight(self.nodes.site(node));
        if channel.plain && weight != 0.0 {
            let rule = &program.rewrites()[channel.rule].rule;
            return self.plain(program, plan).rate(node, rule, 0.0).unwrap_or(f64::NAN);
        }
        weight
    }

    #[inline(always)]
    fn update_rates(&mut self, program: &Program, plan: &Plan, node: usize, changes: Changes) {
        let first = node * self.nodes.stride + plan.keys.dense;
        for (column, group) in
            plan.groups.iter().enumerate().filter(|entry| entry.1.reads & changes != 0)
        {
            let mut total = 0.0;
            for (at, chunk) in group.chunks.clone().zip(&plan.chunks[group.chunks.clone()]) {
                if chunk.reads & changes != 0 {
                    let mut rate = 0.0;
                    for channel in &plan.channels[chunk.channels.clone()] {
                        rate += self.rate(program, plan, channel, node);
                    }
                    self.nodes.cells[first + at] = rate;
                }
                total += self.nodes.cells[first + at];
            }
            if node == TOP {
                self.top[column] = total;
            } else {
                self.nodes.inner.set(column, node, total, false);
            }
        }
    }

    #[inline(always)]
    fn update_tallies(&mut self, program: &Program, plan: &Plan, node: usize, changes: Changes) {
        let tallies =
            if node == TOP { plan.tallies.len() } else { plan.inner_columns - plan.groups.len() };
        for (column, tally) in (plan.groups.len()..).zip(&plan.tallies[..tallies]) {
            if tally.shape.reads & changes == 0 {
                continue;
            }
            let mut count = tally.shape.weight(self.nodes.site(node));
            if let Some(pattern) = tally.plain.as_ref().filter(|_| count != 0.0) {
                let counted = self.plain(program, plan).count(node, pattern);
                count = counted.map_err(|error| self.nodes.failure = Some(error)).unwrap_or(0.0);
            }
            if tally.shape.top_only {
                self.nodes.counts[tally.count] = count;
            } else if node == TOP {
                self.top[column] = count;
            } else {
                self.nodes.inner.set(column, node, count, true);
            }
        }
    }
}
