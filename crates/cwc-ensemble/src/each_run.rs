use std::ops::Range;

use cwc_core::number_text;
use cwc_sim::{Batch, Program};

use crate::csv::{distinct_fields, push_number};
use crate::{Experiment, Failure};

/// Some runs of an ensemble as `run,time,A,B`, counted from 1. They are written piece by piece,
/// and the pieces of successive ranges add up to those of the whole.
pub struct EachRunCsv<'e> {
    experiment: &'e Experiment,
    batch: Batch,
    steps: u64,
}

impl<'e> EachRunCsv<'e> {
    /// The first line.
    pub fn header(experiment: &Experiment) -> String {
        let headings = [&["run".to_owned(), "time".to_owned()], experiment.names()].concat();
        distinct_fields(&headings).join(",") + "\n"
    }

    /// `program` is that of the experiment's first point.
    pub fn new(experiment: &'e Experiment, program: &Program, runs: Range<u64>) -> Self {
        let batch = Batch::new(program, experiment.times().clone(), experiment.seed(), runs);
        EachRunCsv { experiment, batch, steps: 0 }
    }

    /// Does about `budget` steps, and appends the runs that finish. Says whether all are done.
    pub fn write(&mut self, out: &mut String, budget: u64) -> Result<bool, Failure> {
        let EachRunCsv { experiment, batch, steps } = self;
        let mut deliver = |run: u64, table: &[f64], taken| {
            *steps += taken;
            let (run, mut values) = (format!("{},", run + 1), table.iter());
            for time in experiment.times().iter() {
                out.extend([run.as_str(), &number_text(time)]);
                let row = values.by_ref().take(experiment.names().len());
                row.for_each(|&value| push_number(out, value));
                out.push('\n');
            }
        };
        batch.work(budget, &mut deliver).map_err(|error| experiment.failure(0, &error))
    }

    /// The steps of the runs that it has written.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}
