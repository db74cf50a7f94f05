//! One term, and the values of the compiled formulas on it.

mod apply;
mod arena;
mod assignments;
mod chance;
mod children;
mod choose;
mod node;
mod prefetch;
mod propagate;
mod reference;
mod siblings;
mod walk;
mod weights;

use std::sync::Arc;

use cwc_core::events::Effect;
use cwc_core::limits::MAX_DEPTH;
use cwc_core::rewrite::Side;
use cwc_core::{LabelledTerm, Place, RunError};

use self::apply::Editor;
use self::arena::{Arena, TOP};
use self::prefetch::Prefetcher;
use self::propagate::WatchedCounts;
use self::reference::{CanonicalCache, ReferenceMatcher};
use super::compile::CompiledRules;
use super::compile::keys::{DEFERRED, NEW};
use crate::clock::Clock;
use crate::engine::Engine;
use crate::random::Random;

/// The nodes visited that count as one unit of a budget.
const WORK_PER_UNIT: u64 = 8;

#[derive(Clone, Debug)]
pub struct TreeEngine {
    rules: Arc<CompiledRules>,
    tree: Tree,
}

/// All that changes in a run. It lies apart from the rules, so that both can be borrowed at once.
#[derive(Clone, Debug)]
struct Tree {
    arena: Arena,
    /// What [`Arena::content_sums`] leaves out: each column's value at the top level.
    top: Vec<f64>,
    /// The global factor of each group.
    factors: Vec<f64>,
    /// The total rate when the next step was drawn, and whether the cached sums gave it.
    total: f64,
    is_total_cached: bool,
    /// At least the depth of the term.
    depth: u32,
    factor_counts: WatchedCounts,
    non_separable_counts: WatchedCounts,
    condition_counts: WatchedCounts,
    prefetcher: Prefetcher,
    editor: Editor,
    cache: CanonicalCache,
}

impl Tree {
    fn new(rules: &CompiledRules, term: &LabelledTerm, params: &[f64]) -> Result<Tree, RunError> {
        let model = &rules.model;
        let mut arena = Arena::new(rules, model.alphabet.names().len(), params, term.nodes().len());
        for node in term.nodes() {
            arena.create(rules).ok_or_else(|| rules.too_many())?;
            // Marking it first keeps it out of the queue, which is to run from the inside out.
            (arena.list[node].label, arena.list[node].changes) = (term.label(node), NEW);
            arena.fill(rules, node, [term.wrap(node), term.atoms(node)]);
            if node != TOP {
                arena.attach(rules, node, term.parent(node));
            }
        }
        arena.next_label = term.nodes().map(|node| term.label(node)).max().unwrap_or(0) + 1;
        arena.queue = (1..term.nodes().len() as u32).rev().collect();
        let mut tree = Tree {
            top: vec![0.0; rules.content_columns],
            factors: vec![1.0; rules.groups.len()],
            total: 0.0,
            is_total_cached: true,
            depth: 0,
            factor_counts: WatchedCounts::new(&rules.factor_counts),
            non_separable_counts: WatchedCounts::new(&rules.non_separable_counts),
            condition_counts: WatchedCounts::new(&rules.condition_counts),
            prefetcher: Prefetcher::new(rules.columns.len(), rules.groups.len()),
            editor: Editor::new(rules),
            cache: CanonicalCache::default(),
            arena,
        };
        tree.deepen(term.nodes().len() as u32)?;
        tree.propagate(rules, TOP, true)?;
        tree.arena.queue = Vec::new();
        tree.arena.work.set(0);
        Ok(tree)
    }

    fn advance(
        &mut self,
        rules: &CompiledRules,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        // The caller has just looked at the conditions.
        self.condition_counts.changed(&self.arena.counts);
        loop {
            if clock.next.is_nan() {
                self.total = self.cached_total(rules);
                self.is_total_cached = self.total.is_finite();
                if !self.is_total_cached {
                    self.arena.charge(self.arena.list.len() * rules.channels.len());
                    self.total = self.each_rate(rules, clock.time, &mut |_| ())?;
                }
                clock.next = clock.random.after(clock.time, self.total);
            }
            if clock.next > horizon || *budget == 0 {
                return Ok(());
            }
            clock.time = std::mem::replace(&mut clock.next, f64::NAN);
            let (rule, outermost) = self.rewrite(rules, clock.time, &mut clock.random)?;
            clock.fired(rule);
            self.propagate(rules, outermost, false)?;
            self.deepen(rules.scripts[rule].max_deepening)?;
            *budget =
                budget.saturating_sub(1 + self.arena.work.take() / WORK_PER_UNIT + rules.step_cost);
            if *budget == 0 || self.condition_counts.changed(&self.arena.counts) {
                return Ok(());
            }
        }
    }

