//! Brings weights, rates and counts up to date after edits. A change climbs only as far as some
//! pattern reads it, so the depth of the term does not matter.

use cwc_core::RunError;

use super::Tree;
use super::arena::TOP;
use super::reference::ReferenceMatcher;
use crate::exact::tree::compile::channels::Channel;
use crate::exact::tree::compile::columns::Source;
use crate::exact::tree::compile::factors::evaluate;
use crate::exact::tree::compile::keys::{CHILDREN, Changes, DEEP, DEFERRED, GLOBAL, column_bit};
use crate::exact::tree::compile::{CompiledRules, PatternCount};

/// Some counts as they were last seen.
#[derive(Clone, Debug)]
pub struct WatchedCounts(Vec<(usize, f64)>);

impl WatchedCounts {
    pub fn new(counts: &[usize]) -> WatchedCounts {
        WatchedCounts(counts.iter().map(|&count| (count, f64::NAN)).collect())
    }

    #[inline(always)]
    pub fn changed(&mut self, counts: &[f64]) -> bool {
        let mut changed = false;
        for (count, last) in &mut self.0 {
            changed |= std::mem::replace(last, counts[*count]) != counts[*count];
        }
        changed
    }
}

impl Tree {
    pub(super) fn reference_matcher<'a>(
        &'a mut self,
        rules: &'a CompiledRules,
    ) -> ReferenceMatcher<'a> {
        ReferenceMatcher { cache: &mut self.cache, rules, arena: &self.arena }
    }

    /// `outermost` is the content around all the edits, which is left until the rest are done.
    #[inline]
    pub(super) fn propagate(
        &mut self,
        rules: &CompiledRules,
        outermost: usize,
        params_changed: bool,
    ) -> Result<(), RunError> {
        if rules.reference_depth.is_some() || self.cache.in_use() {
            self.invalidate_cache(rules, outermost);
        }
        self.drain(rules);
        self.arena.list[outermost].changes &= !DEFERRED;
        self.update(rules, outermost);
        self.drain(rules);
        // Before the counts are taken, because a sum over compartments may read a param.
        if params_changed && rules.has_non_separable {
            self.update_everywhere(rules);
        }
        if rules.index.is_none() {
            for (column, counted) in
                (rules.groups.len()..rules.content_columns).zip(&rules.pattern_counts)
            {
                self.arena.counts[counted.count] =
                    self.arena.top[column] + self.arena.content_sums.total(column);
            }
        }
        if rules.has_non_separable && self.non_separable_counts.changed(&self.arena.counts) {
            self.update_everywhere(rules);
        }
        if rules.is_bounded {
            self.update_windows(rules);
        }
        if let Some(index) = &rules.index {
            self.update_groups(rules, index, params_changed);
        } else if self.factor_counts.changed(&self.arena.counts) || params_changed {
            self.update_factors(rules);
        }
        self.arena.failure.take().map_or(Ok(()), Err)
    }

    /// Drops the canonical forms of what was edited, and marks the contents whose patterns may see it.
    #[inline(never)]
    fn invalidate_cache(&mut self, rules: &CompiledRules, outermost: usize) {
        let queued = self.arena.queue.len();
        for at in 0..=queued {
            let mut node = if at < queued { self.arena.queue[at] as usize } else { outermost };
            self.cache.forget(&self.arena, node);
            for level in 0..=rules.reference_depth.unwrap_or(0) {
                if !self.arena.in_use(node) {
                    break;
                }
                self.arena.mark(node, DEEP);
                let parent = self.arena.list[node].parent as usize;
                // One that was edited climbs for itself, and gets further.
                if node == TOP || (level > 0 && self.arena.list[node].changes != DEEP) {
                    break;
                }
                node = parent;
            }
        }
    }

    /// Works out again, in every content, what reads an observable or a param.
    #[inline(never)]
    pub(super) fn update_everywhere(&mut self, rules: &CompiledRules) {
        for node in (0..self.arena.list.len()).rev() {
            if self.arena.in_use(node) {
                self.arena.mark(node, GLOBAL);
            }
        }
        self.drain(rules);
    }

    #[inline(never)]
    fn update_factors(&mut self, rules: &CompiledRules) {
        for (value, group) in self.factors.iter_mut().zip(&rules.groups) {
            if let Some(factor) = &group.factor {
                *value = evaluate(factor, &mut |leaf| self.arena.global(leaf));
            }
        }
    }

    #[inline(always)]
    fn drain(&mut self, rules: &CompiledRules) {
        let mut done = 0;
        while let Some(&node) = self.arena.queue.get(done) {
            self.update(rules, node as usize);
            done += 1;
        }
        self.arena.charge(done);
        self.arena.queue.clear();
    }

    #[inline(never)]
    fn update(&mut self, rules: &CompiledRules, node: usize) {
        let changes = std::mem::take(&mut self.arena.list[node].changes);
        if !rules.sampled_counts.is_empty() {
            self.unsampled.insert(node);
        }
        if let Some(index) = &rules.index {
            // One that has ended since it was queued has no changes.
            if changes != 0 {
                self.update_indexed(rules, index, node, changes);
            }
            return;
        }
        if node != TOP {
            self.update_columns(rules, node, changes);
        }
        self.update_rates(rules, node, changes);
        self.update_pattern_counts(rules, node, changes);
    }

    #[inline(always)]
    fn update_columns(&mut self, rules: &CompiledRules, node: usize, changes: Changes) {
        let arena = &mut self.arena;
        let (parent, slot) = (arena.list[node].parent as usize, arena.list[node].slot as usize);
        let mut passed = 0;
        let columns = &rules.columns[..rules.stepped_columns];
        for (at, column) in columns.iter().enumerate().filter(|entry| entry.1.reads & changes != 0)
        {
            let own = match &column.source {
                Source::Weight(weight) => weight.value(arena.view(node)),
                Source::Product(_) => 1.0,
            };
            let Some(children) = &mut arena.list[parent].children else { return };
            let weight = match &column.source {
                Source::Weight(_) => own,
                Source::Product(columns) => {
                    columns.iter().map(|&other| children.sums.get(other, slot)).product()
                }
            };
            if children.sums.set(at, slot, weight, column.integral) {
                passed |= column_bit(at);
            }
        }
        if passed != 0 {
            arena.mark(parent, passed);
        }
    }

    /// The rate of a channel in a content, but for its global factor.
    #[inline(always)]
    pub(super) fn rate(&mut self, rules: &CompiledRules, channel: &Channel, node: usize) -> f64 {
        let weight = channel.weight.value(self.arena.view(node));
        if channel.by_reference && weight != 0.0 {
            // Bounds cost passes through the whole term, which matches in small contents do not.
            let (children, nodes) = (self.arena.view(node).count(CHILDREN), self.arena.list.len());
            self.is_crowded |=
                channel.awaits_bounds && children > 2.0 && 4.0 * children * children > nodes as f64;
            let rule = &rules.rewrites[channel.rule].rule;
            return self.reference_matcher(rules).rate(node, rule, 0.0).unwrap_or(f64::NAN);
        }
        weight
    }

    #[inline(always)]
    fn update_rates(&mut self, rules: &CompiledRules, node: usize, changes: Changes) {
        let first = node * self.arena.stride + rules.keys.dense;
        for (column, group) in
            rules.groups.iter().enumerate().filter(|entry| entry.1.reads & changes != 0)
        {
            let (mut total, mut is_changed) = (0.0, false);
            for (at, channel) in group.channels.clone().zip(&rules.channels[group.channels.clone()])
            {
                if channel.weight.reads & changes != 0 {
                    let rate = self.rate(rules, channel, node);
                    is_changed |=
                        std::mem::replace(&mut self.arena.values[first + at], rate) != rate;
                }
                total += self.arena.values[first + at];
            }
            if node == TOP {
                self.arena.top[column] = total;
            } else if is_changed {
                self.arena.content_sums.set(column, node, total, false);
            }
        }
    }

    /// The matches of a counted pattern in one content.
    #[inline(always)]
    pub(super) fn pattern_count(
        &mut self,
        rules: &CompiledRules,
        counted: &PatternCount,
        node: usize,
    ) -> f64 {
        let count = counted.weight.value(self.arena.view(node));
        let Some(plain) = counted.by_reference.as_ref().filter(|_| count != 0.0) else {
            return count;
        };
        self.reference_matcher(rules).count(node, plain).unwrap_or_else(|error| {
            self.arena.failure = Some(error);
            0.0
        })
    }

    #[inline(always)]
    fn update_pattern_counts(&mut self, rules: &CompiledRules, node: usize, changes: Changes) {
        let pattern_counts = if node == TOP {
            rules.pattern_counts.len()
        } else {
            rules.content_columns - rules.groups.len()
        };
        for (column, counted) in (rules.groups.len()..).zip(&rules.pattern_counts[..pattern_counts])
        {
            if counted.weight.reads & changes == 0 {
                continue;
            }
            let count = self.pattern_count(rules, counted, node);
            if counted.weight.top_only {
                self.arena.counts[counted.count] = count;
            } else if node == TOP {
                self.arena.top[column] = count;
            } else {
                self.arena.content_sums.set(column, node, count, counted.integral);
            }
        }
    }
}
