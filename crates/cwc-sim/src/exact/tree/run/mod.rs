//! One term, and the values of the compiled formulas on it.

mod apply;
mod arena;
mod assignments;
mod bundles;
mod chance;
mod children;
mod choose;
mod events;
mod indexed;
mod node;
mod places;
mod prefetch;
mod propagate;
mod reference;
mod rejection;
mod siblings;
mod sparse;
mod walk;
mod weights;

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use cwc_core::events::{Effect, Round};
use cwc_core::limits::MAX_DEPTH;
use cwc_core::{LabelledTerm, RunError};

use self::apply::Editor;
use self::arena::{Arena, TOP};
use self::children::Children;
use self::choose::Choice;
use self::indexed::{Agenda, Unsampled};
pub use self::places::Places;
use self::prefetch::Prefetcher;
use self::propagate::WatchedCounts;
use self::reference::{CanonicalCache, ReferenceMatcher};
use super::compile::keys::{DEFERRED, NEW};
use super::compile::{Bounds, CompiledRules};
use crate::clock::Clock;
use crate::engine::Engine;
use crate::random::Random;
use crate::sum_tree::SumTree;

/// The nodes visited that count as one unit of a budget.
const WORK_PER_UNIT: u64 = 8;

#[derive(Clone, Debug)]
pub struct TreeEngine {
    rules: Arc<CompiledRules>,
    /// Asking for the counts brings those up to date that only samples read.
    tree: RefCell<Tree>,
    counts: OnceCell<Vec<f64>>,
}

/// All that changes in a run. It lies apart from the rules, so that both can be borrowed at once.
#[derive(Clone, Debug)]
struct Tree {
    arena: Arena,
    /// The global factor of each group.
    factors: Vec<f64>,
    /// With an index, the rate of each group.
    group_sums: SumTree,
    agenda: Agenda,
    unsampled: Unsampled,
    /// The total rate when the next step was drawn, and whether the cached sums gave it.
    total: f64,
    is_total_cached: bool,
    /// Where rates are bounded, the channel and the content of the next step.
    accepted: (usize, usize),
    /// How far rejections had come when bounds were given up.
    idle_until: f64,
    /// Whether the reference matcher has met a content for which bounds would be faster.
    is_crowded: bool,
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
        if term.nodes().len() > rules.max_nodes {
            return Err(rules.too_many());
        }
        let mut sizes = vec![0_u32; term.nodes().len()];
        term.nodes().skip(1).for_each(|node| sizes[term.parent(node)] += 1);
        for node in term.nodes() {
            arena.create(rules).ok_or_else(|| rules.too_many())?;
            if sizes[node] > 1 {
                let children = Children::new(rules.columns.len(), sizes[node] as usize);
                arena.list[node].children = Some(Box::new(children));
            }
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
            group_sums: SumTree::new(rules.index.is_some().into(), rules.groups.len()),
            agenda: Agenda::new(rules),
            unsampled: Unsampled::default(),
            factors: vec![1.0; rules.groups.len()],
            total: 0.0,
            is_total_cached: true,
            accepted: (0, TOP),
            idle_until: 0.0,
            is_crowded: false,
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
        (tree.arena.queue, tree.arena.signals) = (Vec::new(), Vec::new());
        (tree.arena.changed_groups, tree.arena.changed_counts) = (Vec::new(), Vec::new());
        tree.arena.work.set(0);
        Ok(tree)
    }