    /// Chooses a step and edits the term. Returns its rule and its content.
    #[inline(always)]
    fn rewrite(
        &mut self,
        rules: &CompiledRules,
        time: f64,
        random: &mut Random,
    ) -> Result<(usize, usize), RunError> {
        let chosen = if self.is_total_cached {
            self.choose(rules, random)
        } else {
            self.choose_slowly(rules, time, random)?
        };
        let rule = chosen.channel.rule;
        self.editor.embedding[0] = chosen.node;
        self.arena.list[chosen.node].changes = DEFERRED;
        if chosen.by_reference {
            let mut matcher =
                ReferenceMatcher { cache: &mut self.cache, rules, arena: &self.arena };
            let embedding = &mut self.editor.embedding;
            let ground = matcher.embed(&rules.rewrites[rule].rule, time, embedding, random)?;
            if rules.scripts[rule].is_drawn {
                self.apply_drawn(rules, rule, &ground, time, random)?;
                return Ok((rule, chosen.node));
            }
            for ground in ground {
                self.arena.detach(rules, ground);
                self.arena.destroy(rules, ground);
            }
        } else {
            self.embed(chosen.channel, random);
            if rules.scripts[rule].is_drawn {
                self.apply_drawn(rules, rule, &[], time, random)?;
                return Ok((rule, chosen.node));
            }
        }
        let applied = self.editor.apply(rules, &mut self.arena, &rules.scripts[rule]);
        applied.map(|()| (rule, chosen.node)).ok_or_else(|| rules.too_many())
    }

    /// Notes that the term may be deeper, and measures it only if it could be over the limit.
    #[inline(always)]
    fn deepen(&mut self, levels: u32) -> Result<(), RunError> {
        self.depth = self.depth.saturating_add(levels).min(self.arena.compartments() as u32);
        if self.depth > MAX_DEPTH {
            self.depth = self.arena.depth();
        }
        if self.depth > MAX_DEPTH { Err(RunError::TooDeep) } else { Ok(()) }
    }

    fn apply_events(&mut self, rules: &CompiledRules, effects: &[Effect]) -> Result<u64, RunError> {
        let mut params_changed = false;
        self.arena.list[TOP].changes = DEFERRED;
        for effect in effects {
            match *effect {
                Effect::Param(param, value) => {
                    (self.arena.params[param], params_changed) = (value, true)
                }
                Effect::Atoms(atom, place, change) => {
                    let key = rules.keys.key(atom, Side::Content);
                    let contents = if place == Place::Top { 1 } else { self.arena.list.len() };
                    self.arena.charge(contents);
                    for node in (0..contents).rev() {
                        if self.arena.in_use(node) && self.admits(rules, place, node) {
                            let count = self.arena.view(node).count(key);
                            self.arena.add(rules, node, key, change.apply(count) - count);
                        }
                    }
                }
            }
        }
        self.propagate(rules, TOP, params_changed)?;
        Ok(self.arena.work.take() / WORK_PER_UNIT)
    }
}

impl TreeEngine {
    pub fn new(
        rules: Arc<CompiledRules>,
        term: &LabelledTerm,
        params: &[f64],
    ) -> Result<Self, RunError> {
        Ok(TreeEngine { tree: Tree::new(&rules, term, params)?, rules })
    }

    #[cfg(test)]
    pub fn cached_total(&self) -> f64 {
        self.tree.cached_total(&self.rules)
    }
}

impl Engine for TreeEngine {
    fn advance(
        &mut self,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        self.tree.advance(&self.rules, clock, horizon, budget)
    }

    fn apply(&mut self, effects: &[Effect]) -> Result<u64, RunError> {
        let rules = effects.iter().fold(&self.rules, |rules, effect| match *effect {
            Effect::Param(param, _) => rules.with_variable(param),
            Effect::Atoms(..) => rules,
        });
        if !Arc::ptr_eq(rules, &self.rules) {
            let next_label = self.tree.arena.next_label;
            *self = TreeEngine::new(rules.clone(), &self.term(), &self.tree.arena.params)?;
            self.tree.arena.next_label = next_label;
        }
        self.tree.apply_events(&self.rules, effects)
    }

    fn counts(&self) -> &[f64] {
        &self.tree.arena.counts[..self.rules.model.counts.len()]
    }

    fn rule_rates(&self, time: f64) -> Result<Vec<f64>, RunError> {
        let (mut rates, work) = (vec![0.0; self.rules.rewrites.len()], self.tree.arena.work.get());
        let total = self
            .tree
            .each_rate(&self.rules, time, &mut |part| rates[part.channel.rule] += part.rate);
        // A question must leave no trace on the run, not even on its budget.
        self.tree.arena.work.set(work);
        total.map(|_| rates)
    }

    fn compartments(&self) -> u64 {
        self.tree.arena.compartments() as u64
    }

    fn term(&self) -> LabelledTerm {
        self.tree.arena.term(&self.rules)
    }

    fn size_in_bytes(&self) -> usize {
        let Tree { arena, cache, .. } = &self.tree;
        size_of::<Self>() + arena.size_in_bytes(&self.rules) + cache.size_in_bytes()
    }

    fn boxed_clone(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
