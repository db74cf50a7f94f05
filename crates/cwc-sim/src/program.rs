use std::sync::Arc;

use cwc_core::Model;

/// A model compiled for simulation. Clones share it, across threads too.
#[derive(Clone, Debug)]
pub struct Program(Arc<Model>);

impl Program {
    pub fn new(model: Model) -> Program {
        Program(Arc::new(model))
    }

    pub fn model(&self) -> &Model {
        &self.0
    }
}
