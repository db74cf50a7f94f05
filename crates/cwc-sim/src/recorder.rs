use cwc_core::{RunError, Settings};

use crate::simulation::Steps;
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
    stuck: bool,
}

impl Recorder {
    /// Records from the first sample at or after the time of `simulation`.
    pub fn new(simulation: Simulation, settings: &Settings) -> Recorder {
        let ahead = |&sample: &u32| settings.sample_time(sample) >= simulation.time();
        let first = (0..=settings.samples()).find(ahead).unwrap_or(settings.samples() + 1);
        Recorder {
            simulation,
            settings: *settings,
            first,
            next: first,
            table: Vec::new(),
            stuck: false,
        }
    }

    /// Like [`Simulation::advance`], but never past the last sample. A run that is stuck fills all
    /// its remaining rows.
    pub fn advance(&mut self, until: f64, mut max_steps: u64) -> Result<Stop, RunError> {
        self.simulation.forget_last_rule();
        self.spend(until, &mut max_steps, Steps::Take)
    }

    pub(crate) fn spend(
        &mut self,
        until: f64,
        budget: &mut u64,
        steps: Steps,
    ) -> Result<Stop, RunError> {
        while !self.finished() {
            let due = self.due();
            match self.simulation.spend(due.min(until), budget, steps)? {
                Stop::Time if due <= until => self.observe(),
                Stop::Stuck => {
                    while !self.finished() {
                        self.observe();
                    }
                    self.stuck = true;
                    return Ok(Stop::Stuck);
                }
                stop => return Ok(stop),
            }
        }
        Ok(Stop::Time)
    }

    /// Makes room for the whole table at once.
    pub(crate) fn with_room(mut self) -> Recorder {
        let rows = (self.settings.samples() + 1 - self.next) as usize;
        self.table.reserve_exact(rows * self.simulation.program().model().observables.len());
        self
    }

    /// The time of the next sample.
    #[inline]
    pub(crate) fn due(&self) -> f64 {
        self.settings.sample_time(self.next)
    }

    fn observe(&mut self) {
        self.table.extend(self.simulation.observables_at(self.due()));
        self.next += 1;
    }

    #[inline]
    pub(crate) fn record(&mut self, row: impl Iterator<Item = f64>) {
        self.table.extend(row);
        self.next += 1;
    }

    pub(crate) fn simulation_mut(&mut self) -> &mut Simulation {
        &mut self.simulation
    }

    /// Whether the last sample has been taken.
    pub fn finished(&self) -> bool {
        self.next > self.settings.samples()
    }

    /// Whether the run ended because no rule applied.
    pub fn stuck(&self) -> bool {
        self.stuck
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