    /// Like [`Engine::advance`], but stops short with the bounds that it would rather have.
    fn advance(
        &mut self,
        rules: &CompiledRules,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<Option<Bounds>, RunError> {
        // The caller has just looked at the conditions.
        self.condition_counts.changed(&self.arena.counts);
        loop {
            if clock.next.is_nan() && self.is_crowded {
                return Ok(Some(Bounds::All));
            } else if clock.next.is_nan() && rules.is_bounded {
                if !self.draw_by_rejection(rules, clock)? {
                    return Ok(Some(Bounds::None));
                }
            } else if clock.next.is_nan() {
                self.total = self.cached_total(rules);
                self.is_total_cached = self.total.is_finite();
                if !self.is_total_cached {
                    self.arena.charge(self.arena.list.len() * rules.channels.len());
                    self.total = self.each_rate(rules, clock.time, &mut |_, _| ())?;
                }
                let start = clock.time.max(std::mem::take(&mut self.idle_until));
                clock.next = clock.random.after(start, self.total);
            }
            if clock.next > horizon || *budget == 0 {
                return Ok(None);
            }
            clock.time = std::mem::replace(&mut clock.next, f64::NAN);
            let (rule, outermost, levels) = self.rewrite(rules, clock.time, &mut clock.random)?;
            clock.fired(rule);
            self.propagate(rules, outermost, false)?;
            self.deepen(levels)?;
            *budget =
                budget.saturating_sub(1 + self.arena.work.take() / WORK_PER_UNIT + rules.step_cost);
            if *budget == 0 || self.condition_counts.changed(&self.arena.counts) {
                return Ok(None);
            }
        }
    }

    /// Chooses a step and edits the term. Returns its rule, its content, and the most by which it
    /// has deepened the term.
    #[inline(always)]
    fn rewrite(
        &mut self,
        rules: &CompiledRules,
        time: f64,
        random: &mut Random,
    ) -> Result<(usize, usize, u32), RunError> {
        let chosen = if self.is_total_cached {
            let (channel, node) =
                if rules.is_bounded { self.accepted } else { self.choose(rules, random) };
            if let Some(index) = &rules.index
                && let Some(rule) = self.react(rules, index, channel, node)
            {
                return Ok((rule, node, 0));
            }
            let channel = &rules.channels[channel];
            Choice { channel, by_reference: channel.by_reference, node }
        } else {
            self.choose_slowly(rules, time, random)?
        };
        let rule = chosen.channel.rule;
        let done = (rule, chosen.node, rules.scripts[rule].max_deepening);
        self.editor.embedding[0] = chosen.node;
        self.arena.list[chosen.node].changes = DEFERRED;
        let mut ground = Vec::new();
        if chosen.by_reference {
            let mut matcher =
                ReferenceMatcher { cache: &mut self.cache, rules, arena: &self.arena };
            let embedding = &mut self.editor.embedding;
            ground = matcher.embed(&rules.rewrites[rule].rule, time, embedding, random)?;
        } else if chosen.channel.bounded.is_empty() {
            // A bounded rate has chosen its embedding already, to accept or reject the step.
            self.embed(chosen.channel, random);
        }
        if rules.scripts[rule].is_drawn {
            self.apply_drawn(rules, rule, &ground, time, random)?;
            return Ok(done);
        }
        for ground in ground {
            self.arena.detach(rules, ground);
            self.arena.destroy(rules, ground);
        }
        let merge = match &rules.merges[rule][..] {
            [] => None,
            merges => self.editor.best_merge(&mut self.arena, merges),
        };
        let script = merge.unwrap_or(&rules.scripts[rule]);
        let applied = self.editor.apply(rules, &mut self.arena, script);
        applied.map(|()| done).ok_or_else(|| rules.too_many())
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
}

impl TreeEngine {
    pub fn new(
        rules: Arc<CompiledRules>,
        term: &LabelledTerm,
        params: &[f64],
    ) -> Result<Self, RunError> {
        let tree = RefCell::new(Tree::new(&rules, term, params)?);
        Ok(TreeEngine { rules, tree, counts: OnceCell::new() })
    }

    /// Builds the same term anew for other rules of the same model.
    fn recompile(&mut self, rules: Arc<CompiledRules>) -> Result<(), RunError> {
        let (term, arena) = (self.term(), &self.tree.get_mut().arena);
        let next_label = arena.next_label;
        *self = TreeEngine::new(rules, &term, &arena.params)?;
        self.tree.get_mut().arena.next_label = next_label;
        Ok(())
    }

    #[cfg(test)]
    pub fn is_bounded(&self) -> bool {
        self.rules.is_bounded
    }

    /// The same term under rules that work out every rate exactly.
    #[cfg(test)]
    pub fn without_bounds(&self) -> TreeEngine {
        let mut exact = self.clone();
        exact.recompile(self.rules.with_bounds(Bounds::None).clone()).unwrap();
        exact
    }

    #[cfg(test)]
    pub fn cached_total(&self) -> f64 {
        self.tree.borrow().cached_total(&self.rules)
    }
}

impl Engine for TreeEngine {
    fn advance(
        &mut self,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        self.counts.take();
        while let Some(bounds) = self.tree.get_mut().advance(&self.rules, clock, horizon, budget)? {
            let idle_until = self.tree.get_mut().idle_until;
            self.recompile(self.rules.with_bounds(bounds).clone())?;
            self.tree.get_mut().idle_until = idle_until;
        }
        Ok(())
    }

    fn apply(&mut self, effects: &[Effect]) -> Result<u64, RunError> {
        let rules = effects.iter().fold(&self.rules, |rules, effect| match *effect {
            Effect::Param(param, _) => rules.with_variable(param),
            Effect::Atoms(..) => rules,
        });
        if !Arc::ptr_eq(rules, &self.rules) {
            self.recompile(rules.clone())?;
        }
        self.counts.take();
        self.tree.get_mut().apply_events(&self.rules, effects)
    }

    fn restructure(
        &mut self,
        round: &Round,
        action: (usize, usize),
        random: &mut Random,
    ) -> Option<Result<u64, RunError>> {
        self.counts.take();
        Some(self.tree.get_mut().restructure(&self.rules, round, action, random))
    }

    fn counts(&self) -> &[f64] {
        self.counts.get_or_init(|| {
            let mut tree = self.tree.borrow_mut();
            tree.update_sampled(&self.rules);
            tree.arena.counts[..self.rules.model.counts.len()].to_vec()
        })
    }

    fn counts_for_events(&mut self) -> &[f64] {
        &self.tree.get_mut().arena.counts[..self.rules.model.counts.len()]
    }

    fn rule_rates(&self, time: f64) -> Result<Vec<f64>, RunError> {
        let tree = self.tree.borrow();
        let (mut rates, work) = (vec![0.0; self.rules.rewrites.len()], tree.arena.work.get());
        let total = tree
            .each_rate(&self.rules, time, &mut |choice, rate| rates[choice.channel.rule] += rate);
        // A question must leave no trace on the run, not even on its budget.
        tree.arena.work.set(work);
        total.map(|_| rates)
    }

    fn compartments(&self) -> u64 {
        self.tree.borrow().arena.compartments() as u64
    }

    fn term(&self) -> LabelledTerm {
        self.tree.borrow().arena.term(&self.rules)
    }

    fn size_in_bytes(&self) -> usize {
        let Tree { arena, cache, .. } = &*self.tree.borrow();
        size_of::<Self>() + arena.size_in_bytes(&self.rules) + cache.size_in_bytes()
    }

    fn boxed_clone(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
