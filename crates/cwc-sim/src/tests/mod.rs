//! Both engines and the lanes, against the plain definition.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods)]

mod events;
mod generate;
mod generated;
mod lanes;
mod method;
mod oracle;
mod sum_tree;
mod sums;

use crate::exact::tree::{CompiledRules, TreeEngine};
use crate::random::Random;
use crate::{Program, Simulation};

pub fn program(source: &str) -> Program {
    Program::new(
        cwc_syntax::compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}")),
    )
}

fn is_network(program: &Program) -> bool {
    program.method().network().is_some()
}

/// A run on the tree engine, whatever the model.
pub fn on_tree(program: &Program, seed: u64, run: u64) -> Simulation {
    let model = program.model();
    let rules = CompiledRules::new(&std::sync::Arc::new(model.clone()), &model.param_values());
    let term = cwc_core::LabelledTerm::new(&model.store, &model.init);
    let engine = TreeEngine::new(rules.into(), &term, &model.param_values()).unwrap();
    Simulation::start(program, Box::new(engine), Random::new(seed, run))
}
