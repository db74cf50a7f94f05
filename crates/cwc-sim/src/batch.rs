use std::collections::VecDeque;
use std::ops::Range;

use cwc_core::RunError;

use crate::exact::network::Lanes;
use crate::recorder::Recording;
use crate::simulation::Steps;
use crate::{Program, Recorder, SampleTimes, Simulation};

/// The numbers that the tables of all runs in progress may hold together.
const MAX_CELLS: usize = 4_000_000;

/// The most runs that are started and not delivered. Those that finish wait for the oldest.
const MAX_STARTED: usize = 256;

/// With fewer runs than this, a step in every lane costs more than stepping each alone.
const MIN_LANES: usize = 4;

/// The failure of one run of a [`Batch`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("run {run}: {error}")]
pub struct BatchError {
    /// Its index in the ensemble.
    pub run: u64,
    /// What stopped it.
    pub error: RunError,
}

#[derive(Debug)]
enum Run {
    /// Out of the lanes, whether finished or not.
    Outside(Box<Recording>),
    InLane,
    Failed(RunError),
}

/// Some runs of an ensemble, computed in slices of work.
///
/// Where the model allows, up to [`Batch::LANES`] runs advance together in vector lanes, which is
/// several times faster than one after another and gives the same numbers. Give a batch a multiple
/// of that many runs.
#[derive(Debug)]
pub struct Batch {
    program: Program,
    times: SampleTimes,
    seed: u64,
    /// The runs not yet delivered.
    runs: Range<u64>,
    /// The first few of those, which have been started.
    started: VecDeque<Run>,
    max_started: usize,
    lanes: Option<Box<Lanes>>,
    /// Started runs that are neither finished nor in a lane.
    waiting: Vec<u64>,
    stuck: u64,
}

impl Batch {
    /// The most runs that advance together.
    pub const LANES: usize = crate::vector::MAX_LANES;

    /// The runs with these indices, of the ensemble with this seed.
    pub fn new(
        program: &Program,
        times: impl Into<SampleTimes>,
        seed: u64,
        runs: Range<u64>,
    ) -> Batch {
        Batch::narrowed(program, times.into(), seed, runs, 0)
    }

    /// Passes over the `narrower` widest vector units.
    pub(crate) fn narrowed(
        program: &Program,
        times: SampleTimes,
        seed: u64,
        runs: Range<u64>,
        narrower: usize,
    ) -> Batch {
        let cells = times.len().saturating_mul(program.model().observables.len());
        let are_enough = runs.end.saturating_sub(runs.start) >= MIN_LANES as u64;
        let network = program.method().network().filter(|_| are_enough && program.keeps_engine());
        let lanes = network.and_then(|network| Lanes::new(network, narrower));
        Batch {
            lanes: lanes.map(Box::new),
            program: program.clone(),
            times,
            seed,
            runs,
            started: VecDeque::new(),
            max_started: (MAX_CELLS / cells.max(1)).clamp(1, MAX_STARTED),
            waiting: Vec::new(),
            stuck: 0,
        }
    }

    /// Does about `budget` steps, and says whether all runs are done.
    ///
    /// `deliver` gets each finished run, in ascending order: its index, its table as a [`Recorder`] writes it, and
    /// its number of steps. An error is that of the first run that fails, and comes once all runs
    /// before it have been delivered.
    pub fn work(
        &mut self,
        mut budget: u64,
        deliver: &mut dyn FnMut(u64, &[f64], u64),
    ) -> Result<bool, BatchError> {
        while !self.runs.is_empty() && budget > 0 {
            match self.started.front() {
                Some(Run::Failed(error)) => {
                    return Err(BatchError { run: self.runs.start, error: error.clone() });
                }
                Some(Run::Outside(recording)) if recording.recorder.finished() => {
                    let Recording { recorder, table } = &**recording;
                    deliver(self.runs.start, table, recorder.simulation().steps());
                    budget = budget.saturating_sub(1 + table.len() as u64 / 4);
                    self.stuck += u64::from(recorder.stuck());
                    self.started.pop_front();
                    self.runs.start += 1;
                }
                _ => self.advance(&mut budget),
            }
        }
        Ok(self.runs.is_empty())
    }

