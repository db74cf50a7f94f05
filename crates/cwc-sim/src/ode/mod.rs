//! The limit of large numbers, as differential equations for the species of `cwc-network`.
//!
//! For `rule a a => b @ if(time > 5, k, 0)`:
//!
//! 1. `translate` makes a [`graph`] of the flux `if(mode, k, 0) · a · a / 2`. The comparison is a
//!    **switch**: the flux reads only its **mode**, which is held while the solver runs, so that the
//!    solver never meets a jump.
//! 2. `system` differentiates the fluxes, and compiles them and the Jacobian to straight-line [`code`].
//! 3. `solver` steps with diffsol's BDF, however far its error allows. Samples are interpolated, and
//!    so have no effect on the path.
//! 4. After each step, `turns` looks for the first instant in it at which a switch, or a comparison in
//!    the condition of an event, changes. There the `engine` stops, and starts the solver afresh.

mod code;
mod engine;
mod failure;
mod graph;
mod lu;
mod scales;
mod solver;
mod start;
mod system;
mod translate;
mod turns;

use std::sync::Arc;

use cwc_core::{LabelledTerm, Method, Model, RunError};

use self::engine::OdeEngine;
use self::start::Start;
use self::system::System;
use crate::engine::Engine;

pub struct Ode {
    model: Arc<Model>,
    system: Result<Arc<System>, RunError>,
}

impl Ode {
    pub fn new(model: &Arc<Model>) -> Ode {
        let system = failure::refuse_chance(model)
            .and_then(|()| Start::of_model(model))
            .and_then(|start| System::new(model, &start, &model.param_values()));
        Ode { model: model.clone(), system: system.map(Arc::new) }
    }
}

impl crate::program::Method for Ode {
    fn engine(&self, state: Option<(&LabelledTerm, &[f64])>) -> Result<Box<dyn Engine>, RunError> {
        let mut system = self.system.clone()?;
        if let Some((term, params)) = state {
            system = Arc::new(System::new(&self.model, &Start::of_term(term), params)?);
        }
        Ok(Box::new(OdeEngine::new(system)))
    }
}

fn refusal(cause: &str) -> RunError {
    RunError::in_method(Method::Ode, 0.0, &format!("cannot run this model: {cause}"))
}
