use cwc_core::{Model, RunError, number_text};
use cwc_sim::{Cause, Program, Simulation, Trace};

use crate::csv::{self, distinct_fields, field, push_number};

/// The first run of a seed as `time,rule,A,B`: a row for the start, and one after every step and
/// event. It is written piece by piece, because its length has no bound.
pub struct TraceCsv {
    trace: Trace,
    /// The header and the first row, until they are written.
    start: String,
    /// The names of the rules and of the events, as fields.
    rules: Vec<String>,
    events: Vec<String>,
    values: Vec<f64>,
}

impl TraceCsv {
    /// Of the run that ends at the time `until`.
    pub fn new(model: Model, seed: u64, until: f64) -> Result<TraceCsv, RunError> {
        let headings = [vec!["time".to_owned(), "rule".to_owned()], csv::names(&model)].concat();
        let rules = model.rules.iter().map(|rule| field(&rule.name)).collect();
        let events = model.events.iter().map(|event| field(&event.name)).collect();
        let mut values = vec![0.0; model.observables.len()];
        let simulation = Simulation::new(&Program::new(model), seed, 0)?;
        let mut start = distinct_fields(&headings).join(",") + "\n";
        push_row(&mut start, "", &simulation, &mut values);
        Ok(TraceCsv { trace: Trace::new(simulation, until), start, rules, events, values })
    }

    /// Appends rows until `out` is longer than `bytes`. Says whether the trace is complete.
    pub fn write(&mut self, out: &mut String, bytes: usize) -> Result<bool, RunError> {
        let TraceCsv { trace, start, rules, events, values } = self;
        *out += &std::mem::take(start);
        while out.len() <= bytes {
            let mut visit = |cause, simulation: &Simulation| match cause {
                Cause::Step(rule) => push_row(out, &rules[rule], simulation, values),
                Cause::Event(event) => push_row(out, &events[event], simulation, values),
            };
            if !trace.advance(&mut visit)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// How many steps it has written.
    pub fn steps(&self) -> u64 {
        self.trace.simulation().steps()
    }
}

fn push_row(out: &mut String, name: &str, simulation: &Simulation, values: &mut [f64]) {
    simulation.observables(values);
    out.extend([&number_text(simulation.time()), ",", name]);
    values.iter().for_each(|&value| push_number(out, value));
    out.push('\n');
}
