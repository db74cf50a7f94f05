mod gallery;
mod paper;
mod stepper;
mod suggestions;

use cwc_core::Model;
use cwc_sim::{Program, Simulation};

fn example(name: &str, overrides: &[(&str, f64)]) -> Model {
    let overrides: Vec<_> =
        overrides.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    cwc_syntax::check(cwc_teach::gallery::example(name).unwrap().source, &overrides)
        .into_model()
        .unwrap()
}

/// The mean of an observable at each of these times, over seeded runs.
fn means<const N: usize>(model: &Model, observable: &str, times: [f64; N], runs: u64) -> [f64; N] {
    let curve = model.observables.iter().find(|curve| curve.name == observable).unwrap();
    let program = Program::new(model.clone());
    let mut sums = [0.0; N];
    for run in 0..runs {
        let mut simulation = Simulation::new(&program, 1, run).unwrap();
        for (sum, time) in sums.iter_mut().zip(times) {
            simulation.advance(time, u64::MAX).unwrap();
            *sum += curve.expr.value(simulation.params(), simulation.counts(), time);
        }
    }
    sums.map(|sum| sum / runs as f64)
}
