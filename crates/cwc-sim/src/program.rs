use std::sync::Arc;

use cwc_core::{Action, Event, LabelledTerm, Model, RunError, Trigger, events};

use crate::engine::Engine;
use crate::exact::Exact;

/// A model compiled for simulation. Clones share it, across threads too.
#[derive(Clone, Debug)]
pub struct Program(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    model: Arc<Model>,
    method: Method,
    has_conditions: bool,
    event_cost: u64,
}

/// A method of simulation, with what it has compiled of the model.
#[derive(Debug)]
pub(crate) enum Method {
    Exact(Exact),
}

impl Program {
    /// Compiles a model for exact simulation.
    pub fn new(model: Model) -> Program {
        let model = Arc::new(model);
        let has_conditions = events::conditions(&model).next().is_some();
        Program(Arc::new(Compiled {
            method: Method::Exact(Exact::new(&model)),
            has_conditions,
            event_cost: model.events.iter().map(operations).sum::<usize>() as u64 / 64,
            model,
        }))
    }

    /// The model that it was made from.
    pub fn model(&self) -> &Model {
        &self.0.model
    }

    pub(crate) fn method(&self) -> &Method {
        &self.0.method
    }

    /// An engine that holds the given term and params, or else the model's own.
    pub(crate) fn engine(
        &self,
        state: Option<(&LabelledTerm, &[f64])>,
    ) -> Result<Box<dyn Engine>, RunError> {
        match self.method() {
            Method::Exact(exact) => exact.engine(state),
        }
    }

    /// Whether every run has the engine that it was compiled for, from start to end.
    pub(crate) fn keeps_engine(&self) -> bool {
        !self.model().events.iter().flat_map(|event| &event.actions).any(Action::restructures)
    }

    /// Whether a step can set off an event.
    pub(crate) fn has_conditions(&self) -> bool {
        self.0.has_conditions
    }

    /// What reading all the events costs, in units of a budget.
    pub(crate) fn event_cost(&self) -> u64 {
        self.0.event_cost
    }
}

fn operations(event: &Event) -> usize {
    let action =
        |action: &Action| action.exprs().iter().map(|it| it.ops.len()).sum::<usize>().max(1);
    let trigger = match &event.trigger {
        Trigger::When { condition, .. } => condition.expr().ops.len(),
        Trigger::At { .. } | Trigger::Init => 1,
    };
    trigger + event.actions.iter().map(action).sum::<usize>()
}
