//! The total rate, and the choice of the next step: a group, a content, a channel, then compartments
//! from the outside in.

use cwc_core::rewrite::Side;
use cwc_core::{Place, RunError};

use super::Tree;
use super::apply::Editor;
use super::arena::TOP;
use super::reference::{CanonicalCache, ReferenceMatcher};
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::channels::Channel;
use crate::exact::tree::compile::weight::ChildPatterns;
use crate::random::Random;
use crate::sum_tree::pick;

/// A channel, or a whole rule by the reference matcher, in one content.
pub struct Choice<'a> {
    pub channel: &'a Channel,
    pub by_reference: bool,
    pub node: usize,
}

impl Tree {
    /// The rate of a group; not finite if only [`Tree::each_rate`] can tell.
    #[inline(always)]
    pub(super) fn group_rate(&self, rules: &CompiledRules, group: usize) -> f64 {
        let (weight, factor) =
            (self.arena.top[group] + self.arena.content_sums.total(group), self.factors[group]);
        if factor >= 0.0 && factor.is_finite() {
            return weight * factor;
        }
        let matched =
            || rules.groups[group].guards.iter().any(|&count| self.arena.counts[count] != 0.0);
        if weight != 0.0 || (!factor.is_finite() && matched()) { f64::NAN } else { 0.0 }
    }

    #[inline(always)]
    pub(super) fn cached_total(&self, rules: &CompiledRules) -> f64 {
        if rules.index.is_some() {
            return self.group_sums.total(0);
        }
        (0..rules.groups.len()).fold(0.0, |total, group| total + self.group_rate(rules, group))
    }

    /// Goes through every rule in every content, using the reference matcher wherever a factor is no
    /// rate. That is mostly an error, but two negative factors make a valid rate.
    #[inline(never)]
    pub(super) fn each_rate<'a>(
        &self,
        rules: &'a CompiledRules,
        time: f64,
        each: &mut dyn FnMut(Choice<'a>, f64),
    ) -> Result<f64, RunError> {
        let mut channels = vec![Vec::new(); rules.rewrites.len()];
        for channel in &rules.channels {
            channels[channel.rule].push((channel, self.factors[channel.group]));
        }
        let (arena, mut cache, mut total) = (&self.arena, CanonicalCache::default(), 0.0);
        let mut matcher = ReferenceMatcher { cache: &mut cache, rules, arena };
        let mut in_content = Vec::new();
        for (channels, rewrite) in channels.iter().zip(&rules.rewrites) {
            for node in (0..arena.list.len())
                .filter(|&node| arena.in_use(node) && self.admits(rules, rewrite.rule.place, node))
            {
                let mut is_valid = true;
                for &(channel, factor) in channels {
                    let rate = channel.weight.value(arena.view(node)) * factor;
                    is_valid &= rate == 0.0
                        || (rate > 0.0
                            && rate.is_finite()
                            && !channel.by_reference
                            && channel.bounded.is_empty());
                    in_content.push((Choice { channel, by_reference: false, node }, rate));
                }
                if !is_valid {
                    let rate = matcher.rate(node, &rewrite.rule, time)?;
                    let channel = channels[0].0;
                    in_content = vec![(Choice { channel, by_reference: true, node }, rate)];
                }
                for (choice, rate) in in_content.drain(..).filter(|part| part.1 > 0.0) {
                    total = rewrite.rule.checked_rate(total + rate, 1.0, time)?;
                    each(choice, rate);
                }
            }
        }
        Ok(total)
    }

    pub(super) fn admits(&self, rules: &CompiledRules, place: Place, node: usize) -> bool {
        match place {
            Place::Anywhere => true,
            Place::Top => node == TOP,
            Place::Inside(atom) => {
                self.arena.view(node).count(rules.keys.key(atom, Side::Wrap)) > 0.0
            }
        }
    }

    /// Chooses a channel and a content by the cached sums, whose total must be finite and above zero.
    #[inline(always)]
    pub(super) fn choose(&mut self, rules: &CompiledRules, random: &mut Random) -> (usize, usize) {
        let column = match rules.groups.len() {
            1 => 0,
            _ if rules.index.is_some() => self.group_sums.pick(0, random.below(self.total)),
            groups => pick(
                (0..groups).map(|group| self.group_rate(rules, group)),
                random.below(self.total),
            ),
        };
        let (top, inner) = (self.arena.top[column], self.arena.content_sums.total(column));
        let target = random.below(top + inner);
        let (node, target) = if target < top || inner == 0.0 {
            (TOP, target)
        } else {
            let node = self.prefetcher.content(&self.arena, column, random);
            (node, random.below(self.arena.content_sums.get(column, node)))
        };
        if let Some(index) = &rules.index {
            return (self.choose_bundled(rules, &index.bundles, (column, node), target), node);
        }
        let channels = rules.groups[column].channels.clone();
        let rates = &self.arena.values[node * self.arena.stride + rules.keys.dense..];
        (channels.start + pick(rates[channels].iter().copied(), target), node)
    }

    /// Chooses among the rates that [`Tree::each_rate`] gives.
    #[inline(never)]
    pub(super) fn choose_slowly<'a>(
        &self,
        rules: &'a CompiledRules,
        time: f64,
        random: &mut Random,
    ) -> Result<Choice<'a>, RunError> {
        let (mut target, mut found) = (random.below(self.total), None);
        self.each_rate(rules, time, &mut |choice, rate| {
            if target >= 0.0 {
                target -= rate;
                found = Some(choice);
            }
        })?;
        found.ok_or(RunError::TooManyMatches)
    }

    /// Chooses a compartment for each node of a channel's pattern, once its content is chosen.
    #[inline(always)]
    pub(super) fn embed(&mut self, channel: &Channel, random: &mut Random) {
        let Tree { arena, prefetcher, editor: Editor { embedding, .. }, .. } = self;
        for choice in &channel.choices {
            let Some(children) = &arena.list[embedding[choice.parent]].children else {
                continue;
            };
            match &choice.inside {
                ChildPatterns::Nothing => {}
                &ChildPatterns::One(column) => {
                    let slot = prefetcher.child(arena, children, column, random);
                    embedding[choice.children[0]] = children.member(slot);
                }
                ChildPatterns::Several(siblings) => {
                    let slots = siblings.choose(arena, children, prefetcher, random);
                    for (&child, slot) in choice.children.iter().zip(slots) {
                        embedding[child] = children.member(slot as usize);
                    }
                }
            }
        }
    }
}
