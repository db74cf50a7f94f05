//! Runs of CWC models: exact ones by Gillespie's direct method, and their deterministic limit.
//!
//! ```
//! use cwc_sim::{Program, Simulation, Stop};
//!
//! let program = Program::new(cwc_syntax::compile("init 3*a\nrule a => b").unwrap());
//! let mut run = Simulation::new(&program, 7, 0).unwrap();
//! assert_eq!(run.advance(f64::INFINITY, 100), Ok(Stop::Stuck));
//! assert_eq!(run.steps(), 3);
//! ```
//!
//! A [`Program`] is a model compiled for a method. A [`Simulation`] is one run of it: it keeps the
//! time and fires the events, and leaves the steps to that method's engine. A [`Recorder`] samples
//! a run, a [`Trace`] follows it step by step, and a [`Batch`] records many.
//!
//! A run is fixed by its model, its seed and its index. It is the same on every target, alone or in
//! a batch, and however it is sampled, sliced or paused. Under `ode`, targets agree only within the
//! tolerance.

#![warn(missing_docs)]

mod batch;
mod clock;
mod engine;
mod exact;
mod huge_pages;
mod ode;
mod program;
mod random;
mod recorder;
mod sample_times;
mod simulation;
mod sum_tree;
#[cfg(test)]
mod tests;
mod trace;
mod vector;

pub use batch::{Batch, BatchError};
pub use exact::network::{KernelRuntime, set_kernel_runtime};
pub use exact::tree::{Places, SlowRule, slow_rules};
pub use program::{Program, network_program};
pub use recorder::Recorder;
pub use sample_times::SampleTimes;
pub use simulation::{Simulation, Stop};
pub use trace::{Cause, Trace};
pub use vector::Row;
