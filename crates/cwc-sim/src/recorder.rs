use cwc_core::{RunError, Settings};

use crate::{Simulation, Stop};

/// A [`Simulation`] whose observables are written down at each [`Settings::sample_time`].
#[derive(Clone, Debug)]
pub struct Recorder {
    simulation: Simulation,
    settings: Settings,
    first: u32,
    /// The next sample to take.
    next: u32,
    table: Vec<f64>,
}

impl Recorder {
    /// Records from the first sample at or after the time of `simulation`.
    pub fn new(simulation: Simulation, settings: &Settings) -> Recorder {
        let ahead = |&sample: &u32| settings.sample_time(sample) >= simulation.time();
        let first = (0..=settings.samples()).find(ahead).unwrap_or(settings.samples() + 1);
        Recorder { simulation, settings: *settings, first, next: first, table: Vec::new() }
    }

    /// Like [`Simulation::advance`], but never past the last sample. A run that is stuck fills all
    /// its remaining rows.
    pub fn advance(&mut self, until: f64, mut max_steps: u64) -> Result<Stop, RunError> {
        self.simulation.forget_last_rule();
        self.spend(until, &mut max_steps)
    }

    pub(crate) fn spend(&mut self, until: f64, budget: &mut u64) -> Result<Stop, RunError> {
        while !self.finished() {
            let due = self.settings.sample_time(self.next);
            match self.simulation.spend(due.min(until), budget)? {
                Stop::Time if due <= until => self.record(),
                Stop::Stuck => {
                    while !self.finished() {
                        self.record();
                    }
                    return Ok(Stop::Stuck);
                }
                stop => return Ok(stop),
            }
        }
        Ok(Stop::Time)
    }

    fn record(&mut self) {
        let start = self.table.len();
        self.table.resize(start + self.simulation.program().model().observables.len(), 0.0);
        let time = self.settings.sample_time(self.next);
        self.simulation.observables_at(time, &mut self.table[start..]);
        self.next += 1;
    }

    /// Whether the last sample has been taken.
    pub fn finished(&self) -> bool {
        self.next > self.settings.samples()
    }

    /// The numbers of the samples taken so far. They start at 0 unless the run was resumed.
    pub fn samples(&self) -> std::ops::Range<u32> {
        self.first..self.next
    }

    /// One row for each of [`Recorder::samples`], with one value per observable and no time column.
    pub fn table(&self) -> &[f64] {
        &self.table
    }

    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }
}
