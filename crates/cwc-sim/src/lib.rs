//! Exact stochastic simulation of CWC models, by Gillespie's direct method.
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
//! A run is fixed by its model, its seed and its index. It is the same on every target, alone or in
//! a [`Batch`], and however it is sampled, sliced or paused.

mod batch;
mod clock;
mod engine;
mod events;
mod flat;
mod program;
mod random;
mod recorder;
mod rewrite;
mod simulation;
mod sums;
#[cfg(test)]
mod tests;
mod tree;
mod vector;

pub use batch::{Batch, BatchError};
pub use program::Program;
pub use recorder::Recorder;
pub use simulation::{Simulation, Stop};
