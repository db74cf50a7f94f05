//! A model's `histogram` over compartments, at each sample of some runs.

use std::collections::BTreeMap;
use std::ops::Range;

use cwc_core::{Quantity, RunError, number_text};
use cwc_sim::{BatchError, Program, Recorder, Simulation};

use crate::csv::push_number;
use crate::{Experiment, Failure};

/// The most rows of a tally, which take some 300 MB with their text.
const MAX_ROWS: usize = 5_000_000;

/// How many compartments had each value at each sample. Its sums are whole numbers, so the same
/// runs give the same bytes however they are split up and merged.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// By sample and [`rank`].
    compartments: BTreeMap<(u32, u64), u64>,
    runs: u64,
    steps: u64,
}

/// Bits that are in the order of the numbers, with one zero, and one NaN at the end.
fn rank(value: f64) -> u64 {
    match (value + 0.0).to_bits() {
        _ if value.is_nan() => u64::MAX,
        bits if value < 0.0 => !bits,
        bits => bits | 1 << 63,
    }
}

fn ranked(rank: u64) -> f64 {
    f64::from_bits(if rank >> 63 == 0 { !rank } else { rank ^ 1 << 63 })
}

impl Tally {
    /// Takes in other runs of the same experiment.
    pub fn merge(&mut self, other: &Tally) -> Result<(), Failure> {
        (self.runs, self.steps) = (self.runs + other.runs, self.steps + other.steps);
        other.compartments.iter().try_for_each(|(&key, &more)| self.add(key, more))
    }

    fn add(&mut self, key: (u32, u64), compartments: u64) -> Result<(), Failure> {
        *self.compartments.entry(key).or_default() += compartments;
        if self.compartments.len() <= MAX_ROWS {
            return Ok(());
        }
        let message = format!(
            "the histogram has more than {MAX_ROWS} rows, which is the limit; \
             take fewer samples, or put its values in bins with `floor`"
        );
        Err(Failure { point: 0, run: 0, message })
    }

    /// The steps of all its runs.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// `time,value,count`, with the mean count over the runs, for the values that occur.
    pub fn csv(&self, experiment: &Experiment) -> String {
        let times: Vec<f64> = experiment.times().iter().collect();
        let mut out = "time,value,count\n".to_owned();
        for (&(sample, rank), &compartments) in &self.compartments {
            out += &number_text(times[sample as usize]);
            push_number(&mut out, ranked(rank));
            push_number(&mut out, compartments as f64 / self.runs as f64);
            out.push('\n');
        }
        out
    }
}

/// Some runs of an ensemble that are being tallied, in slices of work.
pub struct Tallier<'e> {
    experiment: &'e Experiment,
    program: &'e Program,
    quantity: &'e Quantity,
    runs: Range<u64>,
    /// The first of those runs, and how many of its samples are tallied.
    current: Option<(Recorder, usize)>,
}

impl<'e> Tallier<'e> {
    /// `program` is that of the experiment's first point, and `quantity` is from the same source.
    pub fn new(
        experiment: &'e Experiment,
        program: &'e Program,
        quantity: &'e Quantity,
        runs: Range<u64>,
    ) -> Self {
        Tallier { experiment, program, quantity, runs, current: None }
    }

    /// Does at most about `budget` steps towards the next sample. Says whether all runs are done.
    pub fn work(&mut self, tally: &mut Tally, budget: u64) -> Result<bool, Failure> {
        if self.runs.is_empty() {
            return Ok(true);
        }
        let (experiment, run) = (self.experiment, self.runs.start);
        let failure = |error| experiment.failure(0, &BatchError { run, error });
        let (mut recorder, mut sample) = match self.current.take() {
            Some(current) => current,
            None => {
                let start =
                    Simulation::new(self.program, experiment.seed(), run).map_err(failure)?;
                (Recorder::new(start, experiment.times().clone()), 0)
            }
        };
        if let Some(due) = recorder.next_time() {
            recorder.advance(due, budget, &mut Vec::new()).map_err(failure)?;
        }
        // Several are taken at once where times repeat, or the run has come to rest.
        if sample < recorder.samples_taken() {
            let values = self.values(recorder.simulation()).map_err(failure)?;
            for sample in sample..recorder.samples_taken() {
                for (&rank, &compartments) in &values {
                    tally.add((sample as u32, rank), compartments)?;
                }
            }
            sample = recorder.samples_taken();
        }
        if recorder.finished() {
            (tally.runs, tally.steps) =
                (tally.runs + 1, tally.steps + recorder.simulation().steps());
            self.runs.start += 1;
        } else {
            self.current = Some((recorder, sample));
        }
        Ok(self.runs.is_empty())
    }

    fn values(&self, simulation: &Simulation) -> Result<BTreeMap<u64, u64>, RunError> {
        let (mut store, mut values) = (self.program.model().store.clone(), BTreeMap::new());
        let term = simulation.term().erase(&mut store);
        for (value, compartments) in self.quantity.values(&store, &term, simulation.params())? {
            *values.entry(rank(value)).or_default() += compartments;
        }
        Ok(values)
    }
}
