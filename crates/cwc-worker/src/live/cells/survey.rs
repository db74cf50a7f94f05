//! A histogram at the samples of a run, or at as many of them as its size allows.

use cwc_core::{Quantity, RunError};
use cwc_draw::{Census, Spread, Survey};

use super::rerun::Rerun;
use super::{Report, Task};

/// The most and the least times of a whole run.
const COLUMNS: (u64, u64) = (200, 20);
/// The compartments that all columns together may go through, unless there would be too few.
const MOST_VISITS: u64 = 4_000_000;
/// Of one column. They are kept, because the bins change as the run goes on.
const MOST_VALUES: usize = 4000;
const STEPS_AT_ONCE: u64 = 1000;

pub struct Surveyor {
    rerun: Rerun,
    quantity: Quantity,
    spread: Spread,
    columns: Vec<(f64, Census)>,
    next_sample: u32,
}

impl Surveyor {
    pub fn new(rerun: Rerun, quantity: Quantity) -> Surveyor {
        Surveyor { rerun, quantity, spread: Spread::default(), columns: Vec::new(), next_sample: 0 }
    }

    fn add_column(&mut self) -> Result<(), RunError> {
        let (simulation, model) = (self.rerun.simulation(), self.rerun.run.model());
        let values =
            self.quantity.of_each(&model.store, &simulation.term(), simulation.params())?;
        let (census, samples) = (Census::of(&values, MOST_VALUES), model.settings.samples());
        self.spread = self.spread.with(&census);
        self.columns.push((model.settings.sample_time(self.next_sample), census));
        let affordable = (MOST_VISITS / values.len() as u64).clamp(COLUMNS.1, COLUMNS.0);
        let next = self.next_sample + samples.div_ceil(affordable as u32);
        self.next_sample = if self.next_sample < samples { next.min(samples) } else { u32::MAX };
        Ok(())
    }
}

impl Task for Surveyor {
    fn work(&mut self, until: f64) -> Result<bool, RunError> {
        // A run that has come to rest takes all its samples at once.
        if self.next_sample < self.rerun.run.sampled() {
            return self.add_column().map(|()| true);
        }
        self.rerun.advance(until, STEPS_AT_ONCE)
    }

    fn report(&self) -> Report {
        let bins = self.spread.bins();
        let shares = |(time, census): &(f64, Census)| {
            let share = |count: f64| (count / census.compartments.max(1) as f64) as f32;
            (*time, bins.tally(census).into_iter().map(share).collect())
        };
        let columns = self.columns.iter().map(shares).collect();
        Report::Survey(Survey { spread: self.spread, columns, reached: self.rerun.reached() })
    }
}
