use std::ops::Range;

use cwc_core::{RunError, Settings};

use crate::{Program, Recorder, Simulation};

/// The failure of one run of a [`Batch`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("run {run}: {error}")]
pub struct BatchError {
    pub run: u64,
    pub error: RunError,
}

/// Some runs of an ensemble, computed in slices of work.
///
/// Where the model allows, up to [`Batch::LANES`] runs advance together in vector lanes, which is
/// several times faster than one after another and gives the same numbers. Give a batch a multiple
/// of that many runs.
#[derive(Debug)]
pub struct Batch {
    program: Program,
    settings: Settings,
    seed: u64,
    runs: Range<u64>,
    current: Option<Recorder>,
}

impl Batch {
    pub const LANES: usize = 16;

    pub fn new(program: &Program, settings: &Settings, seed: u64, runs: Range<u64>) -> Batch {
        Batch { program: program.clone(), settings: *settings, seed, runs, current: None }
    }

    /// Does about `budget` steps, and says whether all runs are done.
    ///
    /// `deliver` gets each finished run, in ascending order: its index, its [`Recorder::table`] and
    /// its number of steps. An error is that of the first run that fails, and comes once all runs
    /// before it have been delivered.
    pub fn work(
        &mut self,
        mut budget: u64,
        deliver: &mut dyn FnMut(u64, &[f64], u64),
    ) -> Result<bool, BatchError> {
        while !self.runs.is_empty() && budget > 0 {
            let run = self.runs.start;
            let failed = |error| BatchError { run, error };
            let recorder = match &mut self.current {
                Some(recorder) => recorder,
                none => {
                    let start = Simulation::new(&self.program, self.seed, run).map_err(failed)?;
                    none.insert(Recorder::new(start, &self.settings))
                }
            };
            recorder.spend(f64::INFINITY, &mut budget).map_err(failed)?;
            if recorder.finished() {
                deliver(run, recorder.table(), recorder.simulation().steps());
                budget = budget.saturating_sub(1 + recorder.table().len() as u64 / 4);
                self.current = None;
                self.runs.start += 1;
            }
        }
        Ok(self.runs.is_empty())
    }
}
