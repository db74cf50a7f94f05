//! Gillespie's direct method, on whichever of two engines is faster for the term.

pub mod network;
pub mod tree;

use std::sync::{Arc, OnceLock};

use cwc_core::limits::MAX_COPIES;
use cwc_core::{LabelledTerm, Model, RunError};

use self::network::{CompiledNetwork, NetworkEngine, max_compartments};
use self::tree::{CompiledRules, TreeEngine};
use crate::engine::Engine;
use crate::program::Method;

#[derive(Debug)]
pub struct Exact {
    model: Arc<Model>,
    /// The starting term as a reaction network, if it is one.
    pub network: Option<Arc<CompiledNetwork>>,
    /// Made when a run first needs the tree engine.
    rules: OnceLock<Arc<CompiledRules>>,
}

impl Exact {
    pub fn new(model: &Arc<Model>) -> Exact {
        Exact { model: model.clone(), network: starting_network(model), rules: OnceLock::new() }
    }

    pub fn tree(&self, term: &LabelledTerm, params: &[f64]) -> Result<Box<dyn Engine>, RunError> {
        let compile = || Arc::new(CompiledRules::new(&self.model, params));
        // Params are compiled in, so other values need rules of their own.
        let is_usual = params == self.model.param_values();
        let rules = if is_usual { self.rules.get_or_init(compile).clone() } else { compile() };
        Ok(Box::new(TreeEngine::new(rules, term, params)?))
    }
}

impl Method for Exact {
    fn engine(&self, state: Option<(&LabelledTerm, &[f64])>) -> Result<Box<dyn Engine>, RunError> {
        let model = &self.model;
        let Some((term, params)) = state else {
            model.store.check(&model.init)?;
            return match &self.network {
                Some(network) => Ok(Box::new(NetworkEngine::new(network.clone()))),
                None => {
                    self.tree(&LabelledTerm::new(&model.store, &model.init), &model.param_values())
                }
            };
        };
        check_copies(term)?;
        match CompiledNetwork::new(model, term, params) {
            Some(network) => Ok(Box::new(NetworkEngine::new(Arc::new(network)))),
            None => self.tree(term, params),
        }
    }

    fn network(&self) -> Option<&Arc<CompiledNetwork>> {
        self.network.as_ref()
    }
}

fn starting_network(model: &Arc<Model>) -> Option<Arc<CompiledNetwork>> {
    if model.store.size(&model.init) > max_compartments(model) as u64 {
        return None;
    }
    let term = LabelledTerm::new(&model.store, &model.init);
    CompiledNetwork::new(model, &term, &model.param_values()).map(Arc::new)
}

fn check_copies(term: &LabelledTerm) -> Result<(), RunError> {
    let mut atoms = term.nodes().flat_map(|node| term.wrap(node).iter().chain(term.atoms(node)));
    if atoms.any(|&(_, copies)| copies > MAX_COPIES) {
        Err(RunError::TooManyCopies)
    } else {
        Ok(())
    }
}