    /// How many of the delivered runs ended because no rule applied.
    pub fn stuck(&self) -> u64 {
        self.stuck
    }

    #[cfg(test)]
    pub(crate) fn lane_times(&self) -> Option<Vec<f64>> {
        self.lanes.as_ref().map(|lanes| lanes.times())
    }

    fn advance(&mut self, budget: &mut u64) {
        let next = self.runs.start + self.started.len() as u64;
        let may_start = next < self.runs.end && self.started.len() < self.max_started;
        let occupied = self.lanes.as_ref().map_or(0, |lanes| lanes.occupied());
        let (first, busy) = (self.runs.start, occupied + self.waiting.len());
        let (started, waiting) = (&mut self.started, &mut self.waiting);
        let mut leave = |run: u64, recording: Box<Recording>| {
            if !recording.recorder.finished() {
                waiting.push(run);
            }
            started[(run - first) as usize] = Run::Outside(recording);
        };
        match &mut self.lanes {
            Some(lanes) if may_start && busy < lanes.width() => self.start(next, budget),
            Some(lanes) if busy >= MIN_LANES && busy == occupied => lanes.run(budget, &mut leave),
            Some(_) if busy >= MIN_LANES => self.resume(Steps::Hold, budget),
            Some(lanes) if occupied > 0 => lanes.clear(&mut leave),
            _ if busy == 0 => self.start(next, budget),
            _ => {
                // The oldest goes first, since the others cannot be delivered before it.
                let oldest = self.waiting.iter().position(|&run| run == first).unwrap_or(0);
                self.waiting.swap(oldest, busy - 1);
                self.resume(Steps::Take, budget);
            }
        }
    }

    fn start(&mut self, run: u64, budget: &mut u64) {
        self.started.push_back(match Simulation::new(&self.program, self.seed, run) {
            Ok(simulation) => {
                *budget = budget.saturating_sub(1 + simulation.size_in_bytes() as u64 / 256);
                self.waiting.push(run);
                let cells = self.times.len() * self.program.model().observables.len();
                let recorder = Recorder::new(simulation, self.times.clone());
                Run::Outside(Box::new(Recording { recorder, table: Vec::with_capacity(cells) }))
            }
            Err(error) => Run::Failed(error),
        });
    }

    /// Goes on with the last waiting run: with [`Steps::Hold`], until a lane can take it.
    fn resume(&mut self, steps: Steps, budget: &mut u64) {
        let Some(run) = self.waiting.pop() else { return };
        let entry = &mut self.started[(run - self.runs.start) as usize];
        let Run::Outside(mut recording) = std::mem::replace(entry, Run::InLane) else { return };
        let Recording { recorder, table } = &mut *recording;
        let mut result = recorder.spend(f64::INFINITY, budget, steps, table);
        let mut lanes = self.lanes.as_mut().filter(|_| steps == Steps::Hold && *budget > 0);
        if result.is_ok() && lanes.as_ref().is_some_and(|lanes| lanes.headroom(recorder) == 0) {
            // A lane does not check the limit on copies, so a run that is near it goes on alone.
            (result, lanes) = (recorder.spend(f64::INFINITY, budget, Steps::Take, table), None);
        }
        match (result, lanes) {
            (Err(error), _) => *entry = Run::Failed(error),
            _ if recorder.finished() => *entry = Run::Outside(recording),
            (Ok(_), Some(lanes)) => lanes.enter(run, recording),
            (Ok(_), None) => {
                self.waiting.push(run);
                *entry = Run::Outside(recording);
            }
        }
    }
}
