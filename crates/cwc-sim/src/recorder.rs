use cwc_core::RunError;

use crate::simulation::Steps;
use crate::{SampleTimes, Simulation, Stop};

/// Enough for the longest chain of events in a small term, and soon over in a large one.
const EVENT_BUDGET: u64 = 1_000_000;

/// A [`Simulation`] whose observables are written down at its [`SampleTimes`].
///
/// The table is the caller's, so that a clone is a small checkpoint. It gains a row for each
/// sample, with a value for each observable and no time column.
///
/// ```
/// use cwc_sim::{Program, Recorder, SampleTimes, Simulation};
///
/// let program = Program::new(cwc_syntax::compile("event e: at 2 do add 5*a").unwrap());
/// let times = SampleTimes::chosen(&[1.0, 2.0, 7.5]).unwrap();
/// let mut recorder = Recorder::new(Simulation::new(&program, 1, 0).unwrap(), times);
/// let mut table = Vec::new();
/// recorder.advance(f64::INFINITY, 1000, &mut table).unwrap();
/// assert_eq!(table, [0.0, 5.0, 5.0]);
/// ```
#[derive(Clone, Debug)]
pub struct Recorder {
    pub(crate) simulation: Simulation,
    times: SampleTimes,
    pub(crate) next_sample: usize,
    stuck: bool,
}

impl Recorder {
    /// Records from the first sample at or after the time of `simulation`.
    pub fn new(mut simulation: Simulation, times: impl Into<SampleTimes>) -> Recorder {
        let times = times.into();
        simulation.plan_until(times.end());
        let is_past =
            |&sample: &usize| times.get(sample).is_some_and(|due| due < simulation.time());
        Recorder { next_sample: (0..).take_while(is_past).count(), simulation, times, stuck: false }
    }

    /// Goes on with another run in place of this one. If this one was stuck, the samples that it
    /// took ahead of its time are due again.
    pub fn continued_by(&self, mut simulation: Simulation) -> Recorder {
        simulation.plan_until(self.times.end());
        let is_past = |&sample: &usize| self.times.get(sample) <= Some(simulation.time());
        let next_sample = (0..self.next_sample).rfind(is_past).map_or(0, |last| last + 1);
        Recorder { simulation, times: self.times.clone(), next_sample, stuck: false }
    }

    /// Fires the events that are due now, and takes neither a step nor a sample.
    pub fn fire_due_events(&mut self) -> Result<(), RunError> {
        let mut budget = EVENT_BUDGET;
        self.simulation.spend(self.simulation.time(), &mut budget, Steps::Hold)?;
        Ok(())
    }

    /// Like [`Simulation::advance`], but never past the last sample. A run that is stuck takes all
    /// its remaining samples, and so does one that an event has stopped: they repeat that moment.
    pub fn advance(
        &mut self,
        until: f64,
        mut max_steps: u64,
        table: &mut Vec<f64>,
    ) -> Result<Stop, RunError> {
        self.spend(until, &mut max_steps, Steps::Take, table)
    }

    /// The time of the next sample; `None` once the last is taken.
    #[inline]
    pub fn next_time(&self) -> Option<f64> {
        self.times.get(self.next_sample)
    }

    pub(crate) fn spend(
        &mut self,
        until: f64,
        budget: &mut u64,
        steps: Steps,
        table: &mut Vec<f64>,
    ) -> Result<Stop, RunError> {
        while let Some(due) = self.next_time() {
            if !self.stuck {
                match self.simulation.spend(due.min(until), budget, steps)? {
                    Stop::Time if due <= until => {}
                    Stop::Stuck => self.stuck = true,
                    stop => return Ok(stop),
                }
            }
            let time = if self.simulation.has_stopped() { self.simulation.time() } else { due };
            table.extend(self.simulation.observables_at(time));
            self.next_sample += 1;
        }
        Ok(if self.stuck() { Stop::Stuck } else { Stop::Time })
    }

    /// Whether the last sample has been taken.
    pub fn finished(&self) -> bool {
        self.next_sample >= self.times.len()
    }

    /// Whether the run ended because no rule applied.
    pub fn stuck(&self) -> bool {
        self.stuck && !self.simulation.has_stopped()
    }

    /// How many of the samples lie behind it.
    pub fn samples_taken(&self) -> usize {
        self.next_sample
    }

    /// The run, as far as it has come.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }
}

/// A recorder with a table of its own.
#[derive(Debug)]
pub(crate) struct Recording {
    pub recorder: Recorder,
    pub table: Vec<f64>,
}
