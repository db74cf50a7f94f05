//! Whole runs, through the public interface.

mod chance;
mod determinism;
mod errors;
mod events;
mod labels;
mod means;
mod ode;
mod scale;

use cwc_sim::{Program, Simulation};

const FOREVER: f64 = f64::INFINITY;

fn program(source: &str) -> Program {
    Program::new(
        cwc_syntax::compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}")),
    )
}

fn start(source: &str) -> Simulation {
    Simulation::new(&program(source), 1, 0).unwrap()
}

/// The model as it is, and with so many idle compartments that it cannot be a flat network.
fn on_both_engines(source: &str) -> [Simulation; 2] {
    [start(source), start(&with_idle_compartments(source))]
}

fn with_idle_compartments(source: &str) -> String {
    format!("{source}\ninit 70*(|)")
}

fn observed(run: &Simulation) -> Vec<f64> {
    let mut values = vec![0.0; run.program().model().observables.len()];
    run.observables(&mut values);
    values
}
