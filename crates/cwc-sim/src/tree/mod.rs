//! The engine for any term: compartments in an arena, each keeping its weight for every pattern
//! node, so that a step costs the logarithm of their number.

mod ahead;
mod apply;
mod assignments;
mod brood;
mod channels;
mod choose;
mod columns;
mod edits;
mod factors;
mod keys;
mod mirror;
mod nodes;
mod plan;
mod settle;
mod shape;
mod siblings;
mod site;
mod walk;

use cwc_core::limits::MAX_DEPTH;
use cwc_core::{LabelledTerm, RunError};

use self::ahead::Ahead;
use self::apply::Editor;
use self::keys::{HELD, NEW};
use self::mirror::{Mirror, Plain};
use self::nodes::{Nodes, TOP};
pub use self::plan::Plan;
use self::settle::Watch;
use crate::Program;
use crate::clock::Clock;
use crate::events::Effect;
use crate::random::Random;
use crate::rewrite::Side;

/// The nodes visited that count as one unit of a budget.
const WORK_PER_UNIT: u64 = 8;

#[derive(Clone, Debug)]
pub struct Tree {
    nodes: Nodes,
    /// What [`Nodes::inner`] leaves out: each column's value at the top level.
    top: Vec<f64>,
    /// The global factor of each group.
    factors: Vec<f64>,
    /// The total rate when the next step was drawn, and whether the kept rates gave it.
    total: f64,
    regular: bool,
    /// At least the depth of the term.
    depth: u32,
    factor_counts: Watch,
    tangled: Watch,
    conditions: Watch,
    ahead: Ahead,
    editor: Editor,
    mirror: Mirror,
    /// How many of the counts are the model's.
    counts: usize,
}

impl Tree {
    pub fn new(
        program: &Program,
        plan: &Plan,
        term: &LabelledTerm,
        params: &[f64],
    ) -> Result<Tree, RunError> {
        let model = program.model();
        let mut nodes = Nodes::new(plan, model.alphabet.names().len(), params, term.nodes().len());
        for node in term.nodes() {
            nodes.create(plan).ok_or_else(|| plan.too_many())?;
            // Marking it first keeps it out of the queue, which is to run from the inside out.
            (nodes.list[node].label, nodes.list[node].changes) = (term.label(node), NEW);
            nodes.fill(plan, node, [term.wrap(node), term.atoms(node)]);
            if node != TOP {
                nodes.attach(plan, node, term.parent(node));
            }
        }
        nodes.next_label = term.nodes().map(|node| term.label(node)).max().unwrap_or(0) + 1;
        nodes.queue = (1..term.nodes().len() as u32).rev().collect();
        let mut tree = Tree {
            top: vec![0.0; plan.inner_columns],
            factors: vec![1.0; plan.groups.len()],
            total: 0.0,
            regular: true,
            depth: 0,
            factor_counts: Watch::new(&plan.factor_counts),
            tangled: Watch::new(&plan.tangled_counts),
            conditions: Watch::new(&plan.condition_counts),
            ahead: Ahead::new(plan.columns.len(), plan.groups.len()),
            editor: Editor::new(plan),
            mirror: Mirror::default(),
            counts: model.counts.len(),
            nodes,
        };
        tree.deepen(term.nodes().len() as u32)?;
        tree.settle(program, plan, TOP, true)?;
        tree.nodes.queue = Vec::new();
        tree.nodes.work.set(0);
        Ok(tree)
    }

    /// See [`crate::engine::Engine::run`].
    pub fn run(
        &mut self,
        program: &Program,
        plan: &Plan,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        // The caller has just looked at the conditions.
        self.conditions.changed(&self.nodes.counts);
        loop {
            if clock.next.is_nan() {
                self.total = self.kept_total(plan);
                self.regular = self.total.is_finite();
                if !self.regular {
                    self.nodes.charge(self.nodes.list.len() * plan.channels.len());
                    self.total = self.shares(program, plan, clock.time, &mut |_| ())?;
                }
                clock.next = clock.random.after(clock.time, self.total);
            }
            if clock.next > horizon || *budget == 0 {
                return Ok(());
            }
            clock.time = std::mem::replace(&mut clock.next, f64::NAN);
            let (rule, outermost) = self.rewrite(program, plan, clock.time, &mut clock.random)?;
            clock.fired(rule);
            self.settle(program, plan, outermost, false)?;
            self.deepen(plan.scripts[rule].deepens)?;
            *budget =
                budget.saturating_sub(1 + self.nodes.work.take() / WORK_PER_UNIT + plan.upkeep);
            if *budget == 0 || self.conditions.changed(&self.nodes.counts) {
                return Ok(());
            }
        }
    }

