//! Statistics over many runs of a CWC model: ensembles, slices and sweeps.
//!
//! An [`Experiment`] says which runs there are, a [`Schedule`] hands them to workers, and each
//! worker gathers [`Statistics`], which merge exactly. Threads and workers are the caller's.
//!
//! ```
//! use cwc_ensemble::Statistics;
//! use cwc_sim::{Batch, Program};
//!
//! let model = cwc_syntax::compile("init 100*a\nrule a => 0\nsimulate until 1 samples 1").unwrap();
//! let (settings, mut statistics) = (model.settings, Statistics::new(1, 1));
//! let mut batch = Batch::new(&Program::new(model), &settings, 7, 0..400);
//! batch.work(u64::MAX, &mut |_, table, steps| statistics.add(table, steps)).unwrap();
//! assert!((statistics.mean(1, 0) - 100.0 / std::f64::consts::E).abs() < 1.0);
//! ```

#![warn(missing_docs)]

mod columns;
pub mod csv;
mod each_run;
mod exact;
mod experiment;
mod final_term;
mod histogram;
mod moments;
pub mod one_line;
mod schedule;
mod slice;
mod statistics;
mod tally;
mod trace;

pub use columns::{NoSuchColumn, choose_columns};
pub use each_run::EachRunCsv;
pub use experiment::{Axis, Experiment, Failure};
pub use final_term::final_term;
pub use histogram::{Bar, Histogram};
pub use schedule::{Schedule, Task};
pub use slice::{Merge, MergeError, Slice, SliceError, SliceReader};
pub use statistics::Statistics;
pub use tally::{Tallier, Tally};
pub use trace::TraceCsv;
