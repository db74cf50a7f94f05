use std::fmt::{self, Debug};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use cwc_core::{Action, Event, LabelledTerm, Model, RunError, Trigger, events};

use crate::engine::Engine;
use crate::exact::Exact;
use crate::exact::network::{CompiledNetwork, DenseNetwork};
use crate::ode::Ode;

/// A model compiled for simulation. Clones share it, across threads too.
#[derive(Clone)]
pub struct Program(Arc<Compiled>);

struct Compiled {
    model: Arc<Model>,
    method: Box<dyn Method>,
    has_conditions: bool,
    event_cost: u64,
}

/// A method of simulation, with what it has compiled of the model.
///
/// It is a trait so that a build holds only the methods whose constructors it calls.
pub(crate) trait Method: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// An engine that holds the given term and params, or else the model's own.
    fn engine(&self, state: Option<(&LabelledTerm, &[f64])>) -> Result<Box<dyn Engine>, RunError>;

    /// The network whose exact steps a run takes at its start, if there is one.
    fn network(&self) -> Option<&Arc<CompiledNetwork>> {
        None
    }
}

/// What [`Program::new`] gives for a small reaction network, without the code of any other engine.
/// Other models come back. It is there for the page's first load.
#[doc(hidden)]
pub fn network_program(model: Model) -> Result<Program, Box<Model>> {
    let model = Arc::new(model);
    // This also leaves out a starting term with draws.
    let may_suit = keeps_engine(&model) && model.method() == cwc_core::Method::Exact;
    match may_suit.then(|| DenseNetwork::new(&model)).flatten() {
        Some(method) => Ok(Program::with(model, Box::new(method))),
        None => Err(Box::new(Arc::unwrap_or_clone(model))),
    }
}

impl Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("model", self.model()).finish_non_exhaustive()
    }
}

impl Program {
    /// Compiles a model for the method that it names.
    pub fn new(model: Model) -> Program {
        let model = Arc::new(model);
        let method: Box<dyn Method> = match model.method() {
            cwc_core::Method::Exact => Box::new(Exact::new(&model)),
            cwc_core::Method::Ode => Box::new(Ode::new(&model)),
        };
        Program::with(model, method)
    }

    fn with(model: Arc<Model>, method: Box<dyn Method>) -> Program {
        let has_conditions = events::conditions(&model).next().is_some();
        Program(Arc::new(Compiled {
            method,
            has_conditions,
            event_cost: model.events.iter().map(operations).sum::<usize>() as u64 / 64,
            model,
        }))
    }

    /// The model that it was made from.
    pub fn model(&self) -> &Model {
        &self.0.model
    }

    pub(crate) fn method(&self) -> &dyn Method {
        &*self.0.method
    }

    /// An engine that holds the given term and params, or else the model's own.
    pub(crate) fn engine(
        &self,
        state: Option<(&LabelledTerm, &[f64])>,
    ) -> Result<Box<dyn Engine>, RunError> {
        self.method().engine(state)
    }

    /// Whether every run has the engine that it was compiled for, from start to end.
    pub(crate) fn keeps_engine(&self) -> bool {
        keeps_engine(self.model())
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

fn keeps_engine(model: &Model) -> bool {
    !model.events.iter().flat_map(|event| &event.actions).any(Action::restructures)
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