    /// Chooses a step and edits the term. Returns its rule and its content.
    #[inline(always)]
    fn rewrite(
        &mut self,
        program: &Program,
        plan: &Plan,
        time: f64,
        random: &mut Random,
    ) -> Result<(usize, usize), RunError> {
        let share = if self.regular {
            self.choose(program, plan, random)
        } else {
            self.choose_slowly(program, plan, time, random)?
        };
        let (rule, store) = (share.channel.rule, &program.model().store);
        self.editor.seats[0] = share.node;
        self.nodes.list[share.node].changes = HELD;
        if share.plain {
            let mut plain = Plain { mirror: &mut self.mirror, plan, nodes: &self.nodes, store };
            for ground in
                plain.draw(&program.rewrites()[rule].rule, time, &mut self.editor.seats, random)?
            {
                self.nodes.detach(plan, ground);
                self.nodes.destroy(plan, ground);
            }
        } else {
            self.draw(share.channel, random);
        }
        let applied = self.editor.apply(plan, store, &mut self.nodes, &plan.scripts[rule]);
        applied.map(|()| (rule, share.node)).ok_or_else(|| plan.too_many())
    }

    /// Notes that the term may be deeper, and measures it only if it could be over the limit.
    #[inline(always)]
    fn deepen(&mut self, levels: u32) -> Result<(), RunError> {
        self.depth = self.depth.saturating_add(levels).min(self.nodes.compartments() as u32);
        if self.depth > MAX_DEPTH {
            self.depth = self.nodes.depth();
        }
        if self.depth > MAX_DEPTH { Err(RunError::TooDeep) } else { Ok(()) }
    }

    /// Carries out a round of events, and returns the work that took.
    pub fn act(
        &mut self,
        program: &Program,
        plan: &Plan,
        effects: &[Effect],
    ) -> Result<u64, RunError> {
        let mut params_changed = false;
        self.nodes.list[TOP].changes = HELD;
        for effect in effects {
            match *effect {
                Effect::Param { param, value } => {
                    (self.nodes.params[param], params_changed) = (value, true)
                }
                Effect::Atoms { atom, place, change } => {
                    let key = plan.keys.key(atom, Side::Content);
                    let contents =
                        if place == cwc_core::Place::Top { 1 } else { self.nodes.list.len() };
                    self.nodes.charge(contents);
                    for node in (0..contents).rev() {
                        if self.nodes.in_use(node) && self.admits(plan, place, node) {
                            let count = self.nodes.site(node).count(key);
                            self.nodes.add(plan, node, key, change.of(count) - count);
                        }
                    }
                }
            }
        }
        self.settle(program, plan, TOP, params_changed)?;
        Ok(self.nodes.work.take() / WORK_PER_UNIT)
    }

    pub fn rule_rates(
        &self,
        program: &Program,
        plan: &Plan,
        time: f64,
    ) -> Result<Vec<f64>, RunError> {
        let (mut rates, work) = (vec![0.0; program.rewrites().len()], self.nodes.work.get());
        let total =
            self.shares(program, plan, time, &mut |share| rates[share.channel.rule] += share.rate);
        self.nodes.work.set(work);
        total.map(|_| rates)
    }

    #[cfg(test)]
    pub fn cached_total(&self, plan: &Plan) -> f64 {
        self.kept_total(plan)
    }

    pub fn counts(&self) -> &[f64] {
        &self.nodes.counts[..self.counts]
    }

    pub fn compartments(&self) -> u64 {
        self.nodes.compartments() as u64
    }

    pub fn term(&self, plan: &Plan) -> LabelledTerm {
        self.nodes.term(plan)
    }

    pub fn size_in_bytes(&self, plan: &Plan) -> usize {
        size_of::<Tree>() + self.nodes.size_in_bytes(plan) + self.mirror.size_in_bytes()
    }
}
