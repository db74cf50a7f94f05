//! Exact simulation with the network engine alone, for the page's first load.

use std::sync::Arc;

use cwc_core::{LabelledTerm, Model, RunError};

use super::{CompiledNetwork, NetworkEngine};
use crate::engine::Engine;
use crate::exact::{check_copies, starting_network};
use crate::program::Method;

pub struct DenseNetwork(Arc<CompiledNetwork>);

impl DenseNetwork {
    /// `None` unless the model starts as a dense network. The terms that its rules lead to are then
    /// dense networks too.
    pub fn new(model: &Arc<Model>) -> Option<DenseNetwork> {
        starting_network(model).filter(|network| network.dependencies.is_none()).map(DenseNetwork)
    }
}

impl Method for DenseNetwork {
    fn engine(&self, state: Option<(&LabelledTerm, &[f64])>) -> Result<Box<dyn Engine>, RunError> {
        let model = &self.0.model;
        let Some((term, params)) = state else {
            model.store.check(&model.init)?;
            return Ok(Box::new(NetworkEngine::new(self.0.clone())));
        };
        check_copies(term)?;
        // Only the limit on the search for reactions can refuse a term that the rules lead to.
        let network = CompiledNetwork::new(model, term, params).ok_or(RunError::TooManyMatches)?;
        Ok(Box::new(NetworkEngine::new(Arc::new(network))))
    }

    fn network(&self) -> Option<&Arc<CompiledNetwork>> {
        Some(&self.0)
    }
}
