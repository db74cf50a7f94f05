use std::sync::{Arc, OnceLock};

use cwc_core::{LabelledTerm, Model};

use crate::flat::{MAX_COMPARTMENTS, Network};
use crate::rewrite::Rewrite;
use crate::tree::Plan;

/// A model compiled for simulation. Clones share it, across threads too.
#[derive(Clone, Debug)]
pub struct Program(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    model: Model,
    rewrites: Vec<Rewrite>,
    network: Option<Arc<Network>>,
    /// Made when a run first needs the tree engine.
    plan: OnceLock<Arc<Plan>>,
}

impl Program {
    pub fn new(model: Model) -> Program {
        let rewrites: Vec<_> =
            model.rules.iter().map(|rule| Rewrite::new(rule, &model.store)).collect();
        let small = model.store.size(&model.init) <= MAX_COMPARTMENTS as u64;
        let term = small.then(|| LabelledTerm::new(&model.store, &model.init));
        let network =
            term.and_then(|term| Network::new(&model, &rewrites, &term, &model.param_values()));
        Program(Arc::new(Compiled {
            network: network.map(Arc::new),
            model,
            rewrites,
            plan: OnceLock::new(),
        }))
    }

    pub fn model(&self) -> &Model {
        &self.0.model
    }

    pub(crate) fn rewrites(&self) -> &[Rewrite] {
        &self.0.rewrites
    }

    /// The starting term as a reaction network, if it is one.
    pub(crate) fn network(&self) -> Option<&Arc<Network>> {
        self.0.network.as_ref()
    }

    /// Params that no event sets are constants of a plan, so other values need another.
    pub(crate) fn plan(&self, params: &[f64]) -> Arc<Plan> {
        let plan = |params: &[f64]| Arc::new(Plan::new(self.model(), self.rewrites(), params));
        if params == self.model().param_values() {
            self.0.plan.get_or_init(|| plan(params)).clone()
        } else {
            plan(params)
        }
    }
}
