//! Ensembles and sweeps on a pool of workers. Each worker is a [`Sampler`], and the page keeps a
//! [`Gathering`] that hands out the runs and adds up the reports.

mod gathering;
mod sampler;
#[cfg(test)]
mod tests;

use cwc_core::Settings;
use cwc_ensemble::{Axis, Experiment, Failure, Statistics, Task};
use serde::{Deserialize, Serialize};

pub use gathering::Gathering;
pub use sampler::Sampler;

/// The first runs of a plain ensemble are kept whole, to be drawn behind its bands.
const TRACES: u64 = 4;

/// What to compute.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub source: String,
    pub seed: u64,
    /// In place of the model's own.
    pub runs: Option<u64>,
    /// Whether to follow the model's `sweep` statements.
    pub sweep: bool,
}

impl Plan {
    /// `model` is what the source compiles to.
    fn experiment(&self, model: &cwc_core::Model) -> Experiment {
        let given = Settings { runs: self.runs, seed: Some(self.seed), ..Settings::default() };
        let axes = if self.sweep { Axis::of(model) } else { Vec::new() };
        Experiment::new(&self.source, &[], model, given, axes)
    }
}

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Drops whatever went before. Reports carry the number, so that late ones can be told apart.
    Plan(u32, Plan),
    /// Takes the place of the task in hand.
    Task(Option<Task>),
    /// Stops or goes on, without losing the runs under way.
    Hold(bool),
}

/// What a worker has done since its last report.
#[derive(Serialize, Deserialize)]
pub struct Report {
    pub plan: u32,
    /// What is left of the task.
    rest: Task,
    statistics: Statistics,
    traces: Vec<Vec<f64>>,
    failure: Option<Failure>,
}
