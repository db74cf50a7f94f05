use std::sync::Arc;

use cwc_core::limits::MAX_COPIES;
use cwc_core::{LabelledTerm, RunError};

use crate::Program;
use crate::clock::Clock;
use crate::events::Effect;
use crate::flat::{Flat, Network};
use crate::tree::{Plan, Tree};

/// The term of a run with its rates, held in whichever way is fastest for it.
#[derive(Clone, Debug)]
pub enum Engine {
    Flat(Flat),
    Tree(Arc<Plan>, Box<Tree>),
}

impl Engine {
    pub fn new(program: &Program, params: &[f64]) -> Result<Engine, RunError> {
        let model = program.model();
        model.store.check(&model.init)?;
        match program.network() {
            Some(network) => Ok(Engine::Flat(Flat::new(network.clone()))),
            None => Engine::tree(program, &LabelledTerm::new(&model.store, &model.init), params),
        }
    }

    pub fn resume(
        program: &Program,
        term: &LabelledTerm,
        params: &[f64],
    ) -> Result<Engine, RunError> {
        let mut atoms =
            term.nodes().flat_map(|node| term.wrap(node).iter().chain(term.atoms(node)));
        if atoms.any(|&(_, copies)| copies > MAX_COPIES) {
            return Err(RunError::TooManyCopies);
        }
        match Network::new(program.model(), program.rewrites(), term, params) {
            Some(network) => Ok(Engine::Flat(Flat::new(Arc::new(network)))),
            None => Engine::tree(program, term, params),
        }
    }

    pub fn tree(
        program: &Program,
        term: &LabelledTerm,
        params: &[f64],
    ) -> Result<Engine, RunError> {
        let plan = program.plan(params);
        let tree = Tree::new(program, &plan, term, params)?;
        Ok(Engine::Tree(plan, Box::new(tree)))
    }

    /// Takes the steps that come no later than `horizon`, while `budget` lasts, and stops early after
    /// one that may have turned the condition of an event. If it takes none, `clock.next` is drawn.
    pub fn run(
        &mut self,
        program: &Program,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        match self {
            Engine::Flat(flat) => flat.run(program.model(), clock, horizon, budget),
            Engine::Tree(plan, tree) => tree.run(program, plan, clock, horizon, budget),
        }
    }

    /// Carries out a round of events, and returns the work that took.
    pub fn act(&mut self, program: &Program, effects: &[Effect]) -> Result<u64, RunError> {
        match self {
            Engine::Flat(flat) => flat.act(effects),
            Engine::Tree(plan, tree) => tree.act(program, plan, effects),
        }
    }

    pub fn rule_rates(&self, program: &Program, time: f64) -> Result<Vec<f64>, RunError> {
        match self {
            Engine::Flat(flat) => flat.rule_rates(program.model(), time),
            Engine::Tree(plan, tree) => tree.rule_rates(program, plan, time),
        }
    }

    pub fn counts(&self) -> &[f64] {
        match self {
            Engine::Flat(flat) => flat.counts(),
            Engine::Tree(_, tree) => tree.counts(),
        }
    }

    pub fn compartments(&self) -> u64 {
        match self {
            Engine::Flat(flat) => flat.compartments(),
            Engine::Tree(_, tree) => tree.compartments(),
        }
    }

    pub fn term(&self) -> LabelledTerm {
        match self {
            Engine::Flat(flat) => flat.term(),
            Engine::Tree(plan, tree) => tree.term(plan),
        }
    }

    pub fn size_in_bytes(&self) -> usize {
        match self {
            Engine::Flat(flat) => flat.size_in_bytes(),
            Engine::Tree(plan, tree) => tree.size_in_bytes(plan),
        }
    }
}
