//! Statistics over many runs of a CWC model: ensembles, slices and sweeps.
//!
//! An [`Experiment`] says which runs there are, a [`Schedule`] hands them to workers, and each
//! worker gathers [`Statistics`], which merge exactly. Threads and workers are the caller's.

pub mod csv;
mod exact;
mod experiment;
mod histogram;
mod moments;
mod schedule;
mod slice;
mod statistics;

pub use experiment::{Axis, Experiment, Failure};
pub use histogram::{Bar, Histogram};
pub use schedule::{Schedule, Task};
pub use slice::{Merge, MergeError, Slice, SliceError, SliceReader};
pub use statistics::Statistics;
